"""The conclusion, from the study's numbers."""

from collections.abc import Sequence

from ramgt import numbers
from ramgt.analysis.results import Endpoint
from ramgt.analysis.terms import Terms
from ramgt.report.statements import outcome_of

_WITHOUT_A_TEST = {
    "met": "Every endpoint is met, as the standard judges it.",
    "not_met": "The objective is not met.",
    "incomplete": "The objective remains open.",
}


def conclusion(terms: Terms) -> str:
    return f"{own_conclusion(terms)} {caveats([terms])}"


def own_conclusion(terms: Terms) -> str:
    comparison, outcome = terms.comparison, outcome_of(terms)
    span = ""
    if comparison.reference_span:
        span = f", with references from {terms.reading(terms.ends(comparison.reference_span))}"
    limit, high = "", terms.deciding.ci.high
    if terms.results.test_decides and high is not None:
        limit = f" (upper {terms.level} limit {terms.arms(high)})"
    sentences = [
        f"In {numbers.count(comparison.pairs, 'pair')} from "
        f"{numbers.count(comparison.subjects, 'subject')}{terms.under}{span}, the bias was "
        f"{terms.with_unit(terms.value(comparison.bias))} and Arms {terms.arms(comparison.arms)}"
        f"{limit}."
    ]
    if comparison.is_comparator:
        return " ".join([*sentences, "It is the comparator, and is not judged."])
    failed = [e for e in outcome.endpoints if e.status == "not_met"]
    unknown = [e for e in outcome.endpoints if e.status == "cannot_be_assessed"]
    others = len(outcome.endpoints) - 1
    if not terms.results.test_decides:
        sentences.append(_WITHOUT_A_TEST[outcome.status])
        sentences += _named("Not met", failed) + _named("Not assessed", unknown)
    elif outcome.status == "met":
        rest = "the other endpoint is" if others == 1 else f"the other {others} endpoints are"
        sentences.append(
            f"Arms is shown to be below the margin of {terms.margin}"
            f"{f', and {rest} met' if others else ''}."
        )
    elif others or unknown:
        sentences.append("The objective is not met." if failed else "The objective remains open.")
        sentences += _named("Not met", failed) + _named("Not assessed", unknown)
    else:
        sentences.append(f"The study does not show that Arms is below {terms.margin}.")
    return " ".join(sentences)


def caveats(devices: Sequence[Terms]) -> str:
    outcomes = [outcome_of(one) for one in devices if not one.comparison.is_comparator]
    sentences = []
    if count := len({concern.statement for one in outcomes for concern in one.concerns}):
        concerns = "the concern" if count == 1 else f"the {count} concerns"
        sentences.append(f"This must be read together with {concerns} in the summary.")
    if any(one.unmet_design for one in outcomes):
        sentences.append("The study's design falls short of the standard's criteria.")
    elif any(one.unassessed_design for one in outcomes):
        sentences.append("Not all of the standard's criteria for the design could be checked.")
    return " ".join([*sentences, "The results apply to people and conditions like those studied."])


def _named(status: str, endpoints: list[Endpoint]) -> list[str]:
    return [f"{status}: {'; '.join(e.label for e in endpoints)}."] if endpoints else []
