"""The tables of the report's Results, each for one device. `Material.table` joins them."""

from dataclasses import replace

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Outcome, Stratum
from ramgt.analysis.terms import TEST_NAMES, Terms, notation_of
from ramgt.report.table import Table
from ramgt.report.tables.accuracy import strata_table
from ramgt.report.tables.building import Row, comparison_table, shown
from ramgt.report.tables.groups import TWO_INTERVALS, differential_bias
from ramgt.report.tables.missing import HIGH_RATE
from ramgt.report.tables.side_by_side import side_by_side
from ramgt.stats.registry import TESTS

_SIGN = "A positive difference means that the device reads higher on darker skin."


def tests_of_arms(terms: Terms) -> Table:
    found, deciding = terms.comparison, terms.results.test
    decides = terms.results.test_decides

    def row(name: str, test: Outcome) -> Row:
        is_judged = TESTS[name].may_decide and not found.is_comparator
        return {
            "Test": TEST_NAMES[name] + (", decides" if decides and name == deciding else ""),
            f"{terms.level} interval for ρ": terms.judged_span(test.ci),
            "Margin": numbers.plain(terms.bound),
            "p-value": terms.pvalue(test.pvalue),
            "Equivalence": shown(test.equivalent) if is_judged else "not judged",
        }

    names = sorted(found.tests, key=lambda name: name != deciding)
    rows = [row(name, found.tests[name]) for name in names]
    caption = terms.axis("The tests of Arms" if decides else "The tests of Arms, as support")
    return comparison_table(
        terms, "arms-tests", caption, rows, strong_rows={0} if decides else set()
    )


def overview(terms: Terms) -> Table:
    found, limits = terms.comparison, terms.comparison.limits_of_agreement
    is_split = found.model.is_split
    row = {
        "Subjects": numbers.count(found.subjects),
        "Pairs": numbers.count(found.pairs),
        "Bias": terms.value(found.bias),
        "SD": terms.value(found.sd),
        "Variance between": terms.variance(limits.var_between if is_split else None),
        "Variance within": terms.variance(limits.var_within if is_split else None),
        "95% limits of agreement": terms.span((limits.low, limits.high)),
        "Pooled Arms": terms.judged(found.arms),
        "Model ρ": terms.judged(found.model.rho),
    }
    note = "The variances, between and within subjects, are those of the limits of agreement."
    caption = terms.axis("Agreement with the reference")
    return comparison_table(terms, "overview", caption, [row], align="r" * len(row), note=note)


def by_band(terms: Terms) -> Table | None:
    """With every condition. None where it would only repeat the overview."""
    found, claimed = terms.comparison, {band.label for band in terms.claimed_decades}
    if len(found.accuracy) == 1 and not found.conditions:
        return None
    name = terms.stem("accuracy")
    caption = terms.titled(terms.axis("Accuracy by band and overall"), is_of_all=True)

    def table(view: Notation, strata: list[Stratum]) -> Table:
        *bands, whole = strata
        kept = [band for band in bands if band.pairs or band.label in claimed]
        return strata_table(name, caption, view, [*kept, whole], terms.range)

    tables = {
        c.condition: table(notation_of(terms.results, c), c.accuracy) for c in found.conditions
    }
    return side_by_side(tables or {"": table(terms, found.accuracy)}, "Condition", keys=1)


def pigment_differences(terms: Terms) -> Table | None:
    """With the one interval that counts. An appendix has both, and the numbers of pairs."""
    pigment, whole = terms.comparison.pigment, differential_bias(terms)
    if not (pigment and whole):
        return None
    is_model = "Bound" in whole.header and pigment.judged_by == "model"
    interval = "Model's 95% interval" if is_model else "Robust 95% interval"
    kept = ["Reference", "Difference in bias", "Estimate", interval, "Bound", "Outcome"]
    columns = [whole.header.index(name) for name in kept if name in whole.header]
    return replace(
        whole,
        name=terms.stem("pigment-differences"),
        header=[whole.header[at] for at in columns],
        rows=[[row[at] for at in columns] for row in whole.rows],
        align="llrrrr"[: len(columns)],
        note=whole.note.replace(TWO_INTERVALS, _SIGN),
    )


def missing_rates(terms: Terms) -> Table | None:
    """Overall, by band and by cohort. The two are crossed in an appendix."""
    if (missing := terms.comparison.missing) is None:
        return None
    groups = [("All samples", missing.overall)]
    if missing.overall.missing:
        groups += [(f"Reference {band.label}", band) for band in missing.by_decade if band.samples]
        groups += [(cohort.label, cohort) for cohort in missing.by_cohort if cohort.samples]
    rows = [
        {
            "Samples": label,
            "No reading": f"{rate.missing:,} of {rate.samples:,}",
            "Rate (%)": numbers.fixed(rate.percent, 1),
            "95% interval": numbers.interval(rate.ci, 1),
        }
        for label, rate in groups
    ]
    table = comparison_table(terms, "missing-rates", "Samples without a device reading", rows)
    if high := {number for number, (_, rate) in enumerate(groups) if rate.stands_out}:
        return replace(table, strong_rows=high, note=HIGH_RATE)
    return table
