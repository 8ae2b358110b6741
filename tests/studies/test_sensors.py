import numpy as np
import pytest

from ramgt.report.claims.label import label_pages
from ramgt.report.kinds.sensors import devices_table
from ramgt.report.words import describe
from tests.helpers import analysed, by_subject, readings
from tests.studies.helpers import case, concerns, endpoints, near, numbers_of, refusal, table

SENSORS = {"columns": {"device": ["Finger", "Ear", "Forehead"], "ita": "ITA finger"}}
FDA = {"standard": "fda-2013", "darkly_pigmented": {"mst_at_least": 8}}


def test_each_sensor_is_held_to_its_own_limit_and_no_test_decides():
    results = case("three-sensors").results
    finger, ear, forehead = results.comparisons
    assert numbers_of(finger) == near(12, 288, -2.501042, 3.301162)
    assert (ear.arms, forehead.arms) == near(3.314598, 1.694077)
    assert [one.margin for one in results.comparisons] == [3, 3.5, 3.5]
    assert [one.outcome.status for one in results.comparisons] == ["not_met", "met", "met"]
    assert list(endpoints(ear)) == ["pooled_arms"]
    assert not ear.equivalent and forehead.equivalent, "`equivalent` is still the test's answer"
    assert "quivalence" not in ear.outcome.headline + forehead.outcome.headline
    text = describe(results)
    assert "No test decides" in text and "(decides)" not in text and "Z-score" in text
    assert label_pages(results)[0].tables[0].note == "Endpoint for Arms: not met."


def test_each_sensor_has_the_ita_of_its_own_site():
    study, data = case("three-sensors"), table("three-sensors")
    for index, column in enumerate(["ITA finger", "ITA ear", "ITA finger"]):
        assert study.pairs.ita[study.pairs.comparison == index].tolist() == data[column].tolist()
    low, high = data["ITA ear"].agg(["min", "max"]).round().astype(int)
    page = label_pages(study.results)[1].study.replace("−", "-")
    assert "Ear (ear-clip sensor)" in page and f"{low} to {high}" in page


def test_one_lenient_type_for_several_devices_is_a_concern(tmp_path):
    concern = concerns(case("three-sensors", "one-type.yaml").first)["one_sensor_type"]
    assert "`devices`" in concern.message
    strict = analysed(tmp_path, table("three-sensors"), sensor="clip", **SENSORS, **FDA)
    assert "one_sensor_type" not in concerns(strict.first)


def test_a_device_gets_what_a_study_of_it_alone_would(tmp_path):
    data = table("three-sensors").assign(L=lambda d: 50 + d["ITA ear"] / 4, b=18)
    own = {"margin": 4, "range": [80, 100]}
    devices = {"ear": own | {"label": "Ear clip E-2", "l_star": "L", "b_star": "b"}}
    together = analysed(tmp_path, data, devices=devices, **SENSORS)
    alone = analysed(tmp_path, data, columns={"device": "Ear", "l_star": "L", "b_star": "b"}, **own)
    finger, ear, _ = together.results.comparisons
    for key in ("pairs", "arms", "tests", "accuracy", "missing", "pigment", "margin", "range"):
        assert getattr(ear, key) == getattr(alone.first, key), key
    assert (finger.pairs, finger.margin, finger.range, together.results.margin) == (288, 3, None, 3)
    assert "Ear clip E-2 against SaO2" in describe(together.results)
    assert devices_table(together.results).rows[1][:2] == ["Ear clip E-2", "Ear"]


def test_a_devices_own_margin_cannot_pass_the_standards_endpoint(tmp_path):
    devices = {"Finger": {"margin": 5}, "Forehead": {"margin": 1.5}}
    study = analysed(
        tmp_path, table("three-sensors"), test="none", devices=devices, **SENSORS, **FDA
    )
    finger, _, forehead = study.results.comparisons
    assert finger.outcome.status == forehead.outcome.status == "not_met"
    assert endpoints(forehead)["pooled_arms"].status == "met"
    assert "sets margin for Finger to 5" in describe(study.results)


def test_a_devices_own_range_is_a_choice_that_is_undone(tmp_path):
    data = table("three-sensors")
    data.Forehead += 7 * (data.SaO2 < 80)
    study = analysed(tmp_path, data, devices={"Forehead": {"range": [80, 100]}}, **SENSORS)
    assert "96 pairs" in concerns(study.results.comparisons[2])["depends_on_choice"].message


