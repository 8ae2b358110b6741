"""What qualifies the claims, in plain words with the numbers. Nothing is computed here."""

import itertools
import math
from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis import concerns
from ramgt.analysis.claims import thresholds, views
from ramgt.analysis.claims.endpoints import comparisons_of, pulse_label
from ramgt.analysis.pigment import SCALE_OF_MEASURE
from ramgt.analysis.results.claims import (
    Accuracy,
    AgainstComparator,
    Condition,
    Departure,
    Gap,
    Missed,
    Poolability,
    Share,
)
from ramgt.analysis.terms import Terms, band_label
from ramgt.analysis.thresholds import FEWEST_PAIRS_FOR_CONCERN
from ramgt.documents import Notice
from ramgt.study.model import Study

_OF_A_VERDICT = (
    concerns.arms_above_margin,
    concerns.claim_beyond_data,
    concerns.depends_on_model,
)
_MOST_NAMED = 6
_LONGEST_VALUES = 60


def of_conditions(terms: Terms, study: Study) -> Iterator[Notice]:
    conditions = terms.comparison.conditions
    studied = {cohort.label for one in conditions for cohort in one.cohorts if cohort.pairs}
    for one in conditions:
        start = f"Condition “{one.condition}”"
        if not one.is_main:
            yield from _of_claim(one, views.of_condition(terms, one), study, "condition", start)
            yield from _pigment_beyond_bound(terms, one, study, start)
            if text := _many_missed(one.missed):
                yield Notice(code="condition_missed_hypoxaemia", message=f"{start}: {_lower(text)}")
        yield from _few_subjects(terms, one, "condition", start)
        if absent := _absent_cohorts(one, studied):
            yield Notice(
                code="condition_without_cohort",
                message=f"{start}: there is no pair in the skin group {absent}, which other "
                "conditions have.",
            )


def _absent_cohorts(claim: Accuracy, studied: set[str]) -> str:
    absent = studied - {cohort.label for cohort in claim.cohorts if cohort.pairs}
    return " or ".join(sorted(absent)) if claim.pairs else ""


def _few_subjects(terms: Terms, claim: Accuracy, kind: str, start: str) -> Iterator[Notice]:
    most = max([terms.comparison.subjects, *(one.subjects for one in terms.comparison.conditions)])
    enough = min(thresholds.FEW_SUBJECTS, most * thresholds.FEW_SUBJECTS_PERCENT / 100)
    if claim.test and claim.subjects < enough:
        yield Notice(
            code=f"{kind}_few_subjects",
            message=f"{start}: the result rests on only {claim.subjects:,} of {most:,} subjects.",
        )


def _pigment_beyond_bound(
    terms: Terms, condition: Condition, study: Study, start: str
) -> Iterator[Notice]:
    beyond = []
    criteria = study.standard.criteria if study.standard else []
    for criterion, model in itertools.product(criteria, condition.differential):
        is_its_own = (SCALE_OF_MEASURE.get(criterion.measure), criterion.band) == (
            model.scale,
            model.band,
        )
        stated = criterion.at_most if criterion.below is None else criterion.below
        bound = condition.margin if isinstance(stated, str) else stated
        if not is_its_own or bound is None or not model.contrasts or model.extrapolation:
            continue
        if (largest := max(abs(contrast.estimate) for contrast in model.contrasts)) > bound:
            size = terms.with_unit(numbers.beside(largest, bound, terms.decimals))
            across = "between MST cohorts" if model.scale == "mst" else "over 100° of ITA"
            beyond.append(
                f"by {size} {across} at a reference of {band_label(model.band)} "
                f"(bound {numbers.plain(bound)})"
            )
    if beyond:
        yield Notice(
            code="condition_pigment_bias",
            message=f"{start}: bias differs with skin pigment by more than the standard allows: "
            f"{numbers.listed(beyond)}.",
        )


