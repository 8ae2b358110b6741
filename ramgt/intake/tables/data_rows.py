"""The data rows of one table, from all its files, with an account of the other rows."""

from dataclasses import dataclass, field

import numpy as np

from ramgt.intake import limits
from ramgt.intake.cells import Cells, clean, is_ditto
from ramgt.intake.cells.names import simplify
from ramgt.intake.cells.numerals import Numbers, NumberStyle, looks_numeric, parse_numbers
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, Place, counted, quote, row_list, some_quoted
from ramgt.intake.formats.sheet import Sheet
from ramgt.intake.formats.source import Headed, Source, by_letter
from ramgt.intake.tables.grid import Grid, Positions, label_text, read_grid
from ramgt.intake.tables.row_kinds import DESCRIPTIONS, Kind, RowClues, classify
from ramgt.intake.tables.summary_rows import check_summary_rows
from ramgt.study.data_settings import COVARIATES, DataSettings, FileSettings


@dataclass
class Part:
    """One sheet's share of a table."""

    headed: Headed
    rows: np.ndarray
    """The numbers of its data rows."""
    cells: dict[str, Cells]
    numbers: dict[str, Numbers]
    rest: np.ndarray
    set_aside: dict[Kind, int]
    not_data_labels: set[str]

    @property
    def sheet(self) -> Sheet:
        return self.headed.sheet


@dataclass
class Table:
    name: str
    settings: FileSettings
    parts: list[Part]
    part: np.ndarray = field(init=False)
    row: np.ndarray = field(init=False)
    cells: dict[str, Cells] = field(init=False)
    kinds: np.ndarray = field(init=False)
    """What each data row was used for; refined as the pairs are formed."""

    def __post_init__(self) -> None:
        sizes = [len(part.rows) for part in self.parts]
        self.part = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        self.row = np.concatenate([part.rows for part in self.parts])
        headings = self.parts[0].cells
        self.cells = {h: Cells.concat([part.cells[h] for part in self.parts]) for h in headings}
        self.kinds = np.full(len(self.row), Kind.DATA, np.int8)

    def __len__(self) -> int:
        return len(self.row)

    def values(self, heading: str) -> np.ndarray:
        """A column of readings as written, before any check of their size."""
        return np.concatenate([part.numbers[heading].values for part in self.parts])

    def place(self, index: int, heading: str | None = None) -> Place:
        return self.parts[int(self.part[index])].sheet.place(self.row[index], heading)

    def recorded_place(self, index: int) -> str:
        return f"{self.parts[self.part[index]].sheet.recorded_label}, row {self.row[index]}"

    def note(self, text: str) -> None:
        self.parts[0].sheet.notes.append(text)


def load_table(
    number: int, source: Source, layout: Layout, settings: DataSettings, findings: Findings
) -> Table:
    parts, rows = [], 0
    for headed in source.sheets:
        loader = _PartLoader(number, headed, source.settings, layout, settings, findings)
        if loader.has_its_columns():
            parts.append(loader.load())
            rows += len(parts[-1].rows)
            limits.check_rows(rows, source.label)
    if len(parts) < len(source.sheets):
        findings.stop_if_any()
    labels = {text for part in parts for text in part.not_data_labels}
    for label in source.settings.not_data:
        if label_text(label) not in labels:
            findings.problem(
                f"{source.label}: no row is labelled {quote(label)}. Correct `not_data`."
            )
    return Table(source.name, source.settings, parts)


