"""How far the data reach: over the range, and over people."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import in_words
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.sample import Sample
from ramgt.documents import Notice, Rank
from ramgt.intake.claim_columns import MAIN_CONDITION

CONCERNS = {
    "range_not_covered": "A band has no pair, and no range was stated. An empty band of a stated "
    "range leaves Arms unassessed instead.",
    "range_not_reached": "The references stop well short of either end of the range: by more "
    "than a fifth of it and 6 points for a saturation, or a tenth of it for pulse rate.",
    "thin_decade": f"A band holds less than {thresholds.THIN_DECADE_PERCENT}% of the pairs. The "
    "threshold is lower for a band that is less than a third of the range.",
    "few_subjects_in_band": "Fewer than half of the subjects carry a band, each counted by its "
    "share of the pairs. For pulse rate, and for a tissue oximeter without a range, a fifth of the "
    "subjects or fewer reach one third of the range.",
    "few_subjects": f"A further claim rests on fewer than {thresholds.FEW_SUBJECTS} "
    f"subjects, and on fewer than {thresholds.FEW_SUBJECTS_PERCENT}% of the study's.",
    "without_cohort": "A further claim has no pair in one of the study's skin groups.",
    "enrolled_without_pair": "Someone who was enrolled has no analysed pair. A screen failure "
    "that `disposition` names does not count.",
}


def claim_beyond_data(found: Estimates) -> Iterator[Notice]:
    """An empty band of a stated range is no mere concern: it leaves Arms unassessed."""
    claim, span, shown = found.claim, found.sample.reference_span, found.notation
    if span is None:
        return
    # An empty third at either end is told below, as a range that is not reached.
    middle = list(found.thirds.inside.items())[1:-1]
    empty = [label for label, band in middle if not len(found.sample.within(band))]
    if (empty := empty if claim.range else found.empty_bands) and found.passes:
        yield Notice(
            code="range_not_covered",
            rank=Rank.COVERAGE,
            message=f"No pair has a reference of {' or '.join(empty)}, so the study "
            "says nothing about accuracy there.",
        )
    if (ends := claim.range) and not found.empty_bands:
        allowed = claim.measurand.unreached
        short = max(span[0] - ends[0], ends[1] - span[1])
        if short > max(allowed.share * (ends[1] - ends[0]), allowed.least):
            yield Notice(
                code="range_not_reached",
                rank=Rank.COVERAGE,
                numbers={"lowest": span[0], "highest": span[1]},
                message=f"The range is {shown.ends(ends)}, but the references run only from "
                f"{shown.ends(span)}, so the study says nothing about accuracy beyond them.",
            )
    pairs = len(found.sample)
    claimed = claim.bands.claimed(claim.range) if claim.measurand.every_band_counts else {}
    counts = {label: len(found.in_bands[label]) for label in claimed}
    thin = {label: count for label, count in counts.items() if count and _is_thin(found, label)}
    if thin and found.passes:
        places = numbers.listed(f"{count:,} at {label}" for label, count in thin.items())
        yield Notice(
            code="thin_decade",
            rank=Rank.COVERAGE,
            numbers=thin,
            message=f"Of {pairs:,} pairs there are only {places}, so the study says little about "
            "accuracy there.",
        )


def _is_thin(found: Estimates, label: str) -> bool:
    """The threshold is that for a third of the bands' whole width, and less for a narrower one."""
    band, whole = found.claim.bands.inside[label], found.claim.bands.whole
    thirds = min(1, 3 * (band.high - band.low) / (whole.high - whole.low))
    return (
        100 * len(found.in_bands[label])
        < len(found.sample) * thresholds.THIN_DECADE_PERCENT * thirds
    )