def of_pulse_rate(terms: Terms, study: Study) -> Iterator[Notice]:
    for pulse in views.pulse_rates_of(terms):
        view, start = views.of_pulse(terms.results, pulse), pulse_label(terms, pulse, "Pulse")
        if pulse.margin is None:
            arms = f"Its Arms is {view.with_unit(view.value(pulse.arms))}"
            yield Notice(
                code="pulse_not_judged",
                message=f"{start} was not judged, as `pulse_rate` gives it no margin. "
                f"{arms if pulse.pairs else 'It has no pairs'}.",
            )
        yield from _of_claim(pulse, view, study, "pulse", start)
        yield from _few_subjects(terms, pulse, "pulse", start)
        if absent := _absent_cohorts(pulse, _cohorts_studied(terms, pulse.condition)):
            yield Notice(
                code="pulse_without_cohort",
                message=f"{start}: there is no pair in the skin group {absent}, which the "
                "study has.",
            )
        if pulse.range and (span := pulse.reference_span):
            low, high = pulse.range
            slack = thresholds.UNCOVERED_PULSE_SHARE * (high - low)
            if span.low > low + slack or span.high < high - slack:
                seen = view.with_unit(" to ".join(map(numbers.plain, span)))
                yield Notice(
                    code="pulse_range_not_covered",
                    message=f"{start}: the range is {view.range}, but the references run only "
                    f"from {seen}. The study says nothing about the rest.",
                )


def _cohorts_studied(terms: Terms, condition: str | None) -> set[str]:
    comparison = terms.comparison
    overall = (comparison.pigment and comparison.pigment.cohorts) or comparison.skin_groups
    cohorts = next((c.cohorts for c in comparison.conditions if c.condition == condition), overall)
    return {cohort.label for cohort in cohorts if cohort.pairs}


def _of_claim(
    claim: Accuracy, view: Terms, study: Study, kind: str, start: str
) -> Iterator[Notice]:
    """The concerns of any comparison, raised for this claim's own pairs and margin."""
    for source in (concerns.missing_readings, *(_OF_A_VERDICT if claim.test else ())):
        for found in source(view, study):
            yield Notice(code=f"{kind}_{found.code}", message=f"{start}: {_lower(found.message)}")


def _lower(sentence: str) -> str:
    return sentence if sentence.startswith("Arms") else sentence[0].lower() + sentence[1:]


def of_comparator(terms: Terms, study: Study) -> Iterator[Notice]:
    for condition, found in comparisons_of(terms):
        start = f"In the condition “{condition}”, the" if condition else "The"
        ends = found.ratio_ci
        if found.bound is None and ends and ends.low > 1:
            yield Notice(
                code="worse_than_comparator",
                message=f"{start} device is less accurate than {found.device}: its Arms is "
                f"{numbers.beside(found.ratio, 1)} times as large (95% interval "
                f"{numbers.interval(ends, 2, 1)}).",
            )
        yield from _few_shared(found, start)
        theirs = found.pairs + found.comparator_only
        excess = found.comparator_only - found.device_only
        if excess >= max(thresholds.FEWEST_SKIPPED, theirs * thresholds.MANY_SKIPPED_PERCENT / 100):
            yield Notice(
                code="fewer_pairs_than_comparator",
                message=f"{start} device has no analysed pair for {found.comparator_only:,} of the "
                f"{theirs:,} samples that {found.device} has one for. The ratio of their Arms "
                "leaves those out.",
            )


def _few_shared(found: AgainstComparator, start: str) -> Iterator[Notice]:
    def is_few(shared: int, own: int, percent: int) -> bool:
        return own - shared >= thresholds.FEWEST_SKIPPED and 100 * shared < percent * own

    own = found.pairs + found.device_only
    thin = [
        f"{one.pairs:,} of {one.device_pairs:,} at {one.label}"
        for one in found.decades
        if is_few(one.pairs, one.device_pairs, thresholds.FEWEST_SHARED_PERCENT_OF_DECADE)
    ]
    if thin or is_few(found.pairs, own, thresholds.FEWEST_SHARED_PERCENT):
        where = f" ({numbers.listed(thin)})" if thin else ""
        yield Notice(
            code="few_shared_samples",
            message=f"{start} comparison with {found.device} covers only {found.pairs:,} of the "
            f"device's {own:,} pairs{where}. The comparator has no analysed pair for the others.",
        )


