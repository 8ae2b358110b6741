"""The lines that close page one: the standard, the checks of the model, and warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ramgt import numbers
from ramgt.analysis.results import Results, StandardUsed
from ramgt.analysis.terms import Terms, under_test
from ramgt.documents import Notice
from ramgt.report import words
from ramgt.report.statements import outcome_of
from ramgt.study.report_settings import ReportOptions

_MOST_WARNINGS = 3
_LONGEST_WARNING = 300


@dataclass(frozen=True)
class Remark:
    lead: str
    text: str
    anchor: str | None = None
    """Where the report says more."""
    is_routine: bool = False
    """Whether it reports no trouble, and so is the first to leave a full page."""


def remarks(
    results: Results, options: ReportOptions, unwritten: int, warnings: Sequence[Notice]
) -> list[Remark]:
    """`unwritten` counts the narrative sections that the standard asks for in vain."""
    devices, found = under_test(results), []
    if standard := results.standard:
        source = standard_source(standard, options)
        text = " ".join(filter(None, [f"{standard.title}.", _of_design(devices), source]))
        found.append(Remark("Standard.", text))
        found += [Remark("Override.", words.override_sentence(o)) for o in standard.overrides]
    if unwritten:
        sections = numbers.count(unwritten, "narrative section")
        text = f"The sponsor has not supplied {sections} that the standard asks for."
        found.append(Remark("Missing.", text, "narrative"))
    for terms in devices:
        text = " ".join([*_of_checks(terms), words.tipping_sentence(terms)]).strip()
        lead, anchor = f"{terms.titled('Assumptions')}.", terms.stem("robustness")
        found.append(Remark(lead, text, anchor, is_routine=not _has_doubts(terms)))
    # The banner has said these, or that Arms cannot be assessed over the whole range.
    said = [concern.message for terms in devices for concern in outcome_of(terms).concerns]
    codes = {"range_not_covered"} if devices[0].comparison.outcome else set()
    others = [w.message for w in warnings if w.message not in said and w.code not in codes]
    for message in others[:_MOST_WARNINGS]:
        is_cut = len(message) > _LONGEST_WARNING
        found.append(Remark("Warning.", message[:_LONGEST_WARNING] + " …" * is_cut))
    if (further := len(others) - _MOST_WARNINGS) > 0:
        found.append(Remark(f"{numbers.count(further, 'further warning')}.", "", "warnings"))
    return found


def standard_source(standard: StandardUsed, options: ReportOptions) -> str:
    """How far the profile can be taken for the document."""
    if checked := options.standard_checked:
        return (
            "The sponsor states that the profile's criteria were checked against the document by "
            f"{checked.by} on {checked.date}."
        )
    return {
        "second-hand": (
            "This profile is second-hand: it rests on accounts of the document, not on its text."
        ),
        "user": "This profile was supplied with the study.",
    }.get(standard.provenance, "")


def _of_design(devices: list[Terms]) -> str:
    """Criteria that are not met are in the banner."""
    design = [i for terms in devices for i in terms.comparison.checklist if not i.is_endpoint]
    if not design or any(item.status != "met" for item in design):
        return ""
    if any(terms.empty_decades for terms in devices):
        return ""  # a profile may count subjects and pairs, and never ask where the pairs lie
    return "Its criteria for the study's design are met."


def _has_doubts(terms: Terms) -> bool:
    robustness = terms.comparison.robustness
    disagrees = any(analysis.agrees is False for analysis in robustness.sensitivity)
    is_flagged = any(check.raised for check in robustness.checks)
    return terms.comparison.equivalent and (disagrees or is_flagged)


def _of_checks(terms: Terms) -> Iterator[str]:
    robustness = terms.comparison.robustness
    done = sum(check.pvalue is not None for check in robustness.checks)
    if raised := [check.code for check in robustness.checks if check.raised]:
        yield f"The checks of the model flag {words.check_names(raised)}."
    elif done:
        allowed = f"{done} of the {len(robustness.checks)} checks of the model could be run, and"
        checks = "The checks of the model" if done == len(robustness.checks) else allowed
        yield f"{checks} flagged nothing, which does not prove it right."
    else:
        yield "The data allow none of the checks of the model."
    # That a failure would pass in another analysis is no caveat, only a temptation.
    if terms.comparison.equivalent:
        yield from (found.finding for found in robustness.sensitivity if found.agrees is False)
