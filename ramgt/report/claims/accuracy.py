"""The tables of conditions and of pulse rate."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Results
from ramgt.analysis.results.claims import Accuracy, Condition, PulseAccuracy
from ramgt.analysis.terms import (
    Terms,
    each_comparison,
    notation_of,
    under,
    under_test,
)
from ramgt.report.statements import STATUS_WORDS
from ramgt.report.table import Table
from ramgt.report.tables.accuracy import strata_table
from ramgt.report.tables.building import Row, from_rows, without_repeats
from ramgt.report.words import check_names, tipping_words

_PULSE_FATES = {
    "missing_device": "without a device reading",
    "no_log": "that the recording does not cover",
    "missing_reference": "without a reference",
    "out_of_range": "outside the range",
    "excluded": "excluded by the sponsor",
    "not_selected": "not selected",
    "no_subject": "without a subject",
    "repeated": "repeating another pair",
}


def status_of(terms: Terms, code: str | None) -> str:
    """That of the endpoint on page one, so that no table can say otherwise."""
    outcome = terms.comparison.outcome
    found = [one.status for one in (outcome.endpoints if outcome else ()) if one.code == code]
    return STATUS_WORDS[found[0]] if found else "not judged"


def _verdict_row(claim: Accuracy, view: Notation, status: str) -> Row:
    return {
        "Subjects": numbers.count(claim.subjects),
        "Pairs": numbers.count(claim.pairs),
        "No reading": numbers.count(claim.missing.overall.missing) if claim.missing else "–",
        "Bias": view.value(claim.bias),
        "Arms": view.judged(claim.arms),
        f"{view.level} interval": view.judged_span(
            claim.test.ci if claim.test else claim.accuracy[-1].ci
        ),
        "p-value": view.pvalue(claim.test.pvalue) if claim.test else numbers.ABSENT,
        "Margin": numbers.plain(claim.margin),
        "Outcome": status,
    }


def condition_verdicts(results: Results) -> Table | None:
    several = len(results.comparisons) > 1
    rows = [
        {
            **({"Device": terms.device} if several else {}),
            "Condition": one.condition,
            **_verdict_row(
                one,
                notation_of(terms.results, one),
                "comparator" if terms.comparison.is_comparator else status_of(terms, one.endpoint),
            ),
        }
        for terms in each_comparison(results)
        for one in terms.comparison.conditions
    ]
    if not rows:
        return None
    return from_rows(
        "conditions",
        Terms(results, 0).axis("Arms under each condition"),
        without_repeats(rows, "Device") if several else rows,
        align=("ll" if several else "l") + "r" * 9,
    )


def _of_each_condition(results: Results) -> Iterator[tuple[Terms, int, Condition]]:
    for terms in under_test(results):
        for number, one in enumerate(terms.comparison.conditions, start=1):
            yield terms, number, one


def condition_details(results: Results) -> list[Table]:
    """By decade and by skin pigment. The main condition has these among the device's results."""
    tables = []
    for terms, number, one in _of_each_condition(results):
        if one.is_main or not one.pairs:
            continue
        view = notation_of(terms.results, one)
        cohorts = [cohort for cohort in one.cohorts if cohort.pairs]
        notes = [tipping_words(view, one.robust, status_of(terms, one.endpoint) == "met")]
        tables.append(
            strata_table(
                terms.stem(f"condition-{number}"),
                terms.titled(view.axis(f"Accuracy under “{one.condition}”"), is_of_all=True),
                view,
                one.accuracy,
                terms.range,
                groups=cohorts,
                note=" ".join(filter(None, [*notes, _flagged(one)])),
            )
        )
    return tables


def _flagged(claim: Accuracy) -> str:
    raised = [check.code for check in claim.checks if check.raised]
    return f"The checks of the model flag {check_names(raised)}." if raised else ""


def pulse_verdicts(results: Results) -> Table | None:
    if not (pulses := results.pulse_rate):
        return None
    rows = [
        {
            "Reading": pulse.device,
            **({"Condition": pulse.condition} if pulse.condition else {}),
            **_verdict_row(pulse, notation_of(results, pulse), pulse_status(results, pulse)),
        }
        for pulse in pulses
    ]
    first = notation_of(results, pulses[0])
    over = f", from {first.ends(pulses[0].range)}" if pulses[0].range else ""
    return from_rows(
        "pulse-rate",
        first.axis(f"Pulse rate against {pulses[0].reference}{over}"),
        without_repeats(rows, "Reading"),
        align="l" * (len(rows[0]) - 9) + "r" * 9,
        note=" ".join(filter(None, map(_pulse_note, pulses))),
    )


def pulse_status(results: Results, pulse: PulseAccuracy) -> str:
    terms = Terms(results, pulse.comparisons[0])
    if terms.comparison.is_comparator:
        return "comparator"
    return status_of(terms, pulse.endpoint)


def _pulse_note(pulse: PulseAccuracy) -> str:
    parts = [f"{rows:,} {_PULSE_FATES[fate]}" for fate, rows in pulse.left_out.items()]
    name = under(pulse.device, pulse.condition)
    return f"Samples left out for {name}: {numbers.listed(parts)}." if parts else ""


def pulse_details(results: Results) -> Table | None:
    rows = [
        {
            "Reading": under(pulse.device, pulse.condition),
            "Group": part.label,
            "Subjects": numbers.count(part.subjects),
            "Pairs": numbers.count(part.pairs),
            "Bias": view.value(part.bias),
            "SD": view.value(part.sd),
            "Limits of agreement": view.span(part.limits),
            "Arms": view.judged(part.arms),
        }
        for pulse in results.pulse_rate
        for view in [notation_of(results, pulse)]
        for part in [*pulse.accuracy, *pulse.cohorts]
        if part.pairs
    ]
    if not rows:
        return None
    caption = notation_of(results, results.pulse_rate[0]).axis("Agreement of pulse rate")
    note = " ".join(filter(None, (_ceiling_note(results, pulse) for pulse in results.pulse_rate)))
    rows = without_repeats(rows, "Reading")
    return from_rows("pulse-agreement", caption, rows, align="llrrrrrr", note=note)


def _ceiling_note(results: Results, pulse: PulseAccuracy) -> str:
    if (robust := pulse.robust) is None:
        return ""
    view, tipping = notation_of(results, pulse), robust.tipping_ceiling
    ceiling = "there is no tipping ceiling"
    if tipping is not None:
        ceiling = f"the tipping ceiling is {view.with_unit(view.value(tipping))}"
    worst = view.with_unit(view.value(robust.worst_arms))
    name = under(pulse.device, pulse.condition)
    return (
        f"{name}: {ceiling}, and the worst subject's own Arms is {worst}. {_flagged(pulse)}".strip()
    )
