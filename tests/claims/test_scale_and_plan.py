"""The log scale, the planned study file, and the stage that each key reruns."""

import hashlib
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from ramgt.archive.inputs import gather, load_stored
from ramgt.errors import InputError
from ramgt.pipeline.stage_keys import stage_keys
from ramgt.resources import resource
from ramgt.study.planned import departures
from tests.helpers import analysed, analysed_file, readings

CASE = Path(__file__).parents[1] / "cases" / "files" / "ratio-scale"
HORMONE = {"quantity": {"name": "Hormone", "unit": "IU/L"}, "margin": 0.15}


def test_the_log_scale_is_the_analysis_of_the_logarithms(tmp_path):
    found = analysed_file(CASE / "study.yaml").first
    assert (found.subjects, found.pairs) == (6, 18)
    assert [found.bias, found.arms] == pytest.approx([0.032551, 0.099124], abs=1e-6)
    table = pd.read_csv(CASE / "data.csv")
    ratios = table["Device"] / table["Reference"]
    assert found.ratios.bias == pytest.approx(ratios.prod() ** (1 / 18))
    table[["Device", "Reference"]] = np.log(table[["Device", "Reference"]])
    by_hand = analysed(tmp_path, table, **HORMONE).first
    assert found.ratios.arms_ci == pytest.approx(np.exp(by_hand.tests["generalized"].ci))
    assert found.ratios.limits.low == pytest.approx(np.exp(by_hand.limits_of_agreement.low))
    assert dict(found.regression) == pytest.approx(dict(by_hand.regression))


