"""Looks up further tables for each row of readings. A join never adds or removes a row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ramgt.intake.cells import (
    Cells,
    first_in_group,
    first_rows,
    group_codes,
    group_count,
    key_text,
    pick,
)
from ramgt.intake.columns.roles import Column, Label, Layout
from ramgt.intake.findings import Findings, Place, counted, quote, some, some_quoted
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.row_kinds import Kind


@dataclass(frozen=True)
class Link:
    """The rows of a table that share their keys form a group."""

    group_of_row: np.ndarray
    """For each row of the table; -1 where a key is empty."""
    group_of_main: np.ndarray
    """For each row of readings; -1 where there is no match."""
    keys: list[Cells]

    @cached_property
    def size(self) -> int:
        return group_count(self.group_of_row)


class Joined:
    """The tables, seen from the rows of the first."""

    def __init__(
        self, tables: list[Table], layout: Layout, implied_subjects: Cells, findings: Findings
    ) -> None:
        self.implied_subjects, self._statuses = implied_subjects, layout.labels.get("status", [])
        self.tables, self.main, self.findings = tables, tables[0], findings
        rows = np.arange(len(self.main))
        self.links = [Link(rows, rows, [])]
        self._rows: dict[Column, np.ndarray] = {}
        for table, keys in zip(tables[1:], layout.keys, strict=True):
            self.links.append(self._link(table, keys))

    def cells(self, label: Label) -> Cells:
        """The label's text for each row of readings. Tables that both have it must agree."""
        merged = self._column(label[0])
        for column in label[1:]:
            other = self._column(column)
            self._check_same(label, column, merged, other)
            merged = merged.or_else(other)
        return merged

    def unchecked_cells(self, column: Column) -> Cells:
        """As `cells`, but of joined rows that disagree the first is taken."""
        cells, link = self.tables[column.table].cells[column.heading], self.links[column.table]
        if column.table == 0:
            return cells
        first = first_rows(link.group_of_row, link.size, ~cells.blank)
        return cells.take(pick(first, link.group_of_main, -1))

    def _check_same(self, label: Label, column: Column, earlier: Cells, own: Cells) -> None:
        both = Cells.concat([earlier, own]).map(key_text).codes.reshape(2, -1)
        name = f"{self.tables[column.table].name}.{column.heading}"
        self.findings.problems_at(
            (both[0] != both[1]) & ~earlier.blank & ~own.blank,
            lambda row: self.place([column], row).problem(
                f"{quote(own[row])} disagrees with {quote(earlier[row])} in "
                f"{self.place(label, row)}.",
                f"Correct one of them, or name the column as '{name}'.",
                value=own[row],
            ),
        )

    def place(self, label: Label, row: int) -> Place:
        """Where the label's text for a row of readings is written."""
        for column in label:
            table = self.tables[column.table]
            at = int(self._rows_of(column)[row])
            if at >= 0 and (table.cells[column.heading][at] or len(label) == 1):
                return table.place(at, column.heading)
        return self.main.place(row, label[0].heading)

    def _column(self, column: Column) -> Cells:
        cells = self.tables[column.table].cells[column.heading]
        return cells.take(self._rows_of(column)) if column.table else cells

    def _rows_of(self, column: Column) -> np.ndarray:
        """For each row of readings, the row of the joined table that gives it this column."""
        link, table = self.links[column.table], self.tables[column.table]
        if column.table == 0:
            return link.group_of_main
        if column not in self._rows:
            cells = table.cells[column.heading]
            counts = ~cells.blank & ~np.isin(table.kinds, (Kind.NOT_JOINED, Kind.NOT_SELECTED))
            chosen = first_rows(link.group_of_row, link.size, counts)
            unselected = first_rows(link.group_of_row, link.size, ~cells.blank)
            chosen = np.where(chosen >= 0, chosen, unselected)
            model = pick(chosen, link.group_of_row, -1)
            codes = cells.map(key_text).codes
            self.findings.problems_at(
                counts & (codes != codes[model]),
                lambda row: table.place(row, column.heading).problem(
                    f"{quote(cells[row])} differs from {quote(cells[model[row]])} in row "
                    f"{table.row[model[row]]}, which has the same keys.",
                    "Correct one of them, or add the key that tells the rows apart.",
                    value=cells[row],
                ),
            )
            self._rows[column] = pick(chosen, link.group_of_main, -1)
        return self._rows[column]

    def _link(self, table: Table, keys: list[tuple[Label, Column]]) -> Link:
        own = [table.cells[column.heading] for _, column in keys]
        wanted = [self.cells(label) if label else self.implied_subjects for label, _ in keys]
        both = [Cells.concat([*pair]).map(key_text) for pair in zip(own, wanted, strict=True)]
        groups = group_codes(*(key.codes for key in both))
        groups[np.any([key.blank for key in both], axis=0)] = -1
        of_row, of_main = groups[: len(table)], groups[len(table) :]
        of_main[of_main >= group_count(of_row)] = -1
        link = Link(of_row, of_main, own)

        is_used = np.isin(of_row, of_main[of_main >= 0])
        is_selected = table.kinds != Kind.NOT_SELECTED
        first = first_in_group(of_row, is_selected)
        table.kinds[:] = np.select(
            [~is_selected, ~is_used, first == np.arange(len(table))],
            [Kind.NOT_SELECTED, Kind.NOT_JOINED, Kind.JOINED],
            Kind.REPEAT,
        )
        names = some_quoted([column.heading for _, column in keys])
        table.note(f"Joined to the readings on {names}.")
        if not is_used.any() and len(self.main):
            theirs = some_quoted([key[0] for key in own]) if len(table) else "nothing"
            cause = (
                f"no row matches any reading on {names}. It starts with {theirs}, and the readings "
                f"with {some_quoted([key[0] for key in wanted])}."
            )
            self.findings.problem(table.whole().problem(cause, "Check the join's `keys`."))
        self._warn_of_strays(table, link, wanted, names)
        return link

    def _warn_of_strays(self, table: Table, link: Link, wanted: list[Cells], names: str) -> None:
        def examples(owner: Table, rows: np.ndarray, keys: list[Cells]) -> str:
            shown = [
                f"{owner.recorded_place(row)} ({', '.join(quote(key[row]) for key in keys)})"
                for row in rows[:3].tolist()
            ]
            return "; ".join(shown) + ("; and others" if len(rows) > len(shown) else "")

        files = some([part.sheet.recorded_label for part in table.parts], most=2)
        is_selected = self.main.kinds != Kind.NOT_SELECTED
        if len(rows := np.flatnonzero((link.group_of_main < 0) & is_selected)):
            self.findings.warn(
                "readings_not_joined",
                f"For {counted(len(rows), 'row')} of readings, {files} has no row with the same "
                f"{names}: {examples(self.main, rows, wanted)}.",
            )
        # The table of people's statuses is meant to hold some who have no reading.
        is_accounted_for = any(self.tables[one.table] is table for one in self._statuses)
        if len(rows := np.flatnonzero(table.kinds == Kind.NOT_JOINED)) and not is_accounted_for:
            self.findings.warn(
                "rows_not_joined",
                f"{counted(len(rows), 'row')} of {files} matched no reading on {names}, and went "
                f"unused: {examples(table, rows, link.keys)}.",
            )
