"""A device against the comparator, on the samples that both read."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ramgt.analysis.claim import Claim
from ramgt.analysis.missing import expected_samples
from ramgt.analysis.results.claims import AgainstComparator, SharedDecade
from ramgt.analysis.sample import Sample
from ramgt.intake.claim_columns import SHARED_SAMPLE
from ramgt.intake.record import IntakeRecord
from ramgt.stats import paired
from ramgt.study.model import Study


def against_comparator(
    record: IntakeRecord, pairs: pd.DataFrame, claim: Claim
) -> AgainstComparator | None:
    """None for the comparator itself."""
    comparison, other, asked = claim.comparison, claim.comparator, claim.settings.comparator
    if asked is None or other is None or other == comparison:
        return None
    analysed = Sample.of(pairs, comparison), Sample.of(pairs, other)
    own, theirs = _in_common(*analysed)
    has_references = record.comparisons[comparison].reference is not None
    expected = (expected_samples(pairs, at, has_references, claim) for at in (comparison, other))
    return AgainstComparator(
        device=record.comparisons[other].device,
        subjects=len(own.names),
        pairs=len(own),
        device_only=len(analysed[0]) - len(own),
        comparator_only=len(analysed[1]) - len(own),
        bound=asked.bound,
        decades=_decades(analysed[0], own, claim),
        **_errors(own, theirs),
        **_missing(*_in_common(*expected)),
    )


def _in_common(one: Sample, other: Sample) -> tuple[Sample, Sample]:
    """Each device's pairs with the samples that both have, in the same order."""
    keys = [sample.numbers(SHARED_SAMPLE) for sample in (one, other)]
    shared, first, second = np.intersect1d(keys[0], keys[1], return_indices=True)
    known = ~np.isnan(shared)
    return (
        Sample.at(one.table, one.positions[first[known]]),
        Sample.at(other.table, other.positions[second[known]]),
    )


def _decades(analysed: Sample, common: Sample, study: Study) -> list[SharedDecade]:
    if not (study.measurand.every_band_counts and analysed.has_references):
        return []
    return [
        SharedDecade(label=label, pairs=len(common.within(band)), device_pairs=count)
        for label, band in study.bands.claimed(study.range).items()
        if (count := len(analysed.within(band))) or study.range
    ]


def _errors(own: Sample, theirs: Sample) -> dict[str, Any]:
    if not len(own):
        return {"note": "no sample was read by both devices"}
    mine, other = own.summary(), theirs.summary()
    found: dict[str, Any] = {
        "arms": mine.arms,
        "comparator_arms": other.arms,
        "ratio": mine.arms / other.arms if other.arms else None,
        "bias": mine.bias,
        "comparator_bias": other.bias,
        "bias_difference": mine.bias - other.bias,
    }
    both = own.differences, theirs.differences, own.codes
    with suppress(ValueError):
        found["bias_difference_ci"] = paired.bias_difference(*both).interval
    try:
        found["ratio_ci"] = paired.arms_ratio(*both).interval
    except ValueError as error:
        found["note"] = f"the ratio has no interval, as {error}"
    return found


def _missing(own: Sample, theirs: Sample) -> dict[str, Any]:
    mine, other = np.isnan(own.differences), np.isnan(theirs.differences)
    found: dict[str, Any] = {
        "samples": len(own),
        "missing": int(mine.sum()),
        "comparator_missing": int(other.sum()),
    }
    if len(own.names) > 1:
        gap = paired.share_difference(mine, other, own.codes)
        found["missing_difference"] = 100 * gap.value
        found["missing_difference_ci"] = [100 * end for end in gap.interval]
    return found
