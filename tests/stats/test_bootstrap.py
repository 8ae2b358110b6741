import numpy as np
import pytest
from scipy import stats as scipy_stats

from ramgt.stats.bootstrap import bootstrap_arms

RANDOM = np.random.RandomState(5)
COUNTS = RANDOM.randint(10, 25, 30)
SQUARES = COUNTS * RANDOM.gamma(6, 0.5, 30)


def log_mean_square_and_jackknife_error(squares, counts):
    left_out = np.log((squares.sum() - squares) / (counts.sum() - counts))
    return np.log(squares.sum() / counts.sum()), left_out.std() * np.sqrt(len(counts) - 1)


def test_the_percentile_interval_is_scipys():
    expected = scipy_stats.bootstrap(
        (SQUARES, COUNTS),
        lambda squares, counts, axis: np.sqrt(squares.sum(axis) / counts.sum(axis)),
        paired=True,
        method="percentile",
        confidence_level=0.9,
        rng=1,
    ).confidence_interval
    # The two use different draws, so they agree to Monte Carlo error.
    assert bootstrap_arms(SQUARES, COUNTS, seed=1).percentile == pytest.approx(
        tuple(expected), rel=0.004
    )


def test_the_studentized_interval_agrees_with_a_jackknife_bootstrap_t():
    estimate, error = log_mean_square_and_jackknife_error(SQUARES, COUNTS)
    pivots = []
    for picks in np.random.default_rng(2).integers(30, size=(6000, 30)):
        again, its_error = log_mean_square_and_jackknife_error(SQUARES[picks], COUNTS[picks])
        pivots.append((again - estimate) / its_error)
    expected = np.exp((estimate - np.quantile(pivots, [0.95, 0.05]) * error) / 2)
    assert bootstrap_arms(SQUARES, COUNTS, seed=1).studentized == pytest.approx(expected, rel=0.004)


def test_the_result_depends_on_the_seed_and_not_on_the_order_of_subjects():
    first = bootstrap_arms(SQUARES, COUNTS, seed=1)
    assert bootstrap_arms(SQUARES[::-1], COUNTS[::-1], seed=1) == first
    assert bootstrap_arms(SQUARES, COUNTS, seed=2) != first


def test_one_subject_with_all_the_error_leaves_no_upper_limit():
    assert bootstrap_arms([0, 0, 0, 0, 9], [4] * 5, seed=1).studentized[1] == np.inf


def test_identical_subjects_are_refused():
    with pytest.raises(ValueError, match="same mean square"):
        bootstrap_arms([8, 16, 8, 8, 8], [4, 8, 4, 4, 4], seed=1)
