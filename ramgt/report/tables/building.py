"""What the tables of a comparison have in common."""

from collections.abc import Iterable, Sequence
from typing import Any

from ramgt import numbers
from ramgt.analysis.results import Stratum
from ramgt.analysis.terms import Terms
from ramgt.report.table import Table

MOST_SUBJECTS_PRINTED = 400

Row = dict[str, str]
"""Column heading -> cell."""


def from_rows(name: str, caption: str, rows: Sequence[Row], **options: Any) -> Table:
    return Table(
        name, f"{caption}.", list(rows[0]), [list(row.values()) for row in rows], **options
    )


def comparison_table(
    terms: Terms,
    name: str,
    caption: str,
    rows: Sequence[Row],
    is_of_all: bool = False,
    **options: Any,
) -> Table:
    """Its file name and caption say which device it is about, if there are several.

    The caption names the main condition too, unless the table `is_of_all` conditions.
    """
    return from_rows(terms.stem(name), terms.titled(caption, is_of_all), rows, **options)


def shown(equivalent: bool) -> str:
    return "shown" if equivalent else "not shown"


def without_repeats(rows: list[Row], heading: str) -> list[Row]:
    """The rows, with that column blank where it repeats the cell above."""
    above = [None, *(row[heading] for row in rows)]
    return [
        row | {heading: ""} if row[heading] == last else row
        for row, last in zip(rows, above, strict=False)
    ]


def stratum_notes(strata: Iterable[Stratum]) -> str:
    labels: dict[str, list[str]] = {}
    for stratum in strata:
        if stratum.note:
            labels.setdefault(stratum.note, []).append(stratum.label)
    return "".join(f" {numbers.listed(names)}: {note}." for note, names in labels.items())
