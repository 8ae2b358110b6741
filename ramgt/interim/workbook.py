"""The queries as a workbook for the site to answer."""

import zipfile
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from openpyxl import Workbook, load_workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ramgt.analysis.terms import SYNTHETIC
from ramgt.archive.ownership import check_outside_results
from ramgt.errors import InputError
from ramgt.interim.results import DataCheck
from ramgt.text import NOT_IN_XML

NAME = "queries.xlsx"

_QUERIES = {
    "No.": 6, "File": 20, "Sheet": 10, "Row": 7, "Column": 12, "Subject": 12, "Sample": 9,
    "Kind": 22, "Query": 70, "Answer": 40, "Answered by": 16, "Date": 12,
}  # fmt: skip
_ENROLMENT = {
    "Device": 14, "Criterion": 44, "Required": 16, "So far": 20, "Status": 18, "Still needed": 70,
}  # fmt: skip
_FIRST_OF_THE_SITE = list(_QUERIES).index("Answer")
_SHEETS = {"Queries", "Enrolment", "Notes"}


def write_workbook(found: DataCheck, out: Path) -> Path:
    """`out` is a file that ends in .xlsx, or a folder. A site's answers are never replaced."""
    path = out if out.suffix.casefold() == ".xlsx" else out / NAME
    check_outside_results(path.parent)
    if path.exists() and not _is_unanswered(path):
        raise InputError(
            f"{path}: this file holds answers, or is no list of queries, and would be replaced. "
            "Move it, or choose another name."
        )
    book = Workbook()
    book.remove(book.worksheets[0])
    queries = (
        [at, q.file, q.sheet, q.row, q.column, q.subject, q.sample, q.code.replace("_", " "), ask]
        for at, q in enumerate(found.queries, start=1)
        for ask in [_capitalised(q.question)]
    )
    _fill(book.create_sheet("Queries"), found.headline, _QUERIES, queries)
    progress = (
        [
            p.device,
            p.criterion,
            p.required,
            p.observed,
            (p.status or "").replace("_", " "),
            p.needed,
        ]
        for p in found.enrolment
    )
    _fill(book.create_sheet("Enrolment"), found.headline, _ENROLMENT, progress)
    if found.notes:
        notes = ([one.message] for one in found.notes)
        _fill(book.create_sheet("Notes"), found.headline, {"Note": 120}, notes)
    for sheet in book.worksheets if found.synthetic else ():
        sheet.cell(1, sheet.max_column + 2, SYNTHETIC).font = Font(italic=True)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        book.save(path)
    except OSError as error:
        cause = f"the workbook cannot be written: {error.strerror}"
        raise InputError(f"{path}: {cause}. Close it if it is open, or choose another.") from None
    return path


def _capitalised(question: str) -> str:
    """A heading such as rSO2 keeps its case."""
    return question[0].upper() + question[1:] if question[1:2].islower() else question


def _fill(
    sheet: Worksheet, title: str, widths: dict[str, int], rows: Iterable[Sequence[object]]
) -> None:
    top, bold = Alignment(vertical="top", wrap_text=True), Font(bold=True)
    for number, values in enumerate(chain([list(widths)], rows), start=1):
        for column, value in enumerate(values, start=1):
            text = NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value
            cell = sheet.cell(number, column, text)
            cell.alignment = top
            if isinstance(value, str):  # whatever it starts with, and after it is edited too
                cell.data_type, cell.number_format = "s", "@"
            if number == 1:
                cell.font = bold
    for column, width in enumerate(widths.values(), start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    sheet.parent.properties.title = NOT_IN_XML.sub(" ", title)


def _is_unanswered(path: Path) -> bool:
    try:
        book = load_workbook(path)
    except (OSError, ValueError, KeyError, zipfile.BadZipFile):
        return False
    header, *rows = list(book.worksheets[0].values) or [()]
    has_answers = any(any(row[_FIRST_OF_THE_SITE:]) for row in rows)
    is_ours = list(header[: len(_QUERIES)]) == list(_QUERIES) and set(book.sheetnames) <= _SHEETS
    return is_ours and not has_answers
