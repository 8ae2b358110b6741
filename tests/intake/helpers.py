"""Builds small synthetic studies on disk and reads them."""

import io

import openpyxl
import pytest
import yaml

from ramgt.errors import InputError
from ramgt.intake import read_intake
from ramgt.study import load_study

PLAIN = "Subject,SpO2,SaO2\n007,97,96.3\n007,88,89.1\nNA,95,95.4\nNA,71,72.5\n"
PLAIN_PAIRS = [("007", 0.7), ("007", -1.1), ("NA", -0.4), ("NA", -1.5)]
LITRES = {"quantity": {"name": "Volume", "unit": "L"}, "margin": 1}


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def study_of(folder, files, **settings):
    """`files` is the content of data.csv, or contents by name; the first is `data` by default."""
    files = files if isinstance(files, dict) else {"data.csv": files}
    text = yaml.safe_dump({"data": next(iter(files), None)} | settings, sort_keys=False)
    write(folder, files | {"study.yaml": text})
    return load_study(folder / "study.yaml")


def read(folder, files, **settings):
    intake = read_intake(study_of(folder, files, **settings))
    assert_accounted_for(intake)
    return intake


def refusal(folder, files, **settings):
    with pytest.raises(InputError) as caught:
        read_intake(study_of(folder, files, **settings))
    return str(caught.value)


def assert_accounted_for(intake):
    for file in intake.record.files:
        assert sum(count.rows for count in file.rows) == file.rows_read
    for index, comparison in enumerate(intake.record.comparisons if intake.record.files else []):
        own = intake.pairs[intake.pairs.comparison == index]
        assert len(own) == comparison.rows_read
        assert own.fate.value_counts().to_dict() == {c.fate: c.pairs for c in comparison.fates}
        assert ((own.reason == "") == (own.fate == "included")).all()
        assert own.difference[own.fate.isin(["included", "excluded"])].notna().all()


def included(intake):
    pairs = intake.pairs[intake.pairs.fate == "included"]
    return list(zip(pairs.subject, pairs.difference, strict=True))


def row_account(intake, file=0):
    return {count.kind: count.rows for count in intake.record.files[file].rows}


def warnings(intake):
    return {notice.code: notice.message for notice in intake.record.warnings}


def workbook(sheets, change=None):
    """The bytes of an xlsx file, from rows or from rows by sheet name."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Data": sheets}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
