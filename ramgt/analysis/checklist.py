"""Holds a study against a standard's criteria, by the standard's own values."""

import operator
from typing import Literal

import numpy as np

from ramgt import numbers, stats
from ramgt.analysis.measures import MEASURES, OF_QUANTITY, CannotAssess, Evidence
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
    if standard.range and standard.range != study.range and sample.has_references:
        low, high = standard.range
        inside = sample.within(Band(low=low, high=high))
        narrower = study.range is not None and (study.range[0] > low or study.range[1] < high)
        if narrower or len(inside) < len(sample):
            problem = f"the study's range is not the standard's {low:g} to {high:g}"
        sample = inside
    evidence = Evidence(study, summary, sample, pigment, problem)
    margin = standard.margin_for(study.settings.sensor) or study.margin
    return [_assess(criterion, evidence, margin) for criterion in standard.criteria]


def _assess(criterion: Criterion, evidence: Evidence, margin: float) -> ChecklistItem:
    limits = {
        relation: margin if limit == "margin" else float(limit)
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
