"""Readings that do not behave like those of two independent instruments."""

import re
from collections.abc import Iterator

import numpy as np
from scipy import special

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.sample import Floats
from ramgt.documents import Notice, Rank
from ramgt.intake.cells.names import simplify, usual_role
from ramgt.stats import Summary
from ramgt.study.analysis_settings import CLINICAL
from ramgt.study.measurands import specimens

_FEWEST_PAIRS = 10
_SD_OF_ROUNDING = 0.34
"""In steps of the display, with a little to spare: rounding alone gives 0.29."""

CONCERNS = {
    "subjects_too_alike": "The subjects' biases differ far less than chance allows (p below "
    f"{thresholds.ALIKE_LEVEL}), as when readings were calibrated for each subject.",
    "device_follows_reference": "The device agrees with the reference as closely as rounding "
    "alone would allow.",
    "reference_is_oximeter": "The reference is headed like an oximeter, or has only whole "
    "numbers where a standard asks for a desaturation study's blood.",
    "readings_pile_up": "Many readings sit at the lowest or the highest value that the device "
    "shows.",
}


def _residuals(found: Estimates) -> Floats:
    sample, line = found.sample, found.regression
    trend = line.intercept + line.slope * sample.scaled_references if line else found.summary.bias
    return np.asarray(sample.differences - trend)


def subjects_too_alike(found: Estimates) -> Iterator[Notice]:
    """As when each subject's own bias was taken out."""
    if found.too_few or found.claim.changes_from:  # a change holds no subject's bias
        return
    summary = found.summary
    if found.regression:  # a trend that all share would swell the scatter within subjects
        summary = Summary.from_differences(_residuals(found), found.sample.codes)
    between, within = summary.subjects - 1, summary.pairs - summary.subjects
    if not (within and summary.sse > 1e-12 * summary.pairs * found.summary.arms**2):
        return

    def ratio(of: Summary) -> float:
        return float(of.counts @ (of.means - of.bias) ** 2 / between / (of.sse / within))

    # A bias taken out of the plain differences leaves those alike, and not their residuals.
    plain = ratio(found.summary)
    judged = min(ratio(summary), plain * found.summary.sse / summary.sse)
    if judged < 0.5 and (pvalue := special.fdtr(between, within, judged)) < thresholds.ALIKE_LEVEL:
        yield Notice(
            code="subjects_too_alike",
            rank=Rank.DATA,
            numbers={"f": plain, "pvalue": pvalue},
            message="The subjects' biases differ far less than chance alone would make them "
            f"(F = {numbers.fixed(plain, numbers.decimals_for(max(plain, 1e-4), 1))} between "
            f"subjects, {numbers.p_equals(pvalue, thresholds.ALIKE_LEVEL)}), as when readings are "
            "calibrated for each subject. The result may not hold for a new person.",
        )


def device_follows_reference(found: Estimates) -> Iterator[Notice]:
    """More closely than its display, or the reference's own error, would allow."""
    sample, shown, claim = found.sample, found.notation, found.claim
    said = {one.code for one in found.intake.record.warnings} if not claim.pulse else set()
    if len(sample) < _FEWEST_PAIRS or found.regression is None or shown.is_log:
        return
    if "reference_copies_device" in said:
        return
    step, scatter = _step(sample.numbers("device")), float(_residuals(found).std())
    is_rounded = np.abs(sample.differences) <= step / 2 + 1e-9
    least = _SD_OF_ROUNDING * step
    if claim.measurand.is_saturation and claim.measurand.margin:
        least = max(least, thresholds.FINEST_SD * claim.measurand.margin)
    is_whole = (sample.subject_means(is_rounded.astype(float)) == 1) & (
        sample.counts >= 2 * _FEWEST_PAIRS
    )
    if is_rounded.mean() >= 0.95:
        seen = f"is the reference, rounded, in {is_rounded.sum():,} of {len(sample):,} pairs"
    elif scatter <= least and found.regression.slope > -0.5:  # or it is merely stuck
        seen = f"follows the reference with an SD of only {shown.with_unit(shown.value(scatter))}"
    elif is_whole.any() and is_rounded[~is_whole[sample.codes]].mean() < 0.5:
        who = numbers.first_few(sample.names[is_whole])
        seen = f"is the reference, rounded, in every pair of {who}"
    else:
        return
    yield Notice(
        code="device_follows_reference",
        rank=Rank.DATA,
        numbers={"sd": scatter, "rounded": is_rounded.sum(), "pairs": len(sample)},
        message=f"The device's reading {seen}. Independent instruments seldom agree so well.",
    )


