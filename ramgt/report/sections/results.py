"""Results and Sensitivity, with the devices side by side."""

from ramgt import numbers
from ramgt.report import words
from ramgt.report.claims import accuracy, comparisons, detection
from ramgt.report.document import Blocks, Heading, paragraph, under_heading
from ramgt.report.further import descriptions
from ramgt.report.kinds.tissue import deming_table, trend_table
from ramgt.report.material import Material, name_of
from ramgt.report.spans import bold, ref
from ramgt.report.statements import outcome_of
from ramgt.report.tables import equivalence, groups, results
from ramgt.report.tables.sensitivity import sensitivity as sensitivity_table

_REACH_OF_DETECTION = {
    "desaturation": (
        "The prevalence of hypoxaemia in a desaturation study is not a ward's. The protocol puts "
        "many references far from the threshold, where they are easy to classify, so these shares "
        "do not carry over to patients."
    ),
    "clinical": (
        "References far from the threshold are easy to classify, so these shares hold only for "
        "patients whose saturations are spread like those in this study."
    ),
}


def endpoints(report: Material) -> Blocks:
    yield report.heading("equivalence", "Endpoints")
    if report.only is None:
        yield paragraph(
            ref("figure-verdict"),
            " draws the endpoints of ",
            ref("table-endpoints"),
            " against their bounds, and ",
            ref("table-arms-tests"),
            " gives each test of Arms.",
            style="lead-in",
        )
        yield from report.figures("verdict")
    yield report.table(results.tests_of_arms, keys=1, of=report.tested)
    yield accuracy.condition_verdicts(report.results)
    yield from report.figures_of_all("q-distribution")


def agreement(report: Material) -> Blocks:
    yield report.heading("accuracy", "Accuracy and agreement")
    yield report.table(results.overview)
    yield report.table(results.by_band, keys=1)
    yield from report.figures_of_all("bland-altman")
    yield from report.figures_of_all("error-plot")
    yield from report.why_absent("bland-altman", "The Bland–Altman plot is")


def outliers(report: Material) -> Blocks:
    found = [(t, t.comparison.outliers) for t in report.devices if t.comparison.outliers]
    counts = [
        f"{numbers.count(own.count, 'outlier')} in {numbers.count(terms.comparison.pairs, 'pair')}"
        + terms.under
        + (f" of {name_of(terms)}" if len(report.devices) > 1 else "")
        for terms, own in found
        if own.count
    ]
    if counts:
        listed = ref(f"table-{report.stem('outliers')}")
        text = f"The analysis keeps {numbers.listed(counts)} ("
        yield paragraph(text, listed, "). The model expects about 3 in 1,000.")
    elif found:
        yield paragraph(f"No pair{found[0][0].under} is an outlier.")


def skin_and_subgroups(report: Material) -> Blocks:
    yield from under_heading(
        report.heading("pigment", "Skin pigment"),
        [
            report.table(groups.cohorts, keys=1),
            report.table(results.pigment_differences, keys=2, of=report.tested),
            *report.figures_of_all("bias-by-mst"),
            *(report.figures_of_all("bias-against-ita") if len(report.tested) == 1 else ()),
        ],
    )
    by_subgroup = report.table(groups.subgroups, keys=2, of=report.tested)
    yield from under_heading(report.heading("subgroups", "Subgroups"), [by_subgroup])


def missing_readings(report: Material) -> Blocks:
    rates = [(terms, own) for terms in report.devices if (own := terms.comparison.missing)]
    if not any(own.overall.missing for _, own in rates):
        return
    yield report.heading("missing", "Missing readings")
    errors = [
        terms.with_unit(terms.value(own.overturning_error))
        + (f" for {name_of(terms)}" if len(report.devices) > 1 else "")
        for terms, own in rates
        if own.overturning_error is not None and not terms.comparison.is_comparator
    ]
    text = "The results cover only the samples that a device read."
    if errors:
        text += (
            " The test of Arms would fail if every missing reading had been off in one direction "
            f"by {numbers.listed(errors)}."
        )
    yield paragraph(text, style="lead-in")
    yield report.table(results.missing_rates, keys=1)


def further_claims(report: Material) -> Blocks:
    found = report.results
    changes = [trend_table(found), *report.figures_of_all("four-quadrant")]
    yield from under_heading(Heading("trend", 2, "Changes within a subject"), changes)
    line = [deming_table(found), *report.figures_of_all("deming")]
    yield from under_heading(Heading("deming", 2, "Deming regression"), line)
    pulse_rate = [accuracy.pulse_verdicts(found), *report.figures("pulse-rate")]
    yield from under_heading(Heading("pulse-rate", 2, "Pulse rate"), pulse_rate)
    compared = report.table(comparisons.with_comparator, of=report.tested)
    yield from under_heading(Heading("comparator", 2, "Against the comparator"), [compared])
    if found_and_cleared := report.table(detection.at_thresholds, keys=2, of=report.tested):
        yield Heading("hypoxaemia", 2, "Finding hypoxaemia")
        yield paragraph(_REACH_OF_DETECTION[found.population], style="lead-in")
        yield found_and_cleared
        yield report.table(detection.missed, keys=1, of=report.tested)
    gaps = [report.table(comparisons.pooling_gaps, keys=2, of=report.tested)]
    gaps.append(comparisons.gaps_between_devices(found))
    yield from under_heading(Heading("poolability", 2, "Poolability"), gaps)


def checklist(report: Material) -> Blocks:
    standard = report.results.standard
    table = report.table(equivalence.checklist, keys=1, merge_alike=True, of=report.tested)
    if not (standard and table):
        return
    yield report.heading("checklist", "The standard's criteria")
    counts = {name_of(terms): words.checklist_outcome(terms.comparison) for terms in report.tested}
    outcome = "; ".join(f"{name}: {count}" for name, count in counts.items())
    if len(set(counts.values())) == 1:
        outcome = next(iter(counts.values())) + (" for each device" if len(counts) > 1 else "")
    concerns = {one.statement for terms in report.tested for one in outcome_of(terms).concerns}
    caveat = (
        f"This count does not answer the concern{'s' if len(concerns) > 1 else ''} in the summary."
    )
    yield paragraph(
        bold(f"{outcome}. {caveat} " if concerns else f"{outcome}. "),
        f"{standard.note} " if standard.note else None,
        "The criteria keep to the standard's own values. " if standard.overrides else None,
        "They cover what can be computed from the data, and are no claim that a device or a "
        "submission conforms.",
        style="lead-in",
    )
    yield table


def sensitivity(report: Material) -> Blocks:
    heading = report.heading("robustness", "Sensitivity", level=1 if report.only is None else 2)
    yield from under_heading(heading, [report.table(sensitivity_table, keys=1, of=report.tested)])
    yield from descriptions(report.results)
    yield from report.figures("further-analyses")
