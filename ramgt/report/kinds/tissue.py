"""Trend accuracy and Deming regression."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.terms import Terms, each_comparison
from ramgt.report.table import Table
from ramgt.report.tables.building import from_rows

_ORDERS = {
    "time": "by their times",
    "pair": "by their sample numbers",
    "row": "as they were recorded",
}


def trend_table(results: Results) -> Table | None:
    """Without `trend` it has only the share of a change shown."""
    rows, notes = [], []
    for terms in each_comparison(results):
        trend, share = terms.comparison.trend, terms.comparison.share_shown
        if terms.comparison.is_comparator or not (trend or share):
            continue
        rows.append({"Device": terms.device})
        if trend:
            ends = trend.test.ci if trend.test else None
            interval = numbers.interval(ends, terms.decimals, trend.margin)
            rows[-1] |= {
                "Subjects": numbers.count(trend.subjects),
                "Changes": numbers.count(trend.changes),
                terms.axis("Bias"): terms.value(trend.bias),
                terms.axis("Arms"): numbers.beside(trend.arms, trend.margin, terms.decimals),
                f"{terms.level} interval": interval,
                "Margin": numbers.plain(trend.margin),
            }
            notes.append(f"Pairs are put in order {_ORDERS[trend.ordered_by]}.")
        rows[-1]["Share shown"] = numbers.fixed(share.slope if share else None)
        rows[-1]["95% interval of the share"] = numbers.interval(share.ci if share else None)
    if not rows:
        return None
    caption = "Trend accuracy" if "Changes" in rows[0] else "How the device follows changes"
    caption += Terms(results, 0).under
    return from_rows("trend", caption, rows, note=" ".join(dict.fromkeys(notes)))


def deming_table(results: Results) -> Table | None:
    lines = [(one, one.comparison.deming) for one in each_comparison(results)]
    rows = [
        {
            "Device": terms.device,
            "Slope": numbers.fixed(line.slope, 3),
            "95% interval of the slope": numbers.interval(line.slope_ci, 3),
            terms.axis("Intercept"): terms.value(line.intercept),
            "95% interval of the intercept": terms.span(line.intercept_ci),
        }
        for terms, line in lines
        if line
    ]
    if (first := next((line for _, line in lines if line), None)) is None:
        return None
    note = f"From {first.draws:,} resamples (seed {first.seed}). Intervals need five subjects."
    caption = f"Deming regression of the device on the reference{Terms(results, 0).under}"
    return from_rows("deming", caption, rows, note=note)


def tissue_lines(terms: Terms) -> Iterator[tuple[str, str]]:
    """For the terminal: a name and its numbers."""
    comparison = terms.comparison
    if trend := comparison.trend:
        arms = terms.with_unit(numbers.beside(trend.arms, trend.margin, terms.decimals))
        changes = f"{numbers.count(trend.changes, 'change')} from {trend.start}"
        yield "Trend", f"{changes}, Arms {arms}" if trend.changes else changes
    if share := comparison.share_shown:
        interval = numbers.interval(share.ci)
        yield "Share of change shown", f"{numbers.fixed(share.slope)}, 95% interval {interval}"
    if line := comparison.deming:
        slope = f"slope {numbers.fixed(line.slope, 3)} ({numbers.interval(line.slope_ci, 3)})"
        intercept = f"intercept {terms.value(line.intercept)} ({terms.span(line.intercept_ci)})"
        yield "Deming regression", f"{slope}, {intercept}"
