"""Other ways to hide the facts of test_passes.py, on lifelike studies that are otherwise clean."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ramgt.simulation import lifelike
from ramgt.stats.second_opinion import LEAST_VARIATION, upper_limit
from tests.benchmarks.bench_page_one import lifelike_table, page_one, shares
from tests.helpers import analysed, by_subject

USUAL = lifelike.MIXES["lifelike_usual"]


def good(seed=3, subjects=12):
    return lifelike_table(np.random.default_rng(seed), subjects, USUAL, 1.7)


def codes(outcome):
    return {one.code for one in outcome.concerns}


def copied(table, change):
    first = table[table["Subject"] == "S1"]
    return pd.concat(
        [table, change(first).assign(Subject="S13", Sample=first["Sample"].to_numpy())]
    )


def jittered(rows):
    return rows.assign(SpO2=rows["SpO2"] - 1, SaO2=rows["SaO2"] + np.resize([0.1, 0, -0.1], 24))


def calibrated(table):
    own = (table["SpO2"] - table["SaO2"]).groupby(table["Subject"]).transform("mean")
    return table.assign(SpO2=(table["SpO2"] - own).round(1).clip(upper=100))


def token_pairs_below_80(table):
    is_kept = (table["Sample"] <= 17) | table["Subject"].isin(["S1", "S2", "S3"])
    low = table[(table["Sample"] > 17) & table["Subject"].isin(["S1", "S2", "S3"])]
    more = [low.assign(Sample=low["Sample"] + 10 * n, SaO2=low["SaO2"] + n / 10) for n in (1, 2, 3)]
    return pd.concat([table[is_kept], *more])


HIDDEN = {
    "shuffled copy": ("subjects_copied", lambda t: copied(t, lambda rows: rows[::-1])),
    "jittered copy": ("subjects_copied", lambda t: copied(t, jittered)),
    "rows twice": ("rows_copied", lambda t: pd.concat([t, t.assign(Sample=t["Sample"] + 24)])),
    "some rows twice": ("rows_copied", lambda t: pd.concat([t, t[:20]])),
    "a draw on two rows": (
        "reference_repeated",
        lambda t: t.assign(SaO2=t["SaO2"][::2].repeat(2).to_numpy()),
    ),
    "visits in the id": (
        "visits_as_subjects",
        lambda t: t.assign(Subject=by_subject(t, [f"P{n % 6}-V{n // 6 + 1}" for n in range(12)])),
    ),
    "calibrated": ("subjects_too_alike", calibrated),
    "reference plus one": (
        "device_follows_reference",
        lambda t: t.assign(SpO2=np.floor(t["SaO2"] + 1)),
    ),
    "a ceiling": ("readings_pile_up", lambda t: t.assign(SpO2=t["SpO2"].clip(upper=96))),
    "token pairs": ("few_subjects_in_band", token_pairs_below_80),
    "no dark skin below 80": (
        "cohort_short_of_band",
        lambda t: t[(t["MST"] < 9) | (t["SaO2"] >= 80)],
    ),
    "a site of its own, unasked": (
        "site_follows_skin",
        lambda t: t.assign(Centre=np.where(t["MST"] == 9, "North", "South")),
    ),
    "pigment at low saturation": (
        "pigment_bias",
        lambda t: t.assign(SpO2=t["SpO2"] + 4 * ((t["MST"] == 9) & (t["SaO2"] < 80))),
    ),
}


def test_the_study_is_clean_to_begin_with(tmp_path):
    assert page_one(good(), tmp_path).is_clear


@pytest.mark.parametrize("name", HIDDEN)
def test_it_is_seen(name, tmp_path):
    code, hide = HIDDEN[name]
    assert code in codes(page_one(hide(good()).reset_index(drop=True), tmp_path))


def test_a_condition_that_copies_another_and_a_pulse_rate_that_copies_its_reference(tmp_path):
    table = good().assign(ECG=np.random.default_rng(1).integers(55, 110, 288))
    both = pd.concat([table.assign(Test="still"), table.assign(Test="motion")])
    pulse = {"columns": {"device": "PR", "reference": "ECG"}, "margin": 3}
    study = analysed(tmp_path, both.assign(PR=both["ECG"]), conditions="Test", pulse_rate=pulse)
    assert {"condition_pairs_copied", "pulse_device_follows_reference"} <= codes(
        study.first.outcome
    )


def test_sites_that_number_their_own_people_are_not_visits(tmp_path):
    table = good()
    table = table.assign(Site=by_subject(table, ["A"] * 5 + ["B"] * 7))
    table["Subject"] = by_subject(table, [*range(5), *range(7)])
    assert not analysed(
        tmp_path, table, columns={"subject": ["Site", "Subject"]}
    ).first.outcome.concerns


def test_one_lost_plateau_does_not_speak_for_a_band(tmp_path):
    table = good(subjects=24)
    table.loc[16:23, "SpO2"] = np.nan
    assert page_one(table, tmp_path).is_clear


def test_plateaus_are_not_flagged_as_serial_correlation(tmp_path):
    table = lifelike_table(np.random.default_rng(3), 12, lifelike.MIXES["lifelike_plateaus"], 1.7)
    checks = analysed(tmp_path, table).first.robustness.checks
    assert checks[-1].pvalue < 1e-6 and not checks[-1].raised
    assert all(
        (one.pvalue if one.clustered_pvalue is None else one.clustered_pvalue) >= 0.05
        for one in checks
        if one.finding.startswith("No sign")
    )


def test_the_second_opinion_is_students_limit_on_the_log_scale():
    squares = np.random.default_rng(0).lognormal(1, 1.2, 15)
    assert stats.variation(squares, ddof=1) > LEAST_VARIATION
    high = stats.ttest_1samp(squares, 0).confidence_interval(0.9).high
    expected = np.sqrt(squares.mean() * np.exp(high / squares.mean() - 1))
    assert upper_limit(squares, 0.05) == pytest.approx(expected)


def test_page_one_seldom_passes_a_device_at_the_margin_or_troubles_a_good_one():
    at_margin = shares(12, lifelike.MIXES["lifelike_plateaus_own_sd"], 3, runs=120)
    assert at_margin["passed"] > 0.1 > at_margin["clean"]
    assert shares(12, USUAL, 1.7, runs=30, lost=0.015)["any"] <= 4 / 30
