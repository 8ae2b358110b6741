"""Joins a date and a time that stand as two cells under one heading."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ramgt.intake.cells.names import simplify
from ramgt.intake.cells.time_numbers import is_date_heading, is_time_heading
from ramgt.intake.cells.time_shapes import TimeShape, analyse_shape
from ramgt.intake.formats.sheet import Row, Sheet

_ROWS_EXAMINED = 20
_HALF = re.compile(r"[ap]\.?m\.?", re.IGNORECASE)


def split_stamp(sheet: Sheet, headings: list[str], index: int) -> slice | None:
    """The cells of one time, if they push every later cell from under its heading."""
    rows = [row for row in sheet.head[index + 1 :][:_ROWS_EXAMINED] if row]
    for at, heading in enumerate(headings[:-1] if sheet.delimiter else []):
        if not (is_time_heading(heading) or is_date_heading(heading)):
            continue
        end = at + 1
        for fits in (_is_clock, _HALF.fullmatch):
            if 2 * sum(len(row) > end and bool(fits(row[end])) for row in rows) > len(rows):
                end += 1
        following = headings[at + 1]
        is_wider = any(len(row) > len(headings) for row in rows) or sheet.delimiter == " "
        is_headed = not following or is_time_heading(following) or simplify(following) == "ampm"
        has_date = any(_is_date(row[at]) for row in rows if len(row) > end)
        has_half = any(_HALF.fullmatch(row[at + 1]) for row in rows if len(row) > end)
        if end > at + 1 and is_wider and not is_headed and (has_date or has_half):
            return slice(at, end)
    return None


def with_stamp_joined(sheet: Sheet, cells: slice, index: int) -> Sheet:
    """`index` is that of the header."""

    def joined(rows: Iterator[Row]) -> Iterator[Row]:
        for at, row in enumerate(rows):
            is_stamp = at > index and any(map(_is_clock, row[cells]))
            yield (
                [*row[: cells.start], " ".join(row[cells]), *row[cells.stop :]] if is_stamp else row
            )

    return replace(sheet, head=list(joined(iter(sheet.head))), rows=lambda: joined(sheet.rows()))


def _is_clock(text: str) -> bool:
    return re.match(r"[0-9]{1,2}:[0-9]{2}", text) is not None


def _is_date(text: str) -> bool:
    shape = analyse_shape(re.sub("[0-9]", "9", text[:80]))
    return isinstance(shape, TimeShape) and not shape.clock
