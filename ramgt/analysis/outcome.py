"""A device's outcome: the endpoints and concerns of all its claims, and the headline over them."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from ramgt import numbers
from ramgt.analysis.claim import Claim
from ramgt.analysis.criteria import Assessment
from ramgt.analysis.judge import Finding
from ramgt.analysis.results import Endpoint, StudyOutcome
from ramgt.analysis.results.verdict import (
    ARMS,
    ARMS_UPPER_LIMIT,
    RATIO,
    is_about_arms,
    is_arms_alone,
)
from ramgt.analysis.terms import under, verdict
from ramgt.documents import Notice

Status = Literal["met", "not_met", "incomplete"]

# A further claim's concerns have `condition_` or `pulse_` before their codes. These are older.
_RELEASED_CODES = {
    "condition_samples_lost": "samples_lost",
    "condition_worse_than_comparator": "worse_than_comparator",
    "condition_few_shared_samples": "few_shared_samples",
    "condition_fewer_pairs_than_comparator": "fewer_pairs_than_comparator",
    "condition_pooled_group_above_margin": "condition_subgroup_above_margin",
    "pulse_range_not_reached": "pulse_range_not_covered",
    "few_subjects": "condition_few_subjects",
    "without_cohort": "condition_without_cohort",
}
_OF_ANY_CONDITION = {*_RELEASED_CODES, *_RELEASED_CODES.values()}
"""These name even the main condition."""
_OF_PEOPLE_OR_ROWS = {"subjects_copied", "rows_copied", "reference_repeated", "site_follows_skin"}
"""Each is one fact, however many claims it is seen in."""
_OF_A_BAND = {"cohort_short_of_band", "few_subjects_in_band"}
"""Each is one fact where its figures are the same."""


def of_device(findings: Sequence[Finding], comparison: int) -> list[Finding]:
    """The main claim is first."""
    return [one for one in findings if comparison in one.claim.owners]


def outcome_of(findings: Sequence[Finding], further: Sequence[Notice] = ()) -> StudyOutcome:
    """`findings` are one device's. `further` are the concerns that no one claim raises."""
    endpoints = endpoints_of(findings)
    status, concerns = status_of(endpoints), [*further, *concerns_of(findings)]
    design = [one for one in findings[0].criteria if not one.criterion.is_endpoint]
    unmet = [one.criterion.label for one in design if one.status == "not_met"]
    unassessed = [one.criterion.label for one in design if one.status == "cannot_be_assessed"]
    return StudyOutcome(
        status=status,
        headline=_headline(_answer(endpoints, status), status, len(concerns), unmet, unassessed),
        endpoints=endpoints,
        concerns=sorted(concerns, key=lambda concern: concern.rank),
        unmet_design=unmet,
        unassessed_design=unassessed,
    )


def status_of(endpoints: Sequence[Endpoint]) -> Status:
    statuses = {endpoint.status for endpoint in endpoints}
    if "not_met" in statuses:
        return "not_met"
    return "incomplete" if "cannot_be_assessed" in statuses else "met"


def endpoints_of(findings: Sequence[Finding]) -> list[Endpoint]:
    """Arms under each condition, then the others, trend and pulse rate, and the comparator."""
    found = [
        ((one.criterion.code == RATIO, not f.claim.is_of_readings, _is_further(one, f)), one, f)
        for f in findings
        for one in f.criteria
        if one.criterion.is_endpoint and not _repeats(one, f.criteria[0])
    ]
    return [_endpoint(one, f.claim) for _, one, f in sorted(found, key=lambda item: item[0])]


def _is_further(found: Assessment, finding: Finding) -> bool:
    """Without a test, the standard's endpoint for Arms stands where the test's would."""
    code = found.criterion.code
    return code != ARMS if finding.claim.test_decides else not is_arms_alone([code])


def _repeats(found: Assessment, test: Assessment) -> bool:
    """Whether the standard asks just what the study's own test asks, and gets the same answer."""
    asked, tested = found.criterion, test.criterion
    return (
        (asked.code, tested.code) == (ARMS_UPPER_LIMIT, ARMS)
        and (asked.bounds, found.status) == (tested.bounds, test.status)
        and math.isclose(asked.confidence_level or 0, tested.confidence_level or 0)
    )


def endpoint_code(code: str, claim: Claim) -> str:
    """Unique among a device's claims."""
    if claim.changes_from:
        return f"trend_{code}"
    if claim.pulse:
        parts = ["pulse_rate" if code == ARMS else f"pulse_{code}", claim.pulse.key]
    elif claim.is_main and code != RATIO:
        return code
    else:
        parts = ["arms_under" if code == ARMS else code]
    return ":".join(filter(None, [*parts, claim.condition]))


