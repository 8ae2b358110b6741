"""Page one for trend, pulse rate, tissue oximeters and patients: each fact once, and no noise."""

import numpy as np
import pandas as pd
import pytest

from tests.helpers import analysed, by_subject, readings

PULSE = {"columns": {"device": "PR", "reference": "ECG"}, "margin": 3}
TISSUE = {"columns": {"device": "rSO2", "reference": "Blood"}}


def concerns(study):
    return {one.code: one.message for one in study.first.outcome.concerns}


@pytest.fixture
def table():
    random, table = np.random.RandomState(2), readings(12, 12)
    rates = random.uniform(55, 90, len(table)).round()
    return table.assign(
        MST=by_subject(table, [2, 6, 9] * 4),
        ECG=rates,
        PR=rates + random.normal(0, 1.2, len(table)).round(),
    )


@pytest.fixture
def tissue(table):
    return table[["Subject", "MST"]].assign(rSO2=table["SpO2"] - 20, Blood=table["SaO2"] - 20)


@pytest.mark.parametrize("start", ["baseline", "previous"])
def test_a_good_trend_raises_no_concern(tmp_path, table, start):
    assert not concerns(analysed(tmp_path, table, trend={"from": start}))


def test_a_trend_of_few_subjects_is_a_concern(tmp_path, table):
    kept = (table.index < 60) | (table.index % 12 == table.index // 12)
    found = concerns(analysed(tmp_path, table[kept], trend=True))
    assert "only 5 of 12 subjects" in found["trend_few_subjects"]


def test_a_fact_that_claims_share_is_told_once(tmp_path, table):
    table["Site"] = np.where(table["MST"] == 9, "B", "A")
    found = concerns(analysed(tmp_path, table, trend=True, pulse_rate=PULSE))
    assert list(found) == ["site_follows_skin"]
    assert found["site_follows_skin"].endswith("(likewise for trend and for pulse rate).")


@pytest.mark.parametrize(
    ("fast", "code", "words"),
    [
        ("Subject == 'S1'", "pulse_few_subjects_in_band", "only 1 of the 12 subjects"),
        ("MST < 9", "pulse_cohort_short_of_band", "“MST 8–10” gave 48 of the 144 pairs, with none"),
        ("MST > 0", None, None),
    ],
)
def test_who_reaches_the_high_pulse_rates(tmp_path, table, fast, code, words):
    rows = table.query(fast).index[::2]
    table.loc[rows, ["ECG", "PR"]] += np.resize([40, 85], len(rows))[:, None]
    ends = [55, float(table["ECG"].max())]
    found = concerns(analysed(tmp_path, table, pulse_rate=PULSE | {"range": ends}))
    assert words in found[code] if code else not found


def test_a_tissue_oximeter_without_a_range_is_checked_for_coverage(tmp_path, tissue):
    assert not concerns(analysed(tmp_path, tissue, **TISSUE))
    light_go_low = tissue[(tissue["MST"] < 9) | (tissue["Blood"] > 62)]
    assert "cohort_short_of_band" in concerns(analysed(tmp_path, light_go_low, **TISSUE))
    two_go_low = tissue[(tissue.index < 24) | (tissue["Blood"] > 62)]
    assert "few_subjects_in_band" in concerns(analysed(tmp_path, two_go_low, **TISSUE))


def test_a_tissue_oximeter_is_held_to_an_independent_reference(tmp_path, tissue):
    noise = np.random.RandomState(1).normal(0, 0.15, len(tissue))
    copy = tissue.assign(rSO2=(tissue["Blood"] + noise).round(1))
    assert "device_follows_reference" in concerns(analysed(tmp_path, copy, **TISSUE))
    columns = {"device": "rSO2", "reference": "Ref StO2"}
    of_blood = tissue.rename(columns={"Blood": "Ref StO2"})
    assert not concerns(analysed(tmp_path, of_blood, columns=columns))
    assert "reference_is_oximeter" in concerns(
        analysed(tmp_path, of_blood.round(), columns=columns)
    )


def test_a_tissue_oximeter_has_no_arterial_thresholds(tmp_path, tissue):
    detection = analysed(tmp_path, tissue, detection=60, **TISSUE).first.detection
    assert [one.threshold for one in detection.thresholds] == [60]
    assert detection.missed == []


def test_other_sensors_are_found_for_tissue_and_in_a_long_table(tmp_path, table, tissue):
    sides = tissue.assign(**{"rSO2 right": tissue["rSO2"] + 5})
    assert "devices_not_analysed" in concerns(analysed(tmp_path, sides, **TISSUE))
    wide = table.assign(Sample=table.index, Finger=table["SpO2"], Ear=table["SpO2"] - 5)
    long = wide.melt(["Subject", "Sample"], ["Finger", "Ear", "SaO2"], "Method", "Value")
    columns = {"method": "Method", "value": "Value", "device": "Finger", "reference": "SaO2"}
    assert "“Ear”" in concerns(analysed(tmp_path, long, columns=columns))["devices_not_analysed"]


def test_bands_that_stop_short_hide_nothing(tmp_path, table):
    low = table["SaO2"] < 80
    errs = table.assign(SpO2=table["SpO2"] + low * np.resize([3.2, -3.2], len(table)))
    found = concerns(analysed(tmp_path, errs, bands=[90, 100]))
    assert "at a reference of 70 to <80" in found["depends_on_choice"]
    found = concerns(analysed(tmp_path, table[~low | (table.index < 36)], bands=[90, 100]))
    assert "only 3 of the 12 subjects" in found["depends_on_choice"]


@pytest.mark.parametrize(
    ("heading", "kept", "is_choice"),
    [("Measurement", "1", True), ("Label", "clean", True), ("Label", "O2 saturation", False)],
)
def test_a_vague_heading_is_a_parameter_only_by_its_values(
    tmp_path, table, heading, kept, is_choice
):
    table[heading] = np.where(table.index % 5, kept, "2")
    assert (
        "rows_selected" in concerns(analysed(tmp_path, table, only={heading: kept}))
    ) == is_choice


def test_patients_may_have_whole_references_but_not_twins(tmp_path):
    table = readings(40, 4).round().rename(columns={"SaO2": "Reference"})
    table[["SpO2", "Reference"]] += np.random.RandomState(3).randint(-2, 4, (len(table), 1))
    keys = {"population": "clinical", "standard": "fda-2013"}
    assert not concerns(analysed(tmp_path, table, **keys))
    twice = pd.concat([table, table.assign(Subject=table["Subject"] + "b")])
    found = concerns(analysed(tmp_path, twice, **keys))
    assert "Of the 80 subjects, 40 repeat" in found["subjects_copied"]


def test_a_gap_in_the_range_of_pulse_rate_is_a_concern(tmp_path, table):
    table.loc[::2, ["ECG", "PR"]] += 90
    found = concerns(analysed(tmp_path, table, pulse_rate=PULSE | {"range": [55, 180]}))
    assert "no pair has a reference of 97 to <138" in found["pulse_range_not_covered"]


@pytest.mark.parametrize(("other", "is_told"), [("SpO2_2", True), ("HR", False)])
def test_a_like_parameter_of_a_log_is_mentioned(tmp_path, table, other, is_told):
    table["Time"] = 100 + 60 * table.index
    log = table[["Subject", "Time", "SpO2"]]
    both = pd.concat([log.assign(Parameter=name) for name in ("SpO2_1", other)])
    both.to_csv(tmp_path / "log.csv", index=False)
    times = {"time_format": "elapsed_seconds"}
    stream = {"data": "log.csv", "window": [-5, 5], "only": {"Parameter": "SpO2_1"}, **times}
    study = analysed(tmp_path, table[["Subject", "Time", "SaO2"]], streams=[stream], **times)
    assert ("devices_not_analysed" in study.warning_codes) == is_told


@pytest.mark.parametrize(
    ("device", "reference", "kind", "codes"),
    [
        ("SpO2", "ScO2", "pulse", []),
        ("rSpO2", "SaO2 regional lab", "pulse", []),
        ("rSO2", "SpO2", "tissue", ["reference_is_oximeter"]),
    ],
)
def test_the_devices_heading_tells_the_kind(tmp_path, table, device, reference, kind, codes):
    table = table.rename(columns={"SpO2": device, "SaO2": reference})
    study = analysed(tmp_path, table, columns={"device": device, "reference": reference})
    assert (study.results.measurand, list(concerns(study))) == (kind, codes)