def _step(readings: Floats) -> float:
    """Of the display."""
    steps = (1, 0.5, 0.1, 0.01)
    return next(
        (s for s in steps if np.allclose(readings, s * (readings / s).round(), rtol=0)), 0.0
    )


def reference_not_blood(found: Estimates) -> Iterator[Notice]:
    claim, sample = found.claim, found.sample
    if not (claim.measurand.is_saturation and claim.reference and sample.has_references):
        return
    name = re.sub(r"(?i)ref(?:erence)?|[\W_]", " ", claim.reference)
    is_blood = usual_role(name) == "reference" or specimens().kind_of(name)
    is_whole = len(sample) >= _FEWEST_PAIRS and not (sample.references % 1).any()
    is_arterial = claim.measurand.arterial_reference
    is_headed = usual_role(name) == "device" and simplify(name) != "device"
    if any(map(claim.measurand.is_device, name.split())):
        is_headed = is_whole  # a weighted sum of blood values may be headed so too
    # A hospital's laboratory often reports whole numbers.
    is_of_a_lab = is_arterial and claim.standard and claim.settings.population != CLINICAL
    if is_headed:
        seen = f"is headed “{claim.reference}”{' and has whole numbers only' if is_whole else ''}"
    elif is_whole and is_of_a_lab and not is_blood:
        seen = f"“{claim.reference}” has whole numbers only"
    else:
        return
    blood = "arterial blood" if is_arterial else "blood"
    asked = ", which the standard asks for" if claim.standard else ""
    yield Notice(
        code="reference_is_oximeter",
        rank=Rank.DATA,
        message=f"The reference {seen}, so it may be another oximeter and not {blood}{asked}. An "
        "error that two oximeters share would not show.",
    )


def readings_pile_up(found: Estimates) -> Iterator[Notice]:
    """At the lowest or the highest value shown, as when the display is cut off there."""
    sample, shown, measurand = found.sample, found.notation, found.claim.measurand
    readings = sample.numbers("device")
    if not sample.has_references:
        return
    values, counts = np.unique(readings, return_counts=True)
    for sign, beyond in ((1, "lower"), (-1, "higher")):
        end, (count, *next_counts) = values[::sign][0], counts[::sign][:4]
        if len(values) < 8 or (sign < 0 and measurand.is_saturation and end >= 99):
            continue  # a saturation ends there
        at_end = sample.where(readings == end)
        # Uncut, the lowest readings are those that erred low.
        is_held_up = sign * (at_end.differences.mean() - sample.differences.mean()) > 0
        times = thresholds.PILE_TIMES if is_held_up else 2 * thresholds.PILE_TIMES
        is_pile = count >= max(thresholds.FEWEST_IN_PILE, times * max(next_counts))
        if is_pile and len(at_end.names) >= thresholds.FEWEST_SUBJECTS_IN_PILE:
            yield Notice(
                code="readings_pile_up",
                rank=Rank.DATA,
                numbers={"value": end, "readings": count},
                message=f"{count:,} of the device's readings sit at "
                f"{shown.reading(numbers.plain(end))}, and none is {beyond}, with references from "
                f"{shown.ends(at_end.reference_span)}. It may be unable to show a {beyond} value.",
            )
