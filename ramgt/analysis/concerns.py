"""What qualifies an outcome, in plain words with the numbers. Nothing is computed here."""

from collections.abc import Iterator, Sequence

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import NOT_RECORDED
from ramgt.analysis.results import Stratum
from ramgt.analysis.results.missing import MissingRate, MissingReadings
from ramgt.analysis.terms import Terms
from ramgt.documents import Notice
from ramgt.study.model import Study

DOUBTFUL_DATA = (
    *("reference_copies_device", "reference_not_arterial", "implausible_reference"),
    *("reference_reused", "identical_files", "summary_rows", "controls_as_subjects"),
    *("subject_may_number_rows", "devices_pooled", "differences_without_sign"),
    *("samples_share_a_time", "saturation_assumed"),
)
"""The warnings of intake that can mean a false pass, and so belong in the banner."""

_MOST_NAMED = 3


def doubtful_data(terms: Terms, study: Study) -> Iterator[Notice]:
    data = terms.results.data
    yield from (one for one in data.warnings if one.code in (*DOUBTFUL_DATA, *data.kept))


def missing_readings(terms: Terms, study: Study) -> Iterator[Notice]:
    if (missing := terms.comparison.missing) is None:
        return
    overall, error = missing.overall, missing.overturning_error
    patterns = uneven(missing)
    is_many = (overall.percent or 0) >= thresholds.MANY_MISSING_PERCENT
    could_overturn = error is not None and error <= terms.results.margin
    if not (is_many or patterns or could_overturn):
        return
    sentences = [f"The device gave no reading in {share(overall)}.", *patterns]
    sentences.append("The results cover only the samples that it read.")
    if error is not None:
        size = terms.with_unit(terms.value(error))
        sentences.append(f"Had the others been off by {size}, Arms would fail its test.")
    yield Notice(code="missing_readings", message=" ".join(sentences))


def share(rate: MissingRate) -> str:
    percent = numbers.fixed(rate.percent, 0 if (rate.percent or 0) >= 10 else 1)
    return f"{rate.missing:,} of {rate.samples:,} samples ({percent}%)"


def _rest(missing: MissingReadings, parts: Sequence[MissingRate]) -> str:
    unread = missing.overall.missing - sum(part.missing for part in parts)
    return f"{unread:,} of {missing.overall.samples - sum(part.samples for part in parts):,}"


def uneven(missing: MissingReadings) -> list[str]:
    return [*_uneven_by_skin(missing), *_uneven_by_decade(missing)]


def _uneven_by_skin(missing: MissingReadings) -> Iterator[str]:
    if cohorts := [cohort for cohort in missing.by_cohort if cohort.stands_out]:
        places = numbers.listed(f"{share(one)} in {_skin(one.label)}" for one in cohorts)
        yield f"This depends on skin: {places}, against {_rest(missing, cohorts)} in the rest."


def _uneven_by_decade(missing: MissingReadings) -> Iterator[str]:
    if decades := [decade for decade in missing.by_decade if decade.stands_out]:
        places = numbers.listed(f"{share(one)} at {one.label}" for one in decades)
        yield f"This depends on saturation: {places}, against {_rest(missing, decades)} elsewhere."
        cells = [(c, part) for c in missing.by_cohort if c.stands_out for part in c.by_decade]
        if cells:
            cohort, worst = max(cells, key=lambda cell: cell[1].percent or 0)
            yield f"In {_skin(cohort.label)} at {worst.label} it is {share(worst)}."


def _skin(label: str) -> str:
    if label == NOT_RECORDED:
        return "subjects with no skin tone recorded"
    return label if label.startswith(("MST", "ITA")) else f"{label.lower()} subjects"


def arms_above_margin(terms: Terms, study: Study) -> Iterator[Notice]:
    comparison, margin = terms.comparison, terms.results.margin
    if comparison.arms > margin:
        # Its parts would only say the same again.
        if comparison.equivalent:
            yield Notice(
                code="pooled_arms_above_margin",
                message=f"Pooled Arms, the figure on a label, is {_arms(terms, comparison.arms)}, "
                f"above the margin of {terms.margin}. The test weights subjects more equally.",
            )
        return

    def is_above(part: Stratum) -> bool:
        return part.pairs >= thresholds.FEWEST_PAIRS_FOR_CONCERN and (part.arms or 0) > margin

    pigment = comparison.pigment
    decades = [part for part in comparison.accuracy[:-1] if is_above(part)]
    cohorts = list(filter(is_above, (pigment and pigment.cohorts) or comparison.skin_groups))
    named = {part.label for part in [*decades, *cohorts]}
    cells = [
        (f"in {_skin(cohort)} at a reference of {part.label}", part)
        for cohort, parts in (pigment.by_cohort_and_decade.items() if pigment else ())
        for part in parts
        if is_above(part) and part.subjects >= thresholds.FEWEST_SUBJECTS_IN_CELL
        if not {cohort, part.label} & named
    ]
    kinds = {
        "decade_above_margin": [(f"at a reference of {p.label.lower()}", p) for p in decades],
        "cohort_above_margin": [*((f"in {_skin(p.label)}", p) for p in cohorts), *cells],
        "subgroup_above_margin": [
            (f"where {group.column} is “{part.label}”", part)
            for group in comparison.subgroups
            for part in group.levels
            if is_above(part)
        ],
    }
    for code, parts in kinds.items():
        if parts:
            yield Notice(code=code, message=_above_margin(terms, parts))


