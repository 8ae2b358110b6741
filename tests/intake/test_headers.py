"""Headers that are absent, too short, of several rows, or easily confused with data."""

import pytest

from ramgt.intake.findings import Findings
from ramgt.intake.read import open_sources
from tests.intake.cures import USUAL, case, cured, figures, problems
from tests.intake.helpers import (
    PLAIN,
    PLAIN_PAIRS,
    included,
    read,
    refusal,
    study_of,
    workbook,
)

HEADER, BODY = PLAIN.split("\n", 1)
LETTERS = {"subject": "column A", "device": "column B", "reference": "column C"}
R_TABLE = case("row-names-shift/data.txt")["data.txt"].decode()
R_FIGURES = pytest.approx((6, 18, -3.883333, 4.105349), abs=1e-6)
UNQUOTED = R_TABLE.replace('"', "")


def headings(folder, files, **settings):
    return open_sources(study_of(folder, files, **settings), Findings())[0].sheets[0].headings


@pytest.mark.parametrize("delimiter", "\t ,;")
def test_row_names_as_r_writes_them_are_recognised(tmp_path, delimiter):
    intake = read(tmp_path, R_TABLE.replace("\t", delimiter))
    assert figures(intake) == R_FIGURES
    assert "as R writes a table" in " ".join(intake.record.files[0].notes)


@pytest.mark.parametrize(
    "content",
    [
        UNQUOTED,
        UNQUOTED.replace("\t", " "),
        UNQUOTED.replace("Sensor", "Sensor\t"),
        workbook([line.split("\t") for line in UNQUOTED.splitlines()]),
    ],
    ids=["unquoted", "spaces", "saved by a spreadsheet", "workbook"],
)
def test_other_rows_with_a_cell_more_stop_the_run(tmp_path, content):
    assert figures(cured(tmp_path, content)) == R_FIGURES


def test_a_delimiter_at_the_end_of_numbered_rows_may_be_an_empty_last_column(tmp_path):
    text = R_TABLE.replace('"finger"', "")
    assert [problem.settings for problem in problems(tmp_path, text)] == [None]
    assert figures(read(tmp_path, text, extra_cells="row_names")) == R_FIGURES
    assert len(included(read(tmp_path, f"{HEADER}\n1,97,96,\n2,90,91,\n3,80,82,\n"))) == 3


def test_row_names_that_are_words_stop_the_run(tmp_path):
    header, *rows = UNQUOTED.splitlines()
    text = "\n".join([header, *(f"r{row}" for row in rows)])
    assert "`extra_cells: row_names`" in refusal(tmp_path, text)
    assert figures(read(tmp_path, text, extra_cells="row_names")) == R_FIGURES


def test_row_names_cannot_be_ignored_or_left_off_a_row(tmp_path):
    assert figures(cured(tmp_path, R_TABLE, extra_cells="ignore")) == R_FIGURES
    unnamed = R_TABLE + '7\t80\t81\t77\t"finger"\n'
    assert problems(tmp_path, unnamed, extra_cells="row_names")[0].row == 20


def test_an_unheaded_last_column_is_read_where_no_slip_is_possible(tmp_path):
    remarks = BODY.replace("\n", ",steady\n")
    assert included(read(tmp_path, f"{HEADER}\n{remarks}")) == PLAIN_PAIRS
    text = f"{HEADER},Pulse\n" + BODY.replace("\n", ",70,steady\n")
    assert "`extra_cells: ignore`" in refusal(tmp_path, text)
    assert included(read(tmp_path, text, extra_cells="ignore")) == PLAIN_PAIRS


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        BODY.replace(",", ";").replace(".", ","),
        BODY.replace(",", " "),
        BODY.replace("96.3", "96.3,ref"),
        workbook([line.split(",") for line in BODY.splitlines()]),
    ],
    ids=["commas", "semicolons", "spaces", "a remark like a heading", "workbook"],
)
def test_a_first_row_of_data_is_not_lost_as_a_header(tmp_path, content):
    assert "`header_row: none`" in refusal(tmp_path, content, columns=LETTERS)
    intake = read(tmp_path, content, columns=LETTERS, header_row="none")
    assert (included(intake), intake.pairs.row[0]) == (PLAIN_PAIRS, 1)


def test_the_case_without_a_header(tmp_path):
    assert figures(cured(tmp_path, case("no-header/data.csv"), columns=LETTERS)) == USUAL
    assert "`header_row: none`" in refusal(tmp_path, case("no-header/data.csv"))


def test_a_note_among_rows_with_no_header_is_not_the_header(tmp_path):
    text = BODY.replace("NA,95", "second,day,begins\nNA,95")
    assert "`header_row: none`" in refusal(tmp_path, text, columns=LETTERS)


def test_a_column_of_decimal_commas_with_no_header_is_not_cut_in_two(tmp_path):
    settings = {"header_row": "none", "subject_from": "row", "columns": {"difference": "column A"}}
    assert "`delimiter`" in refusal(tmp_path, "0,7\n-1,2\n", **settings)
    intake = read(tmp_path, "0,7\n-1,2\n", delimiter="space", **settings)
    assert list(intake.pairs.difference) == [0.7, -1.2]