class _PartLoader:
    def __init__(
        self,
        table: int,
        headed: Headed,
        own: FileSettings,
        layout: Layout,
        settings: DataSettings,
        findings: Findings,
    ) -> None:
        def mine(columns: list[Column]) -> list[str]:
            return list(dict.fromkeys(one.heading for one in columns if one.table == table))

        self.headed, self.sheet, self.own = headed, headed.sheet, own
        self.settings, self.findings = settings, findings
        self.headings = mine(layout.columns())
        self.readings = mine(layout.reading_columns())
        self.identifying = mine(layout.identifying_columns())
        self.subject = mine(layout.labels.get("subject", []))
        descriptive = [layout.labels.get(role, []) for role in COVARIATES]
        optional = mine([one for label in (*descriptive, *layout.unused.values()) for one in label])
        self.optional = set(optional) - set(self.identifying + self.readings)
        self.positions = {heading: headed.positions(heading) for heading in self.headings}

    def has_its_columns(self) -> bool:
        complete, headings = True, list(filter(None, self.headed.headings))
        for heading, positions in self.positions.items():
            where = f"{self.sheet.label}, row {self.sheet.row_number(self.headed.index)}"
            if len(positions) > 1:
                self.findings.problem(
                    f"{where}: {len(positions)} columns are headed {quote(heading)}. Under "
                    f"`columns`, name the one you mean as {by_letter(positions)}."
                )
            elif not positions and heading not in self.optional:
                self.findings.problem(
                    f"{where}: there is no column {quote(heading)}, as there is in the other "
                    f"files. The headings are {some_quoted(headings)}. Give the column the same "
                    "heading in each."
                )
            else:
                continue
            complete = False
        return complete

    def load(self) -> Part:
        at = {heading: found[0] for heading, found in self.positions.items() if found}
        readings = [at[heading] for heading in self.readings]
        self._check_above_header(readings)
        first = self._first_position()
        wanted = Positions(set(at.values()) - set(readings), readings, first)
        grid = read_grid(self.headed, wanted, self.own, self.findings)
        blank = Cells.filled("", len(grid.numbers))
        cells = {h: grid.columns[at[h]] if h in at else blank for h in self.headings}
        parsed = parse_numbers([cells[heading] for heading in self.readings], self._style())
        numbers = dict(zip(self.readings, parsed, strict=True))
        clues = RowClues(
            columns=[(self.headed.headings[at], column) for at, column in grid.columns.items()],
            readings=[(cells[heading], numbers[heading]) for heading in self.readings],
            lead=cells[self.identifying[0]] if self.identifying else grid.columns[first],
            first=grid.columns[first],
            has_other_cells=grid.rest != 0,
        )
        named = set(map(label_text, self.own.not_data))
        marks = {row: named & set(map(label_text, texts)) for row, texts in grid.labelled.items()}
        is_not_data = np.zeros(len(grid.numbers), bool)
        is_not_data[[row for row, labels in marks.items() if labels]] = True
        kinds = classify(clues, is_not_data, self.settings.quantity.unit)
        is_data = kinds == Kind.DATA
        if self.readings:
            check_summary_rows(self.sheet, grid, clues, is_data, self.findings)
            self._check_new_header(grid, clues, kinds)
        if not is_data.any():
            self.findings.warn("empty_file", f"{self.sheet.recorded_label} has no rows of data.")
        for heading in self.identifying if self.own.fill_down else self.subject:
            cells[heading] = self._fill_down(heading, cells[heading], kinds)
        self._describe(grid, clues, kinds, parsed)

        kept = {heading: column.select(is_data) for heading, column in cells.items()}
        labels = {label for labels in marks.values() for label in labels}
        rest = grid.rest if first in at.values() else grid.rest ^ clues.first.each(hash, int)
        set_aside = {kind: int((kinds[~is_data] == kind).sum()) for kind in Kind}
        set_aside[Kind.AFTER_LAST_ROW] = grid.rows_beyond
        numbers = {heading: found.select(is_data) for heading, found in numbers.items()}
        rows = grid.numbers[is_data]
        return Part(self.headed, rows, kept, numbers, rest[is_data], set_aside, labels)

    def _first_position(self) -> int:
        """The leftmost column in use, where footers and totals have their labels."""
        rows = self.sheet.head[self.headed.index :]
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

    def _check_above_header(self, readings: list[int]) -> None:
        header = self.sheet.row_number(self.headed.index)
        if header > 1:
            self.sheet.notes.append(f"The header is in row {header}; the rows above are not data.")
        needed = sum(map(bool, self.headed.headings)) if len(readings) == 1 else 2
        for index, row in enumerate(self.sheet.head[: self.headed.index]):
            numeric = [at for at, cell in enumerate(row) if looks_numeric(cell)]
            is_full = sum(bool(clean(cell)) for cell in row) >= needed
            if readings and is_full and set(readings) <= set(numeric) and not self.own.header_row:
                self.findings.problem(
                    f"{self.sheet.label}, row {index + 1}: this looks like readings, but it is "
                    f"above the header in row {header}. Put the header above all readings, or set "
                    f"`header_row: {header}` if the rows above are not data."
                )
                return

    def _check_new_header(self, grid: Grid, clues: RowClues, kinds: np.ndarray) -> None:
        """A header with other columns can look like a note, when it is shorter."""
        heading = next(name for name, cells in clues.columns if cells is clues.lead)
        for row in np.flatnonzero(kinds == Kind.NOTE).tolist():
            has_more = (
                sum(bool(cells[row]) for _, cells in clues.columns) + bool(grid.rest[row]) > 1
            )
            if heading and has_more and simplify(clues.lead[row]) == simplify(heading):
                self.findings.problem(
                    f"{self.sheet.label}, row {grid.numbers[row]}: this looks like the header of "
                    "another table. Put each table in a file of its own, or set `last_row`."
                )

    def _fill_down(self, heading: str, cells: Cells, kinds: np.ndarray) -> Cells:
        """Gives an empty id the one above, where ids are plainly written once a block."""
        if self.own.fill_down:
            cells = cells.map(lambda text: "" if is_ditto(text) else text)
        rows = np.flatnonzero(kinds == Kind.DATA)
        blank, codes = cells.blank[rows], cells.codes[rows]
        if not blank.any() or self.own.fill_down is False:
            return cells
        written = np.flatnonzero(~blank)
        above = np.maximum.accumulate(np.where(blank, -1, np.arange(len(rows))))
        fill = blank & (above >= 0)
        if not self.own.fill_down:
            repeated = (codes[1:] == codes[:-1]) & ~blank[1:]
            heads_a_block = np.append(blank[1:], False)[written]
            if repeated.any() or 2 * heads_a_block.sum() < len(written):
                return cells
            # A note in this column may be an id, and a lone last row after a gap may be totals.
            notes = np.cumsum((kinds == Kind.NOTE) & ~cells.blank)[rows]
            fill &= notes == notes[above]
            fill[-1] &= len(rows) < 2 or kinds[rows[-1] - 1] != Kind.EMPTY
        filled = cells.codes.copy()
        filled[rows[fill]] = codes[above[fill]]
        self.sheet.notes.append(
            f"Column {quote(heading)} is written once for each block of rows; it was carried down "
            f"to {counted(int(fill.sum()), 'row')}."
        )
        return Cells(filled, cells.texts)

    def _describe(
        self, grid: Grid, clues: RowClues, kinds: np.ndarray, parsed: list[Numbers]
    ) -> None:
        notes = self.sheet.notes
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
                f"{self.sheet.assumed_encoding}. No number depends on this, but text such as "
                f"{quote(odd)} may be misspelt; the study file's `encoding` settles it.",
            )
