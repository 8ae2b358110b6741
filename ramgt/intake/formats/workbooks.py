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
from ramgt.intake.findings import row_list
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Merge, Row, Sheet, cell_text
from ramgt.intake.formats.workbook_marks import Marks, ods_marks, shown_as, xlsx_marks
from ramgt.study.data_settings import FileSettings

Values = Sequence[Sequence[Any]]


def open_zipped(data: bytes, file: FileName, settings: FileSettings) -> list[Sheet]:
    """The sheets of an xlsx or ods workbook."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    where = file.written
    with _refusing_damage(where), ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        cure = "Save the sheet with the readings as CSV."
        limits.refuse_beyond(limits.MAX_UNPACKED_BYTES, unpacked, "bytes unpacked", where, cure)
        is_ods = "content.xml" in archive.namelist()
        if not is_ods and "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{where} is an archive, but not an xlsx or ods workbook. Unpack it, or save the "
                "table as CSV or xlsx."
            )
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
            merges = [(a[1], a[0], b[0]) for a, b in grid.merged_cell_ranges or []]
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
        for grid in book.sheets():
            values = [[value_of(cell) for cell in row] for row in grid.get_rows()]
            marks = Marks(
                hidden_rows=sorted(i for i, row in grid.rowinfo_map.items() if row.hidden)
            )
            merges = [(left, top, bottom - 1) for top, bottom, left, _ in grid.merged_cells]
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
        raise InputError(
            f"{where} cannot be read as a workbook ({error!s:.100}). If it is damaged or has a "
            "password, save it again without one."
        ) from None


def _sheet(
    file: FileName,
    name: str,
    values: Values,
    marks: Marks,
    merges: list[Merge],
    settings: FileSettings,
) -> Sheet:
    rows = partial(_rows, values, marks)
    notes = []
    if hidden := [index + 1 for index in marks.hidden_rows if index < len(values)]:
        notes.append(f"Hidden rows were read like any other: {row_list(hidden)}.")
    head = list(islice(rows(), HEAD_ROWS + (settings.header_row or 0)))
    vertical = [(column, top, bottom) for column, top, bottom in merges if bottom > top]
    return Sheet(file, name, head, rows, notes, merges=vertical)


def _rows(values: Values, marks: Marks) -> Iterator[Row]:
    for index, cells in enumerate(values):
        shown, texts = marks.shown_as.get(index), marks.texts.get(index)
        if shown:
            row = [cell_text(cell, shown.get(column)) for column, cell in enumerate(cells)]
        else:
            row = list(map(cell_text, cells))
        yield [text or texts.get(column, "") for column, text in enumerate(row)] if texts else row
