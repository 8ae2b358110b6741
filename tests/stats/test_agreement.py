import numpy as np
import pytest

from ramgt import Summary, limits_of_agreement, zou_limits


def test_an_unbalanced_study_worked_by_hand():
    # Bias 1, MSW = 6 / 3 = 2, MSB = (9 + 0 + 3) / 2 = 6, k = (36 - 14) / 12.
    limits = limits_of_agreement(Summary([1, 2, 3], [4, 1, 0], 6))
    assert (limits.bias, limits.var_within, limits.var_between) == pytest.approx((1, 2, 24 / 11))
    assert (limits.low, limits.high) == pytest.approx(
        1 + np.array([-1.96, 1.96]) * (46 / 11) ** 0.5
    )


def test_a_negative_between_subject_variance_is_cut_at_zero():
    limits = limits_of_agreement(Summary([3, 3], [0, 0.1], 16))
    assert (limits.var_between, limits.sd) == (0, 2)


@pytest.mark.parametrize("method", [limits_of_agreement, zou_limits])
def test_one_pair_each_gives_the_ordinary_limits(method):
    values = np.array([1, 2, 0, -1, 0.5])
    limits = method(Summary([1] * 5, values, 0))
    assert limits.high == pytest.approx(values.mean() + 1.96 * values.std(ddof=1), rel=2e-5)


def test_zou_intervals_cover_the_true_limits():
    random, counts = np.random.default_rng(1), np.array([2, 3, 5, 8, 4, 6, 9, 3, 7, 5])
    limit, covered = 1.96 * np.sqrt(2), []
    for _ in range(1500):
        means = random.normal(0, np.sqrt(1 + 1 / counts))
        found = zou_limits(Summary(counts, means, random.chisquare(42)))
        covered.append(found.low_interval[0] < -limit < found.low_interval[1])
        covered.append(found.high_interval[0] < limit < found.high_interval[1])
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)


def test_bland_and_altmans_published_limits():
    """Their 2007 example: cardiac ejection fraction by two methods, in 12 subjects."""
    limits = limits_of_agreement(
        Summary(
            [5, 4, 6, 5, 6, 4, 4, 6, 3, 5, 6, 6],
            [
                1.226,
                2.4925,
                -0.14833333,
                -0.668,
                0.41166667,
                0.34,
                1.96,
                0.71,
                1.37333333,
                0.672,
                -0.605,
                0.74666667,
            ],
            8.19427167,
        )
    )
    published = 0.6021667, 0.990624, -1.3394565, 2.5437899
    assert (limits.bias, limits.sd, limits.low, limits.high) == pytest.approx(published, abs=1e-6)


def test_zous_published_example():
    found = zou_limits(Summary([5, 4, 6, 5], [1.226, 2.4925, -0.14833333, -0.668], 2.25315833))
    assert (found.centre, found.low, found.high) == pytest.approx(
        (0.7255, -2.1404, 3.5915), abs=1e-4
    )
    assert found.low_interval == pytest.approx((-9.8248, -0.3289), abs=5e-5)
    assert found.high_interval == pytest.approx((1.7800, 11.2759), abs=5e-5)
