import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ramgt import Summary, generalized_test, likelihood_test
from ramgt.stats.rstar import ModifiedRoot
from ramgt.stats.summary import as_batch
from tests.stats.oracles import PAPER, hard_study, modified_root

SMALL = Summary([2, 5, 3, 4, 5, 1, 5, 4], [1.9, -0.4, 2.6, 0.3, 1.2, -1.5, 3.0, 0.1], 30)
NEGATIVE_BETWEEN = Summary([3] * 9, [0.5, 0.9, -0.1, 0.4, 1.3, 0.7, 0.0, 0.8, 0.3], 50)


@pytest.mark.parametrize(
    ("summary", "margin"), [(SMALL, 3), (SMALL, 1.6), (NEGATIVE_BETWEEN, 2)], ids=range(3)
)
def test_it_is_skovgaards_statistic_from_full_covariance_matrices(summary, margin):
    # The oracle's second derivatives are numerical.
    expected = modified_root(summary, margin)
    result = likelihood_test(summary, margin)
    assert result.statistic == pytest.approx(expected, abs=1e-4)
    assert result.pvalue == pytest.approx(stats.norm.cdf(expected), abs=1e-4)


def test_a_dominant_bias_in_a_single_sample_gives_students_t():
    values = 100 + np.random.default_rng(2).normal(0, 0.01, 15)
    expected = stats.ttest_1samp(values, 100.006, alternative="less").pvalue
    found = likelihood_test(Summary([1] * 15, values, 0), 100.006).pvalue
    assert found == pytest.approx(expected, rel=0.02)


def test_it_runs_smoothly_through_the_estimate():
    estimate = np.exp(ModifiedRoot.fit(as_batch(PAPER)).estimate.item() / 2)
    margins = estimate * (1 + np.linspace(-0.015, 0.015, 21))
    slopes = np.diff([likelihood_test(PAPER, margin).statistic for margin in margins])
    assert slopes.max() < 0
    assert np.abs(slopes[1:] / slopes[:-1] - 1).max() < 0.02


@settings(max_examples=15)
@given(st.integers(0, 10**6).map(hard_study), st.sampled_from([0.05, 0.005, 1e-4]))
def test_the_interval_inverts_the_test_in_any_unit(summary, alpha):
    limits = likelihood_test(summary, summary.arms).confidence_interval(1 - 2 * alpha)
    scaled = Summary(summary.counts[::-1], -1e3 * summary.means[::-1], 1e6 * summary.sse)
    low, high = (likelihood_test(scaled, 1e3 * limit).pvalue for limit in limits)
    assert (1 - low, high) == pytest.approx((alpha, alpha), rel=2e-3)


def test_the_pvalue_keeps_falling_where_plain_r_star_turns_back():
    summary = Summary([10] * 4, [0.3, 0.8, -0.15, 0.45], 110)
    margins = np.geomspace(2, 3.2, 25)
    root = ModifiedRoot.fit(as_batch(summary)).take(np.zeros(25, dtype=int))
    assert np.diff(root.at(2 * np.log(margins))).max() > 0
    results = [likelihood_test(summary, margin) for margin in margins]
    assert np.diff([result.pvalue for result in results]).max() <= 0
    assert "does not fall steadily" in results[0].cautions[0]


@pytest.mark.parametrize(
    "summary", [Summary([3, 4, 20], [1.1, 0.9, 1.3], 15), Summary([5] * 9, [1] * 9, 30)]
)
def test_the_generalized_test_stands_in_when_the_fit_degenerates(summary):
    result, stand_in = likelihood_test(summary), generalized_test(summary)
    assert result.is_degenerate
    assert "those of the generalized test" in result.cautions[0]
    assert result.pvalue == stand_in.pvalue
    assert result.confidence_interval() == stand_in.confidence_interval()


@pytest.mark.parametrize(
    ("counts", "caution"),
    [
        ([10] * 8, None),
        (range(5, 21), None),
        ([1] * 12, None),
        ([4, 4, 4, 5, 6, 6, 7, 7, 9, 10, 10, 11], None),
        ([10] * 7, "fewer than 8 subjects"),
        ([5] * 11 + [40], "many more pairs"),
        ([1] * 14 + [2, 3], "many more pairs"),
    ],
)
def test_designs_that_miss_the_level_get_a_caution(counts, caution):
    means = np.random.default_rng(1).normal(0, 3, len(counts))
    cautions = likelihood_test(Summary(counts, means, sum(counts) - len(counts))).cautions
    assert [caution in sentence for sentence in cautions] == ([True] if caution else [])
