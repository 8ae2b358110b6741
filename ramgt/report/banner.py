"""The box on page one: the outcome over all endpoints and devices, and all that qualifies it."""

from dataclasses import dataclass, replace
from typing import Literal

from ramgt import numbers
from ramgt.analysis.results import Results, StudyOutcome
from ramgt.analysis.terms import Terms, under_test
from ramgt.report.claims.summary import claim_sentences
from ramgt.report.statements import Statement, brief_statements, outcome_of, statements

Status = Literal["met", "qualified", "incomplete", "not_met"]

_GRAVEST_FIRST = ("not_met", "cannot_be_assessed", "concern", "design")
_GLOSSARY = {
    "MST": "MST is Monk Skin Tone, from 1 (lightest) to 10 (darkest).",
    "ITA": "ITA is a measured angle that is lower for darker skin.",
}


@dataclass(frozen=True)
class Banner:
    status: Status
    """`qualified` is met, but with a concern or a design criterion that is not."""
    headline: str
    findings: list[Statement]
    """With several devices, those of the kind `device` come first, one for each."""
    claims: str = ""
    """With one device: the numbers of its conditions and its comparator, and any ratios."""

    @property
    def glossary(self) -> str:
        """What the findings' measures of skin mean, for a reader who is new to them."""
        text = " ".join(finding.text for finding in self.findings)
        return " ".join(meaning for word, meaning in _GLOSSARY.items() if word in text)


def banner(results: Results) -> Banner:
    devices = under_test(results)
    outcomes = [outcome_of(terms) for terms in devices]
    if len(devices) == 1:
        own = statements(devices[0], arms_is_told=True)
        return Banner(
            _status(outcomes), outcomes[0].headline, own, " ".join(claim_sentences(devices[0]))
        )
    found = _by_device(devices)
    return Banner(_status(outcomes), _headline(outcomes, found), found)


def _status(outcomes: list[StudyOutcome]) -> Status:
    statuses = {outcome.status for outcome in outcomes}
    if statuses != {"met"}:
        return "not_met" if "not_met" in statuses else "incomplete"
    return "met" if all(outcome.is_clear for outcome in outcomes) else "qualified"


def _headline(outcomes: list[StudyOutcome], found: list[Statement]) -> str:
    met, total = sum(outcome.status == "met" for outcome in outcomes), len(outcomes)
    subject, verb = (
        ("Equivalence", "shown")
        if all(one.is_about_arms for one in outcomes)
        else ("Endpoints", "met")
    )
    if not met:
        return f"{subject} not {verb} for any of the {total} devices"
    concerns = sum(finding.kind == "concern" for finding in found)
    remarks = [numbers.count(concerns, "concern")] if concerns else []
    if any(outcome.unmet_design for outcome in outcomes):
        remarks.append("design criteria not met")
    elif any(outcome.unassessed_design for outcome in outcomes):
        remarks.append("design criteria unchecked")
    qualified = (
        f", {'but ' if met == total else ''}with {numbers.listed(remarks)}" if remarks else ""
    )
    return f"{subject} {verb} for {met} of {total} devices{qualified}"


def _by_device(devices: list[Terms]) -> list[Statement]:
    """A line for each device, and then each finding once, the gravest first."""
    found = []
    names: dict[Statement, list[str]] = {}
    for terms in devices:
        interval = terms.with_unit(terms.judged_span(terms.deciding.ci))
        headline = outcome_of(terms).headline
        lead = f"{terms.device}: {headline[0].lower()}{headline[1:]}."
        of_arms = (
            f"Arms is {terms.arms(terms.comparison.arms)}{terms.under} ({terms.level} interval "
            f"{interval}, margin {terms.margin}), from "
            f"{numbers.count(terms.comparison.subjects, 'subject')} and "
            f"{numbers.count(terms.comparison.pairs, 'pair')}."
        )
        found.append(Statement("device", lead, " ".join([of_arms, *claim_sentences(terms)])))
        for finding in brief_statements(terms):
            names.setdefault(finding, []).append(terms.device)
    for finding in sorted(names, key=lambda one: (_GRAVEST_FIRST.index(one.kind), one.rank)):
        own = "every device" if len(names[finding]) == len(devices) else ", ".join(names[finding])
        found.append(replace(finding, lead=f"{finding.lead[:-1]}, for {own}."))
    return found
