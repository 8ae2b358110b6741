"""Sizes far beyond any real study, past which a file is refused at once."""

from ramgt.errors import InputError
from ramgt.intake.findings import as_place

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
MAX_SHEET_CELLS = 50_000_000
MAX_PARQUET_CELLS = 100_000_000
MAX_COMPARISONS = 100
MAX_PAIRS = 10_000_000
MAX_ID_CHARACTERS = 200
"""Of an id, a method's or device's name, a key, a heading that is read, or one word of a text."""
MAX_TEXT_CHARACTERS = 1_000
"""Of any other cell that is read, such as the reason for an exclusion."""
EXPORT_LESS = "Export only the columns and rows that the analysis needs."


def refuse_beyond(limit: int, found: int, what: str, where: str, cure: str) -> None:
    if found > limit:
        cause = f"{found:,} {what} is beyond the limit of {limit:,}."
        raise InputError(as_place(where).problem(cause, cure))


def check_rows(found: int, where: str) -> None:
    refuse_beyond(MAX_ROWS, found, "rows", where, "Export only the rows that the analysis needs.")


def check_size(found: int, where: str) -> None:
    refuse_beyond(MAX_FILE_BYTES, found, "bytes", where, EXPORT_LESS)


def check_unpacked(found: int, where: str) -> None:
    refuse_beyond(MAX_UNPACKED_BYTES, found, "bytes unpacked", where, EXPORT_LESS)


def check_extent(rows: int, columns: int, where: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away can fill the memory."""
    check_rows(rows, where)
    cure = "Delete stray cells far from the table, or save the sheet as CSV."
    refuse_beyond(MAX_SHEET_CELLS, rows * columns, "cells", where, cure)
