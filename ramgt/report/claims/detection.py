"""The tables on finding hypoxaemia."""

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.results.claims import Share
from ramgt.analysis.terms import Terms, under_test
from ramgt.analysis.thresholds import HYPOXAEMIC_BELOW, REASSURING_FROM
from ramgt.report.table import Table
from ramgt.report.tables.building import comparison_table, without_repeats


def hypoxaemia(results: Results) -> list[Table]:
    tables = (make(terms) for terms in under_test(results) for make in (at_thresholds, missed))
    return list(filter(None, tables))


def _count(share: Share) -> str:
    return f"{share.events:,} of {share.samples:,}"


def _percent(share: Share) -> str:
    """'97.1 (94.0 to 98.9)'. Only none or all of the pairs are printed as 0 or 100."""
    if share.percent is None:
        return numbers.ABSENT
    return f"{numbers.beside(share.percent, (0, 100), 1)} ({numbers.interval(share.ci, 1)})"


def at_thresholds(terms: Terms) -> Table | None:
    if (found := terms.comparison.detection) is None:
        return None
    rows = [
        {
            "Below": terms.reading(numbers.plain(at.threshold)),
            "Group": group.group,
            "Found": _count(group.sensitivity),
            "Sensitivity (%)": _percent(group.sensitivity),
            "Cleared": _count(group.specificity),
            "Specificity (%)": _percent(group.specificity),
            "Unread": numbers.count(group.unread),
        }
        for at in found.thresholds
        for group in at.groups
    ]
    shares = numbers.listed(
        f"below {numbers.plain(at.threshold)}% in {numbers.fixed(at.prevalence, 0)}%"
        for at in found.thresholds
    )
    return comparison_table(
        terms,
        "detection",
        "Sensitivity and specificity, with 95% intervals",
        without_repeats(rows, "Below"),
        align="llrrrrr",
        note="Found: device and reference are both below the threshold. Cleared: neither is. "
        "Unread: samples below it for which the device gave no reading; they are in neither share. "
        f"The reference was {shares} of the pairs.",
    )


def missed(terms: Terms) -> Table | None:
    if (found := terms.comparison.detection) is None or not found.missed:
        return None
    rows = [
        {
            "Group": one.group,
            f"Of references below {HYPOXAEMIC_BELOW}": _count(one.of_hypoxaemic),
            "Missed (%)": _percent(one.of_hypoxaemic),
            f"Of readings from {REASSURING_FROM}": _count(one.of_reassuring),
            "Hypoxaemic (%)": _percent(one.of_reassuring),
        }
        for one in found.missed
    ]
    return comparison_table(
        terms,
        "missed-hypoxaemia",
        "Missed hypoxaemia, with 95% intervals",
        rows,
        note=f"Pairs with a reference below {HYPOXAEMIC_BELOW}% while the device showed "
        f"{REASSURING_FROM}% or more, as a share of each of those two kinds of pair.",
    )
