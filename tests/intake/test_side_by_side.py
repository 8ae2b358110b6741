"""Replicates, and repeat runs, in the columns of one row."""

import pytest

from tests.intake.cures import problems
from tests.intake.helpers import included, read, refusal, warnings

REPLICATES = "Subject,SpO2 1,SpO2 2,SaO2 1,SaO2 2\nA,97,88,96.5,89\nB,95,,94,80\n"
RUNS = "Subject,SpO2,SaO2 a,SaO2 b,SaO2 c\nA,97,96,96.4,\nA,90,88,90,\nB,80,81,81.2,84\nB,75,,74,\n"


def test_replicates_keep_their_order_and_their_columns(tmp_path):
    intake = read(tmp_path, REPLICATES, side_by_side="replicates")
    names = ["subject", "row", "sample", "device_column", "reference_column", "fate"]
    assert intake.pairs[names].to_numpy().tolist() == [
        ["A", 2, "1", "SpO2 1", "SaO2 1", "included"],
        ["A", 2, "2", "SpO2 2", "SaO2 2", "included"],
        ["B", 3, "1", "SpO2 1", "SaO2 1", "included"],
        ["B", 3, "2", "SpO2 2", "SaO2 2", "missing_device"],
    ]
    assert included(intake) == [("A", 0.5), ("A", -1), ("B", 1)]
    (comparison,) = intake.record.comparisons
    assert (comparison.device, comparison.reference) == ("SpO2", "SaO2")


@pytest.mark.parametrize(
    ("text", "kind", "row", "column"),
    [
        (REPLICATES.replace("80", "8o"), "replicates", 3, "SaO2 2"),
        (RUNS.replace("81.2", "8o"), "runs", 4, "SaO2 b"),
    ],
)
def test_a_faulty_cell_is_named_by_its_own_column(tmp_path, text, kind, row, column):
    (problem,) = problems(tmp_path, text, side_by_side=kind)
    assert (problem.row, problem.column, problem.value) == (row, column, "8o")
    text += "C,90,90,91,91\n"
    intake = read(tmp_path, text, side_by_side=kind, exclude=[{"row": row, "reason": "Smudged"}])
    assert list(intake.pairs.fate).count("excluded_invalid") == 1


@pytest.mark.parametrize("header", ["SaO2 2,SaO2 1", "SaO2 1,Other"])
def test_replicates_that_do_not_pair_off_stop_the_run(tmp_path, header):
    text = REPLICATES.replace("SaO2 1,SaO2 2", header)
    assert "do not pair off" in refusal(tmp_path, text, side_by_side="replicates")


def test_replicates_split_by_device_id_and_each_row_is_a_series(tmp_path):
    text = (
        "Subject,Model,SpO2 1,SpO2 2,SpO2 3,SaO2 1,SaO2 2,SaO2 3\n"
        "A,X,90,91,92,90,95,91\nA,Y,80,81,82,80,80,80\nB,X,70,71,72,70,70,70\nB,Y,99,99,99,98,98,98\n"
    )
    settings = {"columns": {"device_id": "Model"}, "unstable_plateaus": True}
    pairs = read(tmp_path, text, side_by_side="replicates", **settings).pairs
    assert list(pairs.device[pairs.comparison == 0]) == [90, 91, 92, 70, 71, 72]
    assert list(pairs.device[pairs.fate == "unstable"]) == [91]


def test_runs_follow_the_labs_rule(tmp_path):
    intake = read(tmp_path, RUNS, side_by_side="runs", repeat_runs=True)
    assert list(intake.pairs.fate) == ["included", "runs_disagree", "included", "included"]
    assert included(intake) == [("A", 0.8), ("B", -1.1), ("B", 1)]
    assert "mean: row 4 of column 'SaO2 c'." in " ".join(intake.record.files[0].notes)
    assert "data.csv, row 5" in warnings(intake)["single_runs"]
    assert intake.pairs.reference_column[0] == "SaO2 a + SaO2 b + SaO2 c"


def test_without_the_rule_all_runs_are_averaged(tmp_path):
    intake = read(tmp_path, RUNS, side_by_side="runs")
    assert list(intake.pairs.reference) == pytest.approx([96.2, 89, 246.2 / 3, 74])
    assert "not checked" in " ".join(intake.record.files[0].notes)


def test_runs_in_a_joined_table_with_unstable_plateaus(tmp_path):
    files = {
        "data.csv": "Subject,Sample,SpO2\nA,1,90\nA,2,91\nA,3,92\nB,1,80\n",
        "gas.csv": "Subject,Sample,SaO2 1,SaO2 2\nB,1,80,81\nA,3,90,91\nA,2,95,96\nA,1,90,90\n",
    }
    join = [{"data": "gas.csv", "keys": ["Subject", "Sample"]}]
    intake = read(tmp_path, files, join=join, side_by_side="runs", unstable_plateaus=True)
    assert included(intake) == [("A", 0), ("A", 1.5), ("B", -0.5)]


def test_several_references_need_the_key(tmp_path):
    assert "side_by_side" in refusal(tmp_path, RUNS, columns={"reference": ["SaO2 a", "SaO2 b"]})
    assert "two or more" in refusal(
        tmp_path, RUNS, columns={"reference": "SaO2 a"}, side_by_side="runs"
    )


def test_a_run_that_goes_unused_is_noticed(tmp_path):
    intake = read(tmp_path, RUNS, columns={"reference": "SaO2 a"})
    assert "'SaO2 b'" in warnings(intake)["reference_runs_unused"]