@pytest.mark.parametrize(("column", "value"), [("Device", 0), ("Reference", -4)])
def test_a_reading_without_a_logarithm_stops_the_run(tmp_path, column, value):
    table = pd.read_csv(CASE / "data.csv")
    table.loc[3, column] = value
    with pytest.raises(InputError, match=f"row 5, column '{column}': .* has no logarithm"):
        analysed(tmp_path, table, scale="log", **HORMONE)
    exclude = [{"row": 5, "reason": "Below the limit of detection"}]
    assert analysed(tmp_path, table, scale="log", exclude=exclude, **HORMONE).first.pairs == 17


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scale": "log"}, "percentage points"),
        (HORMONE | {"scale": "log", "margin": 15}, "natural logarithm of the factor"),
        (HORMONE | {"scale": "log", "columns": {"difference": "SpO2"}}, "needs both readings"),
        (HORMONE | {"detection": 90}, "oxygen saturation"),
        ({"planned": "absent.yaml"}, "no file matches 'absent.yaml'"),
    ],
)
def test_settings_that_do_not_go_together(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        analysed(tmp_path, readings(), **settings)


def test_scatter_that_grows_names_both_cures_and_the_log_scale_cures_it(tmp_path):
    random = np.random.RandomState(2)
    reference = np.exp(random.uniform(3, 7, 120)).round()
    device = (reference * np.exp(random.normal(0, 0.1, 120))).round(1)
    table = pd.DataFrame(
        {"Subject": np.arange(120) // 10, "Device": device, "Reference": reference}
    )
    linear = analysed(tmp_path, table, **HORMONE | {"margin": 100}, varying_limits=False).first
    [concern] = linear.outcome.concerns
    assert "scale: log" in concern.message and "varying_limits" in concern.message
    assert analysed(tmp_path, table, scale="log", **HORMONE).first.outcome.is_clear
    varying = analysed(tmp_path, table, **HORMONE | {"margin": 100}, varying_limits=True).first
    assert (
        varying.varying_limits.percent_inside[2] > varying.varying_limits.constant_percent_inside[2]
    )


def planned(folder, plan, **settings):
    (folder / "plan").mkdir(exist_ok=True)
    (folder / "plan" / "study.yaml").write_text(yaml.safe_dump({"data": "future/*.csv", **plan}))
    return analysed(folder, readings(), planned="plan/study.yaml", **settings)


def test_a_default_written_out_or_a_title_is_no_departure(tmp_path):
    plan = {"standard": "iso-2017", "columns": {"device": ["SpO2"]}}
    same = {"margin": 4, "range": [70, 100], "test": "generalized", "title": "T", "label": True}
    found = planned(tmp_path, plan, standard="iso-2017", columns={"device": "SpO2"}, **same)
    assert found.results.planned.departures == []
    written = (tmp_path / "plan" / "study.yaml").read_bytes()
    assert found.results.planned.sha256 == hashlib.sha256(written).hexdigest()


def test_every_departure_is_listed_and_survives_storing(tmp_path):
    kept, added = {"subject": "S1", "reason": "Withdrew"}, {"subject": "S3", "reason": "Outlier"}
    plan = {"exclude": [kept], "detection": [88], "standard": "iso-2026"}
    found = planned(tmp_path, plan, exclude=[added, kept], margin=3.5, test="z_score")
    listed = [(one.setting, one.planned, one.used) for one in found.results.planned.departures]
    assert sorted(listed) == [
        ("detection", "88", "not set"),
        ("exclude", "not set", "{reason: Outlier, subject: S3}"),
        ("margin", "not set", "3.5"),
        ("standard", "iso-2026", "not set"),
        ("test", "generalized", "z_score"),
    ]
    assert "departs_from_plan" in [one.code for one in found.first.outcome.concerns]
    (tmp_path / "stored").mkdir()
    gather(tmp_path / "study.yaml", {}).copy_to(tmp_path / "stored")
    shutil.rmtree(tmp_path / "plan")
    stored = departures(load_stored(tmp_path / "stored", "study"))
    assert [one.key for one in stored] == [setting for setting, _, _ in listed]


def test_a_plan_that_is_no_study_file_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"study\.yaml, line \d.*margni"):
        planned(tmp_path, {"margni": 3})


@pytest.mark.parametrize(
    ("file", "old", "new", "stage"),
    [
        ("every-claim", "column: Condition", "column: Site", "ingest"),
        ("every-claim", "device: PR", "device: Age", "ingest"),
        ("every-claim", "[Site, Sensor]", "[Site]", "ingest"),
        ("every-claim", "motion: 3.5", "motion: 4", "test"),
        ("every-claim", "motion: 5", "motion: 4", "test"),
        ("every-claim", "bound: 1.2", "bound: 1.3", "test"),
        ("every-claim", "[88, 90]", "[85]", "test"),
        ("protocol", "margin: 3", "margin: 2", "test"),
        ("every-claim", "label: true", "label: false", "report"),
    ],
)
def test_a_change_reruns_from_the_stage_that_reads_it(tmp_path, file, old, new, stage):
    folder = shutil.copytree(resource("config", "examples", "every-claim"), tmp_path / "copy")
    before, path = stage_keys(gather(folder / "every-claim.yaml", {})), folder / f"{file}.yaml"
    path.write_text(path.read_text().replace(old, new))
    after = stage_keys(gather(folder / "every-claim.yaml", {}))
    assert [name for name in before if before[name] != after[name]][1] == stage


RULES = [{"reason": "Sensor fell off"}, {"reason": "Low", "where": {"SaO2": {"below": 73}}}]


@pytest.mark.parametrize(
    ("exclusion", "words"),
    [
        ({"subject": "S1", "reason": "sensor fell off (at 10:42)"}, None),
        ({"row": [13, 25], "reason": "Low."}, None),
        (
            {"subject": "S1", "reason": "Lowest Arms"},
            "the pairs of S1 (“Lowest Arms”) are excluded",
        ),
        (
            {"where": {"SaO2": {"below": 76}}, "reason": "Low"},
            "the pairs where SaO2 is below 76 (“Low”) are excluded",
        ),
    ],
)
def test_an_exclusion_under_a_planned_rule_is_no_departure(tmp_path, exclusion, words):
    found = planned(tmp_path, {"exclude": RULES}, exclude=[RULES[1], exclusion])
    assert [one.words for one in found.results.planned.departures] == ([words] if words else [])


def test_departures_are_told_in_words(tmp_path):
    plan = {"exclude": RULES, "unstable_plateaus": True, "delimiter": ";"}
    concerns = planned(tmp_path, plan, alpha=0.025, test="robust").first.outcome.concerns
    assert [one.statement for one in concerns if one.code == "departs_from_plan"] == [
        "The analysis differs from the planned one: the one-sided level α is 0.025, not 0.05; the "
        "deciding test is “robust”, not “generalized”; the pairs where SaO2 is below 73 (“Low”) "
        "are not excluded; the rule for unstable plateaus is dropped."
    ]
    with pytest.raises(InputError, match="say which pairs to leave out"):
        analysed(tmp_path, readings(), exclude=RULES)
