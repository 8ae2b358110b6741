"""The data rows of one table, from all its files, with an account of the other rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from ramgt.errors import Problem
from ramgt.intake import limits
from ramgt.intake.cells import Cells
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings, Place, quote
from ramgt.intake.formats.source import Source
from ramgt.intake.read_once import how_cells_are_read, remembered
from ramgt.intake.tables.doubtful_cells import (
    check_digits,
    garbled_ids,
)
from ramgt.intake.tables.grid import label_text
from ramgt.intake.tables.part import Part as Part
from ramgt.intake.tables.part_loader import load_part
from ramgt.intake.tables.row_kinds import Kind
from ramgt.intake.tables.wanted import wanted_columns
from ramgt.study.data_settings import DataSettings
from ramgt.study.file_settings import FileSettings


@dataclass
class Table:
    name: str
    settings: FileSettings
    parts: list[Part]
    findings: Findings = field(default_factory=Findings)
    part: np.ndarray = field(init=False)
    row: np.ndarray = field(init=False)
    cells: dict[str, Cells] = field(init=False)
    kinds: np.ndarray = field(init=False)
    """What each data row was used for; refined as the pairs are formed."""
    is_excluded: np.ndarray = field(init=False)
    """For every device; set once the exclusions are known."""

    def __post_init__(self) -> None:
        sizes = [len(part.rows) for part in self.parts]
        self.part = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        self.row = np.concatenate([part.rows for part in self.parts])
        headings = self.parts[0].cells
        self.cells = {h: Cells.concat([part.cells[h] for part in self.parts]) for h in headings}
        self.kinds = np.full(len(self.row), Kind.DATA, np.int8)
        self.is_excluded = np.zeros(len(self.row), bool)

    def __len__(self) -> int:
        return len(self.row)

    def values(self, heading: str) -> np.ndarray:
        """A column of readings as written, before any check of their size."""
        return np.concatenate([part.numbers[heading].values for part in self.parts])

    def place(self, index: int, heading: str | None = None) -> Place:
        part, row = self.parts[int(self.part[index])], self.row[index]
        if heading in part.origins:
            row = part.origins[heading][np.searchsorted(part.rows, row)]
        return part.sheet.place(row, heading)

    def index_of(self, problem: Problem) -> int | None:
        """The reverse of `place`: the row that a problem names, if it is one of these."""
        part = self._parts_by_name.get((problem.file or "", problem.sheet))
        if part is None or problem.row is None:
            return None
        rows = self.parts[part].rows
        at = int(np.searchsorted(rows, problem.row))
        is_there = problem.row in rows[at : at + 1]
        return int(np.searchsorted(self.part, np.int32(part))) + at if is_there else None

    @cached_property
    def _parts_by_name(self) -> dict[tuple[str, str | None], int]:
        return {(one.sheet.file.written, one.sheet.name): at for at, one in enumerate(self.parts)}

    def whole(self, heading: str | None = None) -> Place:
        """The place of the table, or of one of its columns: that of its first sheet."""
        return self.parts[0].sheet.place(None, heading)

    def merged_rows(self) -> Cells | None:
        """For each row, the rows that `merge_rows` merged into it, as pairs.csv names them."""
        texts = [
            f"{part.sheet.recorded_label} row {' + '.join(map(str, rows))}" if rows else ""
            for part in self.parts
            for rows in part.merged_rows or []
        ]
        return Cells.merging(np.arange(len(texts)), texts) if texts else None

    def recorded_place(self, index: int) -> str:
        return f"{self.parts[self.part[index]].sheet.recorded_label}, row {self.row[index]}"

    def note(self, text: str) -> None:
        self.parts[0].sheet.notes.append(text)

    def assume(self, code: str, words: str) -> None:
        self.findings.assume(code, self.parts[0].sheet.recorded_label, words)


def load_table(
    number: int,
    source: Source,
    layout: Layout,
    settings: DataSettings,
    findings: Findings,
    *,
    is_log: bool = False,
    is_kept: bool = False,
    only: Mapping[str, list[str]] | None = None,
) -> Table:
    """Reads the layout's columns from table `number`: 0 for `data`, then the joined tables.

    A log is one among many, and need not have every label of `not_data`. Of its rows, those
    that `only` does not select are counted and not kept. `is_kept` lets another reading of the
    same sheets and columns use the rows again.
    """
    wanted, own = wanted_columns(number, layout, settings), source.settings
    parts, rows = [], 0
    for headed in source.sheets:
        read = partial(load_part, headed, wanted, own, settings, is_log, only or {})
        if is_kept:
            key = headed.sheet.rows, repr(wanted), how_cells_are_read(settings)
            part, notes = remembered(key, findings, read)
            headed.sheet.notes[:] = dict.fromkeys([*headed.sheet.notes, *notes])
            part = part and replace(part, headed=headed)
        else:
            part, _ = read(findings)
        if part is not None:
            parts.append(part)
            rows += len(parts[-1].rows)
            limits.check_rows(rows, source.label)
    if len(parts) < len(source.sheets):
        findings.stop_if_any()
    labels = {text for part in parts for text in part.not_data_labels}
    for label in [] if is_log else own.not_data:
        if label_text(label) not in labels:
            cause, cure = f"no row is labelled {quote(label)}.", "Correct `not_data`."
            findings.problem(source.sheets[0].sheet.place().problem(cause, cure, value=label))
    table = Table(source.name, own, parts, findings)
    for heading in wanted.identifying if settings.similar_ids != "different" else []:
        _check_encodings(table, heading, findings.doubts("ids_garbled"))
    for heading in wanted.ids:
        place = partial(table.place, heading=heading)
        check_digits(table.cells[heading], place, settings.similar_ids, findings)
    return table


def _check_encodings(table: Table, heading: str, findings: Findings) -> None:
    ids, sheets = table.cells[heading], [part.sheet for part in table.parts]
    for garbled, text in garbled_ids(ids, sheets, table.settings.encoding).items():
        here = table.place(int(ids.equals(garbled).argmax()), heading)
        cause = f"{quote(garbled)} looks like the id {quote(text)} in another encoding."
        cure = (
            "Spell them alike, and save each file as UTF-8. If they are not the same, set "
            "`similar_ids: different`."
        )
        findings.problem(here.problem(cause, cure, value=garbled))
