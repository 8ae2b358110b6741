"""Reads one sheet's share of a table: checks its header and cells, and keeps its rows of data."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from ramgt.intake.cells import Cells, clean
from ramgt.intake.cells.names import simplify
from ramgt.intake.cells.numerals import Numbers, NumberStyle
from ramgt.intake.findings import Findings, counted, quote, row_list
from ramgt.intake.formats.source import Headed
from ramgt.intake.tables.doubtful_cells import (
    check_formulas,
    check_heading,
    check_lengths,
)
from ramgt.intake.tables.fill_down import fill_down
from ramgt.intake.tables.grid import Grid, Positions, Selection, label_text, read_grid
from ramgt.intake.tables.header_checks import HeaderCheck, column_problems
from ramgt.intake.tables.marked_numbers import read_numbers
from ramgt.intake.tables.merged_rows import merge_rows
from ramgt.intake.tables.part import Part
from ramgt.intake.tables.row_kinds import DESCRIPTIONS, Kind, RowClues, classify, starts_with_dashes
from ramgt.intake.tables.summary_rows import check_summary_rows
from ramgt.intake.tables.wanted import Wanted
from ramgt.study.data_settings import DataSettings
from ramgt.study.file_settings import FileSettings


def load_part(
    headed: Headed,
    wanted: Wanted,
    own: FileSettings,
    settings: DataSettings,
    is_log: bool,
    only: Mapping[str, list[str]],
    findings: Findings,
) -> tuple[Part | None, list[str]]:
    """With the notes that its sheet then has."""
    loader = _PartLoader(headed, wanted, own, settings, findings, is_log)
    part = loader.load(only) if loader.has_sound_header() else None
    if part and own.merge_rows:
        part = merge_rows(part, wanted.merge, findings)
    return part, [*headed.sheet.notes]


class _PartLoader:
    def __init__(
        self,
        headed: Headed,
        wanted: Wanted,
        own: FileSettings,
        settings: DataSettings,
        findings: Findings,
        is_log: bool,
    ) -> None:
        self.is_log = is_log
        self.headed, self.sheet, self.own = headed, headed.sheet, own
        self.settings, self.findings, self.wanted = settings, findings, wanted
        self.readings, self.identifying = wanted.readings, wanted.identifying
        self.positions = {heading: headed.positions(heading) for heading in wanted.headings}
        self.at = {heading: found[0] for heading, found in self.positions.items() if found}

    def has_sound_header(self) -> bool:
        headed, own = self.headed, self.own
        problems = list(column_problems(headed, self.positions, self.wanted.optional, own))
        for problem in problems:
            self.findings.problem(problem)
        if problems:
            return False
        readings = {heading: self.at[heading] for heading in self.readings}
        ids = [self.at[heading] for heading in self.identifying]
        found = HeaderCheck(headed, readings, ids, own, self.settings).problem()
        if found:
            self.findings.doubts("header_doubtful").problem(found)
        return not found or self.findings.stored is not None

    def load(self, only: Mapping[str, list[str]]) -> Part | None:
        """None where cells cannot be trusted, so that no later step reports on them too."""
        at = self.at
        readings = [at[heading] for heading in self.readings]
        if self.headed.height == 1 and (header := self.sheet.row_number(self.headed.index)) > 1:
            self.sheet.notes.append(f"The header is in row {header}; the rows above are not data.")
        first = self._first_position()
        wanted = Positions(set(at.values()) - set(readings), readings, first)
        carried = self.identifying if self.own.fill_down else self.wanted.merge.subject
        ids = [at[heading] for heading in carried]
        selection = Selection({at[h]: values for h, values in only.items()}, ids) if only else None
        grid = read_grid(self.headed, wanted, self.own, self.findings, selection)
        blank = Cells.filled("", len(grid.numbers))
        cells = {h: grid.columns[at[h]] if h in at else blank for h in self.wanted.headings}
        columns, signs = {h: cells[h] for h in self.readings}, self.settings.marks + self.own.marks
        parsed = read_numbers(
            columns, self._style(), signs, self.sheet.recorded_label, self.findings
        )
        numbers = dict(zip(self.readings, parsed, strict=True))
        clues = RowClues(
            columns=[(self.headed.headings[at], column) for at, column in grid.columns.items()],
            readings=[(cells[heading], numbers[heading]) for heading in self.readings],
            lead=cells[self.identifying[0]] if self.identifying else grid.columns[first],
            first=grid.columns[first],
            has_other_cells=grid.rest != 0,
            is_log=self.is_log,
        )
        named = set(map(label_text, self.own.not_data))
        marks = {row: named & set(map(label_text, texts)) for row, texts in grid.labelled.items()}
        is_not_data = np.zeros(len(grid.numbers), bool)
        is_not_data[[row for row, labels in marks.items() if labels]] = True
        kinds = classify(clues, is_not_data, self.settings.quantity.unit)
        if self.identifying and starts_with_dashes(clues) and self._dashes_are_units():
            kinds[0] = Kind.UNITS
        is_data = kinds == Kind.DATA
        may_be_excluded = self.settings.exclude or self.settings.columns.exclude
        if not self._has_sound_cells(grid, cells, kinds) and not may_be_excluded:
            return None
        if self.readings:
            check_summary_rows(self.sheet, grid, clues, is_data, self.findings, self.own)
            self._check_new_header(grid, clues, kinds)
        if not is_data.any():
            self.findings.warn("empty_file", f"{self.sheet.recorded_label} has no rows of data.")
        for heading in carried:
            cells[heading], filled = fill_down(cells[heading], kinds, self.own.fill_down)
            if filled is not None:
                self.sheet.notes.append(
                    f"Column {quote(heading)} is written once for each block of rows; it was "
                    f"carried down to {counted(filled, 'row')}."
                )
            if filled and not self.own.fill_down:
                self._assume(
                    "filled_down", f"an empty {quote(heading)} was taken to be the one above."
                )
        self._describe(grid, clues, kinds, parsed)
        held = {}
        for heading in only:
            assert selection is not None
            held[heading] = list(filter(None, map(clean, selection.seen[at[heading]])))
            is_data &= cells[heading].each(partial(selection.selects, at[heading]))
        kinds[(kinds == Kind.DATA) & ~is_data] = Kind.NOT_SELECTED

        kept = {heading: column.select(is_data) for heading, column in cells.items()}
        labels = {label for labels in marks.values() for label in labels}
        rest = grid.rest if first in at.values() else grid.rest ^ clues.first.each(hash, int)
        set_aside = {kind: int((kinds[~is_data] == kind).sum()) for kind in Kind}
        set_aside[Kind.AFTER_LAST_ROW] = grid.rows_beyond
        set_aside[Kind.NOT_SELECTED] += grid.passed_over
        numbers = {heading: found.select(is_data) for heading, found in numbers.items()}
        rows = grid.numbers[is_data]
        return Part(self.headed, rows, kept, numbers, rest[is_data], set_aside, labels, held=held)

    def _assume(self, code: str, words: str) -> None:
        self.findings.assume(code, self.sheet.recorded_label, words)

    def _dashes_are_units(self) -> bool:
        sheet, stored = self.sheet, self.findings.stored
        counted_so = stored.has_rows(sheet.file.portable, sheet.name, "units") if stored else None
        return self.findings.decide("row_of_units", True, sheet.recorded_label, counted_so)

    def _first_position(self) -> int:
        """The leftmost column in use, where footers and totals have their labels."""
        rows = self.sheet.head[max(0, self.headed.index + 1 - self.headed.height) :]
        return min(at for row in rows for at, cell in enumerate(row) if cell.strip())

    def _style(self) -> NumberStyle:
        quantity = self.settings.quantity
        return NumberStyle(
            unit=quantity.unit,
            missing=tuple(self.settings.missing),
            decimal=self.own.decimal,
            below_thousand=quantity.is_saturation,
            delimiter=self.sheet.delimiter,
        )

    def _has_sound_cells(self, grid: Grid, cells: dict[str, Cells], kinds: np.ndarray) -> bool:
        doubts = self.findings.doubts("cells_doubtful")
        before = doubts.count
        is_data = kinds == Kind.DATA
        # A row of formulas that were never calculated looks empty, or like a note.
        may_be_data = grid.numbers[kinds != Kind.NOT_DATA]
        rows = grid.numbers[is_data]
        for heading, at in self.at.items():
            if heading in self.wanted.merge.unused:
                continue
            is_reading, is_id = heading in self.readings, heading in self.identifying
            check_formulas(self.sheet, heading, at, may_be_data, is_reading, doubts)
            check_heading(self.headed, heading, doubts)
            if not is_reading:
                texts = cells[heading].select(is_data)
                check_lengths(self.sheet, heading, texts, rows, is_id, doubts)
        return doubts.count == before

    def _check_new_header(self, grid: Grid, clues: RowClues, kinds: np.ndarray) -> None:
        """A header with other columns can look like a note, when it is shorter."""
        heading = next(name for name, cells in clues.columns if cells is clues.lead)
        for row in np.flatnonzero(kinds == Kind.NOTE).tolist():
            has_more = (
                sum(bool(cells[row]) for _, cells in clues.columns) + bool(grid.rest[row]) > 1
            )
            if heading and has_more and simplify(clues.lead[row]) == simplify(heading):
                last = int(grid.numbers[row]) - 1
                problem = self.sheet.place(last + 1).problem(
                    "this looks like the header of another table.",
                    f"Put each table in a file of its own, or set `last_row: {last}` to read the "
                    "first alone.",
                    settings=self.own.as_cure(last_row=last),
                )
                self.findings.problem(problem)
                return

    def _describe(
        self, grid: Grid, clues: RowClues, kinds: np.ndarray, parsed: list[Numbers]
    ) -> None:
        notes = self.sheet.notes
        if self.sheet.has_row_names and self.own.extra_cells != "row_names":
            self._assume(
                "row_names", "each row's first cell was taken for a name, as R writes one."
            )
        if np.isin(grid.numbers[kinds == Kind.DATA], self.sheet.hidden_rows).any():
            self._assume("hidden_rows", "hidden rows were read like any other.")
        if any(numbers.has_decimal_comma for numbers in parsed):
            notes.append("A comma in a reading was read as a decimal mark.")
        for kind in (Kind.UNITS, Kind.REPEATED_HEADER, Kind.NOTE, Kind.FOOTER, Kind.NOT_DATA):
            if len(found := np.flatnonzero(kinds == kind)):
                label = clues.lead[found[0]] or clues.first[found[0]]
                start = f" ({quote(label)})" if label and kind >= Kind.NOTE else ""
                notes.append(f"{DESCRIPTIONS[kind]}: {row_list(grid.numbers[found])}{start}.")
        texts = (text for name, cells in clues.columns for text in (name, *cells.texts))
        if self.sheet.assumed_encoding and (odd := next((t for t in texts if not t.isascii()), "")):
            self.findings.warn(
                "encoding_inferred",
                f"{self.sheet.recorded_label} does not state its encoding and was read as "
                f"{self.sheet.assumed_encoding}. Text such as {quote(odd)} may be misspelt; the "
                "study file's `encoding` settles it.",
            )
