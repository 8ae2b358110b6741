"""Checks that the header is where it was taken to be, before any row is read under it."""

from collections.abc import Iterator
from dataclasses import dataclass

from ramgt.errors import Problem
from ramgt.intake.cells import clean
from ramgt.intake.cells.names import column_letters
from ramgt.intake.cells.numerals import is_missing, looks_numeric
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.formats.source import Headed, by_letter
from ramgt.intake.tables.ragged_rows import slipped_columns
from ramgt.intake.tables.row_kinds import is_unit
from ramgt.study.data_settings import DataSettings
from ramgt.study.file_settings import FileSettings


def column_problems(
    headed: Headed, positions: dict[str, list[int]], optional: set[str], own: FileSettings
) -> Iterator[Problem]:
    """Each heading must name one column of the sheet."""
    for heading, found in positions.items():
        place = headed.place(heading)
        if len(found) > 1:
            cure = f"Under `columns`, name the one you mean as {by_letter(found)}."
            settings = None
            if rows := _rows_that_tell_apart(headed, found):
                cure = f"If the header has two rows, set `header_row: {rows}`. {cure}"
                settings = own.as_cure(header_row=rows)
            cause = f"{len(found)} columns are headed {quote(heading)}."
            yield place.problem(cause, cure, settings=settings)
        elif not found and heading not in optional:
            headings = some_quoted(list(filter(None, headed.headings)))
            cause = (
                f"there is no column {quote(heading)}, as there is in the other files. The "
                f"headings are {headings}."
            )
            yield headed.place().problem(cause, "Give the column the same heading in each.")


def _cell(headed: Headed, index: int, at: int) -> str:
    head = headed.sheet.head
    return clean(head[index][at]) if 0 <= index < len(head) and at < len(head[index]) else ""


def _rows_that_tell_apart(headed: Headed, columns: list[int]) -> list[int]:
    """The header's row and its neighbour, if that has different words in these columns."""
    for index in (headed.index + 1, headed.index - 1) if headed.height == 1 else ():
        texts = {_cell(headed, index, at) for at in columns}
        if len(texts) > 1 and not any(map(looks_numeric, texts)):
            return sorted([index + 1, headed.index + 1])
    return []


@dataclass(frozen=True)
class HeaderCheck:
    headed: Headed
    readings: dict[str, int]
    """The position of each column of readings."""
    ids: list[int]
    """The positions of the columns that say whose reading a row holds."""
    own: FileSettings
    settings: DataSettings

    def problem(self) -> Problem | None:
        """The first only, since a misplaced header makes everything below it look wrong."""
        if self.headed.sheet.has_fixed_header or not self.headed.height:
            return None
        return (
            self._readings_above()
            or self._readings_in_header()
            or (self._second_row() if self.headed.height == 1 else None)
            or slipped_columns(self.headed, self.readings.values(), self.ids, self.own)
        )

    def _readings_above(self) -> Problem | None:
        headed, readings = self.headed, list(self.readings.values())
        if self.own.header_row or not readings:
            return None
        needed = sum(map(bool, headed.headings)) if len(readings) == 1 else 2
        for index, row in enumerate(headed.sheet.head[: headed.index]):
            is_full = sum(bool(clean(cell)) for cell in row) >= needed
            if is_full and all(looks_numeric(_cell(headed, index, at)) for at in readings):
                header = headed.index + 1
                cure = (
                    f"Put the header above all readings, or set `header_row: {header}` if the rows "
                    "above are not data, or `header_row: none` if the file has no header."
                )
                cause = f"this looks like readings, but it is above the header in row {header}."
                return headed.sheet.place(index + 1).problem(cause, cure)
        return None

    def _readings_in_header(self) -> Problem | None:
        headed = self.headed
        # A number can be part of a heading, as in Run / 1, but not in a row that has an id too.
        top, last = headed.index - headed.height + 1, headed.index
        uppers = [_cell(headed, top, at) for at in range(len(headed.headings))]
        readings = self.readings.values()
        if headed.height == 1 or not any(looks_numeric(_cell(headed, last, at)) for at in readings):
            return None
        has_id = any(_cell(headed, last, at) and uppers[at] for at in self.ids)
        is_complete = all(uppers) and len(set(uppers)) == len(uppers)
        if not (has_id or is_complete):
            return None
        rows = self.own.header_rows[:-1]
        return headed.place().problem(
            "this looks like readings, but `header_row` makes it part of the header.",
            f"Set `header_row: {rows if rows[1:] else rows[0]}`.",
            settings=self.own.as_cure(header_row=rows if rows[1:] else rows[0]),
        )

    def _second_row(self) -> Problem | None:
        """Read under its first row alone, a header of two rows would lose columns of readings."""
        headed, below = self.headed, self.headed.index + 1
        rows = [below, below + 1]
        has_no_id = bool(self.ids) and not any(_cell(headed, below, at) for at in self.ids)
        for name, at in self.readings.items():
            text = _cell(headed, below, at)
            if at in headed.lettered:
                continue
            if self._covers_next_column(at, has_no_id):
                cause = f"the heading also covers the numbers in column {column_letters(at + 1)}."
            elif has_no_id and self._is_subheading(text) and self._has_no_reading(below):
                cause = f"{quote(text)} below the heading looks like its second part."
            else:
                continue
            cure = (
                f"If the header has two rows, set `header_row: {rows}`. Otherwise give each column "
                "a heading of its own in one row."
            )
            has_two_rows = has_no_id or not looks_numeric(text)
            settings = self.own.as_cure(header_row=rows) if has_two_rows else None
            return headed.place(name).problem(cause, cure, settings=settings)
        return None

    def _covers_next_column(self, at: int, has_no_id: bool) -> bool:
        headed, below = self.headed, self.headed.index + 1
        if any(headed.headings[at + 1 : at + 2]):
            return False
        is_merged = any(span[:2] == (headed.index, at) for span in headed.sheet.spans)
        parts = [_cell(headed, below, one) for one in (at, at + 1)]
        are_words = not any(looks_numeric(part) or is_missing(part) for part in parts)
        has_subheadings = all(parts) and (are_words or has_no_id or parts == ["1", "2"])
        further = range(below + 1, len(headed.sheet.head))
        return (is_merged or has_subheadings) and any(
            looks_numeric(_cell(headed, index, at + 1)) for index in further
        )

    def _is_subheading(self, text: str) -> bool:
        is_listed = text.casefold() in map(str.casefold, self.settings.missing)
        return not (is_missing(text) or is_listed or is_unit(text, self.settings.quantity.unit))

    def _has_no_reading(self, index: int) -> bool:
        cells = [_cell(self.headed, index, at) for at in self.readings.values()]
        return not any(looks_numeric(cell[:1]) or looks_numeric(cell) for cell in cells)
