"""The outcome of each comparison, over all of its endpoints, with the concerns that qualify it."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from ramgt import numbers
from ramgt.analysis import concerns, endpoints, left_out
from ramgt.analysis.claims import concerns as claim_concerns
from ramgt.analysis.claims import endpoints as claim_endpoints
from ramgt.analysis.lost import of_lost_samples
from ramgt.analysis.results import Endpoint, Results, StudyOutcome
from ramgt.analysis.terms import Terms, each_comparison, verdict
from ramgt.analysis.window_shift import suspect_clocks
from ramgt.documents import Notice
from ramgt.study.model import Study

# Each reads the finished numbers of one comparison. Page one keeps this order.
ENDPOINTS: tuple[Callable[[Terms, Study], Iterable[Endpoint]], ...] = (
    claim_endpoints.in_main_condition(endpoints.of_arms),
    claim_endpoints.of_conditions,
    claim_endpoints.in_main_condition(endpoints.of_standard),
    claim_endpoints.of_pulse_rate,
    claim_endpoints.of_comparator,
)
CONCERNS: tuple[Callable[[Terms, Study], Iterable[Notice]], ...] = (
    concerns.doubtful_data,
    suspect_clocks,
    claim_concerns.departs_from_plan,
    claim_concerns.wide_log_margin,
    concerns.missing_readings,
    of_lost_samples,
    concerns.arms_above_margin,
    concerns.people_without_pairs,
    concerns.claim_beyond_data,
    left_out.rows_selected,
    concerns.depends_on_model,
    concerns.growing_scatter,
    claim_concerns.of_conditions,
    claim_concerns.of_pulse_rate,
    claim_concerns.of_comparator,
    claim_concerns.missed_hypoxaemia,
    claim_concerns.not_poolable,
)

_OF_ARMS_ALONE = {endpoints.ARMS, endpoints.POOLED_ARMS, endpoints.ARMS_UPPER_LIMIT}


def with_outcomes(results: Results, study: Study) -> Results:
    comparisons = [
        terms.comparison.model_copy(update={"outcome": _outcome(terms, study)})
        for terms in each_comparison(results)
    ]
    return results.model_copy(update={"comparisons": comparisons})


def endpoints_of(terms: Terms, study: Study) -> list[Endpoint]:
    return _numbered([endpoint for of in ENDPOINTS for endpoint in of(terms, study)])


def _outcome(terms: Terms, study: Study) -> StudyOutcome:
    found = endpoints_of(terms, study)
    statuses = {endpoint.status for endpoint in found}
    status: Literal["met", "not_met", "incomplete"] = (
        "not_met"
        if "not_met" in statuses
        else "incomplete"
        if "cannot_be_assessed" in statuses
        else "met"
    )
    design = [item for item in terms.comparison.checklist if not item.is_endpoint]
    outcome = StudyOutcome(
        status=status,
        headline="",
        endpoints=found,
        concerns=[
            *left_out.rescued_endpoints(terms, found),
            *(concern for of in CONCERNS for concern in of(terms, study)),
        ],
        unmet_design=[item.criterion for item in design if item.status == "not met"],
        unassessed_design=[i.criterion for i in design if i.status == "cannot be assessed"],
    )
    return outcome.model_copy(update={"headline": _headline(outcome, terms.comparison.equivalent)})


def _numbered(found: Sequence[Endpoint]) -> list[Endpoint]:
    """A profile may hold one measure to two bounds, and each endpoint needs a code of its own."""
    seen: Counter[str] = Counter()
    unique = []
    for endpoint in found:
        seen[endpoint.code] += 1
        suffix = f"_{seen[endpoint.code]}" if seen[endpoint.code] > 1 else ""
        unique.append(endpoint.model_copy(update={"code": endpoint.code + suffix}))
    return unique


def _headline(outcome: StudyOutcome, equivalent: bool) -> str:
    remarks = []
    if outcome.concerns:
        remarks.append(numbers.count(len(outcome.concerns), "concern"))
    if unmet := len(outcome.unmet_design):
        remarks.append(f"{unmet} design {'criterion' if unmet == 1 else 'criteria'} not met")
    elif unknown := len(outcome.unassessed_design):
        remarks.append(f"{unknown} design {'criterion' if unknown == 1 else 'criteria'} unchecked")
    answer = _answer(outcome, equivalent)
    if not remarks:
        return answer
    return f"{answer}, {'but ' * (outcome.status == 'met')}with {numbers.listed(remarks)}"


def _answer(outcome: StudyOutcome, equivalent: bool) -> str:
    is_arms_alone = {endpoint.code for endpoint in outcome.endpoints} <= _OF_ARMS_ALONE
    if is_arms_alone and (outcome.status == "met" or not equivalent):
        return verdict(equivalent).capitalize()
    counts = Counter(endpoint.status for endpoint in outcome.endpoints)
    total = len(outcome.endpoints)
    if outcome.status == "met":
        return {1: "Endpoint met", 2: "Both endpoints met"}.get(total, f"All {total} endpoints met")
    if outcome.status == "not_met":
        return f"Not met: {counts['not_met']} of {numbers.count(total, 'endpoint')} failed"
    unknown = f"{counts['cannot_be_assessed']} of {numbers.count(total, 'endpoint')}"
    return f"Incomplete: {'Arms' if is_arms_alone else unknown} cannot be assessed"
