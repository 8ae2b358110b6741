"""The tables that compare: with the comparator, between groups, and with the plan."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.results import Results
from ramgt.analysis.results.claims import AgainstComparator, Poolability
from ramgt.analysis.terms import Terms, comparisons_of, under, under_test
from ramgt.report.table import Table
from ramgt.report.tables.building import (
    Row,
    comparison_table,
    from_rows,
    stratum_notes,
    without_repeats,
)

_FEW_FOR_THE_JACKKNIFE = 60


def ratio_words(found: AgainstComparator) -> tuple[str, str]:
    """The ratio and its interval, never rounded across 1 or the bound."""
    limits = [1.0, *filter(None, [found.bound])]
    return numbers.beside(found.ratio, limits), numbers.interval(found.ratio_ci, 2, limits)


def against_comparator(results: Results) -> list[Table]:
    return list(filter(None, map(with_comparator, under_test(results))))


def with_comparator(terms: Terms) -> Table | None:
    if not (compared := comparisons_of(terms)):
        return None
    rows = [
        ({"Condition": condition} if condition else {}) | row
        for condition, found in compared
        for row in _measures(terms, found)
    ]
    notes = [
        "Differences are the device minus the comparator, and the ratio is the device over the "
        "comparator.",
        *(f"{under('Arms', name)}: {one.note}." for name, one in compared if one.note),
    ]
    if compared[0][1].subjects < _FEW_FOR_THE_JACKKNIFE:
        notes.append(
            "With so few subjects, the ratio's interval can be too short if a device is far worse "
            "on some people than on the rest."
        )
    return comparison_table(
        terms,
        "comparator",
        f"Against the comparator, {compared[0][1].device}",
        without_repeats(rows, "Condition") if terms.condition else rows,
        is_of_all=True,
        align="l" * (len(rows[0]) - 6) + "rrrrrr",
        note=" ".join(notes),
    )


def _measures(terms: Terms, found: AgainstComparator) -> Iterator[Row]:
    def row(measure: str, samples: int, own: str, other: str, gap: str, ends: str) -> Row:
        return {
            "Measure": measure,
            "Samples": numbers.count(samples),
            "Under test": own,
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
    tables = [make(one) for one in under_test(results) for make in (pooled_groups, pooling_gaps)]
    return list(filter(None, [*tables, devices_as_groups(results), gaps_between_devices(results)]))


def pooled_groups(terms: Terms) -> Table | None:
    return _groups(terms, terms.comparison.poolability, terms.stem("poolability"), terms.titled(""))


def pooling_gaps(terms: Terms) -> Table | None:
    name = terms.stem("poolability-tests")
    return _gaps(terms, terms.comparison.poolability, name, terms.titled(""))


def devices_as_groups(results: Results) -> Table | None:
    first, found = under_test(results)[0], results.device_poolability
    return _groups(first, [found] if found else [], "device-poolability", first.under)


def gaps_between_devices(results: Results) -> Table | None:
    first, found = under_test(results)[0], results.device_poolability
    return _gaps(first, [found] if found else [], "device-poolability-tests", first.under)


def _groups(terms: Terms, found: list[Poolability], name: str, suffix: str) -> Table | None:
    levels = [
        {
            "Factor": one.column,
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
    if not levels:
        return None
    note = stratum_notes(level for one in found for level in one.levels)
    note += "".join(f" {one.column}: {one.note}." for one in found if one.note)
    caption = terms.axis("Bias and Arms of each group") + suffix
    levels = without_repeats(levels, "Factor")
    return from_rows(name, caption, levels, align="llrrrrrr", note=note.strip())


def _gaps(terms: Terms, found: list[Poolability], name: str, suffix: str) -> Table | None:
    gaps = [
        {
            "Factor": one.column,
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
    if not gaps:
        return None
    caption = terms.axis("Differences between the groups") + suffix
    note = (
        "Each subject counts once in a group, so these are not differences of pooled values. "
        "A large p-value does not show that groups are alike; the interval says what is left open."
    )
    return from_rows(name, caption, without_repeats(gaps, "Factor"), align="lllrrr", note=note)


def departures(results: Results) -> Table | None:
    rows = [
        {"Setting": one.setting, "Planned": one.planned, "Used": one.used}
        for one in (results.planned.departures if results.planned else ())
    ]
    caption = "Every setting of the analysis that differs from the plan"
    return from_rows("departures", caption, rows, align="lll") if rows else None
