"""Cluster-robust contrasts and shares, against values frozen by frozen/clustered.R."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats as scipy_stats

from ramgt.stats import clustered_share
from ramgt.stats.regression import mixed_regression

DATA, CONTRASTS, SHARES = (
    pd.read_csv(Path(__file__).parent / "frozen" / f"{name}.csv")
    for name in ("clustered", "club_sandwich", "survey")
)


def fitted(case, model, unit=1):
    rows = DATA[DATA.case == case]
    ones = np.ones(len(rows))
    predictors, weights = {
        "cohort": ([rows.cohort == k for k in (1, 2, 3)], [-1, 0, 1, 0]),
        "ita": ([ones, rows.ita], [0, -100, 0]),
        "slope": ([ones], [0, 1]),
    }[model]
    design = np.column_stack([*predictors, rows.reference])
    return mixed_regression(rows.difference * unit, design, rows.subject), weights


@pytest.mark.parametrize("r", list(CONTRASTS.itertuples()), ids=lambda r: f"{r.case}-{r.model}")
@pytest.mark.parametrize("unit", [1, 1e-6])
def test_a_robust_contrast_is_club_sandwichs(r, unit):
    model, weights = fitted(r.case, r.model, unit)
    found = model.robust_contrast(weights)
    ours = np.array([found.value, found.standard_error, *found.confidence_interval()]) / unit
    assert ours == pytest.approx([r.estimate, r.error, r.low, r.high], rel=1e-6, abs=1e-7)
    assert found.df == pytest.approx(r.df, rel=1e-6)


def test_two_balanced_groups_get_welchs_standard_error():
    random = np.random.default_rng(1)
    is_second = np.arange(12) >= 8
    values = random.normal(size=(12, 1)) * (1 + is_second[:, None]) + random.normal(size=(12, 5))
    design = np.column_stack([np.ones(60), np.repeat(is_second, 5)])
    model = mixed_regression(values.ravel(), design, np.repeat(np.arange(12), 5))
    found, means = model.robust_contrast([0, 1]), values.mean(axis=1)
    welch = scipy_stats.ttest_ind(means[8:], means[:8], equal_var=False)
    assert found.value / found.standard_error == pytest.approx(welch.statistic)


def test_the_mean_of_a_single_subjects_cohort_has_no_robust_error():
    model = mixed_regression([1, 2, 4, 5, 2, 4], [[1, 0]] * 4 + [[0, 1]] * 2, [0, 0, 1, 1, 2, 2])
    with pytest.raises(ValueError, match="single subject"):
        model.robust_contrast([0, 1])


@pytest.mark.parametrize("r", list(SHARES.dropna().itertuples()))
def test_a_clustered_share_is_surveys(r):
    rows = DATA[DATA.case == r.case]
    share = clustered_share(rows.difference > r.above, rows.subject)
    assert (share.value, *share.confidence_interval(r.level)) == pytest.approx(
        (r.share, r.low, r.high), abs=1e-10
    )


@pytest.mark.parametrize("event", [0, 1])
def test_a_share_of_none_or_all_counts_each_subject_once(event):
    share = clustered_share([event] * 240, np.repeat(np.arange(12), 20))
    exact = scipy_stats.binomtest(12 * event, 12).proportion_ci()
    assert share.confidence_interval() == pytest.approx(tuple(exact))


def test_equal_shares_and_a_single_subject_still_get_an_interval():
    equal = clustered_share([1, 0, 0] * 40, np.repeat(np.arange(20), 6)).confidence_interval()
    exact = scipy_stats.binomtest(40, 120).proportion_ci()
    assert exact.low - 0.02 < equal.low < exact.low < exact.high < equal.high < exact.high + 0.02
    assert clustered_share([1, 0, 0], ["a"] * 3).confidence_interval() == (0, 1)


@pytest.mark.parametrize("events", [[0, 2], [0, np.nan], [], [0, 1, 1]])
def test_bad_events_are_refused(events):
    with pytest.raises(ValueError, match="events"):
        clustered_share(events, ["a", "b"])