def bands_of_few_subjects(found: Estimates) -> Iterator[Notice]:
    """Subjects count by their share of the pairs, so that a token pair from each adds little."""
    claim, sample = found.claim, found.sample
    claimed = claim.bands.claimed(claim.range) if claim.measurand.every_band_counts else {}
    carried = {}
    for label, part in found.in_bands.items():
        if label in claimed and not _is_thin(found, label):
            expected = min(_as_if_equal(sample), len(part) / 2)
            if _as_if_equal(part) < thresholds.FEW_CARRY_BAND * expected:
                carried[label] = part
    few = min(thresholds.MOST_CARRY_THIRD, thresholds.FEW_CARRY_THIRD * len(sample.names))
    for label, band in found.thirds.inside.items() if sample.has_references else ():
        if 0 < len((part := sample.within(band)).names) <= few:
            carried[label] = part
    if carried:
        told = (_who_carries(found, label, part) for label, part in carried.items())
        yield Notice(
            code="few_subjects_in_band",
            rank=Rank.COVERAGE,
            numbers={label: len(part.names) for label, part in carried.items()},
            message=f"Only {'; only '.join(told)}. The study says little of other people there.",
        )


def _as_if_equal(part: Sample) -> float:
    """The number of subjects with equal shares that would be worth as much (Kish)."""
    return float(len(part) ** 2 / (part.counts**2).sum())


def _who_carries(found: Estimates, label: str, part: Sample) -> str:
    order = np.argsort(-part.counts, kind="stable")
    totals = np.cumsum(part.counts[order])
    few = len(order) if len(order) <= 2 * _as_if_equal(part) - 1 else round(_as_if_equal(part))
    groups = [
        name
        for name, group in found.in_skin_groups.items()
        if np.isin(part.names[order[:few]], group.names).any()
    ]
    each = "all " if few > 1 else ""
    skin = f", {each}in the skin group “{groups[0]}”," if len(groups) == 1 else ""
    share = "all" if few == len(order) else f"{totals[few - 1]:,} of the"
    pairs = f"{share} {len(part):,} pairs" if len(part) > 1 else "the one pair"
    return f"{few:,} of the {len(found.sample.names):,} subjects{skin} gave {pairs} at {label}"


def _whole_study(found: Estimates) -> Estimates:
    """The device's main readings: under any condition, or for a further quantity under its own."""
    condition = None if found.claim.is_of_readings else found.claim.condition
    pairs = found.intake.pairs.drop(columns=MAIN_CONDITION, errors="ignore")
    intake = found.intake if condition else replace(found.intake, pairs=pairs)
    return Estimates(
        intake, replace(found.claim, condition=condition, pulse=None, changes_from=None)
    )


def few_subjects(found: Estimates) -> Iterator[Notice]:
    if found.test is None or (found.claim.is_main and not found.claim.condition):
        return
    own, everyone = found.pooled.subjects, _whole_study(found).pooled.subjects
    if own < min(thresholds.FEW_SUBJECTS, everyone * thresholds.FEW_SUBJECTS_PERCENT / 100):
        yield Notice(
            code="few_subjects",
            rank=Rank.COVERAGE,
            numbers={"subjects": own, "of": everyone},
            message=f"The result rests on only {own:,} of {everyone:,} subjects.",
        )


def absent_skin_groups(found: Estimates) -> Iterator[Notice]:
    if not len(found.sample) or (found.claim.is_main and not found.claim.condition):
        return
    studied = [label for label, part in _whole_study(found).in_skin_groups.items() if len(part)]
    if absent := [label for label in studied if not len(found.in_skin_groups.get(label, ()))]:
        yield Notice(
            code="without_cohort",
            rank=Rank.COVERAGE,
            message=f"There is no pair in the skin group {' or '.join(absent)}, which the study "
            "has.",
        )


def people_without_pairs(found: Estimates) -> Iterator[Notice]:
    if not found.flow:
        return
    *cohorts, everyone = found.flow
    if not (lost := everyone.enrolled - everyone.analysed):
        return
    places = [
        f"{cohort.enrolled - cohort.analysed:,} of {cohort.enrolled:,} in {in_words(cohort.label)}"
        for cohort in cohorts
        if cohort.analysed < cohort.enrolled
    ]
    yield Notice(
        code="enrolled_without_pair",
        rank=Rank.COVERAGE,
        numbers={"enrolled": everyone.enrolled, "analysed": everyone.analysed},
        message=f"Of {everyone.enrolled:,} people enrolled, {lost:,} "
        f"{'has' if lost == 1 else 'have'} no analysed pair"
        f"{f': {numbers.listed(places)}' if places else ''}. "
        f"The results cover only the other {everyone.analysed:,}.",
    )
