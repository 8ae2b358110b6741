"""Holds a study against a standard's criteria, by the standard's own values."""

import operator
from dataclasses import replace
from typing import Literal

import numpy as np

from ramgt import numbers, stats
from ramgt.analysis.measures import MEASURES, OF_QUANTITY, CannotAssess, Evidence, covers
from ramgt.analysis.results import ChecklistItem, Override, Pigment, StandardUsed
from ramgt.analysis.sample import Sample
from ramgt.study.model import Study
from ramgt.study.standards import Band, Criterion

_RELATIONS = {"at_least": operator.ge, "at_most": operator.le, "below": operator.lt}


def standard_used(study: Study) -> StandardUsed | None:
    if (standard := study.standard) is None:
        return None
    settings: list[tuple[Literal["margin", "alpha", "range"], object, object]] = [
        ("margin", standard.margin_for(study.settings.sensor), study.margin),
        ("alpha", standard.alpha, study.alpha),
        ("range", standard.range, study.range),
    ]
    overrides = [
        Override(setting=name, standard=_values(theirs), study=_values(ours))
        for name, theirs, ours in settings
        if theirs is not None and theirs != ours
    ]
    return StandardUsed(
        name=standard.name,
        title=standard.title,
        provenance=standard.provenance,
        note=standard.note,
        sensor=study.settings.sensor,
        overrides=overrides,
    )


def _values(setting: object) -> list[float]:
    return [] if setting is None else list(np.ravel(np.asarray(setting, dtype=float)))


def checklist(
    study: Study, summary: stats.Summary, sample: Sample, pigment: Pigment | None
) -> list[ChecklistItem]:
    if (standard := study.standard) is None:
        return []
    problem = None
    if standard.range and sample.has_references:
        low, high = standard.range
        inside = sample.within(Band(low=low, high=high))
        if not covers(study.range, low, high) or len(inside) < len(sample):
            problem = f"the study's range is not the standard's {low:g} to {high:g}"
        elif study.settings.quantity.is_saturation and (empty := inside.empty_decades(low, high)):
            problem = f"no pair has a reference of {' or '.join(empty)}"
        sample = inside
    # The Z-score interval depends on the margin, so that too must be the standard's.
    margin = standard.margin_for(study.settings.sensor) or study.margin
    evidence = Evidence(replace(study, margin=margin), summary, sample, pigment, problem)
    return [_assess(criterion, evidence) for criterion in standard.criteria]


def _assess(criterion: Criterion, evidence: Evidence) -> ChecklistItem:
    limits = {
        relation: evidence.study.margin if limit == "margin" else float(limit)
        for relation in _RELATIONS
        if (limit := getattr(criterion, relation)) is not None
    }
    unit, observe = MEASURES[criterion.measure]
    unit = evidence.study.settings.quantity.unit if unit == OF_QUANTITY else unit
    status: Literal["met", "not met", "cannot be assessed"]
    try:
        if not len(evidence.counts):
            raise CannotAssess("no analysed pair lies in the standard's range")
        # Twelve digits, so that a value equal to its limit is not judged by rounding error.
        values, note = [float(f"{value:.12g}") for value in observe(evidence, criterion)], None
        holds = all(
            _RELATIONS[how](value, limit) for how, limit in limits.items() for value in values
        )
        status = "met" if holds else "not met"
    except CannotAssess as missing:
        values, note, status = [], str(missing), "cannot be assessed"
    return ChecklistItem(
        criterion=criterion.label,
        required=_required(limits, unit),
        limits=list(limits.values()),
        observed=sorted({min(values), max(values)}) if values else [],
        unit=unit,
        status=status,
        note=note,
        measure=criterion.measure,
        is_endpoint=criterion.is_endpoint,
    )


def _required(limits: dict[str, float], unit: str) -> str:
    shown = {
        how: numbers.with_unit(
            numbers.count(int(n)) if n.is_integer() and n > 0 else numbers.plain(n), unit
        )
        for how, n in limits.items()
    }
    if shown.keys() == {"at_least", "at_most"}:
        return f"{shown['at_least']} to {shown['at_most']}"
    return " and ".join(f"{how.replace('_', ' ')} {limit}" for how, limit in shown.items())
