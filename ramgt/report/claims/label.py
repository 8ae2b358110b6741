"""The page with the tables and the plot that go into the instructions for use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Results, Stratum
from ramgt.analysis.results.verdict import TREND_ARMS, is_arms_alone
from ramgt.analysis.terms import Terms, bands_of, notation_of, pulse_rates_of, under, under_test
from ramgt.report.claims.accuracy import pulse_status, status_of
from ramgt.report.claims.scales import ratio_row
from ramgt.report.kinds.people import covered_range
from ramgt.report.statements import STATUS_WORDS, outcome_of, unmet_lists
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, from_rows

_DESCRIBING = ("Sex", "Race", "Ethnicity")


@dataclass(frozen=True)
class LabelPage:
    terms: Terms
    heading: str
    caution: str
    """What the sponsor must weigh before using the page; empty if the outcome is clear."""
    study: str
    tables: list[Table]


def label_pages(results: Results) -> list[LabelPage]:
    devices = under_test(results)
    return [
        LabelPage(
            terms,
            f"For the label: {terms.device}" if len(devices) > 1 else "For the label",
            _caution(terms),
            _study(terms),
            [*_of_accuracy(terms), *_of_trend(terms), *_of_skin(terms), *_of_pulse(terms)],
        )
        for terms in devices
    ]


def _caution(terms: Terms) -> str:
    outcome = outcome_of(terms)
    if outcome.is_clear:
        return ""
    sentences = [f"{text}." for text in (outcome.headline, *unmet_lists(outcome))]
    if outcome.status != "met":
        sentences.append("The study does not support a label that claims what is not met.")
    return " ".join([*sentences, "Read page one before using this page."])


def _study(terms: Terms) -> str:
    results, comparison = terms.results, terms.comparison
    against = f" with {comparison.reference}" if comparison.reference else " with its reference"
    subjects = comparison.flow[-1].analysed if comparison.flow else comparison.subjects
    device = f"{terms.device} ({comparison.sensor} sensor)" if comparison.sensor else terms.device
    text = f"{device} was compared{against} in {numbers.count(subjects, 'subject')}."
    if results.population == "clinical":
        text += _of_patients(terms)
    # The study's demographics are this device's only if it has every subject.
    people = comparison.demographics or results.demographics
    if people and people.analysed == subjects:
        for name in _DESCRIBING:
            levels = [one for one in people.levels if one.characteristic == name and one.analysed]
            if levels:
                text += f" {name}: {', '.join(f'{one.analysed:,} {one.level}' for one in levels)}."
        for spread in people.spreads:
            decimals = 1 if spread.characteristic.startswith("Age") else 0
            ends = (round(spread.low, decimals), round(spread.high, decimals))
            text += f" {spread.characteristic}: {terms.ends(ends)}."
    return (
        f"{text} Arms is the root mean square difference from the reference. About two thirds of "
        "readings are expected to lie within it."
    )


def _of_patients(terms: Terms) -> str:
    """What section 10.3 of FDA's 2013 guidance asks, beside the population's description."""
    comparison = terms.comparison
    span = f" The references cover {covered_range(terms)}." if comparison.reference_span else ""
    return (
        " They were patients, whose blood was drawn for their care. In "
        f"{numbers.count(comparison.pairs, 'sample')}{terms.under}, Arms was "
        f"{terms.arms(comparison.arms)}.{span}"
    )


def _columns(view: Notation, part: Stratum) -> Row:
    if view.is_log:
        return ratio_row(view, part)
    return {
        "Pairs": numbers.count(part.pairs),
        view.axis("Bias"): view.value(part.bias),
        view.axis("95% limits"): view.span(part.limits),
        view.axis("Arms"): view.judged(part.arms),
    }


def _across(name: str, caption: str, view: Notation, parts: dict[str, Stratum], note: str) -> Table:
    """A column for each range of the reference, as labels have it."""
    columns = {heading: _columns(view, part) for heading, part in parts.items()}
    first = f"Reference ({view.reading_unit})" if view.reading_unit else "Reference"
    rows = [
        {first: measure} | {heading: cells[measure] for heading, cells in columns.items()}
        for measure in next(iter(columns.values()))
    ]
    return from_rows(name, caption, rows, note=note)


def _by_range(
    terms: Terms, strata: Sequence[Stratum], span: tuple[float, float] | None
) -> dict[str, Stratum]:
    """The whole is headed by the references that were studied, not by those that are claimed."""
    *parts, whole = strata
    heading = f"All, {numbers.plain_range(span)}" if span else "All"
    claimed = bands_of(terms).claimed(terms.claimed_range)
    return {heading: whole} | {one.label: one for one in parts if one.pairs or one.label in claimed}


def _unsupported(terms: Terms, margin: str, status: str) -> str:
    if status == "met":
        return ""
    if terms.results.test_decides:
        return f"Arms is not shown to be below {margin}."
    return f"Endpoint for Arms: {STATUS_WORDS[status]}."


def _status_of_arms(terms: Terms) -> str:
    """Where no test decides, the standard's endpoints for Arms stand in for it."""
    if terms.results.test_decides:
        return status_of(terms, "arms")
    own = [one.status for one in outcome_of(terms).endpoints if is_arms_alone([one.code])]
    return next((status for status in own if status != "met"), "met")


