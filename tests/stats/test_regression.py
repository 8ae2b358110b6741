import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats as scipy_stats

import ramgt
from ramgt.stats.regression import Estimate, mixed_regression


def clustered(seed, counts, sd_between=2.0):
    random = np.random.RandomState(seed)
    subjects = np.repeat(np.arange(len(counts)), counts)
    return random.normal(1, sd_between, len(counts))[subjects] + random.normal(
        size=len(subjects)
    ), subjects


@given(st.integers(0, 1000), st.lists(st.integers(2, 9), min_size=3, max_size=10))
def test_an_intercept_alone_gives_the_one_way_reml_fit(seed, counts):
    values, subjects = clustered(seed, counts, sd_between=0.7)
    model = mixed_regression(values, np.ones(len(values)), subjects)
    expected = ramgt.fit(ramgt.Summary.from_differences(values, subjects))
    assert (model.coefficients[0], model.var_between, model.var_within) == pytest.approx(
        (expected.mu, expected.var_between, expected.var_within), abs=1e-6
    )


def test_a_balanced_mean_has_the_t_interval_of_the_subject_means():
    values, subjects = clustered(1, [6] * 7)
    expected = scipy_stats.ttest_1samp(values.reshape(7, 6).mean(axis=1), 0)
    estimate = mixed_regression(values, np.ones(42), subjects).contrast([1])
    assert estimate.confidence_interval() == pytest.approx(
        tuple(expected.confidence_interval()), rel=1e-5
    )
    assert estimate.pvalue == pytest.approx(expected.pvalue, rel=1e-5)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_one_observation_a_subject_is_least_squares_in_any_unit(unit):
    values, subjects = clustered(2, [1] * 15)
    x = np.linspace(70, 100, 15) * unit
    slope = mixed_regression(values * unit, np.column_stack([np.ones(15), x]), subjects).contrast(
        [0, 1]
    )
    expected = scipy_stats.linregress(x, values * unit)
    assert (slope.value, slope.standard_error, slope.df) == pytest.approx(
        (expected.slope, expected.stderr, 13)
    )


@pytest.mark.parametrize(
    ("response", "predictor", "message"),
    [
        ([1, 2, 4, 3], [5, 5, 5, 5], "do not vary"),
        ([1, 2, 4, 3], [0, 0, 1, 1], "too few subjects"),
        ([2, 4, 6, 10], [1, 2, 3, 5], "no scatter"),
        ([1, 1, 4, 4], [1, 2, 3, 5], "no scatter"),
    ],
)
def test_what_cannot_be_estimated_is_refused(response, predictor, message):
    with pytest.raises(ValueError, match=message):
        mixed_regression(response, np.column_stack([np.ones(4), predictor]), [0, 0, 1, 1])


def test_an_estimate_on_which_all_subjects_agree_has_a_p_value():
    assert (Estimate(0.5, 0.0, 3).pvalue, Estimate(0.0, 0.0, 3).pvalue) == (0, 1)
