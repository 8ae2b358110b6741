"""The samples for which the device gave no reading."""

from ramgt import numbers
from ramgt.analysis.results.missing import MissingRate
from ramgt.analysis.terms import Terms
from ramgt.report.table import Table
from ramgt.report.tables.building import comparison_table, without_repeats

HIGH_RATE = "A rate in bold is clearly higher than in the other samples."
_ALL = "All"


def missing_readings(terms: Terms) -> Table | None:
    missing = terms.comparison.missing
    if not (missing and missing.overall.missing):
        return None
    rates: list[tuple[str, str, MissingRate]] = [(_ALL, _ALL, missing.overall)]
    rates += [(_ALL, decade.label, decade) for decade in missing.by_decade]
    for cohort in missing.by_cohort:
        rates.append((cohort.label, _ALL, cohort))
        rates += [(cohort.label, decade.label, decade) for decade in cohort.by_decade]
    rates = [rate for rate in rates if rate[2].samples]
    rows = [
        {
            **({"Cohort": cohort} if missing.by_cohort else {}),
            "Reference": decade,
            "Subjects": numbers.count(rate.subjects),
            "Samples": numbers.count(rate.samples),
            "No reading": numbers.count(rate.missing),
            "Rate (%)": numbers.fixed(rate.percent, 1),
            "95% interval": numbers.interval(rate.ci, 1),
        }
        for cohort, decade, rate in rates
    ]
    high = {index for index, (_, _, rate) in enumerate(rates) if rate.stands_out}
    note = "The intervals allow for the clustering of samples in subjects."
    if high:
        note += f" {HIGH_RATE}"
    return comparison_table(
        terms,
        "missing-readings",
        "Samples without a device reading",
        without_repeats(rows, "Cohort") if missing.by_cohort else rows,
        align="l" * (len(rows[0]) - 5) + "r" * 5,
        note=note,
        strong_rows=high,
    )