def _endpoint(found: Assessment, claim: Claim) -> Endpoint:
    criterion, observed = found.criterion, found.observed
    relation, bound = list(criterion.bounds.items())[-1]
    label = f"{criterion.label} of {claim.pulse.name}" if claim.pulse else criterion.label
    if claim.changes_from:
        label = f"{label} of trend, from {claim.changes_from}"
    return Endpoint(
        code=endpoint_code(criterion.code, claim),
        label=under(label, claim.condition),
        estimate=None if observed.withheld else observed.estimate,
        limit=None if observed.withheld else max(observed.values, default=None),
        bound=bound,
        status=found.status,
        relation=relation,
        confidence_level=criterion.confidence_level,
        unit=criterion.unit,
        note=found.note,
    )


def concerns_of(findings: Sequence[Finding]) -> list[Notice]:
    """A fact that several claims share is told of the first, and the others are only named."""
    seen: dict[object, list[tuple[Claim, Notice]]] = {}
    for at, (claim, notice) in enumerate((f.claim, one) for f in findings for one in f.notices):
        fact = notice.message if notice.code in _OF_A_BAND else at
        key = notice.code if notice.code in _OF_PEOPLE_OR_ROWS else fact
        seen.setdefault(key, []).append((claim, notice))
    concerns = []
    for (claim, notice), *others in seen.values():
        if names := dict.fromkeys(_called(other, claim) for other, _ in others):
            message = f"{notice.message.removesuffix('.')} (likewise {numbers.listed(names)})."
            notice = notice.model_copy(update={"message": message})
        concerns.append(named_for(claim, notice))
    return concerns


def _called(claim: Claim, beside: Claim) -> str:
    if claim.changes_from:
        return "for trend"
    is_other_pulse = claim.pulse and claim.pulse != beside.pulse
    return (
        f"for {claim.pulse.name}"
        if claim.pulse and is_other_pulse
        else f"under “{claim.condition}”"
    )


def named_for(claim: Claim, notice: Notice) -> Notice:
    """The notice with a code and a message that say which of a device's claims it is about."""
    code, message = notice.code, notice.message
    if claim.changes_from:
        update = {"code": f"trend_{code}", "message": f"Trend: {lower_first(message)}"}
        return notice.model_copy(update=update)
    if not claim.is_main:
        code = f"{'pulse' if claim.pulse else 'condition'}_{code}"
    if claim.pulse:
        start = under(claim.pulse.name[0].upper() + claim.pulse.name[1:], claim.condition)
    elif claim.condition and (not claim.is_main or code in _OF_ANY_CONDITION):
        start = f"Condition “{claim.condition}”"
    else:
        return notice
    message = f"{start}: {lower_first(message)}"
    return notice.model_copy(update={"code": _RELEASED_CODES.get(code, code), "message": message})


def lower_first(sentence: str) -> str:
    return sentence if sentence.startswith("Arms") else sentence[0].lower() + sentence[1:]


def _headline(
    answer: str, status: Status, concerns: int, unmet: list[str], unassessed: list[str]
) -> str:
    remarks = [numbers.count(concerns, "concern")] if concerns else []
    if count := len(unmet or unassessed):
        noun = "criterion" if count == 1 else "criteria"
        remarks.append(f"{count} design {noun} {'not met' if unmet else 'unchecked'}")
    if not remarks:
        return answer
    return f"{answer}, {'but ' if status == 'met' else ''}with {numbers.listed(remarks)}"


def _answer(endpoints: Sequence[Endpoint], status: Status) -> str:
    statuses = {endpoint.code: endpoint.status for endpoint in endpoints}
    if is_about_arms(statuses, status):
        return verdict(status == "met").capitalize()
    counts, total = Counter(statuses.values()), len(statuses)
    if status == "met":
        return {1: "Endpoint met", 2: "Both endpoints met"}.get(total, f"All {total} endpoints met")
    if status == "not_met" and total == 1:
        return "Endpoint not met"
    if status == "not_met":
        return f"Not met: {counts['not_met']} of {numbers.count(total, 'endpoint')} failed"
    unknown = f"{counts['cannot_be_assessed']} of {numbers.count(total, 'endpoint')}"
    return f"Incomplete: {'Arms' if is_arms_alone(statuses) else unknown} cannot be assessed"