def _arms(terms: Terms, value: float | None) -> str:
    return terms.with_unit(terms.judged(value))


def _above_margin(terms: Terms, parts: Sequence[tuple[str, Stratum]]) -> str:
    worst = sorted(parts, key=lambda part: -(part[1].arms or 0))
    phrases = [
        f"{_arms(terms, part.arms)} {place} ({numbers.count(part.pairs, 'pair')})"
        for place, part in worst[:_MOST_NAMED]
    ]
    others = len(worst) - len(phrases)
    more = f" It is above it in {numbers.count(others, 'further group')} too." if others else ""
    return f"Arms is {numbers.listed(phrases)}, above the margin of {terms.margin}.{more}"


def people_without_pairs(terms: Terms, study: Study) -> Iterator[Notice]:
    if not terms.comparison.flow:
        return
    *cohorts, everyone = terms.comparison.flow
    if not (lost := everyone.enrolled - everyone.analysed):
        return
    places = [
        f"{cohort.enrolled - cohort.analysed:,} of {cohort.enrolled:,} in {_skin(cohort.label)}"
        for cohort in cohorts
        if cohort.analysed < cohort.enrolled
    ]
    yield Notice(
        code="enrolled_without_pair",
        message=f"Of {everyone.enrolled:,} people enrolled, {lost:,} "
        f"{'has' if lost == 1 else 'have'} no analysed pair"
        f"{f': {numbers.listed(places)}' if places else ''}. "
        f"The results cover only the other {everyone.analysed:,}.",
    )


def claim_beyond_data(terms: Terms, study: Study) -> Iterator[Notice]:
    """An empty decade of a stated range is no mere concern: it leaves Arms unassessed."""
    comparison = terms.comparison
    if not comparison.equivalent:
        return
    if not terms.range and (empty := terms.empty_decades):
        yield Notice(
            code="range_not_covered",
            message=f"No pair has a reference of {' or '.join(empty)}, so the study says nothing "
            "about accuracy there.",
        )
    if (ends := terms.results.range) and (span := comparison.reference_span):
        allowed = thresholds.UNREACHED_SHARE_OF_RANGE * (ends[1] - ends[0])
        if terms.results.quantity.is_saturation:
            allowed = max(allowed, thresholds.UNREACHED_SATURATION)
        if max(span.low - ends[0], ends[1] - span.high) > allowed and not terms.empty_decades:
            claimed, seen = (" to ".join(map(numbers.plain, one)) for one in (ends, span))
            yield Notice(
                code="range_not_reached",
                message=f"The range is {claimed}, but the references run only from {seen}, so the "
                "study says nothing about accuracy beyond them.",
            )
    fewest = comparison.pairs * thresholds.THIN_DECADE_PERCENT / 100
    thin = [f"{p.pairs:,} at {p.label}" for p in terms.claimed_decades if 0 < p.pairs < fewest]
    if thin:
        yield Notice(
            code="thin_decade",
            message=f"Of {comparison.pairs:,} pairs there are only {numbers.listed(thin)}, so the "
            "study says little about accuracy there.",
        )


def depends_on_model(terms: Terms, study: Study) -> Iterator[Notice]:
    comparison = terms.comparison
    if (robust := comparison.robust) is None:
        return
    is_large = comparison.subjects >= thresholds.FEWEST_SUBJECTS_FOR_ROBUST_CONCERN
    if is_large and comparison.equivalent and not robust.equivalent:
        yield Notice(
            code="robust_test_disagrees",
            message="The result for Arms rests on assuming normal errors. The robust test, which "
            f"does not, fails to show equivalence ({terms.p_equals(robust.pvalue)}). The worst "
            f"subject's own Arms is {_arms(terms, robust.worst_arms)}.",
        )
    if terms.results.test != "robust" or (stated := robust.stated_ceiling) is None:
        return
    if robust.worst_arms > stated:
        worst = terms.with_unit(numbers.beside(robust.worst_arms, stated, terms.decimals))
        yield Notice(
            code="ceiling_exceeded",
            message="The robust test was to assume that no subject's own Arms exceeds "
            f"{terms.with_unit(numbers.plain(stated))}, but one is {worst}. That value was used "
            "instead, and people outside the study may exceed it too.",
        )


def growing_scatter(terms: Terms, study: Study) -> Iterator[Notice]:
    scatter, span = terms.comparison.scatter, terms.comparison.reference_span
    if scatter and scatter.grows and span:
        low, high = (terms.reading(numbers.plain(end)) for end in span)
        yield Notice(
            code="scatter_grows",
            message="Scatter grows with the reference: its SD is about "
            f"{terms.value(scatter.sd_at_lowest)} at {low} and "
            f"{terms.value(scatter.sd_at_highest)} at {high}, so one Arms understates the error at "
            f"high values.{_cure_for_scatter(terms)}",
        )


def _cure_for_scatter(terms: Terms) -> str:
    results = terms.results
    may_take_logs = results.scale == "linear" and not results.quantity.is_saturation
    cures = ["`scale: log` analyses ratios instead"] if may_take_logs else []
    if terms.comparison.varying_limits is None:
        cures.append("`varying_limits: true` gives limits of agreement that vary with the level")
    return f" In the study file, {', and '.join(cures)}." if cures else ""
