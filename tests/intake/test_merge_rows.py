"""A row for each form, as REDCap exports a study."""

import random

import pytest

from tests.intake.cures import USUAL, case, figures, problems
from tests.intake.helpers import included, read, row_account

MERGE = {"columns": {"subject": "record_id", "pair": "instance"}, "merge_rows": True}
FORMS = """record_id,form,instance,sex,spo2,sao2
1,,,F,,
1,gas,1,,,96
1,gas,2,,,91
1,oximeter,1,,97,
1,oximeter,2,,90,
2,,,M,,
2,oximeter,1,,80,
2,gas,1,,,82
2,oximeter,2,,85,
"""
PAIRS = [("1", 1), ("1", -1), ("2", -2)]


def test_the_case(tmp_path):
    columns = {"subject": "record_id", "pair": "redcap_repeat_instance"}
    intake = read(tmp_path, case("redcap-two-forms/data.csv"), columns=columns, merge_rows=True)
    assert figures(intake) == USUAL
    assert row_account(intake) == {"data": 18, "merged": 18}


@pytest.mark.parametrize("empty", ["", "NA"])
def test_forms_fill_each_other_and_demographics_are_no_sample(tmp_path, empty):
    text = "\n".join(",".join(c or empty for c in row.split(",")) for row in FORMS.splitlines())
    intake = read(tmp_path, text, **MERGE)
    assert included(intake) == PAIRS
    assert list(intake.pairs.row) == [5, 6, 8, 10]
    assert list(intake.pairs.sex) == ["female", "female", "male", "male"]
    assert intake.pairs.fate.iloc[-1] == "missing_reference"
    assert row_account(intake) == {"data": 4, "merged": 5}


def test_the_order_of_the_rows_changes_no_pair(tmp_path):
    header, *rows = FORMS.splitlines()
    for seed in range(5):
        random.Random(seed).shuffle(rows)
        intake = read(tmp_path, "\n".join([header, *rows]), **MERGE)
        assert sorted(included(intake)) == sorted(PAIRS)


def test_a_fault_is_reported_in_the_row_where_it_was_written(tmp_path):
    (problem,) = problems(tmp_path, FORMS.replace("91", "9x"), **MERGE)
    assert (problem.row, problem.column) == (4, "sao2")


@pytest.mark.parametrize("reading", ["82", "83"])
def test_two_readings_are_never_merged(tmp_path, reading):
    (problem,) = problems(tmp_path, f"{FORMS}2,gas,1,,,{reading}\n", **MERGE)
    assert (problem.row, problem.column, problem.value) == (11, "sao2", reading)
    assert "'82' in row 9" in problem


def test_without_a_pair_column_the_cure_names_it(tmp_path):
    found = problems(tmp_path, FORMS, columns={"subject": "record_id"}, merge_rows=True)
    assert "`pair`" in found[0].cure


def test_forms_that_disagree_stop_the_run(tmp_path):
    (problem,) = problems(tmp_path, FORMS.replace("1,gas,2,,", "1,gas,2,M,"), **MERGE)
    assert (problem.row, problem.column) == (4, "sex")


def test_a_subject_with_no_sample_stays_in_the_account(tmp_path):
    pairs = read(tmp_path, FORMS + "3,,,F,,\n", **MERGE).pairs
    assert (pairs.subject.iloc[-1], pairs.fate.iloc[-1]) == ("3", "missing_both")


def test_readings_with_no_instance_are_not_paired_by_guess(tmp_path):
    intake = read(tmp_path, FORMS + "2,gas,,,,70\n2,oximeter,,,71,\n", **MERGE)
    assert included(intake) == PAIRS


def test_events_are_kept_apart(tmp_path):
    text = (
        "record_id,event,instance,sex,spo2,sao2\n1,start,,F,,\n1,a,1,,97,\n1,b,1,,90,\n"
        "1,b,1,,,91\n1,a,1,,,96\n2,a,1,M,80,82\n"
    )
    columns = {"subject": "record_id", "pair": ["event", "instance"]}
    intake = read(tmp_path, text, columns=columns, merge_rows=True)
    assert (included(intake), len(intake.pairs), intake.pairs.sex[0]) == (PAIRS, 3, "female")
