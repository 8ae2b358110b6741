"""A standard's criteria, by the standard's own values."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from ramgt import numbers, stats
from ramgt.analysis.claim import Claim
from ramgt.analysis.criteria import (
    RELATIONS,
    Assessment,
    CannotAssess,
    Criterion,
    Observed,
    assess,
)
from ramgt.analysis.measures import MEASURES, OF_QUANTITY, Evidence, evidence_of
from ramgt.analysis.pigment import SCALE_OF_MEASURE, endpoint_code
from ramgt.analysis.results import ChecklistItem, Override, Pigment, StandardUsed
from ramgt.analysis.results.verdict import ARMS_UPPER_LIMIT, POOLED_ARMS
from ramgt.analysis.sample import Sample
from ramgt.study import standards
from ramgt.study.bands import band_label
from ramgt.study.model import Study

_LEVEL = 0.95
_PIGMENT_LABELS = {"mst": "Bias between MST cohorts", "ita": "Bias over 100° of ITA"}


def standard_used(study: Study) -> StandardUsed | None:
    if (standard := study.standard) is None:
        return None
    return StandardUsed(
        name=standard.name,
        title=standard.title,
        provenance=standard.provenance,
        note=standard.note,
        sensor=study.settings.sensor,
        overrides=overrides(study),
    )


def overrides(study: Study) -> list[Override]:
    """Where the study, or one device's claim, departs from the standard's settings."""
    if (standard := study.standard) is None:
        return []
    settings: list[tuple[Literal["margin", "alpha", "range"], object, object]] = [
        ("margin", standard.margin_for(study.settings.sensor), study.margin),
        ("alpha", standard.alpha, study.alpha),
        ("range", standard.range, study.range),
    ]
    return [
        Override(setting=name, standard=_values(theirs), study=_values(ours))
        for name, theirs, ours in settings
        if theirs is not None and theirs != ours
    ]


def _values(setting: object) -> list[float]:
    return [] if setting is None else list(np.ravel(np.asarray(setting, dtype=float)))


def of_standard(claim: Claim) -> Iterator[Criterion]:
    if claim.standard and claim.is_main:
        yield from (_resolved(written, claim) for written in claim.standard.criteria)


def checklist(
    study: Study, summary: stats.Summary, sample: Sample, pigment: Pigment | None
) -> list[ChecklistItem]:
    """The standard's criteria alone, for a caller that has these parts and no claim."""
    evidence = evidence_of(study, summary, sample, pigment)
    return [
        checklist_item(assess(_resolved(written, study), partial(_observe, evidence, written)))
        for written in (study.standard.criteria if study.standard else [])
    ]


def _resolved(written: standards.Criterion, study: Study) -> Criterion:
    unit = MEASURES[written.measure][0]
    unit = study.measurand.unit if unit == OF_QUANTITY else unit
    of_design = Criterion(
        code=written.measure,
        label=written.label,
        measure=lambda found: _observe(found.evidence, written),
        bounds={
            relation: study.standards_margin if bound == "margin" else float(bound)
            for relation in RELATIONS
            if (bound := getattr(written, relation)) is not None
        },
        unit=unit,
        is_endpoint=written.is_endpoint,
        written=written,
    )
    if not written.is_endpoint:
        return of_design
    if written.measure == "arms":
        return replace(of_design, code=POOLED_ARMS, label="Pooled Arms")
    code, label = ARMS_UPPER_LIMIT, "Arms, by the standard's limit"
    if written.band:
        scale = SCALE_OF_MEASURE[written.measure]
        code, band = endpoint_code(scale, written.band), band_label(written.band)
        label = f"{_PIGMENT_LABELS[scale]}, reference {numbers.with_unit(band, unit)}"
    return replace(of_design, code=code, label=label, confidence_level=_LEVEL)


def _observe(evidence: Evidence, written: standards.Criterion) -> Observed:
    is_of_arms = written.is_endpoint and not written.band
    arms = evidence.summary.arms if is_of_arms else None
    try:
        if not len(evidence.counts):
            raise CannotAssess("no analysed pair lies in the standard's range")
        found = MEASURES[written.measure][1](evidence, written)
    except CannotAssess as missing:
        raise CannotAssess(str(missing), estimate=arms) from None
    # Twelve digits, so that a value equal to its limit is not judged by rounding error.
    values = [float(f"{value:.12g}") for value in found]
    if model := evidence.differential_bias(written):
        # A profile without `ita_needs_both_ends` keeps its checklist, but page one claims less.
        return Observed(values, model.largest, withheld=model.extrapolation)
    return Observed(values, arms)


def checklist_item(found: Assessment) -> ChecklistItem:
    criterion, values = found.criterion, found.observed.values
    assert criterion.written is not None
    return ChecklistItem(
        criterion=criterion.written.label,
        required=_required(criterion),
        limits=list(criterion.bounds.values()),
        observed=sorted({min(values), max(values)}) if values else [],
        unit=criterion.unit,
        status="cannot be assessed" if found.holds is None else "met" if found.holds else "not met",
        note=found.observed.gap,
        measure=criterion.written.measure,
        is_endpoint=criterion.is_endpoint,
    )


def _required(criterion: Criterion) -> str:
    shown = {
        how: numbers.with_unit(
            numbers.count(int(n)) if n.is_integer() and n > 0 else numbers.plain(n), criterion.unit
        )
        for how, n in criterion.bounds.items()
    }
    if shown.keys() == {"at_least", "at_most"}:
        return f"{shown['at_least']} to {shown['at_most']}"
    return " and ".join(f"{how.replace('_', ' ')} {limit}" for how, limit in shown.items())
