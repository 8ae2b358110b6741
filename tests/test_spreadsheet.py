import pytest
from hypothesis import given
from hypothesis import strategies as st

from ramgt.spreadsheet import as_text, from_text


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "  =A1", "\tx", "＝A1"])
def test_a_formula_becomes_text(text):
    assert as_text(text) == "'" + text


@pytest.mark.parametrize("text", ["", "007", "a=b", "-0.58", "+1e-3"])
def test_harmless_text_is_left_alone(text):
    assert as_text(text) == text


@given(st.text("='+-@ \ta1."))
def test_the_change_can_be_undone(text):
    assert from_text(as_text(text)) == text
