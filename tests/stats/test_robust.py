import json
from fractions import Fraction
from math import prod
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ramgt
from ramgt.stats import dirichlet
from ramgt.stats import robust_test_of_mean_squares as robust

EXAMPLES = json.loads((Path(__file__).parent / "frozen/synthetic_mean_squares.json").read_bytes())


@pytest.mark.parametrize(
    ("name", "stated", "ceiling", "pvalue", "interval", "tipping"),
    [
        ("pass", None, 5.743806, 0.07196673, (1.436771, 3.117236), 5.450949),
        ("pass", 5, 5, 0.02370525, (1.436771, 2.823704), 5.450949),
        ("fail", 5, 5, 0.2487333, (1.995903, 3.401894), None),
        ("pivotal", None, 3.441392, 2.584014e-73, (1.650727, 1.807173), 17.56283),
    ],
)
def test_independently_computed_values(name, stated, ceiling, pvalue, interval, tipping):
    result = robust(EXAMPLES[name], 3, stated)
    assert (result.ceiling, result.pvalue, *result.confidence_interval()) == pytest.approx(
        (ceiling, pvalue, *interval), rel=5e-7, abs=0
    )
    assert result.tipping_ceiling == (tipping and pytest.approx(tipping, rel=5e-7))


@given(st.lists(st.integers(0, 2000), min_size=2, max_size=25, unique=True))
def test_the_tail_is_the_divided_difference_in_exact_fractions(values):
    knots = [Fraction(value - 900) for value in [*values, 2500]]
    exact = sum(
        x ** len(values) / prod(x - other for other in knots if other != x) for x in knots if x > 0
    )
    assert robust(values, 30, 50).pvalue == pytest.approx(float(exact), rel=1e-11, abs=0)


@given(
    st.lists(st.sampled_from([0, 0.01, 1, 1, 2.5, 9, 9, 40]), min_size=2, max_size=30).filter(any),
    st.sampled_from([None, 3, 1000]),
    st.sampled_from([0.45, 0.05, 1e-4]),
)
def test_the_limit_and_the_tipping_ceiling_invert_the_test(values, ceiling, alpha):
    result = robust(values, 3, ceiling, alpha=alpha)
    low, high = result.confidence_interval(1 - 2 * alpha)
    assert 0 <= low <= high <= result.ceiling * (1 + 1e-12)
    assert (result.pvalue < alpha) == (high < 3)
    assert robust(values, high * (1 - 1e-7), ceiling).pvalue >= alpha
    assert robust(values, high * (1 + 1e-7), ceiling).pvalue <= alpha
    if result.tipping_ceiling is None:
        assert robust(values, 3, 3 + 1e-9).pvalue >= alpha
    else:
        assert robust(values, 3, result.tipping_ceiling).pvalue == pytest.approx(alpha, 1e-4)


@pytest.mark.parametrize("top", [1, 3, 100, 1e4])
@pytest.mark.parametrize("spread", [1e-3, 0.5, 2.5])
def test_the_contour_integral_agrees_with_the_recurrence(top, spread):
    values = np.sort(np.random.default_rng(1).lognormal(0, spread, 1500))
    values = np.append(values, top * values[-1])
    for side in values, -values[::-1], np.append(-values[::-1], 0):
        for distance in -6, -2, 0, 1.7, 8:
            excess = side - side.mean() - distance * side.std() / np.sqrt(len(side))
            if excess[0] < 0 < excess[-1]:
                tail, density = np.ravel(dirichlet.by_recurrence(excess[:, None]))
                found = dirichlet.by_contour(excess)
                assert found[0] == pytest.approx(tail, rel=1e-7, abs=1e-290)
                # Near a tail of 1, the recurrence's density is lost to rounding.
                assert tail > 0.9 or found[1] == pytest.approx(density, rel=1e-6, abs=1e-290)


def test_tens_of_thousands_of_subjects_match_the_closed_form():
    """With every subject alike, the ceiling's weight is a Beta(1, n) variable."""
    count = 20_000
    result = robust(np.full(count, 4.0), 3, 150)
    weight = 1 - 0.05 ** (1 / count)
    assert result.pvalue == pytest.approx((1 - 5 / (150**2 - 4)) ** count, rel=1e-8)
    assert result.confidence_interval() == pytest.approx(
        np.sqrt([4 * (1 - weight), 4 + weight * (150**2 - 4)]), rel=1e-8
    )
    assert result.tipping_ceiling == pytest.approx(np.sqrt(4 + 5 / weight), rel=1e-8)


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_pairs_in_any_order_and_unit_give_each_subject_one_vote(unit):
    differences = np.array([1, 2, -1, 4, 0, 1]) * unit
    result = ramgt.robust_test(differences, list("abacaa"), 3 * unit)
    expected = robust([0.75, 4, 16])
    assert result.pvalue == pytest.approx(expected.pvalue)
    assert np.divide(result.confidence_interval(), unit) == pytest.approx(
        expected.confidence_interval()
    )


def test_a_doubtful_ceiling_is_said_to_be_so():
    refuted = robust([1, 2, 25], 3, ceiling=4)
    assert (refuted.ceiling, refuted.pvalue) == (5, robust([1, 2, 25], 3, ceiling=5).pvalue)
    assert "refutes the stated ceiling of 4" in refuted.cautions[0]
    assert "assumes what was to be shown" in robust([1, 2, 3], 3, ceiling=3).cautions[0]
    assert not robust([1, 2, 25], 3, ceiling=5).cautions


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], "aa"), "two subjects"),
        (([1, 1], "ab"), "no variation"),
        (([1, np.nan], "ab"), "differences must be finite"),
        (([1, 2], "ab", 0), "margin must be positive"),
        (([1, 2], "ab", 3, -1), "ceiling must be positive"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        ramgt.robust_test(*arguments)
