"""A device's outcome in sentences: what failed, what is unknown, and what qualifies the rest."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ramgt import numbers
from ramgt.analysis.results import ChecklistItem, Endpoint, StudyOutcome
from ramgt.analysis.terms import Terms, verdict

STATUS_WORDS = {"met": "met", "not_met": "not met", "cannot_be_assessed": "cannot be assessed"}
RELATION_WORDS = {"below": "below", "at_most": "at most", "at_least": "at least"}

Kind = Literal["device", "not_met", "cannot_be_assessed", "concern", "design"]


@dataclass(frozen=True)
class Statement:
    kind: Kind
    lead: str
    """The opening words, which are printed in bold."""
    text: str
    rank: int = 0
    """Among concerns, lower is graver."""

    @property
    def sentence(self) -> str:
        return f"{self.lead} {self.text}"


def outcome_of(terms: Terms) -> StudyOutcome:
    """The results of ramgt 0.1.0 have none, and are judged by Arms alone."""
    comparison = terms.comparison
    if comparison.outcome:
        return comparison.outcome
    status: Literal["met", "not_met"] = "met" if comparison.equivalent else "not_met"
    arms = Endpoint(
        code="arms",
        label="Arms",
        estimate=comparison.arms,
        limit=terms.deciding.ci[1],
        bound=terms.bound,
        status=status,
        confidence_level=terms.results.confidence_level,
        unit=terms.results.quantity.unit,
    )
    headline = verdict(comparison.equivalent).capitalize()
    return StudyOutcome(status=status, headline=headline, endpoints=[arms], concerns=[])


def unmet_lists(outcome: StudyOutcome) -> Iterator[str]:
    """'Not met: A; B', and then the same for what cannot be assessed."""
    for status in ("not_met", "cannot_be_assessed"):
        if labels := [one.label for one in outcome.endpoints if one.status == status]:
            yield f"{STATUS_WORDS[status].capitalize()}: {'; '.join(labels)}"


def is_about_pigment(endpoint: Endpoint) -> bool:
    return endpoint.code.startswith(("mst_bias", "ita_bias"))


def held_to_bound(terms: Terms, endpoint: Endpoint, value: float | None) -> str:
    """With its unit, and the decimals that keep it on its side of the bound."""
    if value is None:
        return numbers.ABSENT
    like_arms = endpoint.unit == terms.results.unit
    decimals = terms.decimals if like_arms else numbers.decimals_for(endpoint.bound)
    return numbers.with_unit(numbers.beside(value, endpoint.bound, decimals), endpoint.unit)


def requirement(endpoint: Endpoint) -> str:
    """'below 1.5%'."""
    bound = numbers.with_unit(numbers.plain(endpoint.bound), endpoint.unit)
    return f"{RELATION_WORDS[endpoint.relation]} {bound}"


def judged_by(endpoint: Endpoint) -> str:
    """'upper 95% limit', or 'estimate'."""
    if endpoint.confidence_level is None:
        return "estimate"
    side = "lower" if endpoint.relation == "at_least" else "upper"
    return f"{side} {numbers.percent(endpoint.confidence_level)} limit"


def statements(
    terms: Terms, *, arms_is_told: bool = False, advises: bool = False
) -> list[Statement]:
    """Gravest first. `arms_is_told` leaves out a failure that the headline states by itself.

    With `advises`, as in the terminal, a concern may name files and say what to do.
    """
    outcome = outcome_of(terms)
    skipped = "arms" if arms_is_told and outcome.is_about_arms else None
    unmet = [e for e in outcome.endpoints if e.status != "met" and e.code != skipped]
    return [
        *(_of_endpoint(terms, e) for e in sorted(unmet, key=lambda e: e.status != "not_met")),
        *(
            Statement("concern", "Concern.", c.message if advises else c.statement, c.rank)
            for c in outcome.concerns
        ),
        *_of_design(terms, outcome),
    ]


def brief_statements(terms: Terms) -> list[Statement]:
    """The same, with several failed endpoints only named, for a page of several devices."""
    found = statements(terms, arms_is_told=True)
    if sum(finding.kind == "not_met" for finding in found) < 2:
        return found
    failed = [e for e in outcome_of(terms).endpoints if e.status == "not_met"]
    topic = ""
    if any(map(is_about_pigment, failed)):
        topic = f" ({'' if all(map(is_about_pigment, failed)) else 'among them '}skin pigment)"
    text = "; ".join(endpoint.label for endpoint in failed)
    others = (finding for finding in found if finding.kind != "not_met")
    return [Statement("not_met", f"Not met{topic}.", f"{text}."), *others]


def _of_endpoint(terms: Terms, endpoint: Endpoint) -> Statement:
    topic = " (skin pigment)" if is_about_pigment(endpoint) else ""
    if endpoint.status == "cannot_be_assessed":
        why = f": {endpoint.note.rstrip('.')}" if endpoint.note else ""
        return Statement(endpoint.status, f"Cannot be assessed{topic}.", f"{endpoint.label}{why}.")
    limit = held_to_bound(terms, endpoint, endpoint.limit)
    found = f"the {judged_by(endpoint)} is {'unbounded' if endpoint.limit is None else limit}"
    if endpoint.confidence_level is not None and endpoint.estimate is not None:
        found += f" (estimate {held_to_bound(terms, endpoint, endpoint.estimate)})"
    text = f"{endpoint.label}: {found}, and must be {requirement(endpoint)}."
    return Statement("not_met", f"Not met{topic}.", text + _direction(terms, endpoint))


def _direction(terms: Terms, endpoint: Endpoint) -> str:
    """Which way the device errs with skin pigment, where the largest contrast is clear of zero."""
    pigment = terms.comparison.pigment
    models = [m for m in (pigment.differential if pigment else ()) if m.endpoint == endpoint.code]
    if not (models and models[0].contrasts):
        return ""
    largest = max(models[0].contrasts, key=lambda contrast: abs(contrast.estimate))
    low, high = largest.robust_ci or largest.ci
    if low <= 0 <= high:
        return ""
    return f" The device reads {'higher' if low > 0 else 'lower'} on darker skin."


def _of_design(terms: Terms, outcome: StudyOutcome) -> Iterator[Statement]:
    design = [item for item in terms.comparison.checklist if not item.is_endpoint]
    if outcome.unmet_design:
        unmet = (item for item in design if item.status == "not met")
        listed = (f"{i.criterion}: {observed(i)} (required: {i.required})." for i in unmet)
        yield Statement("design", "Design criteria not met.", " ".join(listed))
    if outcome.unassessed_design:
        names = "; ".join(outcome.unassessed_design)
        yield Statement("design", "Design criteria that cannot be checked.", f"{names}.")


def observed(item: ChecklistItem) -> str:
    if not item.observed:
        return item.note or numbers.ABSENT
    if all(value.is_integer() for value in item.observed):
        values = [numbers.count(int(value)) for value in item.observed]
    else:
        decimals = numbers.decimals_for(max(map(abs, item.observed)))
        values = [numbers.beside(value, item.limits, decimals) for value in item.observed]
    return "\xa0to\xa0".join(numbers.with_unit(value, item.unit) for value in values)
