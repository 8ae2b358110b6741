"""Finds the header among a sheet's first rows."""

from collections.abc import Collection
from typing import NamedTuple

from ramgt.intake.cells import clean
from ramgt.intake.names import simplify, usual_role
from ramgt.intake.numbers import looks_numeric
from ramgt.intake.sheet import Row

_ROWS_TO_DATA = 50


class Likeness(NamedTuple):
    """How much a row looks like a header. Compared field by field."""

    known_names: int = 0
    is_above_numbers: bool = False
    has_no_numbers: bool = False
    filled: int = 0


def find_header(head: list[Row], wanted: Collection[str]) -> tuple[int, Likeness]:
    """The first of the rows most like a header. `wanted` are simplified headings."""
    rows = [[text for cell in row if (text := clean(cell))] for row in head]
    numbers = [sum(map(looks_numeric, row)) for row in rows]
    best = (0, Likeness())
    for index, row in enumerate(rows):
        if not row:
            continue
        known = sum(simplify(cell) in wanted or usual_role(cell) is not None for cell in row)
        is_above = any(numbers[index + 1 : index + 1 + _ROWS_TO_DATA])
        likeness = Likeness(known, is_above, not numbers[index], len(row))
        if likeness > best[1]:
            best = (index, likeness)
    return best
