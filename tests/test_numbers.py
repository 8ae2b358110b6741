import pytest
from hypothesis import given
from hypothesis import strategies as st

from ramgt import numbers


def read(printed):
    return float(printed.replace(numbers.MINUS, "-"))


def side(value, limit):
    return (value > limit) - (value < limit)


@given(st.sampled_from([3, 3.5, 0.003, 3000, 1.2345]), st.floats(-1, 1), st.integers(1, 16))
def test_rounding_keeps_a_value_on_its_side_of_the_margin(margin, offset, closeness):
    value = margin * (1 + offset * 10**-closeness)
    assert side(read(numbers.beside(value, margin)), margin) == side(value, margin)


@given(st.sampled_from([0.05, 0.025, 0.0125]), st.floats(-1, 1), st.integers(1, 16))
def test_rounding_keeps_a_pvalue_on_its_side_of_alpha(alpha, offset, closeness):
    value = alpha * (1 + offset * 10**-closeness)
    assert side(read(numbers.pvalue(value, alpha)), alpha) == side(value, alpha)


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        (numbers.beside(2.9996, 3), "2.9996"),
        (numbers.beside(3.004, 3), "3.004"),
        (numbers.beside(2.536065, 3), "2.54"),
        (numbers.p_equals(0.049996, 0.05), "p = 0.049996"),
        (numbers.p_equals(0.0, 0.05), "p < 0.000001"),
        (numbers.p_equals(0.9999, 0.05), "p > 0.99"),
        (numbers.pvalue(0.00621931685, 0.05, digits=6), "0.00621932"),
        (numbers.precise(1.2345675001, 3, 6), "1.2345675"),
        (numbers.precise(1.2345676, 3, 6), "1.234568"),
        (numbers.fixed(-0.001), "0.00"),
        (numbers.plain(0.1 + 0.2), "0.3"),
        (numbers.plain(3e-7), "0.0000003"),
        (numbers.percent(1 - 2 * 0.025), "95%"),
        (numbers.interval((-1, None)), "−1.00 to no limit"),
        (numbers.listed(["a", "b", "c"]), "a, b and c"),
    ],
)
def test_printing(printed, expected):
    assert printed == expected
