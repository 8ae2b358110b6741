"""The objective, from the study's settings, and the conclusion, from its numbers."""

from ramgt import numbers
from ramgt.analysis.results import Endpoint, Results
from ramgt.analysis.terms import Terms, under_test
from ramgt.report.claims.summary import claim_sentences
from ramgt.report.statements import outcome_of


def objective(results: Results) -> str:
    devices = under_test(results)
    first = devices[0]
    compared = numbers.listed(terms.name for terms in devices)
    if first.comparison.reference is None:
        compared = "the device against its reference" if len(devices) == 1 else compared
    over = f", for reference values from {first.reading(first.range)}" if first.range else ""
    text = (
        f"To test whether the root mean square difference (Arms) of {compared} is below "
        f"{first.margin}{first.under}{over}."
    )
    if others := max(len(outcome_of(terms).endpoints) for terms in devices) - 1:
        text += (
            f" The analysis also judges {numbers.count(others, 'further endpoint')}. A device "
            "meets the objective only if it meets every endpoint."
        )
    if results.standard:
        text += f" The study is held against the criteria of the profile {results.standard.name}."
    return text


def conclusion(terms: Terms) -> str:
    comparison, outcome = terms.comparison, outcome_of(terms)
    span = ""
    if comparison.reference_span:
        ends = " to ".join(map(numbers.plain, comparison.reference_span))
        span = f", with reference values from {terms.reading(ends)}"
    device = comparison.device if comparison.reference else "the device"
    sentences = [
        f"In {numbers.count(comparison.pairs, 'pair')} from "
        f"{numbers.count(comparison.subjects, 'subject')}{terms.under}{span}, {device} had a "
        f"bias of {terms.with_unit(terms.value(comparison.bias))} and an Arms of "
        f"{terms.with_unit(terms.judged(comparison.arms))} ({terms.level} interval "
        f"{terms.with_unit(terms.judged_span(terms.deciding.ci))})."
    ]
    sentences += claim_sentences(terms)
    if comparison.is_comparator:
        return " ".join([*sentences, "It is the comparator, and is not judged."])
    failed = [e for e in outcome.endpoints if e.status == "not_met"]
    unknown = [e for e in outcome.endpoints if e.status == "cannot_be_assessed"]
    others = len(outcome.endpoints) - 1
    if outcome.status == "met":
        rest = "the other endpoint is" if others == 1 else f"the other {others} endpoints are"
        sentences.append(
            f"Arms is shown to be below the margin of {terms.margin}{terms.under}"
            f"{f', and {rest} met' if others else ''}."
        )
    elif others or unknown:
        sentences.append("The objective is not met." if failed else "The objective remains open.")
        sentences += _named("Not met", failed) + _named("Not assessed", unknown)
    else:
        sentences.append(f"The study does not show that Arms is below {terms.margin}.")
    if count := len(outcome.concerns):
        concerns = "the concern" if count == 1 else f"the {count} concerns"
        sentences.append(f"This must be read together with {concerns} on page one.")
    if outcome.unmet_design:
        sentences.append("The study's design falls short of the standard's criteria.")
    elif outcome.unassessed_design:
        sentences.append("Not all of the standard's criteria for the design could be checked.")
    sentences.append("The results apply to people and conditions like those studied.")
    return " ".join(sentences)


def _named(status: str, endpoints: list[Endpoint]) -> list[str]:
    return [f"{status}: {'; '.join(e.label for e in endpoints)}."] if endpoints else []
