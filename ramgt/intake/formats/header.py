"""Finds the header among a sheet's first rows."""

from collections.abc import Collection
from typing import NamedTuple

from ramgt.intake.cells import clean
from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.formats.sheet import Row

_READING_ROLES = ("device", "reference", "difference", "value")


class Likeness(NamedTuple):
    """How much a row looks like a header. Compared field by field."""

    needed_names: int = 0
    """Those of readings, and those that the study file gives."""
    known_names: int = 0
    nearness_to_numbers: float = 0
    has_no_numbers: bool = False
    filled: int = 0


def find_header(head: list[Row], wanted: Collection[str]) -> tuple[int, Likeness]:
    """The first of the rows most like a header. `wanted` are simplified headings."""
    rows = [(at, cells) for at, row in enumerate(head) if (cells := _filled(row))]
    has_numbers = [any(map(looks_numeric, cells)) for _, cells in rows]
    best, seen = (0, Likeness()), set()
    for index, (at, cells) in enumerate(rows):
        names = [cell for cell in cells if not cell.endswith(":")]  # "Device:" starts a title
        spelling = tuple(map(simplify, cells))
        if spelling in seen:
            continue
        seen.add(spelling)
        needed = sum(simplify(n) in wanted or usual_role(n) in _READING_ROLES for n in names)
        known = sum(simplify(n) in wanted or usual_role(n) is not None for n in names)
        below = has_numbers[index + 1 :]
        nearness = 0 if True not in below else 1 / (1 + below.index(True)) if known else 1
        likeness = Likeness(needed, known, nearness, not has_numbers[index], len(cells))
        if likeness > best[1]:
            best = (at, likeness)
    return best


def _filled(row: Row) -> list[str]:
    return list(filter(None, map(clean, row)))
