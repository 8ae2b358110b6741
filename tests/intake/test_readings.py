"""What counts as a reading, what is missing, and what stops the run."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ramgt.intake.cells.numerals import exact_difference
from tests.intake.helpers import LITRES, PLAIN, PLAIN_PAIRS, included, read, refusal, warnings

FRACTIONS = "Subject,SpO2,SaO2\n1,0.57,58\n2,0.97,96.3\n2,99%,98\n"


def test_words_and_codes_for_no_reading(tmp_path):
    words = ["", "NA", "n/a", "#N/A", "ND", "--", ".", "0", "0.0", "off", "127.0", "-99"]
    text = PLAIN + "".join(f"007,{word},90\n" for word in words)
    intake = read(tmp_path, text, missing=["OFF", 127, -99])
    assert list(intake.pairs.fate[4:]) == ["missing_device"] * len(words)


def test_zero_and_negative_are_readings_of_other_quantities(tmp_path):
    text = "id,device,reference\n1,0,0.5\n2,−2,300 L\n"
    assert included(read(tmp_path, text, **LITRES)) == [("1", -0.5), ("2", -302)]
    assert "'5%' is not a number" in refusal(tmp_path, text + "3,5%,1\n", **LITRES)


@pytest.mark.parametrize(
    "cell",
    [
        "9o",
        "<70",
        "97 96",
        "9_7",
        "inf",
        "1e999",
        "0x61",
        "97..1",
        "TRUE",
        "97-98",
        "-1",
        "105.1",
        "255",
        "0.97",
    ],
)
def test_a_doubtful_reading_names_file_row_column_and_value(tmp_path, cell):
    message = refusal(tmp_path, PLAIN.replace("88", cell))
    assert message.startswith(f"data.csv, row 3, column 'SpO2': '{cell}' ")
    assert "\n" not in message


def test_all_problems_come_at_once_and_those_of_a_kind_as_one(tmp_path):
    lines = refusal(tmp_path, PLAIN + ",90,91\n007,90,x1\n" + "007,127,90\n" * 30).splitlines()
    assert len(lines) == 3
    assert "no subject id" in lines[0]
    assert "There are 30 like this: rows 8, 9" in lines[1]


def test_fractions_need_the_setting(tmp_path):
    assert "Set `fractions: true`" in refusal(tmp_path, FRACTIONS)
    intake = read(tmp_path, FRACTIONS, fractions=True)
    assert list(intake.pairs.device) == [57, 97, 99]
    assert list(intake.pairs.reference) == [58, 96.3, 98]
    assert "'1.27' is impossible" in refusal(tmp_path, FRACTIONS + "2,1.27,90\n", fractions=True)


def test_differences_in_fractions_do_not_pass_for_an_accurate_device(tmp_path):
    text = "Subject,Difference\n1,0.007\n2,-0.02\n"
    assert "look like fractions" in refusal(tmp_path, text)
    assert included(read(tmp_path, text, fractions=True)) == [("1", 0.7), ("2", -2)]
    assert included(read(tmp_path, text, fractions=False)) == [("1", 0.007), ("2", -0.02)]


@pytest.mark.parametrize(
    ("cells", "decimal", "expected"),
    [
        (["1,234", "2,5"], None, [1.234, 2.5]),
        (["1.234", "2.5"], None, [1.234, 2.5]),
        (["1.234,5", "1 234,5"], None, [1234.5, 1234.5]),
        (["1,234", "7"], ",", [1.234, 7]),
        (["1,234", "7"], ".", [1234, 7]),
        (["1.234", "2,5"], ",", [1234, 2.5]),
        (["1,234", "7"], None, "Set `decimal`"),
        (["1.234", "7"], None, "Set `decimal`"),
        (["1.234", "2,5"], None, "Set `decimal`"),
        (["1,234", "2.5"], None, "Set `decimal`"),
        (["1.5", "2,5"], ",", "does not have the decimal mark"),
    ],
)
def test_decimal_and_thousands_marks(tmp_path, cells, decimal, expected):
    text = "id;device;reference\n" + "".join(f"{i};{cell};1\n" for i, cell in enumerate(cells))
    if isinstance(expected, str):
        assert expected in refusal(tmp_path, text, decimal=decimal, **LITRES)
    else:
        assert list(read(tmp_path, text, decimal=decimal, **LITRES).pairs.device) == expected


def test_a_saturation_has_no_thousands(tmp_path):
    text = "id;SpO2;SaO2\n1;97,125;96.125\n2;90;91\n"
    assert included(read(tmp_path, text)) == [("1", 1), ("2", -1)]


def test_the_range_is_inclusive_and_on_the_reference(tmp_path):
    intake = read(tmp_path, PLAIN + "NA,80,72.4\nNA,90,96.4\n", range=[72.5, 96.3])
    assert included(intake) == PLAIN_PAIRS
    assert set(intake.pairs.reason[4:]) == {"Reference outside 72.5 to 96.3"}


def test_a_range_needs_a_reference(tmp_path):
    text = "Subject,Difference\n1,0.7\n2,-2\n"
    assert "`range` cannot be applied" in refusal(tmp_path, text, range=[70, 100])
    assert "range_not_applied" in warnings(read(tmp_path, text, standard="fda-2013"))
    text = "Subject,d,SaO2\n1,0.7,96.3\n2,-2,90\n2,1,60\n"
    intake = read(tmp_path, text, columns={"difference": "d"}, range=[70, 100])
    assert list(intake.pairs.device) == [97, 88, 61]
    assert included(intake) == [("1", 0.7), ("2", -2)]


def test_odd_readings_are_kept_with_a_warning(tmp_path):
    assert warnings(read(tmp_path, PLAIN + "NA,100,99\n")) == {}
    intake = read(tmp_path, PLAIN + "NA,105,30\n")
    assert included(intake)[-1] == ("NA", 75)
    assert set(warnings(intake)) == {"above_100", "implausible_reference"}


def test_duplicates_are_kept_and_flagged(tmp_path):
    text = "id,SpO2,SaO2,Time\n1,97,96,9:00\n1,97,96,9:01\n2,97,96,9:00\n1,97,96,9:00\n"
    intake = read(tmp_path, text)
    assert len(included(intake)) == 4
    assert list(intake.pairs.duplicate) == [False, False, False, True]
    assert "row 5, the same as data.csv, row 2" in warnings(intake)["duplicate_rows"]


def test_many_distinct_readings_keep_their_rows(tmp_path):
    """More than the reader remembers at a time."""
    values = np.random.default_rng(1).uniform(70, 100, 25_000).round(9).tolist()
    rows = [f"{index},S{index % 7},{value},80\n" for index, value in enumerate(values)]
    intake = read(tmp_path, "Tick,Subject,SpO2,SaO2\n" + "".join([*rows, "\n", rows[0]]))
    assert list(intake.pairs.device) == [*values, values[0]]
    assert list(np.flatnonzero(intake.pairs.duplicate)) == [25_000]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,SpO2,SaO2\n1,0,96\n2,NA,90\n", "'SpO2' has no readings"),
        ("id,SpO2,SaO2\n1,97,96\n1,90,91\n2,90,\n", "usable pairs from 1 subject"),
    ],
)
def test_too_little_to_analyse(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


@given(st.integers(-(10**12), 10**12), st.integers(-(10**12), 10**12), st.integers(-60, 60))
def test_differences_are_those_of_decimal_arithmetic(left, right, exponent):
    left, right = Decimal(left).scaleb(exponent), Decimal(right).scaleb(exponent)
    found = exact_difference(np.array([float(left)]), np.array([float(right)]))
    assert found[0] == float(left - right)


@pytest.mark.parametrize("repeats", [1, 2])
def test_very_many_distinct_readings_each_stay_in_their_row(tmp_path, repeats):
    values = np.random.default_rng(1).uniform(70, 99, 24_000 // repeats).round(9).repeat(repeats)
    values[::997] = np.nan
    rows = (f"S{at % 7},{value},{at % 29 + 70}.5\n" for at, value in enumerate(values))
    pairs = read(tmp_path, "Subject,SpO2,SaO2\n" + "".join(rows).replace("nan", "")).pairs
    np.testing.assert_array_equal(pairs["device"], values)