def _of_trend(terms: Terms) -> Iterator[Table]:
    if (trend := terms.comparison.trend) and trend.changes:
        row = {
            "Changes": f"From {'baseline' if trend.start == 'baseline' else 'the previous sample'}",
            "Number": numbers.count(trend.changes),
            terms.axis("Bias"): terms.value(trend.bias),
            terms.axis("Arms"): numbers.beside(trend.arms, trend.margin, terms.decimals),
        }
        margin = terms.with_unit(numbers.plain(trend.margin))
        note = _unsupported(terms, margin, status_of(terms, TREND_ARMS))
        yield from_rows(terms.stem("label-trend"), "Trend accuracy", [row], note=note)


def _of_accuracy(terms: Terms) -> Iterator[Table]:
    comparison, what = terms.comparison, terms.results.quantity.name
    if not comparison.conditions:
        parts = _by_range(terms, comparison.accuracy, comparison.reference_span)
        note = _unsupported(terms, terms.margin, _status_of_arms(terms))
        yield _across(terms.stem("label-accuracy"), what, terms, parts, note)
    for number, one in enumerate(comparison.conditions, start=1):
        view = notation_of(terms.results, one)
        yield _across(
            terms.stem(f"label-condition-{number}"),
            f"{what} under “{one.condition}”, in {numbers.count(one.subjects, 'subject')}",
            view,
            _by_range(terms, one.accuracy, one.reference_span),
            _unsupported(
                terms,
                view.margin,
                _status_of_arms(terms) if one.is_main else status_of(terms, one.endpoint),
            ),
        )


def _of_skin(terms: Terms) -> Iterator[Table]:
    pigment = terms.comparison.pigment
    rows = [
        {"Monk Skin Tone": one.label, "Subjects": numbers.count(one.subjects)}
        | _columns(terms, one)
        for one in (pigment.cohorts if pigment else ())
    ]
    if rows:
        caption = f"{terms.results.quantity.name}{terms.under}, by skin tone from light to dark"
        yield from_rows(terms.stem("label-skin"), caption, rows)


def _of_pulse(terms: Terms) -> Iterator[Table]:
    rows, notes = [], []
    for pulse in pulse_rates_of(terms):
        view, span = notation_of(terms.results, pulse), pulse.reference_span
        name = under(pulse.name[0].upper() + pulse.name[1:], pulse.condition)
        studied = numbers.plain_range(span) if span else numbers.ABSENT
        rows.append({"Claim": name, view.axis("Reference"): studied})
        rows[-1] |= _columns(view, pulse.accuracy[-1])
        if pulse.margin and (
            note := _unsupported(terms, view.margin, pulse_status(terms.results, pulse))
        ):
            notes.append(f"{name}: {note}")
    if rows:
        caption = f"Pulse rate against {pulse_rates_of(terms)[0].reference}"
        yield from_rows(terms.stem("label-pulse-rate"), caption, rows, note=" ".join(notes))
