"""Long tables as preformatted text, which WeasyPrint sets ten times as fast as table cells."""

import itertools
import math
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ramgt import fonts
from ramgt.report.table import Table

_LINE_WIDTH = 104
_LINES_ON_FIRST_PAGE, _LINES_ON_A_PAGE = 55, 69
"""What fits on letter paper under a caption of two lines; A4 is longer."""
_LINES_IN_A_STRIPE = 5
_FEWEST_LINES_IN_A_COLUMN = 20
_MOST_ROWS_AS_CELLS = 60
_LONGEST_SUBJECT = 40
_GUTTER = " │ "


@dataclass(frozen=True)
class Listing:
    """A table as lines of text."""

    table: Table
    header: str
    blocks: list[str]
    """No page break falls inside a block."""
    side_by_side: int
    short_names: dict[str, str]
    """What stands in the listing for each subject id that is too long for it."""

    @property
    def is_paged(self) -> bool:
        """Whether each block fills a page."""
        return self.table.name.endswith("line-listing")

    @property
    def key(self) -> str:
        named = "; ".join(f"{short} is {name}" for name, short in self.short_names.items())
        return f"Long subject ids: {named}." if named else ""


def in_page_columns(table: Table) -> Listing:
    """One block a page, in as many columns as fit, each running the whole way down."""
    subjects = [_one_line(row[0]) for row in table.rows]
    too_long = dict.fromkeys(name for name in subjects if len(name) > _LONGEST_SUBJECT)
    short_names = {name: f"⟨{number}⟩" for number, name in enumerate(too_long, start=1)}
    rows = [
        [short_names.get(name, name), *row[1:]]
        for name, row in zip(subjects, table.rows, strict=True)
    ]
    widths = _widths(table, rows)
    room, needed = _LINE_WIDTH + len(_GUTTER), sum(widths) + len(widths) - 1 + len(_GUTTER)
    across = max(1, min(room // needed, len(rows) // _FEWEST_LINES_IN_A_COLUMN))
    gap = 1 + min(3, max(0, room // across - needed) // (len(widths) - 1))
    header, lines = _lines(table, rows, widths, gap)
    blocks = []
    for page in _pages(lines, across):
        height = math.ceil(len(page) / across)
        blocks.append("\n".join(_GUTTER.join(page[i::height]).rstrip() for i in range(height)))
    heading = "\n".join(_GUTTER.join([line] * across) for line in header)
    return Listing(table, heading, blocks, across, short_names)


def in_stripes(table: Table | None) -> Listing | None:
    """None for a table that is short, or too wide: it is then printed as cells."""
    if table is None or len(table.rows) <= _MOST_ROWS_AS_CELLS:
        return None
    rows = [list(map(_one_line, row)) for row in table.rows[: table.printed_rows]]
    widths = _widths(table, rows)
    if (gap := min(12, (_LINE_WIDTH - sum(widths)) // (len(widths) - 1))) < 1:
        return None
    header, lines = _lines(table, rows, widths, gap)
    starts = range(0, len(lines), _LINES_IN_A_STRIPE)
    blocks = ["\n".join(map(str.rstrip, lines[i : i + _LINES_IN_A_STRIPE])) for i in starts]
    return Listing(table, "\n".join(header), blocks, 1, {})


def _one_line(cell: str) -> str:
    return cell if cell.isascii() and cell.isalnum() else fonts.printable(" ".join(cell.split()))


def _length(cell: str) -> int:
    """In characters of the fixed-width face. A Chinese character is five thirds as wide."""
    if cell.isascii():
        return len(cell)
    return len(cell) + round(2 / 3 * sum(unicodedata.east_asian_width(c) in "WF" for c in cell))


def _widths(table: Table, rows: Sequence[Sequence[str]]) -> list[int]:
    return [
        max(*map(len, heading.split()), *map(_length, column))
        for heading, column in zip(table.header, zip(*rows, strict=True), strict=True)
    ]


def _lines(
    table: Table, rows: Sequence[Sequence[str]], widths: list[int], gap: int
) -> tuple[list[str], list[str]]:
    """The header's lines, with its words wrapped to the columns, and the rows' lines."""

    def padded(cell: str, width: int, align: str) -> str:
        spaces = " " * (width - _length(cell))
        return spaces + cell if align == "r" else cell + spaces

    def line(cells: Sequence[str]) -> str:
        return (" " * gap).join(map(padded, cells, widths, table.alignments))

    wrapped = (reversed(words) for words in map(textwrap.wrap, table.header, widths))
    header = list(itertools.zip_longest(*wrapped, fillvalue=""))[::-1]
    return list(map(line, header)), list(map(line, rows))


def _pages(lines: list[str], across: int) -> Iterator[list[str]]:
    start, height = 0, _LINES_ON_FIRST_PAGE
    while start < len(lines):
        yield lines[start : start + across * height]
        start, height = start + across * height, _LINES_ON_A_PAGE
