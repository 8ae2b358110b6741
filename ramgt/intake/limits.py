"""Sizes far beyond any real study, past which a file is refused before it is read."""

from ramgt.errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
MAX_SHEET_CELLS = 50_000_000
MAX_COMPARISONS = 100
MAX_PAIRS = 10_000_000


def refuse_beyond(limit: int, found: int, what: str, where: str, cure: str) -> None:
    if found > limit:
        raise InputError(f"{where}: {found:,} {what} is beyond the limit of {limit:,}. {cure}")


def check_rows(found: int, where: str) -> None:
    refuse_beyond(MAX_ROWS, found, "rows", where, "Export one row for each sample.")


def check_extent(rows: int, columns: int, where: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far away can fill the memory."""
    check_rows(rows, where)
    cure = "Delete stray cells far from the table, or save the sheet as CSV."
    refuse_beyond(MAX_SHEET_CELLS, rows * columns, "cells", where, cure)
