import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats as scipy_stats

from ramgt.stats import diagnostics


@given(st.integers(0, 1000), st.lists(st.integers(5, 12), min_size=2, max_size=8))
def test_unequal_scatter_is_scipys_brown_forsythe_test(seed, counts):
    random = np.random.RandomState(seed)
    codes = random.permutation(np.repeat(np.arange(len(counts) + 1), [*counts, 3]))
    values = random.normal(size=len(codes)) * (1 + codes)
    expected = scipy_stats.levene(
        *(values[codes == i] for i in range(len(counts))), center="median"
    )
    found = diagnostics.unequal_scatter(values, codes)
    assert (found.statistic, found.pvalue) == pytest.approx(tuple(expected))


@given(st.integers(0, 1000), st.integers(8, 200))
def test_skewness_is_scipys_dagostino_test(seed, size):
    values = np.random.RandomState(seed).gamma(4, size=size)
    found = diagnostics.skewness(values)
    assert found.statistic == pytest.approx(scipy_stats.skew(values))
    assert found.pvalue == pytest.approx(scipy_stats.skewtest(values).pvalue)


@pytest.mark.parametrize("counts", [[3] * 40, [24] * 6, [1, 2, 4, 9, 30, 50]])
def test_serial_correlation_of_independent_pairs_is_standard_normal(counts):
    random, codes = np.random.RandomState(1), np.repeat(np.arange(len(counts)), counts)
    pvalues = [
        diagnostics.serial_correlation(random.normal(size=len(codes)), codes).pvalue
        for _ in range(2000)
    ]
    z = scipy_stats.norm.isf(pvalues)
    # Three standard errors of 2,000 draws.
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=0.07)


def test_serial_correlation_follows_each_subject_through_interleaved_rows():
    random = np.random.RandomState(2)
    series = random.normal(size=(2000, 3))
    for step in range(1, len(series)):
        series[step] += 0.6 * series[step - 1]
    found = diagnostics.serial_correlation(series.ravel(), np.tile(np.arange(3), 2000))
    assert found.statistic == pytest.approx(0.6, abs=0.03)


def test_constant_data_cannot_be_checked():
    values, codes = np.full(40, 0.1), np.repeat(np.arange(4), 10)
    assert diagnostics.unequal_scatter(values, codes) is None
    assert diagnostics.serial_correlation(values, codes) is None
    assert diagnostics.skewness(values) is None


def test_thinned_quantiles_keep_the_extremes():
    values = np.random.RandomState(3).normal(size=5000)
    expected, observed = diagnostics.normal_quantiles(values, 100)
    assert len(observed) <= 100
    assert (observed[0], observed[-1]) == (values.min(), values.max())
    assert np.median(np.abs(observed - expected)) < 0.05