def test_wide_bands_hide_nothing(tmp_path):
    data = table("three-sensors")[["Subject", "SaO2", "Forehead"]]
    settings = {"columns": {"device": "Forehead"}, "bands": [70, 100]}
    high = analysed(tmp_path, data[data.SaO2 > 80], standard="fda-2013", test="none", **settings)
    assert high.first.outcome.status == "incomplete"
    data.Forehead += 3 * (data.SaO2 < 80)
    found = analysed(tmp_path, data, margin=3.2, **settings).first
    assert "70 to <80" in concerns(found)["depends_on_choice"].message


def test_without_a_test_a_condition_is_judged_by_its_estimate(tmp_path):
    data = readings(4, 24, sd_between=2.2, sd_within=1.5)
    data["Motion"] = np.resize(["still", "motion"], len(data))
    study = analysed(tmp_path, data, standard="fda-2013", test="none", conditions="Motion")
    motion = endpoints(study.first)["arms_under:motion"]
    assert not study.first.conditions[1].test.equivalent
    assert (motion.status, motion.limit) == ("met", near(study.first.conditions[1].arms))


def test_without_a_test_a_thin_band_is_still_a_concern(tmp_path):
    data = readings(4, 48, sd_between=2.2, sd_within=1.5)
    data = data[(data.SaO2 >= 80) | (data.index % 48 == 47)]
    found = analysed(tmp_path, data, standard="fda-2013", test="none").first
    assert found.outcome.status == "met" and not found.equivalent
    assert "thin_decade" in concerns(found)


def test_what_is_resolved_for_a_device_is_no_departure_from_the_plan(tmp_path):
    settings = {"test": "none", "devices": {"Ear": {"sensor": "ear-clip"}}, **SENSORS, **FDA}
    settings["subgroups"] = ["sex", {"column": "MST", "edges": [5]}]
    analysed(tmp_path, table("three-sensors"), **settings)
    (tmp_path / "study.yaml").rename(tmp_path / "plan.yaml")
    study = analysed(tmp_path, table("three-sensors"), planned="plan.yaml", **settings)
    assert not any("departs_from_plan" in concerns(one) for one in study.results.comparisons)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"devices": {"Eer": {}}}, ["`devices`", "'Eer'", "Correct the name"]),
        ({"devices": {"Ear": {"sensor": "nose"}}, **FDA}, ["devices.Ear.sensor", "ear-clip"]),
        ({"devices": {"Ear": {"ita": "ITA nose"}}}, ["no column 'ITA nose'", "Ear"]),
        ({"devices": {"Ear": {"range": [90, 80]}}}, ["devices.Ear", "lower end"]),
        ({"devices": {"Ear": {"l_star": "MST"}}}, ["devices.Ear", "b_star"]),
        ({"test": "none"}, ["test", "no `standard`"]),
    ],
)
def test_bad_settings_are_explained(tmp_path, settings, words):
    message = refusal(tmp_path, table("three-sensors"), **SENSORS, **settings)
    assert all(word in message for word in words), message


def test_the_2013_guidance_asks_for_subjects_who_vary(tmp_path):
    message = concerns(case("men-aged-30").first)["subjects_alike"].message
    assert "age is 30 years" in message and "sex is male" in message
    data = readings()
    for tones, is_alike in ([8, 9], True), ([1, 3], True), ([2, 9], False):
        data["MST"] = by_subject(data, tones * 5)
        assert ("subjects_alike" in concerns(analysed(tmp_path, data, **FDA).first)) == is_alike
    unrecorded = analysed(tmp_path, readings(), standard="fda-2013")
    assert "subjects_alike" not in concerns(unrecorded.first)


def test_the_2025_draft_shows_each_cohorts_share_of_the_pairs(tmp_path):
    data = readings()
    data["MST"] = by_subject(data, [1] * 5 + [6] * 3 + [9] * 2)
    results = analysed(tmp_path, data, standard="fda-2025-draft").results
    assert list(results.comparisons[0].cohort_pair_percents.values()) == [50, 30, 20]
    assert "20.0% in MST 8–10" in describe(results)
