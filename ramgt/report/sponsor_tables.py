"""Reads one of the sponsor's tables, every cell as text."""

from ramgt.errors import InputError, Problem
from ramgt.report.document import Block, paragraph
from ramgt.report.table import Table
from ramgt.study.file_settings import FileSettings
from ramgt.study.model import Study
from ramgt.study.report_settings import SponsorTable

MOST_CELLS, MOST_COLUMNS, LONGEST_CELL = 10_000, 14, 2_000


def sponsor_table(study: Study, file: SponsorTable, name: str, title: str) -> list[Block]:
    rows = _filled_rows(study, file)
    # A line of one cell above a wider header is the sheet's title.
    start = next((n for n, row in enumerate(rows) if sum(map(bool, row)) > 1), 0)
    above = " ".join(cell for row in rows[:start] for cell in row if cell)
    width = max(map(len, rows))
    grid = [[*row, *[""] * (width - len(row))] for row in rows[start:]]
    used = [column for column in zip(*grid, strict=True) if any(column)]
    header, *body = map(list, zip(*used, strict=True))
    _check_size(file, len(header), [*header, *(cell for row in body for cell in row), above])
    if not body:
        return [paragraph(f"{title}: the sponsor's table has no entries. {above}".strip())]
    caption = f"{title}, as supplied by the sponsor."
    return [Table(name, caption, header, body, align="l" * len(header), note=above)]


def _filled_rows(study: Study, file: SponsorTable) -> list[list[str]]:
    # Imported here, since most reports have no such table.
    from ramgt.intake.findings import Findings
    from ramgt.intake.formats.sheet import FileName, Sheet
    from ramgt.intake.formats.source import TableSearch, open_source

    paths = {FileName(file.data, file.data): study.folder / file.data}

    def opened(delimiter: str) -> Sheet:
        settings = FileSettings(**file.model_dump() | {"delimiter": delimiter}, header_row="none")
        any_sheet = TableSearch((), lambda _: 1)
        return open_source("table", paths, settings, any_sheet, Findings()).sheets[0].sheet

    sheet = opened(file.delimiter or "\t")
    # Intake finds a delimiter by the numbers that it yields, and these tables hold words.
    if sheet.delimiter and not file.delimiter:
        sheet = max([sheet, *map(opened, ";,|")], key=lambda one: _regularity(one.head))
    cells = ([" ".join(cell.split()) for cell in row] for row in sheet.rows())
    if rows := [row for row in cells if any(row)]:
        return rows
    raise _refusal(file, "is empty", "Give it a row of headings at least.")


def _regularity(rows: list[list[str]]) -> int:
    """How many rows have as many cells as the header, which is one of the first two, or 0."""
    widths = [len(row) for row in rows if any(row)]
    header = next((width for width in widths[:2] if width > 1), 0)
    return widths.count(header) if 2 * widths.count(header) >= len(widths) else 0


def _check_size(file: SponsorTable, columns: int, cells: list[str]) -> None:
    cure = "Keep what the report needs, and submit the rest as a document of its own."
    for size, limit, what in (
        (columns, MOST_COLUMNS, "columns"),
        (len(cells) - 1, MOST_CELLS, "cells"),
        (max(map(len, cells)), LONGEST_CELL, "characters in one cell"),
    ):
        if size > limit:
            raise _refusal(file, f"has {size:,} {what}, and the limit is {limit:,}", cure)


def _refusal(file: SponsorTable, cause: str, cure: str) -> InputError:
    message = f"{file.data}: this table of report.tables {cause}. {cure}"
    return InputError(Problem(message, file=file.data, column="report.tables", cure=cure))
