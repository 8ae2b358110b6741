from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ramgt.errors import InputError
from tests.helpers import analysed, readings

CASE = Path(__file__).parents[1] / "cases" / "verdicts" / "fails-under-motion" / "data.csv"


def endpoints(comparison):
    return {one.code: one for one in comparison.outcome.endpoints}


def concerns(comparison):
    return {one.code: one.message for one in comparison.outcome.concerns}


@pytest.fixture
def table():
    """Motion comes first in the data, and has more pairs."""
    parts = [readings(pairs=15, seed=2).assign(Test="Motion"), readings().assign(Test="Rest")]
    return pd.concat(parts, ignore_index=True)


def test_a_failure_under_motion_is_not_hidden_by_pooling(tmp_path):
    data = pd.read_csv(CASE)
    assert analysed(tmp_path, data).first.equivalent, "pooled, it passes"
    found = analysed(tmp_path, data, conditions={"column": "Motion", "margins": {"motion": 3.5}})
    still, motion = found.first.outcome.endpoints
    assert (still.label, still.bound, still.status) == ("Arms (still)", 3, "met")
    assert (motion.label, motion.bound, motion.status) == ("Arms (motion)", 3.5, "not_met")
    assert [still.estimate, motion.estimate] == pytest.approx([1.804005, 3.774437], abs=1e-6)
    assert (found.first.outcome.status, found.first.arms) == ("not_met", still.estimate)


@pytest.mark.parametrize("test", ["generalized", "robust"])
def test_each_condition_gets_what_it_would_as_a_study_of_its_own(tmp_path, table, test):
    table.loc[[3, 40, 170], "SpO2"] = None
    common = {"test": test, "exclude": [{"subject": "S2", "reason": "Probe off"}]}
    found = analysed(
        tmp_path, table, conditions={"column": "Test", "margins": {"motion": 2}}, **common
    )
    assert [one.condition for one in found.first.conditions] == ["Rest", "Motion"]
    for one in found.first.conditions:
        own = table[table["Test"] == one.condition]
        alone = analysed(tmp_path, own, margin=one.margin, **common).first
        assert (one.test, one.accuracy, one.missing) == (
            alone.tests[test],
            alone.accuracy,
            alone.missing,
        )
        assert one.exclusions_restored == alone.robustness.exclusions_restored
        if one.is_main:
            for name in ("tests", "model", "robustness", "missing", "by_subject", "excluded"):
                assert getattr(found.first, name) == getattr(alone, name), name


@pytest.mark.parametrize(
    ("keys", "main", "margins"),
    [
        ({}, "Rest", [3, 3]),
        ({"main": "MOTION"}, "Motion", [3, 3]),
        ({"margins": {"rest": 2}}, "Motion", [3, 2]),
        ({"margins": {"rest": 2}, "main": "rest"}, "Rest", [2, 3]),
    ],
)
def test_the_main_condition_and_each_margin(tmp_path, table, keys, main, margins):
    found = analysed(tmp_path, table, conditions={"column": "Test", **keys})
    assert found.first.conditions[0].condition == main
    assert [one.bound for one in found.first.outcome.endpoints] == margins
    assert found.results.margin == margins[0]


def test_an_empty_cell_stops_the_run_unless_it_has_a_meaning(tmp_path, table):
    table["Test"] = table["Test"].replace("Rest", "")
    with pytest.raises(InputError, match=r"row 152, column 'Test': the cell is empty.*`blank`"):
        analysed(tmp_path, table, conditions="Test")
    found = analysed(tmp_path, table, conditions={"column": "Test", "blank": "still"})
    assert [(one.condition, one.pairs) for one in found.first.conditions] == [
        ("still", 120),
        ("Motion", 150),
    ]


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"column": "Test", "margins": {"moton": 9}}, "no row has the condition 'moton'. Did you"),
        ({"column": "Tset"}, "there is no column 'Tset'"),
        ({"column": "Row"}, "at most 12"),
        ({"column": "Odd", "main": "once"}, "fewer than two subjects have a pair"),
    ],
)
def test_mistakes_stop_the_run(tmp_path, table, conditions, message):
    table = table.assign(Row=table.index, Odd=np.where(table.index, "often", "once"))
    with pytest.raises(InputError, match=message):
        analysed(tmp_path, table, conditions=conditions)


@pytest.mark.parametrize(
    ("unread", "why"),
    [("SaO2 > 0", "no pairs"), ("Subject != 'S1'", "too few"), ("SaO2 < 80", "70 to <80")],
)
def test_a_condition_that_the_device_did_not_read_is_not_met(tmp_path, table, unread, why):
    table.loc[table.eval(f"Test == 'Motion' and {unread}"), "SpO2"] = None
    found = analysed(tmp_path, table, conditions="Test", range=[70, 100]).first
    endpoint = endpoints(found)["arms_under:Motion"]
    assert (found.outcome.status, endpoint.status) == ("incomplete", "cannot_be_assessed")
    assert why in endpoint.note


def test_concerns_are_raised_within_a_condition(tmp_path, table):
    table["MST"] = np.where(table["Subject"].isin(["S1", "S2"]), 9, 2)
    is_motion = table["Test"] == "Motion"
    table.loc[is_motion & (table["SaO2"] < 80), "SpO2"] += 3.3
    table.loc[is_motion & (table["MST"] == 9), "SpO2"] = None
    found = concerns(analysed(tmp_path, table, conditions="Test").first)
    assert "30 of 150 samples" in found["condition_missing_readings"]
    assert "MST 8–10" in found["condition_without_cohort"]
    assert found["condition_decade_above_margin"].startswith("Condition “Motion”: Arms is")
    assert "missing_readings" not in found
