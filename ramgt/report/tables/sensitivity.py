"""The one table of everything that tries a device's outcome another way."""

import math
from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Comparison
from ramgt.analysis.results.claims import Accuracy
from ramgt.analysis.terms import Terms, notation_of, pulse_rates_of, under, under_test
from ramgt.report import further
from ramgt.report.statements import outcome_of
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, comparison_table, shown

_Line = tuple[Row, bool]
"""A row, and whether it speaks against a pass."""


def sensitivity(terms: Terms) -> Table | None:
    found = terms.comparison
    limit = _limit(terms, terms.deciding.ci.high)
    status = further.OUTCOMES[outcome_of(terms).status]
    main = _row(terms, "Main analysis", found.pairs, found.arms, limit, status), False
    lines = [
        main,
        *_further(terms),
        *_choices(terms),
        *_second_opinions(terms),
        *_bootstrap(terms),
        *_without_a_subject(terms),
        *_tipping(terms),
    ]
    if len(lines) == 1:
        return None
    against = {number for number, (_, is_against) in enumerate(lines) if is_against}
    note = f"The limit is the upper end of the {terms.level} interval for Arms."
    return comparison_table(
        terms,
        "sensitivity",
        terms.axis("Sensitivity analyses"),
        [row for row, _ in lines],
        align="lrrrl",
        note=f"{note} Whatever speaks against the main analysis is in bold.",
        strong_rows=against,
    )


def _row(
    terms: Terms, name: str, pairs: int | None, arms: float | None, limit: str, result: str
) -> Row:
    return {
        "Analysis": name,
        "Pairs": numbers.ABSENT if pairs is None else numbers.count(pairs),
        "Arms": terms.judged(arms),
        "Limit": limit,
        "Result": result,
    }


def _limit(terms: Terms, limit: float | None) -> str:
    return "none" if limit is None else terms.judged(limit)


def _further(terms: Terms) -> Iterator[_Line]:
    """A device that only a further analysis has stands with the first."""
    results, devices = terms.results, [one.comparison.device for one in under_test(terms.results)]
    for analysis in results.analyses:
        for own in analysis.under_test:
            if terms.comparison.device != (own.device if own.device in devices else devices[0]):
                continue
            name = analysis.title if own.device in devices else f"{analysis.title}: {own.name}"
            unit = "" if own.unit == terms.unit else own.unit
            arms, limit = (
                "none" if one is None else numbers.with_unit(further.judged(own, one), unit)
                for one in (own.arms, own.upper_limit)
            )
            if analysis.alpha != results.alpha:
                limit += f" ({numbers.percent(1 - 2 * analysis.alpha)})"
            row = _row(terms, name, own.pairs, None, limit, further.result_of(results, own))
            is_lost = outcome_of(terms).status == "met" and own.outcome.status != "met"
            yield row | {"Arms": arms}, is_lost or bool(further.new_concerns(results, own))


def _choices(terms: Terms) -> Iterator[_Line]:
    met = {one.code for one in outcome_of(terms).endpoints if one.status == "met"}
    for choice in terms.comparison.choices:
        if choice.pairs is None:
            result = f"cannot be judged: {choice.note}" if choice.note else "cannot be judged"
            yield _row(terms, choice.label, None, None, numbers.ABSENT, result), False
            continue
        lost = [one.label for one in choice.endpoints if one.code in met and one.status != "met"]
        result = further.OUTCOMES[choice.status] + (f": {numbers.first_few(lost)}" if lost else "")
        if choice.concerns:
            result += f", with {numbers.count(len(choice.concerns), 'further concern')}"
        limit = _limit(terms, choice.upper_limit)
        row = _row(terms, choice.label, choice.pairs, choice.arms, limit, result)
        yield row, bool(lost or choice.concerns)


def _second_opinions(terms: Terms) -> Iterator[_Line]:
    """Of a failure it could only be a temptation, and is given without a verdict."""
    found = terms.comparison
    claims: list[tuple[str, Accuracy]] = [
        *((one.condition, one) for one in found.conditions if not one.is_main),
        *((under(one.name, one.condition), one) for one in pulse_rates_of(terms)),
    ]
    views: list[tuple[str, Notation, Comparison | Accuracy, bool]] = [
        ("", terms, found, found.equivalent)
    ]
    for name, one in claims:
        is_passed = bool(one.test and one.test.equivalent)
        views.append((f": {name}", notation_of(terms.results, one), one, is_passed))
    for name, view, one_found, is_equivalent in views:
        is_passed = is_equivalent and terms.results.test_decides
        if opinion := one_found.second_opinion:
            result = "agrees" if opinion.equivalent else "does not confirm the test"
            limit = view.judged(opinion.upper_limit)
            if view.unit != terms.unit:
                limit = view.with_unit(limit)
            title = f"Second opinion{name}"
            row = _row(
                terms, title, one_found.pairs, None, limit, result if is_passed else "not judged"
            )
            yield row, is_passed and not opinion.equivalent


def _bootstrap(terms: Terms) -> Iterator[_Line]:
    """An appendix has it in any case."""
    found, resampled = terms.comparison, terms.comparison.robustness.bootstrap
    if found.equivalent and terms.results.test_decides and resampled and not resampled.equivalent:
        limit, result = _limit(terms, resampled.studentized.high), "does not confirm the test"
        yield _row(terms, "Bootstrap of subjects", found.pairs, found.arms, limit, result), True


def _without_a_subject(terms: Terms) -> Iterator[_Line]:
    # A failure is never set beside the subject whose removal would turn it into a pass.
    is_passed = terms.comparison.equivalent and terms.results.test_decides
    if is_passed and (reruns := terms.comparison.robustness.leave_one_out):
        worst = max(reruns, key=lambda one: one.outcome.ci.high or math.inf)
        is_shown, limit = worst.outcome.equivalent, _limit(terms, worst.outcome.ci.high)
        name = "Without the subject who helps most"
        result = f"{shown(is_shown)} without {worst.label}"
        yield _row(terms, name, worst.pairs, worst.arms, limit, result), not is_shown


def _tipping(terms: Terms) -> Iterator[_Line]:
    found = terms.comparison
    if (robust := found.robust) is None:
        return
    tipping, worst = robust.tipping_ceiling, robust.worst_arms
    seen = numbers.beside(worst, [tipping] if tipping else [], terms.decimals)
    ceiling = "none" if tipping is None else numbers.beside(tipping, worst, terms.decimals)
    result = f"{ceiling}; the worst subject has {seen}"
    if outcome_of(terms).endpoints[0].status != "met" and tipping is not None:
        result += ", and neither changes the outcome"  # it must not read as a second chance
    yield _row(terms, "Tipping ceiling", found.pairs, None, numbers.ABSENT, result), False
