"""The lines that close page one: the standard, the checks of the model, and warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ramgt import numbers
from ramgt.analysis.results import Comparison, Results, StandardUsed
from ramgt.analysis.terms import CHECK_NAMES, Terms, under_test
from ramgt.documents import Notice
from ramgt.report import words
from ramgt.report.statements import outcome_of
from ramgt.study.report_settings import ReportOptions

_SHOWN = ("devices_not_analysed", "rows_below_last_row")
"""Warnings of reading that tell of data which were not analysed."""


@dataclass(frozen=True)
class Remark:
    lead: str
    text: str
    anchor: str | None = None
    """Where the report says more."""


def remarks(
    results: Results, options: ReportOptions, not_supplied: int, of_printing: Sequence[Notice]
) -> list[Remark]:
    devices, found = under_test(results), []
    if standard := results.standard:
        source = standard_source(standard, options)
        text = " ".join(filter(None, [f"{standard.title}.", _of_design(devices), source]))
        found.append(Remark("Standard.", text))
        found += [Remark("Override.", words.override_sentence(o)) for o in standard.overrides]
    if not_supplied:
        text = (
            f"The sponsor has yet to supply {numbers.count(not_supplied, 'part')} of this report."
        )
        found.append(Remark("The sponsor's parts.", text, "narrative-missing"))
    found += _doubts(devices)
    said = {concern.code for terms in devices for concern in outcome_of(terms).concerns}
    if devices[0].comparison.outcome:  # it says that Arms cannot be assessed over the whole range
        said.add("range_not_covered")
    # These name files and settings, and stand with those, unless they have words for the body.
    of_reading = [w for w in results.data.warnings if not (w.in_report or w.code in _SHOWN)]
    of_reading += of_printing
    for warning in results.warnings:
        if warning not in of_reading and warning.code not in {*said, *CHECK_NAMES}:
            found.append(Remark("Warning.", warning.statement))
    if count := sum(warning.code not in said for warning in of_reading):
        text = f"Reading the data and printing them gave {numbers.count(count, 'warning')}."
        found.append(Remark("Data.", text, "warnings"))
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


def _is_superseded(code: str, comparison: Comparison) -> bool:
    """Whether a check that can raise a concern asks the same. Both stand under Sensitivity."""
    newer = {"bootstrap": comparison.second_opinion, "exclusions_restored": comparison.choices}
    return bool(newer.get(code))


def _doubts(devices: list[Terms]) -> Iterator[Remark]:
    """What weakens a pass. That a failure would pass in another analysis is only a temptation."""
    names: dict[str, list[str]] = {}
    for terms in (one for one in devices if one.comparison.equivalent and one.results.test_decides):
        robustness = terms.comparison.robustness
        sentences = [
            found.finding
            for found in robustness.sensitivity
            if found.agrees is False and not _is_superseded(found.code, terms.comparison)
        ]
        if raised := [check.code for check in robustness.checks if check.raised]:
            sentences.insert(0, f"The checks of the model flag {words.check_names(raised)}.")
        for sentence in sentences:
            names.setdefault(sentence, []).append(terms.device)
    texts: dict[str, list[str]] = {}
    for sentence, own in names.items():
        texts.setdefault(f" ({', '.join(own)})" if len(devices) > 1 else "", []).append(sentence)
    yield from (Remark(f"Assumptions{n}.", " ".join(s), "support") for n, s in texts.items())
