"""The further analyses in words, for the report and the terminal."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.results.further import FurtherAnalysis, FurtherComparison
from ramgt.documents import Notice
from ramgt.report.document import Blocks, Paragraph, paragraph
from ramgt.report.spans import bold
from ramgt.study.setting_words import sentence

OUTCOMES = {"met": "every endpoint met", "not_met": "not met", "incomplete": "not assessed"}


def described(title: str, changes: str, *more: str) -> Paragraph:
    return paragraph(bold(f"{title}. "), " ".join([sentence(changes), *more]), style="item")


def descriptions(results: Results) -> Blocks:
    if not results.analyses:
        return
    yield paragraph(
        "Each further analysis differs from the main one as follows, and changes no outcome. One "
        "that is post hoc is not known to have been planned before the data were seen.",
        style="lead-in",
    )
    for one in results.analyses:
        tested = one.under_test
        concerns = (
            f"Concern{f' for {own.name}' if len(tested) > 1 else ''}: {concern.statement}"
            for own in tested
            for concern in new_concerns(results, own)
        )
        yield described(one.title, one.changes, *concerns)


def new_concerns(results: Results, own: FurtherComparison) -> list[Notice]:
    """Those that the main analysis does not raise for the device."""
    main = (one.outcome for one in results.comparisons if one.device == own.device)
    known = {concern.code for outcome in main if outcome for concern in outcome.concerns}
    return [concern for concern in own.outcome.concerns if concern.code not in known]


def result_of(results: Results, own: FurtherComparison) -> str:
    outcome = own.outcome
    worst = "not_met" if outcome.status == "not_met" else "cannot_be_assessed"
    unmet = [one.label for one in outcome.endpoints if one.status == worst]
    text = OUTCOMES[outcome.status] + (f": {numbers.first_few(unmet)}" if unmet else "")
    concerns = len(new_concerns(results, own))
    return f"{text}, with {numbers.count(concerns, 'further concern')}" if concerns else text


def judged(own: FurtherComparison, value: float | None) -> str:
    """Never rounded onto or across the analysis's own margin."""
    return numbers.beside(value, own.margin, numbers.decimals_for(own.margin))


def further_lines(results: Results) -> Iterator[str]:
    if results.analyses:
        yield from ("", "Further analyses, which change no outcome")
    for one in results.analyses:
        yield f"  {one.title}: {one.changes}"
        yield from (f"    {_line(results, one, own)}" for own in one.under_test)


def _line(results: Results, analysis: FurtherAnalysis, own: FurtherComparison) -> str:
    arms = numbers.with_unit(judged(own, own.arms), own.unit)
    limit = "none" if own.upper_limit is None else judged(own, own.upper_limit)
    return (
        f"{own.name}: {result_of(results, own)} ({numbers.count(own.pairs, 'pair')}, Arms {arms}, "
        f"upper {numbers.percent(1 - 2 * analysis.alpha)} limit {limit})"
    )