def test_headings_may_be_numbers(tmp_path):
    named = {"device": "1", "reference": "2"}
    assert included(read(tmp_path, "Subject,1,2\n" + BODY, columns=named)) == PLAIN_PAIRS
    assert "`header_row: 1`" in refusal(tmp_path, "Who,1,2\n" + BODY, columns=LETTERS)
    assert (
        included(read(tmp_path, "Who,1,2\n" + BODY, columns=LETTERS, header_row=1)) == PLAIN_PAIRS
    )


@pytest.mark.parametrize("extra", ["", "7,AA,first,NA\n", "7,CC,1,90\n"])
def test_a_row_that_holds_a_methods_name_is_not_the_header(tmp_path, extra):
    text = case("long-unusual-headings/data.csv")["data.csv"].decode() + extra
    found = headings(tmp_path, text, columns={"device": ["AA", "CC"], "reference": "BB"})
    assert found == ["Subject", "Observer", "Replicate", "Score"]


RUNS = "Subject,SpO2,SaO2,\n,,Run 1,Run 2\nA,97,96,96.4\nB,90,91,92\n"
RUN_HEADINGS = ["Subject", "SpO2", "SaO2 Run 1", "SaO2 Run 2"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (case("two-row-header-runs/data.xlsx"), RUN_HEADINGS),
        (RUNS, RUN_HEADINGS),
        (RUNS.replace("SaO2,", "SaO2,SaO2"), RUN_HEADINGS),
        (RUNS.replace("\n,,", "\nSubject,SpO2,"), RUN_HEADINGS),
        (RUNS.replace("Run ", ""), ["Subject", "SpO2", "SaO2 1", "SaO2 2"]),
    ],
    ids=["merged", "text", "repeated across", "repeated down", "numbered"],
)
@pytest.mark.parametrize("missing", [[], ["Run 1"]])
def test_a_header_of_two_rows_is_never_read_by_its_first_alone(
    tmp_path, content, expected, missing
):
    (problem,) = problems(tmp_path, content, missing=missing)
    assert problem.settings == {"header_row": [1, 2]}
    assert headings(tmp_path, content, **problem.settings) == expected


def test_a_cell_under_a_joined_heading_keeps_its_place(tmp_path):
    settings = {"header_row": [2, 3], "columns": {"reference": "SaO2 Run 2"}}
    assert included(read(tmp_path, "Title\n" + RUNS, **settings)) == [("A", 0.6), ("B", -2)]
    (problem,) = problems(tmp_path, "Title\n" + RUNS.replace("92", "9x"), **settings)
    assert (problem.row, problem.column, problem.value) == (5, "SaO2 Run 2", "9x")


def test_only_merged_cells_spread_where_a_header_has_some(tmp_path):
    rows = [[None, "Ear", None, None], ["Subject", "L", "R", "SaO2"], ["A", 1, 2, 3]]
    book = workbook(rows, lambda sheet: sheet.merge_cells("B1:C1"))
    assert headings(tmp_path, book, header_row=[1, 2]) == ["Subject", "Ear L", "Ear R", "SaO2"]


def test_a_header_of_three_rows(tmp_path):
    text = ",Ear,,,Lab\n,L,,R,\nid,a,b,a,c\n1,2,3,4,5\n"
    expected = ["id", "Ear L a", "Ear L b", "Ear R a", "Lab c"]
    assert headings(tmp_path, text, header_row=[1, 2, 3]) == expected


def test_a_second_row_of_words_is_offered_as_part_of_the_header(tmp_path):
    assert included(cured(tmp_path, f"{HEADER}\n,finger,arterial\n{BODY}")) == PLAIN_PAIRS


def test_a_row_of_readings_is_not_swallowed_by_the_header(tmp_path):
    assert included(cured(tmp_path, PLAIN, header_row=[1, 2], columns=LETTERS)) == PLAIN_PAIRS


@pytest.mark.parametrize("rows", [0, [2, 1], [1, 3], [], "top", 10_001, 1.5])
def test_header_rows_that_make_no_sense(tmp_path, rows):
    with pytest.raises(ValueError, match=r"header_row.*\[1, 2\]"):
        study_of(tmp_path, PLAIN, header_row=rows)


def test_the_cures_of_rows_that_are_not_data(tmp_path):
    assert included(cured(tmp_path, PLAIN + "Mean,87.75,88.3\n")) == PLAIN_PAIRS
    text = "Subject,Age,SpO2,SaO2\n1,30,97,96\n2,30,97,95\nSubject,SpO2\n9,90,91,92\n"
    assert included(cured(tmp_path, text)) == [("1", 1), ("2", 2)]


def test_a_joined_tables_cure_is_not_offered_for_the_top_level(tmp_path):
    files = {"data.csv": PLAIN, "b.csv": "7,30\n8,40\n"}
    (problem,) = problems(
        tmp_path, files, join=[{"data": "b.csv", "keys": {"Subject": "column A"}}]
    )
    assert (problem.file, problem.row, problem.settings) == ("b.csv", 1, None)


def test_doubled_headings_are_told_apart_by_the_row_above(tmp_path):
    text = ",left,right,\nSubject,SpO2,SpO2,SaO2\nA,97,98,96\nB,90,90,92\n"
    (problem,) = problems(tmp_path, text, columns={"device": "SpO2"})
    named = {"device": "right SpO2", "reference": "column D"}
    intake = read(tmp_path, text, columns=named, **problem.settings)
    assert included(intake) == [("A", 2), ("B", -2)]
