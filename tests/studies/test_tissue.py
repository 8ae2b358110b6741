import runpy

import numpy as np
import pandas as pd
import pytest

from ramgt.errors import InputError
from ramgt.report.kinds.summary import kind_sentences
from ramgt.resources import resource
from ramgt.stats.deming import deming_regression
from tests.helpers import analysed, analysed_file
from tests.studies.helpers import case, concerns, endpoints, near, numbers_of, refusal, table

BLOOD = {"SjvO2": 0.7, "SaO2": 0.3}
CEREBRAL = {"columns": {"device": "rSO2", "reference": BLOOD, "pair": "Step"}, "margin": 6}


def with_reference(name="cerebral"):
    data = table(name)
    return data.assign(Reference=0.7 * data.pop("SjvO2") + 0.3 * data.pop("SaO2"))


def test_the_cerebral_study():
    study = case("cerebral")
    found, trend = study.first, study.first.trend
    assert numbers_of(found) == near(12, 96, -0.197396, 2.085920)
    assert (trend.changes, trend.arms, trend.ordered_by) == (84, near(1.643624), "pair")
    assert (found.deming.slope, found.deming.intercept) == near(0.990508, 0.395481)
    assert endpoints(found)["trend_arms"].bound == 3
    assert found.bands == [45, 55, 65, 75, 85] and found.outcome.is_clear
    assert study.pairs["reference:SjvO2"].tolist() == table("cerebral").SjvO2.tolist()
    assert (study.results.measurand, study.results.reference_weights) == ("tissue", BLOOD)


@pytest.mark.parametrize(
    ("file", "words"),
    [("pulse-standard.yaml", "for pulse oximeters"), ("no-reference-named.yaml", "`reference`")],
)
def test_what_suits_a_pulse_oximeter_stops(file, words):
    with pytest.raises(InputError, match=words):
        case("cerebral", file)


def test_a_summary_of_a_tissue_oximeter_stops_too(tmp_path):
    summary = {"counts": [5, 5, 5], "means": [0.1, 0.3, -0.2], "sse": 9}
    settings = {"quantity": {"name": "StO2", "unit": "%"}, "standard": "fda-2013"}
    assert "for pulse oximeters" in refusal(tmp_path, None, summary=summary, **settings)


def test_errors_are_found_in_its_own_bands_and_changes():
    flat, low = case("cerebral-flat").first, case("cerebral-low-band").first
    assert (flat.arms, low.arms) == near(3.773149, 4.079984)
    assert "shows 0.43 of each change" in concerns(flat)["changes_not_followed"].message
    assert not concerns(flat).keys() & {"thin_decade", "range_not_covered"}
    assert "6.99% at a reference of 45 to <50 (10" in concerns(low)["decade_above_margin"].message


@pytest.mark.parametrize(("gain", "is_concern"), [(1.4, True), (0.7, True), (0.92, False)])
def test_too_much_or_too_little_of_each_change(tmp_path, gain, is_concern):
    data = with_reference()
    data.rSO2 += (gain - 1) * (data.Reference - data.groupby("Subject").Reference.transform("mean"))
    assert ("changes_not_followed" in concerns(analysed(tmp_path, data).first)) == is_concern


@pytest.mark.parametrize("heading", ["rSO2", "StO2 (%)", "SctO2", "TOI", "TSI%", "rSO₂ left"])
def test_three_columns_need_no_settings(tmp_path, heading):
    results = analysed(tmp_path, with_reference().rename(columns={"rSO2": heading})).results
    assert (results.measurand, results.comparisons[0].pairs) == ("tissue", 96)
    assert kind_sentences(results)[0].startswith("The margin of 3% is a default")


def test_the_measurand_may_be_named(tmp_path):
    data = with_reference().rename(columns={"rSO2": "Device"})
    assert analysed(tmp_path, data, measurand="tissue").first.bands[0] == 40
    assert analysed(tmp_path, with_reference(), measurand="pulse").first.bands[0] == 70


@pytest.mark.parametrize("order", ["Step", "Time"])
def test_changes_follow_the_order_of_the_samples_not_of_the_rows(tmp_path, order):
    data = table("cerebral").sample(frac=1, random_state=1)
    if order == "Time":  # past midnight, and against the numbers of the steps
        data["Time"] = (pd.Timestamp("23:40") + data.Step * pd.Timedelta("5min")).dt.time
        data.Step = 9 - data.Step
    for start, arms in {"baseline": 1.643624, "previous": 2.014692}.items():
        trend = analysed(tmp_path, data, trend={"from": start}, **CEREBRAL).first.trend
        assert (trend.changes, trend.arms, trend.margin) == (84, near(arms), 6)


@pytest.mark.parametrize(
    ("start", "step", "form", "keys"),
    [
        ("11:40", "5min", "%I:%M", {"time_format": "12_hour"}),
        ("11:40", "5min", "2030-01-14 %I:%M", {"time_format": "12_hour"}),
        ("05:00", "2h", "%H:%M", {}),
    ],
)
def test_changes_keep_their_order_past_noon(tmp_path, start, step, form, keys):
    data = table("cerebral")
    data["Time"] = (pd.Timestamp(start) + data.Step * pd.Timedelta(step)).dt.strftime(form)
    assert analysed(tmp_path, data, trend=True, **keys, **CEREBRAL).first.trend.arms == near(
        1.643624
    )


