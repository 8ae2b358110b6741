"""Finds the header among a sheet's first rows, and gives each column its heading."""

from collections import Counter
from collections.abc import Collection
from itertools import groupby
from typing import NamedTuple

from ramgt.intake.cells import clean
from ramgt.intake.cells.names import READING_ROLES, column_letters, simplify, usual_role
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.findings import row_list
from ramgt.intake.formats.sheet import Row, Sheet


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
    numeric = [{at for at, cell in cells if looks_numeric(cell)} for _, cells in rows]
    has_numbers = list(map(bool, numeric))
    with_numbers = {cells for (_, cells), found in zip(rows, numeric, strict=True) if found}
    beside_numbers = Counter(cell for cells in with_numbers for cell in cells)
    best, seen = (0, Likeness()), set()
    for index, (at, cells) in enumerate(rows):
        continues = index > 0 and has_numbers[index] and numeric[index] == numeric[index - 1]
        if continues and best[1].known_names:
            continue
        spelling = tuple(simplify(text) for _, text in cells)
        if spelling in seen:
            continue
        seen.add(spelling)
        # A name is a value, such as a method's, if rows of numbers have it in the same column,
        # or if its row continues the numbers of the row above. "Device:" starts a title.
        own = [] if continues else [c for c in cells if beside_numbers[c] <= has_numbers[index]]
        names = [text for _, text in own if not text.endswith(":")]
        needed = sum(simplify(n) in wanted or usual_role(n) in READING_ROLES for n in names)
        known = sum(simplify(n) in wanted or usual_role(n) is not None for n in names)
        below = has_numbers[index + 1 :]
        nearness = 0 if True not in below else 1 / (1 + below.index(True)) if known else 1
        likeness = Likeness(needed, known, nearness, not has_numbers[index], len(cells))
        if likeness > best[1]:
            best = (at, likeness)
    return best


def _filled(row: Row) -> tuple[tuple[int, str], ...]:
    """The position and text of each cell that is not empty."""
    return tuple((at, text) for at, text in enumerate(map(clean, row)) if text)


def heading_texts(row: Row) -> list[str]:
    return [" ".join(clean(cell).split()) for cell in row]


def lettered_headings(head: list[Row]) -> list[str]:
    """Names for the columns of a table with no header: column A, column B and so on."""
    widths = Counter(len(row) for row in head if any(map(looks_numeric, row)))
    width = widths.most_common(1)[0][0] if widths else max(map(len, head), default=0)
    return [f"column {column_letters(at)}" for at in range(width)]


def joined_headings(sheet: Sheet, indices: list[int]) -> list[str]:
    """One heading a column from a header of several rows, its parts joined by a space."""
    rows = [heading_texts(sheet.head[at]) if at < len(sheet.head) else [] for at in indices]
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    spans = [span for span in sheet.spans if span[0] in indices]
    for index, left, right in spans:
        row = rows[index - indices[0]]
        row[left : right + 1] = row[left : left + 1] * len(row[left : right + 1])
    note = f"The header is in {row_list([at + 1 for at in indices])}; a column's parts were joined."
    if not spans and _carry_rightwards(rows):
        note += " An empty upper cell was taken to continue the one on its left."
    sheet.notes.append(note)
    # A text that is repeated down a column, in place of merging, counts once.
    columns = zip(*rows, strict=True)
    return [" ".join(text for text, _ in groupby(filter(None, parts))) for parts in columns]


def _carry_rightwards(rows: list[list[str]]) -> bool:
    """Restores what merged cells lose in a text file: a group's name stands over its first column.

    Returns whether any cell was filled.
    """
    has_filled = False
    for level, row in enumerate(rows[:-1]):
        above, below = rows[:level], rows[level + 1 :]
        for at in range(1, len(row)):
            are_subheaded = all(any(lower[one] for lower in below) for one in (at - 1, at))
            is_same_group = all(upper[at - 1] == upper[at] for upper in above)
            if row[at - 1] and not row[at] and are_subheaded and is_same_group:
                row[at], has_filled = row[at - 1], True
    return has_filled
