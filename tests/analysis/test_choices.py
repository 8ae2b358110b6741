"""A choice undone gives what the study without that choice gives."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import analysed, readings

PULSE = {"columns": {"device": "PR", "reference": "ECG"}, "margin": 3}


def concerns(study):
    return {one.code: one.message for one in study.first.outcome.concerns}


def undone(study):
    return {one.key: one for one in study.first.choices}


@pytest.fixture
def table():
    """The last two subjects read 6 too low."""
    table = readings(10, 12).assign(Lot=lambda t: np.where(t.index < 96, "A", "B"))
    table.loc[96:, "SpO2"] -= 6
    return table


@pytest.mark.parametrize(
    ("key", "settings", "code"),
    [
        ("only", {"only": {"Lot": "A"}}, "rows_selected"),
        ("not_data", {"not_data": ["B"]}, "depends_on_choice"),
        ("not_data", {"not_data": ["S9", "S10"]}, "depends_on_choice"),
        ("last_row", {"last_row": 97}, "depends_on_choice"),
        ("exclude", {"exclude": [{"row": "98-121", "reason": "Cold"}]}, "depends_on_exclusions"),
    ],
)
def test_dropped_pairs_come_back(tmp_path, table, key, settings, code):
    whole, study = analysed(tmp_path, table).first, analysed(tmp_path, table, **settings)
    [found] = study.first.choices
    assert (found.key, found.pairs, found.status) == (key, 120, "not_met")
    assert found.endpoints == whole.outcome.endpoints
    assert f"{whole.arms:.2f}%, not {study.first.arms:.2f}%" in concerns(study)[code]


def test_rows_that_cannot_be_read_do_not_shield_those_beside_them(tmp_path, table):
    junk = pd.DataFrame({"Subject": ["Mean", "S3", ""], "SpO2": [60, "9o", 80], "SaO2": 85})
    study = analysed(tmp_path, pd.concat([table, junk]), last_row=97)
    assert undone(study)["last_row"].pairs == 120
    assert undone(study)["last_row"].arms == pytest.approx(analysed(tmp_path, table).first.arms)


def test_readings_below_the_last_row_are_mentioned_though_they_change_nothing(tmp_path):
    study = analysed(tmp_path, readings(10, 12), last_row=109)
    assert not concerns(study)
    assert [one.numbers for one in study.results.warnings] == [{"rows": 12}]


def test_a_summary_row_is_no_pair_to_put_back(tmp_path):
    mean = pd.DataFrame({"Subject": ["Mean"], "SpO2": [70], "SaO2": [90]})
    study = analysed(tmp_path, pd.concat([readings(), mean]), not_data=["Mean"])
    assert (undone(study)["not_data"].pairs, concerns(study)) == (120, {})


def test_a_code_for_no_reading_is_a_choice_if_it_could_be_a_reading(tmp_path):
    table = readings(10, 24)
    table.loc[::30, "SpO2"] = 55
    table.loc[1, "SpO2"] = 127
    study = analysed(tmp_path, table, missing=[55, 127])
    assert "8 pairs in which 55 was taken for no reading" in concerns(study)["depends_on_choice"]
    assert not analysed(tmp_path, table[table["SpO2"] != 55], missing=[127]).first.choices


def test_a_narrow_range_is_a_choice_and_the_usual_one_is_not(tmp_path):
    table = readings(10, 24)
    table.loc[table["SaO2"] < 80, "SpO2"] -= 6
    table.loc[0, "SaO2"] = 60
    study = analysed(tmp_path, table, range=[80, 100])
    assert (undone(study)["range"].pairs, undone(study)["range"].status) == (239, "not_met")
    assert not analysed(tmp_path, table, range=[70, 100]).first.choices


def test_the_rule_for_runs_is_undone(tmp_path):
    table = readings(10, 12).assign(Run2=lambda t: t["SaO2"])
    table.loc[::6, "Run2"] += 3
    table.loc[::6, "SpO2"] -= 7
    keys = {"columns": {"reference": ["SaO2", "Run2"]}, "side_by_side": "runs"}
    study = analysed(tmp_path, table, repeat_runs=True, **keys)
    errors = table["SpO2"] - (table["SaO2"] + table["Run2"]) / 2
    assert undone(study)["repeat_runs"].arms == pytest.approx(np.sqrt((errors**2).mean()))
    assert "depends_on_choice" in concerns(study)


def test_a_condition_is_held_to_the_standards_margin_too(tmp_path):
    parts = [readings().assign(Test="still"), readings(seed=2, bias=-3).assign(Test="motion")]
    conditions = {"column": "Test", "margins": {"motion": 5}}
    study = analysed(tmp_path, pd.concat(parts), conditions=conditions, standard="fda-2013")
    assert study.first.outcome.status == "met"
    assert "would fail: Arms (motion)" in concerns(study)["depends_on_choice"]
    assert not analysed(tmp_path, pd.concat(parts), conditions=conditions).first.choices


def test_choices_that_are_harmless_alone_are_undone_together(tmp_path):
    table = readings(16, 12, sd_between=0.2).assign(Note="")
    table.loc[:83:12, "SpO2"] -= 10
    table.loc[:83:12, "Note"] = "Odd"
    table.loc[96::12, "SpO2"] -= 10
    exclude = [{"row": list(range(98, 194, 12)), "reason": "Odd"}]
    study = analysed(tmp_path, table, not_data=["Odd"], exclude=exclude)
    statuses = {key: one.status for key, one in undone(study).items()}
    assert statuses == {"exclude": "met", "not_data": "met", "all": "not_met"}
    assert "choices undone together" in concerns(study)["depends_on_choice"]


@pytest.mark.parametrize("only", [{"Sample type": "A"}, {"Parameter": "A"}, {"Kind": "Arterial"}])
def test_selecting_arterial_blood_or_a_parameter_is_no_choice(tmp_path, table, only):
    [(column, value)] = only.items()
    table[column] = table.pop("Lot").replace("A", value)
    assert not analysed(tmp_path, table, only=only).first.choices


def test_a_good_column_that_is_not_analysed_is_mentioned_and_is_no_concern(tmp_path):
    table = readings().assign(**{"SpO2 spare": readings()["SaO2"].round() + readings().index % 3})
    table["SpO2 quality"], table["Finger temp"] = 90, 88
    study = analysed(tmp_path, table, columns={"device": "SpO2"})
    [warning] = [one for one in study.results.warnings if one.code == "devices_not_analysed"]
    assert warning.message.startswith("Column 'SpO2 spare' looks like")
    assert (undone(study)["columns.device"].status, concerns(study)) == ("met", {})


def test_a_pulse_rates_range_is_undone(tmp_path):
    table = readings().assign(ECG=lambda t: 60 + t.index % 12 * 7 + t.index // 12)
    table["PR"] = table["ECG"] + np.random.RandomState(1).randint(-2, 3, 120)
    table.loc[table["ECG"] > 120, "PR"] -= 20
    study = analysed(tmp_path, table, pulse_rate=PULSE | {"range": [60, 120]})
    assert "Arms of pulse rate" in concerns(study)["depends_on_choice"]
