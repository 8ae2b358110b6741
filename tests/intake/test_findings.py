"""Problems carry their place as data, and many of a kind print as one."""

import pickle

import numpy as np
import pytest

from ramgt.errors import InputError
from ramgt.intake.findings import Findings, Place


def error_of(findings):
    with pytest.raises(InputError) as caught:
        findings.stop_if_any()
    return caught.value


def test_a_place_gives_its_parts_to_a_problem():
    place = Place("a.xlsx", "Raw", np.int64(7), "SpO2")
    problem = place.problem("'x' is odd.", "List it.", value="x", settings={"missing": ["x"]})
    assert problem == "a.xlsx, sheet 'Raw', row 7, column 'SpO2': 'x' is odd. List it."
    parts = (problem.file, problem.sheet, problem.row, problem.column, problem.value, problem.cure)
    assert parts == ("a.xlsx", "Raw", 7, "SpO2", "x", "List it.")
    assert vars(pickle.loads(pickle.dumps(problem))) == vars(problem)


def test_each_kind_is_counted_whole_and_printed_once():
    findings, faults = Findings(), np.array([1] * 5000 + [0, 2, 2, 2, 2])
    for _ in range(2):
        findings.problems_at(
            faults, lambda at: Place("a.csv", row=at + 2).problem("Bad.", f"Cure {faults[at]}.")
        )
    error = error_of(findings)
    first, second = str(error).splitlines()
    assert first.startswith("a.csv, row 2: Bad. Cure 1. There are 5,000 like this: rows 2, 3,")
    assert second.startswith("a.csv, row 5003: Bad. Cure 2. There are 4 like this")
    assert error.total == 5004


def test_problems_beyond_those_kept_are_counted():
    findings = Findings()
    for number in range(1500):
        findings.problem(f"Problem {number}.")
    error = error_of(findings)
    assert (len(error.problems), error.total) == (1000, 1500)
