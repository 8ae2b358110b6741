"""Applies `codes` and `only` to the tables, before any pair is formed."""

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.cells import clean, first_rows, pick
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings, quote, some, some_quoted
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.joins import Joined, key_text
from ramgt.intake.tables.row_kinds import Kind
from ramgt.study.data_settings import DataSettings
from ramgt.study.validation import suggestion


def apply_codes(
    tables: list[Table], layout: Layout, settings: DataSettings, findings: Findings
) -> None:
    """Replaces each coded cell by its meaning. A code that is not listed stays as written."""
    for name, meanings in settings.codes.items():
        by_key = {key_text(code): clean(meaning) for code, meaning in meanings.items()}
        for column in layout.labels.get(name) or layout.named[name]:
            table = tables[column.table]
            if column in layout.reading_columns():
                cause = "`codes` cannot change readings."
                cure = 'Remove it; list the codes for "no reading" under `missing`.'
                findings.problem(
                    table.parts[0].sheet.place(None, column.heading).problem(cause, cure)
                )
                continue
            cells = table.cells[column.heading]
            meant = [by_key.get(key_text(text), text) for text in cells.texts]
            table.cells[column.heading] = cells.merging(cells.codes, meant)
            listed = [f"{quote(code)} as {quote(meaning)}" for code, meaning in meanings.items()]
            table.note(f"In column {quote(column.heading)}, `codes` reads {some(listed, 20)}.")


def select_rows(
    tables: list[Table], layout: Layout, settings: DataSettings, findings: Findings
) -> None:
    """Marks the rows that `only` leaves out, whose readings are then not read."""
    for name, wanted in settings.only.items():
        column = layout.named[name][0]
        table = tables[column.table]
        cells = table.cells[column.heading]
        keys = cells.map(key_text)
        for value in wanted:
            if not keys.equals(key_text(value)).any():
                findings.problem(_nowhere(table, column.heading, value))
        is_selected = keys.each(set(map(key_text, wanted)).__contains__)
        table.kinds[~is_selected] = Kind.NOT_SELECTED
        table.note(
            f"Only the rows with {some_quoted(wanted, 20, last='or')} in column "
            f"{quote(column.heading)} were selected."
        )


def pass_on_selection(joined: Joined, layout: Layout, settings: DataSettings) -> None:
    """Leaves out each row of readings that has no selected row in a joined table."""
    with_readings = {column.table for column in layout.reading_columns()}
    for table in {layout.named[name][0].table for name in settings.only} - {0}:
        link = joined.links[table]
        has_any = first_rows(link.group_of_row, link.size, is_left_in(joined.tables[table])) >= 0
        # With no row at all for its other reading, a pair is unmatched rather than unselected.
        is_selected = pick(has_any, link.group_of_main, table in with_readings)
        joined.main.kinds[~is_selected] = Kind.NOT_SELECTED


def is_left_in(table: Table) -> np.ndarray:
    return np.asarray(table.kinds != Kind.NOT_SELECTED)


def _nowhere(table: Table, heading: str, value: str) -> Problem:
    found = table.cells[heading].distinct()
    return (
        table.parts[0]
        .sheet.place(None, heading)
        .problem(
            f"no row has {quote(value)}, which `only` selects.{suggestion(value, found)} "
            f"The column holds {some_quoted(found) or 'nothing'}.",
            "Correct `only`.",
            value=value,
        )
    )