def test_a_failed_trend_fails_the_study(tmp_path):
    found = analysed(tmp_path, table("cerebral-flat"), trend={"margin": 3}, **CEREBRAL).first
    assert found.equivalent and found.outcome.status == "not_met"
    single = table("cerebral").drop_duplicates("Subject")
    found = analysed(tmp_path, single, trend=True, **CEREBRAL).first
    assert endpoints(found)["trend_arms"].status == "cannot_be_assessed"


def test_a_weighted_reference_from_a_joined_table_with_a_part_missing(tmp_path):
    data = table("cerebral")
    data.loc[3, "SjvO2"], data.loc[9, "SaO2"] = np.nan, 0
    data.drop(columns="rSO2").to_csv(tmp_path / "gases.csv", index=False)
    join = [{"data": "gases.csv", "keys": ["Subject", "Step"]}]
    pairs = analysed(tmp_path, data.drop(columns=[*BLOOD]), join=join, **CEREBRAL).pairs
    assert pairs.index[pairs.fate == "missing_reference"].tolist() == [3, 9]
    expected = with_reference().Reference.drop([3, 9])
    assert pairs.reference.dropna().tolist() == pytest.approx(expected.tolist())


def test_a_weighted_reference_beside_the_devices_log(tmp_path):
    data = table("cerebral")
    data["Time"] = (pd.Timestamp("2030-01-01 09:00") + data.Step * pd.Timedelta("5min")).astype(str)
    data[["Subject", "Time", "rSO2"]].to_csv(tmp_path / "log.csv", index=False)
    log = {"data": "log.csv", "columns": {"device": "rSO2"}, "window": [-5, 5], "min_readings": 1}
    samples = data.drop(columns="rSO2")
    found = analysed(tmp_path, samples, columns={"reference": BLOOD}, streams=[log], trend=True)
    assert (found.first.arms, found.first.trend.arms) == near(2.085920, 1.643624)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"columns": {"reference": {"SjvO2": 0.7, "SaO2": 0.4}}}, ["columns.reference", "to 1.1"]),
        ({"columns": {"reference": {"SjvO2": 1.3, "SaO2": -0.3}}}, ["weight above 0"]),
        ({"columns": {"reference": {"SjvO2": "most", "SaO2": 0.3}}}, ["SjvO2", "a number"]),
        ({"columns": {"reference": {"SvO2": 0.7, "SaO2": 0.3}}}, ["no column 'SvO2'"]),
        ({"bands": [45, 65, 55]}, ["bands", "out of order", "[45, 55, 65]"]),
        ({"bands": [45]}, ["bands", "both ends"]),
        ({"trend": {"from": "start"}}, ["trend.from", "'baseline' or 'previous'"]),
        ({"trend": {"form": "previous"}}, ["trend.form", "'from'"]),
        ({"measurand": "cerebral"}, ["measurand", "pulse or tissue"]),
    ],
)
def test_bad_settings_are_explained(tmp_path, settings, words):
    message = refusal(tmp_path, table("cerebral"), **settings)
    assert all(word in message for word in words), message


def test_a_fault_in_a_part_of_the_reference_names_its_cell(tmp_path):
    data = table("cerebral")
    data.loc[4, "SaO2"] = 255
    assert "row 6, column 'SaO2'" in refusal(tmp_path, data, **CEREBRAL)


@pytest.mark.parametrize(
    ("name", "ratio", "intercept", "slope"),
    [
        ("cerebral", 1, 0.395481075618, 0.990507562061),
        ("cerebral", 4, 1.27586318723, 0.976411933726),
        ("cerebral", 0.25, -0.507999333731, 1.00497301279),
        ("cerebral-flat", 4, 38.4323816809, 0.43540713827),
        ("cerebral-flat", 0.25, 32.525612659, 0.521689957644),
    ],
)
def test_demings_line_is_that_of_r(name, ratio, intercept, slope):
    """From deming.R."""
    data = with_reference(name)
    line = deming_regression(data.Reference, data.rSO2, data.Subject, seed=1, variance_ratio=ratio)
    assert (line.intercept, line.slope) == pytest.approx((intercept, slope), abs=1e-9)


def test_the_intervals_are_those_of_r():
    """From deming.R, whose resamples are others, and from share_shown.R."""
    found, flat = case("cerebral").first, case("cerebral-flat").first
    assert found.deming.slope_ci == pytest.approx((0.962694, 1.030222), abs=0.003)
    assert found.deming.intercept_ci == pytest.approx((-1.238125, 1.706108), abs=0.15)
    assert (found.share_shown.slope, *found.share_shown.ci) == near(0.9900898, 0.9603601, 1.0198194)
    assert (flat.share_shown.slope, *flat.share_shown.ci) == near(0.4274329, 0.3722724, 0.4825934)


def test_demings_intervals_do_not_hang_on_the_rows_order_and_need_five_subjects():
    def line(data):
        return deming_regression(data.Reference, data.rSO2, data.Subject, seed=1, draws=999)

    data = with_reference()
    shuffled = data.sample(frac=1, random_state=1).replace({"S01": "Z"})
    assert line(shuffled).slope_ci == pytest.approx(line(data).slope_ci)
    assert line(data[:32]).slope_ci is None and line(data[:40]).slope_ci


def test_the_example_is_its_generators_and_is_clear(tmp_path):
    folder = resource("config", "examples", "cerebral")
    runpy.run_path(str(folder / "generate.py"))["write_readings"](tmp_path)
    assert (tmp_path / "readings.csv").read_bytes() == (folder / "readings.csv").read_bytes()
    study = analysed_file(folder / "cerebral.yaml")
    assert study.results.synthetic and study.first.outcome.is_clear
