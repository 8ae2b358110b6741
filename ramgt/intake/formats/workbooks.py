"""Reads xlsx, xls and ods workbooks, with each cell as its user sees it."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any
from zipfile import ZipFile

from ramgt.errors import InputError
from ramgt.intake import limits
from ramgt.intake.findings import Place, row_list
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Row, Sheet, cell_text
from ramgt.intake.formats.workbook_marks import Marks, ods_marks, shown_as, xlsx_marks
from ramgt.intake.formats.xls_formulas import xls_formulas
from ramgt.study.file_settings import FileSettings

Values = Sequence[Sequence[Any]]
_Merged = Sequence[tuple[tuple[int, int], tuple[int, int]]]
"""The row and column of each merged range's first cell and of its last."""


def open_zipped(data: bytes, file: FileName, settings: FileSettings) -> list[Sheet]:
    """The sheets of an xlsx or ods workbook."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    where = file.written
    with _refusing_damage(where), ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()), where)
        is_ods = "content.xml" in archive.namelist()
        if not is_ods and "xl/workbook.xml" not in archive.namelist():
            cause = "the file is an archive, but not an xlsx or ods workbook."
            cure = "Unpack it, or save the table as CSV or xlsx."
            raise InputError(Place(where).problem(cause, cure))
        by_sheet = ods_marks(archive, where) if is_ods else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = []
        for entry in book.sheets_metadata:
            if entry.typ != SheetTypeEnum.WorkSheet:
                continue
            marks = by_sheet[entry.name] if is_ods else xlsx_marks(archive, entry.name, where)
            grid = book.get_sheet_by_name(entry.name)
            last_row, last_column = grid.end or (0, 0)
            limits.check_extent(last_row, last_column + 1, where)
            merges = grid.merged_cell_ranges or []
            values = grid.to_python(skip_empty_area=False)
            sheet = _sheet(file, entry.name, values, marks, merges, settings)
            sheet.notes.insert(0, f"Read as an {'ods' if is_ods else 'xlsx'} workbook.")
            sheet.hidden = entry.visible != SheetVisibleEnum.Visible
            sheets.append(sheet)
        return sheets


def open_xls(data: bytes, file: FileName, settings: FileSettings) -> list[Sheet]:
    """Read with xlrd, which unlike calamine gives the cells' formats."""
    import xlrd  # type: ignore[import-untyped]

    with _refusing_damage(file.written):
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
        formats = {key: shown_as(entry.format_str or "") for key, entry in book.format_map.items()}
        styles = [formats.get(style.format_key) for style in book.xf_list]

        def value_of(cell: Any) -> object:
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            if cell.ctype == xlrd.XL_CELL_NUMBER:
                return cell_text(cell.value, styles[cell.xf_index])
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

        sheets = []
        for grid, formulas in zip(book.sheets(), xls_formulas(data), strict=True):
            values = [[value_of(cell) for cell in row] for row in grid.get_rows()]
            hidden = sorted(index for index, row in grid.rowinfo_map.items() if row.hidden)
            marks = Marks(hidden_rows=hidden, formulas=formulas)
            merges = [
                ((top, left), (bottom - 1, right - 1))
                for top, bottom, left, right in grid.merged_cells
            ]
            sheet = _sheet(file, grid.name, values, marks, merges, settings)
            sheet.notes.insert(0, "Read as an xls workbook.")
            sheet.hidden = bool(grid.visibility)
            sheets.append(sheet)
        return sheets


@contextmanager
def _refusing_damage(where: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError, ImportError):
        raise
    except BaseException as error:  # the parsers' errors share no base, and a Rust panic has none
        cause = f"the file cannot be read as a workbook ({error!s:.100})."
        cure = "If it is damaged or has a password, save it again without one."
        raise InputError(Place(where).problem(cause, cure)) from None


def _sheet(
    file: FileName,
    name: str,
    values: Values,
    marks: Marks,
    merges: _Merged,
    settings: FileSettings,
) -> Sheet:
    values = _widened(values, marks)
    rows = partial(_rows, values, marks)
    hidden = [index + 1 for index in marks.hidden_rows if index < len(values)]
    notes = [f"Hidden rows were read like any other: {row_list(hidden)}."] if hidden else []
    head = list(islice(rows(), HEAD_ROWS + max(settings.header_rows, default=0)))
    down = [(left, top, bottom) for (top, left), (bottom, _) in merges if bottom > top]
    across = [(top, left, right) for (top, left), (_, right) in merges if right > left]
    spans = across + marks.spans
    sheet = Sheet(file, name, head, rows, notes, merges=down, spans=spans, formulas=marks.formulas)
    sheet.hidden_rows = hidden
    return sheet


def _widened(values: Values, marks: Marks) -> Values:
    """The library's grid ends with its last value, and formulas with none may lie beyond."""
    height = max(marks.texts, default=-1) + 1
    width = max(map(max, marks.texts.values()), default=-1) + 1
    known = len(values[0]) if values else 0
    if width > known:
        values = [[*row, *[""] * (width - known)] for row in values]
    return [*values, *[[""] * max(width, known)] * (height - len(values))]


def _rows(values: Values, marks: Marks) -> Iterator[Row]:
    for index, cells in enumerate(values):
        shown, texts = marks.shown_as.get(index), marks.texts.get(index)
        if shown:
            row = [cell_text(cell, shown.get(column)) for column, cell in enumerate(cells)]
        else:
            row = list(map(cell_text, cells))
        yield [text or texts.get(column, "") for column, text in enumerate(row)] if texts else row
