"""The tables of conditions and of pulse rate."""

from collections.abc import Iterator
from dataclasses import replace

from ramgt import numbers
from ramgt.analysis.claims import endpoints, views
from ramgt.analysis.results import Results
from ramgt.analysis.results.claims import Accuracy, Condition, PulseAccuracy
from ramgt.analysis.terms import Terms, each_comparison, under_test
from ramgt.report.findings import STATUS_WORDS
from ramgt.report.table import Table
from ramgt.report.tables.accuracy import by_decade, stratum_row
from ramgt.report.tables.building import Row, from_rows, stratum_notes, without_repeats
from ramgt.report.words import tipping_sentence

_PULSE_FATES = {
    "missing_device": "without a device reading",
    "no_log": "that the recording does not cover",
    "missing_reference": "without a reference",
    "out_of_range": "outside the range",
    "excluded": "excluded by the sponsor",
    "not_selected": "not selected",
    "no_subject": "without a subject",
    "repeated": "repeating the row of another pair",
}


def status_of(terms: Terms, code: str) -> str:
    """That of the endpoint on page one, so that no table can say otherwise."""
    outcome = terms.comparison.outcome
    found = [one.status for one in (outcome.endpoints if outcome else ()) if one.code == code]
    return STATUS_WORDS[found[0]] if found else "not judged"


def _verdict_row(claim: Accuracy, view: Terms, status: str) -> Row:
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
            **({"Device": terms.comparison.device} if several else {}),
            "Condition": one.condition,
            **_verdict_row(
                one,
                views.of_condition(terms, one),
                "comparator"
                if terms.comparison.is_comparator
                else status_of(terms, endpoints.condition_code(one)),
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
        align="l" * (1 + several) + "r" * 9,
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
        view = views.of_condition(terms, one)
        table, cohorts = by_decade(view), [cohort for cohort in one.cohorts if cohort.pairs]
        caption = terms.titled(view.axis(f"Accuracy under “{one.condition}”"), is_of_all=True)
        tables.append(
            replace(
                table,
                name=terms.stem(f"condition-{number}"),
                caption=f"{caption}.",
                header=["Reference or group" if cohorts else "Reference", *table.header[1:]],
                rows=[*table.rows, *(list(stratum_row(view, c).values()) for c in cohorts)],
                note=f"{table.note}{stratum_notes(cohorts)} {tipping_sentence(view)}".strip(),
            )
        )
    return tables


def pulse_verdicts(results: Results) -> Table | None:
    if not (pulses := results.pulse_rate):
        return None
    rows = [
        {
            "Column": pulse.device,
            **({"Condition": pulse.condition} if pulse.condition else {}),
            **_verdict_row(pulse, views.of_pulse(results, pulse), pulse_status(results, pulse)),
        }
        for pulse in pulses
    ]
    first = views.of_pulse(results, pulses[0])
    over = f", from {first.range}" if first.range else ""
    return from_rows(
        "pulse-rate",
        first.axis(f"Pulse rate against {pulses[0].reference}{over}"),
        without_repeats(rows, "Column"),
        align="l" * (len(rows[0]) - 9) + "r" * 9,
        note=" ".join(filter(None, map(_pulse_note, pulses))),
    )


def pulse_status(results: Results, pulse: PulseAccuracy) -> str:
    terms = Terms(results, pulse.comparisons[0])
    if terms.comparison.is_comparator:
        return "comparator"
    return status_of(terms, endpoints.pulse_code(terms, pulse))


def _pulse_note(pulse: PulseAccuracy) -> str:
    parts = [f"{rows:,} {_PULSE_FATES[fate]}" for fate, rows in pulse.left_out.items()]
    name = endpoints.under(pulse.device, pulse.condition)
    return f"Rows left out for {name}: {numbers.listed(parts)}." if parts else ""


def pulse_details(results: Results) -> Table | None:
    rows = [
        {
            "Column": endpoints.under(pulse.device, pulse.condition),
            "Group": part.label,
            "Subjects": numbers.count(part.subjects),
            "Pairs": numbers.count(part.pairs),
            "Bias": view.value(part.bias),
            "SD": view.value(part.sd),
            "Limits of agreement": view.span(part.limits),
            "Arms": view.judged(part.arms),
        }
        for pulse in results.pulse_rate
        for view in [views.of_pulse(results, pulse)]
        for part in [*pulse.accuracy, *pulse.cohorts]
        if part.pairs
    ]
    if not rows:
        return None
    caption = views.of_pulse(results, results.pulse_rate[0]).axis("Agreement of pulse rate")
    note = " ".join(filter(None, (_ceiling_note(results, pulse) for pulse in results.pulse_rate)))
    rows = without_repeats(rows, "Column")
    return from_rows("pulse-agreement", caption, rows, align="llrrrrrr", note=note)


def _ceiling_note(results: Results, pulse: PulseAccuracy) -> str:
    if (robust := pulse.robust) is None:
        return ""
    view, tipping = views.of_pulse(results, pulse), robust.tipping_ceiling
    ceiling = "there is no tipping ceiling"
    if tipping is not None:
        ceiling = f"the tipping ceiling is {view.with_unit(view.value(tipping))}"
    worst = view.with_unit(view.value(robust.worst_arms))
    name = endpoints.under(pulse.device, pulse.condition)
    return f"{name}: {ceiling}, and the worst subject's own Arms is {worst}."
