"""Every claim goes through `judge`, so what is written for one holds for all."""

import numpy as np
import pandas as pd
import pytest
import yaml

from ramgt.analysis import judge
from ramgt.analysis.criteria import Criterion, Observed
from ramgt.documents import Notice, Rank
from ramgt.report.banner import banner
from ramgt.study.measurands import measurand_called, shipped_measurands, specimens
from tests.helpers import analysed, by_subject, readings

PULSE = {"columns": {"device": "PR", "reference": "ECG"}, "margin": 3}


def concerns(study):
    return {one.code: one.message for one in study.first.outcome.concerns}


def with_pulse(table, seed=3):
    random = np.random.RandomState(seed)
    ecg = random.randint(50, 120, len(table))
    return table.assign(ECG=ecg, PR=ecg + random.randint(-2, 3, len(table)))


def two_conditions():
    parts = [readings(12).assign(Test="still"), readings(12, seed=2).assign(Test="motion")]
    return with_pulse(pd.concat(parts, ignore_index=True))


def largest_error(claim):
    def measure(found):
        return Observed([np.abs(found.sample.differences).max()])

    yield Criterion("largest_error", "Largest error", measure, {"below": 6}, claim.unit)


def test_a_new_endpoint_is_judged_under_each_condition_and_with_exclusions_put_back(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(judge, "ENDPOINTS", [*judge.ENDPOINTS, largest_error])
    table = two_conditions()
    table.loc[200, "SpO2"] = table.loc[200, "SaO2"] + 9
    exclude = [{"row": 202, "reason": "Artefact"}]
    study = analysed(tmp_path, table, conditions="Test", exclude=exclude)
    errors = (table["SpO2"] - table["SaO2"]).abs()

    def limits(endpoints):
        return {one.code: one.limit for one in endpoints if one.code.startswith("largest")}

    kept = errors.drop(200).groupby(table["Test"]).max()
    assert limits(study.first.outcome.endpoints) == pytest.approx(
        {"largest_error": kept["still"], "largest_error:motion": kept["motion"]}
    )
    assert limits(study.first.put_back.endpoints)["largest_error:motion"] == pytest.approx(9)
    assert study.first.outcome.status == "met"
    assert "Largest error (motion)" in concerns(study)["depends_on_exclusions"]


def test_a_new_check_is_made_of_every_claim(tmp_path, monkeypatch):
    def counted(found):
        yield Notice(code="counted", rank=Rank.DATA, message=f"It has {len(found.sample)} pairs.")

    monkeypatch.setattr(judge, "CHECKS", [counted])
    found = analysed(tmp_path, two_conditions()[:-4], conditions="Test", pulse_rate=PULSE).first
    assert [(one.code, one.message) for one in found.outcome.concerns] == [
        ("counted", "It has 144 pairs."),
        ("condition_counted", "Condition “motion”: it has 140 pairs."),
        ("pulse_counted", "Pulse rate (still): it has 144 pairs."),
        ("pulse_counted", "Pulse rate (motion): it has 140 pairs."),
    ]


def test_pairs_put_back_fill_an_empty_band(tmp_path):
    table = readings(12, 24).assign(Low=lambda t: np.where(t["SaO2"] < 80, "yes", "no"))
    exclude = [{"where": {"Low": "yes"}, "reason": "Unsteady"}]
    found = analysed(tmp_path, table, range=[70, 100], exclude=exclude).first
    assert "70 to <80" in found.outcome.endpoints[0].note
    whole = analysed(tmp_path, table, range=[70, 100]).first
    assert found.put_back.endpoints == whole.outcome.endpoints


def test_excluded_pulse_rates_are_put_back_too(tmp_path):
    table = with_pulse(readings())
    table.loc[table["Subject"] == "S2", "PR"] += 12
    exclude = [{"subject": "S2", "reason": "Restless"}]
    study = analysed(tmp_path, table, pulse_rate=PULSE, exclude=exclude)
    assert "Arms of pulse rate" in concerns(study)["depends_on_exclusions"]


def test_a_condition_and_a_pulse_rate_get_the_whole_analysis(tmp_path):
    table = two_conditions()
    table["Site"] = by_subject(table, ["A", "B"] * 6)
    table.loc[(table["Site"] == "A") & (table["Test"] == "motion"), ["SpO2", "PR"]] += 2
    keys = {"poolability": ["Site"]}
    study = analysed(tmp_path, table, conditions="Test", pulse_rate=PULSE, **keys)
    assert {"condition_not_poolable", "pulse_not_poolable"} <= concerns(study).keys()
    motion, rows = study.first.conditions[1], table[table["Test"] == "motion"]
    alone = analysed(tmp_path, rows, **keys).first
    assert (motion.checks, motion.poolability) == (alone.robustness.checks, alone.poolability)
    bands = study.results.pulse_rate[1].accuracy[:-1]
    assert [one.pairs for one in bands] == (rows["ECG"] // 10).value_counts().sort_index().tolist()


def test_two_criteria_with_one_label_are_told_apart(tmp_path):
    criteria = [
        {"label": "Size", "measure": "subjects", "at_least": 40},
        {"label": "Size", "measure": "pairs", "at_least": 100},
    ]
    profile = {"name": "own", "title": "Own", "criteria": criteria}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(profile))
    [said] = banner(analysed(tmp_path, readings(), standard="own.yaml").results).findings
    assert said.text == "Size: 10 (required: at least 40)."


@pytest.mark.parametrize("name", ["SpO₂", "Oxygen saturation", "SaO2", "arterial saturation"])
def test_what_names_a_saturation_suggests_one_as_a_heading_too(name):
    assert measurand_called(name, "%").margin == 3
    assert shipped_measurands()["pulse"].is_suggested_by(name)


@pytest.mark.parametrize("name", ["Transferrin saturation", "Colour saturation", "Humidity"])
def test_another_percentage_has_no_margin_or_bands(name):
    found = measurand_called(name, "%")
    assert (found.margin, found.bands_for((0, 100)).edges) == (None, ())


@pytest.mark.parametrize(
    ("heading", "value", "is_arterial"),
    [
        ("Sample type", "A", True),
        ("Kind", "Art.", True),
        ("Source", "ABG", True),
        ("Sensor lot", "A", False),
        ("Note", "Artefact", False),
        ("Sample type", "Arterial QC", False),
    ],
)
def test_arterial_blood_is_known_by_heading_and_value(heading, value, is_arterial):
    assert specimens().is_arterial(heading, value) == is_arterial