def missed_hypoxaemia(terms: Terms, study: Study) -> Iterator[Notice]:
    if (detection := terms.comparison.detection) and (text := _many_missed(detection.missed)):
        yield Notice(code="missed_hypoxaemia", message=text)


def _many_missed(missed: list[Missed]) -> str | None:
    if not missed:
        return None

    def is_many(share: Share) -> bool:
        is_frequent = (share.percent or 0) >= thresholds.MANY_MISSED_PERCENT
        return is_frequent and share.events >= thresholds.FEWEST_MISSED_FOR_CONCERN

    def told(share: Share) -> str:
        return f"{share.events:,} of {share.samples:,} ({numbers.fixed(share.percent, 1)}%)"

    everyone, *groups = missed
    worst = [f"{told(g.of_hypoxaemic)} in {g.group}" for g in groups if is_many(g.of_hypoxaemic)]
    if not (worst or is_many(everyone.of_hypoxaemic)):
        return None
    return (
        f"With the reference below {thresholds.HYPOXAEMIC_BELOW}%, the device showed "
        f"{thresholds.REASSURING_FROM}% or more in {told(everyone.of_hypoxaemic)} pairs"
        f"{f', and in {numbers.listed(worst)}' if worst else ''}."
    )


def not_poolable(terms: Terms, study: Study) -> Iterator[Notice]:
    comparison, devices = terms.comparison, terms.results.device_poolability
    for found in comparison.poolability:
        yield from _differing(terms, found)
        above = [
            f"{terms.with_unit(terms.judged(level.arms))} in “{level.label}”"
            for level in found.levels
            if level.pairs >= FEWEST_PAIRS_FOR_CONCERN
            and (level.arms or 0) > terms.results.margin >= comparison.arms
        ]
        if above and found.column not in [group.column for group in comparison.subgroups]:
            yield Notice(
                code="pooled_group_above_margin",
                message=f"By {found.column}, Arms is {numbers.listed(above)}, above the margin "
                f"of {terms.margin}.",
            )
    if devices and not comparison.is_comparator:
        yield from _differing(Terms(terms.results, 0), devices)


def _differing(terms: Terms, found: Poolability) -> Iterator[Notice]:
    def told(measure: str, gap: Gap) -> str:
        return (
            f"{measure} is {terms.with_unit(terms.value(gap.difference))} higher in "
            f"“{gap.higher}” than in “{gap.lower}” "
            f"({numbers.p_equals(gap.pvalue, thresholds.POOLING_LEVEL)})"
        )

    gaps = {"bias": found.bias, "the subjects' own Arms": found.arms}
    if differing := [
        told(name, gap)
        for name, gap in gaps.items()
        if gap and gap.pvalue < thresholds.POOLING_LEVEL
    ]:
        yield Notice(
            code="not_poolable",
            message=f"Results differ by {found.column}, so pooling them is in doubt: on average, "
            f"{numbers.listed(differing)}.",
        )


def wide_log_margin(terms: Terms, study: Study) -> Iterator[Notice]:
    """A factor of 1.15 that is typed as the margin would be taken for its logarithm."""
    margins = [terms.results.margin, *(one.margin or 0 for one in terms.comparison.conditions)]
    if terms.results.scale == "log" and (widest := max(margins)) >= 1:
        yield Notice(
            code="wide_log_margin",
            message=f"The margin of {numbers.plain(widest)} is a natural logarithm, and allows "
            f"errors by a factor of {numbers.fixed(math.exp(widest))}.",
        )


def departs_from_plan(terms: Terms, study: Study) -> Iterator[Notice]:
    planned = terms.results.planned
    if planned and planned.departures:
        named = list({one.setting: _departure(one) for one in planned.departures}.values())
        more = [f"{len(named) - _MOST_NAMED} more"] if len(named) > _MOST_NAMED else []
        yield Notice(
            code="departs_from_plan",
            message="The analysis differs from the planned one in "
            f"{numbers.listed(named[:_MOST_NAMED] + more)}.",
        )


def _departure(one: Departure) -> str:
    values = f" (planned: {one.planned}; used: {one.used})"
    return one.setting + values * (len(values) <= _LONGEST_VALUES and one.setting != "exclude")
