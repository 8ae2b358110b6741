"""One small table, read from each kind of file that a lab sends."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
import pyreadstat

from ramgt.audit.qualification.raw_file import read_files
from ramgt.audit.qualification.requirements import Check, Requirement, equal

_FROZEN = Path(__file__).with_name("files")
"""Copies of the fixtures that tests/intake/fixtures/make.py writes."""
_HEADER = ["Subject", "SpO2", "SaO2"]
_ROWS = [("007", 97, 96.3), ("007", 57, 58), ("012", 88, 90.1), ("012", None, 80)]
_EXPECTED = "007: 97 / 96.3; 007: 57 / 58; 012: 88 / 90.1; 012: missing_device"
_STATEMENT = "Each id keeps its zeros, each reading its value, and the missing reading is counted."

_OFFICE = "http://schemas.openxmlformats.org"
_RELATION = f"{_OFFICE}/officeDocument/2006/relationships"


def file_format_requirements() -> list[Requirement]:
    return [
        Requirement(
            "Workbooks",
            _STATEMENT,
            "A synthetic table of four rows. The .xlsx file is written here as XML. The other two "
            "were written by xlwt and odfpy, with a title, a second sheet, merged ids, readings "
            "formatted as per cent and an error cell.",
            [
                _check("Excel, .xlsx", "xlsx", _workbook),
                _check("Excel 97, .xls", "xls"),
                _check("OpenDocument, .ods", "ods"),
            ],
        ),
        Requirement(
            "Files of SAS, SPSS and Stata",
            _STATEMENT,
            "The same table. The .sas7bdat file was written by R's haven, and the others are "
            "written here by pyreadstat. None was written by SAS, SPSS or Stata itself.",
            [
                _check("SAS, .sas7bdat", "sas7bdat"),
                _check("SAS XPORT 5", "xpt", partial(_written, "xport", file_format_version=5)),
                _check("SAS XPORT 8", "xpt", partial(_written, "xport", file_format_version=8)),
                _check("SPSS, .sav", "sav", partial(_written, "sav")),
                _check("Stata, .dta", "dta", partial(_written, "dta")),
            ],
        ),
    ]


def _check(name: str, ending: str, write: Callable[[], bytes] | None = None) -> Check:
    file = f"synthetic.{ending}"

    def pairs() -> str:
        content = write() if write else (_FROZEN / file).read_bytes()
        found = read_files({file: content}, f"synthetic: true\ndata: {file}\n")
        return "; ".join(
            f"{one['subject']}: "
            + (one["fate"] if one["reason"] else f"{one['device']:.14g} / {one['reference']:.14g}")
            for one in found.to_dict("records")
        )

    return equal(name, _EXPECTED, pairs)


def _written(kind: str, **options: int) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "table")
        write = getattr(pyreadstat, f"write_{kind}")
        write(pd.DataFrame(_ROWS, columns=_HEADER), str(path), **options)
        return path.read_bytes()


def _workbook() -> bytes:
    def cell(value: object) -> str:
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        return "<c/>" if value is None else f"<c><v>{value}</v></c>"

    def link(kind: str, target: str) -> str:
        return (
            f'<Relationships xmlns="{_OFFICE}/package/2006/relationships">'
            f'<Relationship Id="one" Type="{_RELATION}/{kind}" Target="{target}"/></Relationships>'
        )

    space = f'xmlns="{_OFFICE}/spreadsheetml/2006/main" xmlns:r="{_RELATION}"'
    rows = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in [_HEADER, *_ROWS])
    sheets = '<sheets><sheet name="Synthetic" sheetId="1" r:id="one"/></sheets>'
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_OFFICE}/package/2006/content-types"/>',
        "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
        "xl/workbook.xml": f"<workbook {space}>{sheets}</workbook>",
        "xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
        "xl/worksheets/sheet1.xml": f"<worksheet {space}><sheetData>{rows}</sheetData></worksheet>",
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()
