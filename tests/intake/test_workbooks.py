"""Workbooks and SAS data. The files in fixtures/ are synthetic, and written by its make.py."""

from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from ramgt.intake import limits
from tests.intake.helpers import included, read, refusal, warnings, workbook

HEADER = ["Subject", "SpO2", "SaO2"]
ROWS = [HEADER, [1, 97, 96.3], [1, 57, 58], [2, 88, 90.1]]
PAIRS = [("1", 0.7), ("1", -1), ("2", -2.1)]
FIXTURE_PAIRS = [("007", 0.7), ("007", -1), ("012", -2.1)]


@pytest.mark.parametrize("ending", ["xls", "ods", "sas7bdat"])
def test_formats_are_told_by_content_and_read_as_shown(tmp_path, ending):
    content = (Path(__file__).parent / "fixtures" / f"synthetic.{ending}").read_bytes()
    intake = read(tmp_path, {"misnamed.csv": content})
    assert included(intake) == FIXTURE_PAIRS
    assert intake.pairs.fate.iloc[-1] == "missing_device"
    assert intake.pairs.row.iloc[0] == (1 if ending == "sas7bdat" else 4)


@pytest.mark.parametrize("version", [5, 8])
def test_sas_transport(tmp_path, version):
    frame = pd.DataFrame(
        {"USUBJID": [7, 7, 12, 12], "SPO2": [0.97, 0.57, 0.88, None], "SAO2": [96.3, 58, 90.1, 80]}
    )
    path, formats = tmp_path / "made.xpt", {"USUBJID": "Z3.", "SPO2": "PERCENT8."}
    pyreadstat.write_xport(frame, path, file_format_version=version, variable_format=formats)
    assert included(read(tmp_path, {"a.xpt": path.read_bytes()})) == FIXTURE_PAIRS
    assert "cut short" in refusal(tmp_path, {"a.xpt": path.read_bytes()[:-30]})


def test_a_whole_number_is_an_id_without_a_point(tmp_path):
    intake = read(tmp_path, workbook([*ROWS, ["2", "90%", " 91,5"]]))
    assert included(intake) == [*PAIRS, ("2", -1.5)]
    assert set(intake.pairs.sheet) == {"Data"}


def test_per_cent_and_leading_zero_formats(tmp_path):
    def formats(sheet):
        for row in (2, 3, 4):
            sheet.cell(row, 1).number_format = "000"
            sheet.cell(row, 2).number_format = "0.0%"
            sheet.cell(row, 3).number_format = '0.0"%"'

    rows = [HEADER, [7, 0.97, 96.3], [7, 0.57, 58], [12, 0.88, 90.1]]
    assert included(read(tmp_path, workbook(rows, formats))) == FIXTURE_PAIRS


def test_merged_ids_span_their_rows_and_merged_readings_count_once(tmp_path):
    def merge(sheet):
        sheet.merge_cells("A2:A3")
        sheet.merge_cells("B4:B5")

    intake = read(tmp_path, workbook([*ROWS, [2, None, 80]], merge))
    assert included(intake) == PAIRS
    assert "row 4" in warnings(intake)["merged_readings"]


def test_failed_formulas_are_not_taken_for_empty_cells(tmp_path):
    extra = [[2, "#DIV/0!", 80], [2, "#N/A", 80], ["#REF!", 90, 91]]
    message = refusal(tmp_path, workbook(ROWS + extra))
    assert "sheet 'Data', row 5, column 'SpO2': '#DIV/0!' is not a number" in message
    assert "row 6" not in message
    assert "'#REF!' is a failed formula" in message


def test_hidden_rows_are_read_and_noted(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    intake = read(tmp_path, workbook(ROWS, hide))
    assert included(intake) == PAIRS
    assert "Hidden rows were read like any other: row 3." in intake.record.files[0].notes


def test_the_sheet_is_found_or_named(tmp_path):
    others = {"Notes": [["Synthetic"]], "Results": [["Subject", "Bias"], [1, 0.2]]}
    assert included(read(tmp_path, workbook(others | {"Raw": ROWS}))) == PAIRS
    two = workbook({"Day 1": ROWS, "Day 2": [HEADER, [3, 90, 91], [4, 90, 92]]})
    assert "sheet 'Day 1' or 'Day 2'" in refusal(tmp_path, two)
    assert included(read(tmp_path, two, sheet="day 2")) == [("3", -1), ("4", -2)]
    assert len(included(read(tmp_path, two, sheet=["Day 1", "Day 2"]))) == 5
    assert "Did you mean 'Day 1'?" in refusal(tmp_path, two, sheet="Dya 1")


def test_a_sheet_for_each_subject_with_demographics_on_another(tmp_path):
    sheets = {
        "People": [["Subject", "Sex"], ["A", "F"], ["B", "M"]],
        "A": [HEADER[1:], [97, 96]],
        "B": [HEADER[1:], [90, 92]],
    }
    join = [{"data": "a.xlsx", "keys": "Subject"}]
    intake = read(tmp_path, {"a.xlsx": workbook(sheets)}, subject_from="sheet", join=join)
    assert included(intake) == [("A", 1), ("B", -2)]
    assert list(intake.pairs.sex) == ["female", "male"]


def test_a_far_stray_cell_is_refused_before_the_sheet_is_built(tmp_path):
    def stray(sheet):
        sheet["XFD1000000"] = 1

    assert "cells is beyond the limit" in refusal(tmp_path, workbook(ROWS, stray))


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "bytes unpacked is beyond the limit" in refusal(tmp_path, workbook(ROWS))
