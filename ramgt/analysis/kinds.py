"""The keys of results.json that say what kind of study it is, and what each device is held to."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ramgt.analysis.changes import analysed, ordering
from ramgt.analysis.checklist import overrides
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.judge import Finding
from ramgt.analysis.lines import deming_line
from ramgt.analysis.results.tissue import Trend
from ramgt.study.analysis_settings import CLINICAL
from ramgt.study.measurands import PULSE


def of_study(first: Estimates) -> dict[str, Any]:
    settings = first.claim.settings
    return {
        "test_decides": first.claim.test_decides,
        "measurand": settings.measurand or (PULSE if settings.quantity.is_saturation else None),
        "population": settings.population,
        "reference_weights": settings.columns.weights,
        "disposition": first.roster.disposition(),
    }


def of_device(findings: Sequence[Finding]) -> dict[str, Any]:
    """`findings` are those of one device, the main one first."""
    found, claim = findings[0].estimates, findings[0].claim
    sample, standard = found.sample, claim.standard
    is_clinical = claim.settings.population == CLINICAL and sample.has_references
    is_one_of_several = len(found.intake.record.comparisons) > 1
    cohorts = found.pigment.cohorts if found.pigment else []
    trends = (_trend(one.estimates, found) for one in findings if one.claim.changes_from)
    return {
        "label": claim.own.label,
        "sensor": claim.settings.sensor,
        "margin": claim.margin,
        "margin_source": claim.margin_source,
        "range": claim.range,
        "overrides": overrides(claim),
        "demographics": found.roster.demographics(claim.comparison) if is_one_of_several else None,
        "reference_quartiles": (
            np.quantile(sample.references, [0.25, 0.75]).tolist() if is_clinical else None
        ),
        "cohort_pair_percents": {
            one.label: 100 * one.pairs / len(sample)
            for one in (cohorts if standard and standard.shows_cohort_pairs else ())
        },
        "trend": next(trends, None),
        "share_shown": found.share_shown,
        "deming": deming_line(sample, claim),
    }


def _trend(found: Estimates, main: Estimates) -> Trend:
    claim, pooled = found.claim, found.pooled
    return Trend(
        **pooled.model_dump(include={"subjects", "bias", "sd", "arms"}),
        start=claim.changes_from,
        ordered_by=ordering(analysed(main.rows, claim.comparison))[0],
        margin=claim.margin,
        changes=pooled.pairs,
        limits_of_agreement=None if found.too_few else found.limits,
        test=found.test,
        note=found.too_few,
    )
