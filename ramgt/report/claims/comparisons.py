"""The tables that compare: with the comparator, between groups, and with the plan."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.results import Results
from ramgt.analysis.results.claims import AgainstComparator, Poolability
from ramgt.analysis.terms import Terms, comparisons_of, under, under_test
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, from_rows, stratum_notes, without_repeats


def ratio_words(found: AgainstComparator) -> tuple[str, str]:
    """The ratio and its interval, never rounded across 1 or the bound."""
    limits = [1.0, *filter(None, [found.bound])]
    return numbers.beside(found.ratio, limits), numbers.interval(found.ratio_ci, 2, limits)


def against_comparator(results: Results) -> list[Table]:
    tables = []
    for terms in under_test(results):
        if not (compared := comparisons_of(terms)):
            continue
        rows = [
            ({"Condition": condition} if condition else {}) | row
            for condition, found in compared
            for row in _measures(terms, found)
        ]
        has_conditions, other = bool(terms.condition), compared[0][1].device
        notes = [f"{under('Arms', c)}: {one.note}." for c, one in compared if one.note]
        tables.append(
            from_rows(
                terms.stem("comparator"),
                f"{terms.comparison.device} against the comparator, {other}",
                without_repeats(rows, "Condition") if has_conditions else rows,
                align="l" * (1 + has_conditions) + "rrrrrr",
                note=" ".join(
                    ["Differences are the device minus the comparator, and the ratio is the "
                     "device over the comparator.", *notes]
                ),
            )
        )  # fmt: skip
    return tables


def _measures(terms: Terms, found: AgainstComparator) -> Iterator[Row]:
    def row(measure: str, samples: int, own: str, other: str, gap: str, ends: str) -> Row:
        return {
            "Measure": measure,
            "Samples": numbers.count(samples),
            "Device": own,
            "Comparator": other,
            "Ratio": gap if measure.startswith("Arms") else "",
            "Difference": "" if measure.startswith("Arms") else gap,
            "95% interval": ends,
        }

    def unread(count: int) -> str:
        return numbers.fixed(100 * count / found.samples if found.samples else None, 1)

    own, other = terms.value(found.arms), terms.value(found.comparator_arms)
    yield row(terms.axis("Arms"), found.pairs, own, other, *ratio_words(found))
    yield row(
        terms.axis("Bias"),
        found.pairs,
        terms.value(found.bias),
        terms.value(found.comparator_bias),
        terms.value(found.bias_difference),
        terms.span(found.bias_difference_ci),
    )
    yield row(
        "No reading (% of samples)",
        found.samples,
        unread(found.missing),
        unread(found.comparator_missing),
        numbers.fixed(found.missing_difference, 1),
        numbers.interval(found.missing_difference_ci, 1),
    )


def poolability(results: Results) -> list[Table]:
    tables: list[Table] = []
    devices = under_test(results)
    for terms in devices:
        if found := terms.comparison.poolability:
            tables += _pooling(terms, found, terms.stem("poolability"), terms.titled(""))
    if results.device_poolability:
        suffix = f": {devices[0].condition}" if devices[0].condition else ""
        tables += _pooling(devices[0], [results.device_poolability], "device-poolability", suffix)
    return tables


def _pooling(terms: Terms, found: list[Poolability], name: str, suffix: str) -> Iterator[Table]:
    levels = [
        {
            "Column": one.column,
            "Group": level.label,
            "Subjects": numbers.count(level.subjects),
            "Pairs": numbers.count(level.pairs),
            "Bias": terms.value(level.bias),
            "Its 95% interval": terms.span(level.bias_ci),
            "Arms": terms.judged(level.arms),
            f"{terms.level} interval": terms.judged_span(level.ci),
        }
        for one in found
        for level in one.levels
    ]
    note = stratum_notes(level for one in found for level in one.levels)
    note += "".join(f" {one.column}: {one.note}." for one in found if one.note)
    caption = terms.axis("Bias and Arms of each group") + suffix
    levels = without_repeats(levels, "Column")
    yield from_rows(name, caption, levels, align="llrrrrrr", note=note.strip())
    gaps = [
        {
            "Column": one.column,
            "Measure": measure,
            "Furthest apart": f"{gap.higher} minus {gap.lower}",
            "Difference": terms.value(gap.difference),
            "95% interval": terms.span(gap.ci),
            "p-value": numbers.pvalue(gap.pvalue, thresholds.POOLING_LEVEL),
        }
        for one in found
        for measure, gap in (("Bias", one.bias), ("Own Arms", one.arms))
        if gap
    ]
    if gaps:
        caption = terms.axis("Differences between the groups") + suffix
        note = "Each subject counts once in a group, so these are not differences of pooled values."
        gaps = without_repeats(gaps, "Column")
        yield from_rows(f"{name}-tests", caption, gaps, align="lllrrr", note=note)


def departures(results: Results) -> Table | None:
    rows = [
        {"Setting": one.setting, "Planned": one.planned, "Used": one.used}
        for one in (results.planned.departures if results.planned else ())
    ]
    caption = "Every setting of the analysis that differs from the plan"
    return from_rows("departures", caption, rows, align="lll") if rows else None
