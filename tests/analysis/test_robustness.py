import numpy as np
import pytest
from scipy import signal

from ramgt import stats
from ramgt.analysis import thresholds
from ramgt.analysis.model_checks import check_model
from ramgt.analysis.results import ModelFit
from ramgt.analysis.sample import Sample
from tests.helpers import analysed, by_subject, readings

RANDOM = np.random.RandomState(7)
DEPARTURES = {
    "unequal_scatter": lambda t: RANDOM.normal(size=len(t)) * by_subject(t, [0.3, 1.8] * 20),
    "skewed_biases": lambda t: by_subject(t, np.linspace(0, 1, 40) ** 6 * 4),
    "trend": lambda t: (t["SaO2"] - 83) * -0.02,
    "serial_correlation": lambda t: signal.lfilter([0.6], [1, -0.7], RANDOM.normal(size=len(t))),
}


@pytest.mark.parametrize("code", DEPARTURES)
def test_each_departure_from_the_model_is_found(code, tmp_path):
    table = readings(40, 12, sd_between=0.2, sd_within=0.4)
    table["SpO2"] = (table["SpO2"] + DEPARTURES[code](table)).astype(float).round(1)
    assert code in analysed(tmp_path, table).warning_codes


def test_clean_studies_rarely_raise_a_finding():
    troubled = 0
    for seed in range(200):
        table = readings(12, 24, seed=seed).rename(
            columns={"Subject": "subject", "SaO2": "reference"}
        )
        table = table.assign(
            difference=table["SpO2"] - table["reference"], comparison=0, fate="included"
        )
        sample = Sample.of(table, 0)
        model = ModelFit.model_validate(stats.fit(sample.summary()), from_attributes=True)
        troubled += any(
            check.raised for check in check_model(sample, sample.summary(), model, True)
        )
    # Four checks at 1% would trouble 8 of 200; 16 is three standard errors more.
    assert troubled <= 16


def test_the_uw_files_raise_serial_correlation(real_data, tmp_path):
    columns = {"device": ["SpO2 1", "SpO2 2", "SpO2 4"], "reference": "SpO2 5"}
    study = analysed(
        tmp_path, data=str(real_data / "uw" / "*.csv"), subject_from="filename", columns=columns
    )
    assert "serial_correlation" in study.warning_codes
    for index, pairs in study.pairs.groupby("comparison"):
        errors = pairs["difference"] - pairs.groupby("subject")["difference"].transform("mean")
        lag_one = errors.corr(errors.groupby(pairs["subject"]).shift())
        check = study.results.comparisons[index].robustness.checks[-1]
        assert check.raised
        assert check.statistic == pytest.approx(lag_one, abs=0.003)


def test_leaving_a_subject_out_is_the_analysis_without_its_rows(tmp_path):
    table = readings(6, 8)
    table.loc[table["Subject"] == "S3", "SpO2"] -= 5
    whole = analysed(tmp_path, table)
    without = analysed(tmp_path, table[table["Subject"] != "S3"]).first
    rerun = whole.first.robustness.leave_one_out[2]
    assert (rerun.label, rerun.pairs) == ("S3", 40)
    assert (rerun.arms, *rerun.outcome.ci) == pytest.approx(
        (without.arms, *without.tests["generalized"].ci)
    )
    assert (whole.first.equivalent, without.equivalent) == (False, True)
    findings = [one.finding for one in whole.first.robustness.sensitivity]
    assert "leave_one_out" not in whole.warning_codes
    assert "S3" not in " ".join([*findings, *(c.message for c in whole.first.outcome.concerns)])


def test_a_large_study_leaves_out_its_most_telling_subjects(tmp_path):
    table = readings(thresholds.MOST_SUBJECTS_LEFT_OUT + 1, 2)
    table.loc[table["Subject"] == "S77", "SpO2"] -= 8
    reruns = analysed(tmp_path, table).first.robustness.leave_one_out
    assert len(reruns) == 2 * thresholds.EXTREME_SUBJECTS_LEFT_OUT
    assert min(reruns, key=lambda rerun: rerun.arms).label == "S77"


def test_exclusions_put_back_give_the_result_without_them(tmp_path):
    table = readings(6, 8)
    table.loc[table["Subject"] == "S3", "SpO2"] -= 6
    settings = {"range": [75, 100]}
    unexcluded = analysed(tmp_path, table, **settings).first
    study = analysed(
        tmp_path, table, exclude=[{"subject": "S3", "reason": "Cold hands"}], **settings
    )
    restored = study.first.robustness.exclusions_restored
    assert restored.pairs == unexcluded.pairs < len(table)
    assert restored.outcome == unexcluded.tests["generalized"]
    assert study.first.equivalent
    assert "exclusions_restored" in study.warning_codes


def test_the_bootstrap_records_its_seed_and_can_disagree(tmp_path):
    table = readings(8, 12, sd_between=0.1, sd_within=0.5)
    table.loc[:11, "SpO2"] += np.tile([4, -4], 6)
    study = analysed(tmp_path, table, margin=2, seed=11)
    bootstrap = study.first.robustness.bootstrap
    assert (bootstrap.seed, bootstrap.draws) == (11, 9999)
    assert study.first.equivalent
    assert bootstrap.studentized[1] > 2
    assert {"bootstrap", "unequal_scatter"} <= study.warning_codes
