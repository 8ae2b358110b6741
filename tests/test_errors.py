import json
import pickle

from ramgt.errors import InputError, Problem


def bad_cell(row, column="SpO2", **parts):
    message = f"a.csv, row {row}, {column}: 'x{row}' is no number. Correct it."
    place = {"file": "a.csv", "row": row, "column": column}
    return Problem(message, **place, value=f"x{row}", cure="Correct it.", **parts)


def test_a_few_problems_print_one_by_one():
    problems = [bad_cell(2), bad_cell(3), "Something else."]
    assert str(InputError(*problems)).splitlines() == problems


def test_many_of_one_kind_print_as_one_with_their_count_and_first_rows():
    error = InputError(*map(bad_cell, range(2, 32)), bad_cell(32, unlisted=70), bad_cell(5, "SaO2"))
    first, second = str(error).splitlines()
    assert first.startswith(f"{bad_cell(2)} There are 101 like this: rows 2, 3 ('x3'), 4 ('x4')")
    assert first.endswith("10 ('x10'), and 92 more.")
    assert second == bad_cell(5, "SaO2")
    assert (error.total, len(error.problems), error.problems[30].row) == (102, 32, 32)


def test_one_fault_in_many_files_prints_once_and_names_them():
    error = InputError(*(bad_cell(2).replacing(file=f"{name}.csv") for name in "abcd"))
    assert str(error).endswith("rows 2, 2 of b.csv ('x2'), 2 of c.csv ('x2'), 2 of d.csv ('x2').")


def test_problems_beyond_those_shown_are_counted():
    error = InputError(*(f"Problem {number}." for number in range(25)), total=40)
    assert str(error).splitlines()[-2:] == ["Problem 19.", "... and 20 more."]


def test_a_problem_keeps_its_parts_through_json_and_between_processes():
    problem = bad_cell(7, settings={"missing": ["x7"]})
    assert vars(Problem(**json.loads(json.dumps(problem.to_dict())))) == vars(problem)
    [copied] = pickle.loads(pickle.dumps(InputError(problem))).problems
    assert (copied, vars(copied)) == (problem, vars(problem))
