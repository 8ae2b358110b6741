"""A formula counts only where its stored value can be trusted."""

import io
import re
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.intake.cures import USUAL, case, figures, problems
from tests.intake.helpers import included, read, workbook

ROWS = [["Subject", "SpO2", "SaO2"], ["A", 97, 96], ["A", 90, "=1+90"], ["B", 80, "=1+81"]]
PAIRS = [("A", 1), ("A", -1), ("B", -2)]


def rewritten(book, *changes):
    """The workbook with each (pattern, replacement) applied to its XML."""
    stream = io.BytesIO()
    with ZipFile(io.BytesIO(book)) as old, ZipFile(stream, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            for pattern, replacement in changes:
                xml = re.sub(pattern, replacement, xml)
            new.writestr(name, xml)
    return stream.getvalue()


def saved(values, calculation="", rows=ROWS):
    """As a spreadsheet program saves it, with these results."""
    results = iter(values)
    return rewritten(
        workbook(rows),
        ("</f><v ?/>|</f><v></v>", lambda _: f"</f><v>{next(results)}</v>"),
        ("<calcPr[^>]*>", f"<calcPr {calculation}/>"),
    )


def cells_of(found):
    assert all("recalculate" in problem.cure for problem in found)
    return [(problem.row, problem.column) for problem in found]


@pytest.mark.parametrize("calculation", ["", 'calcMode="manual"', 'fullCalcOnLoad="0"'])
def test_calculated_formulas_are_read(tmp_path, calculation):
    assert included(read(tmp_path, saved([91, 82], calculation))) == PAIRS


@pytest.mark.parametrize(
    "book",
    [
        workbook(ROWS),
        saved([0, 0]),
        saved([91, 82], 'fullCalcOnLoad="1"'),
        saved([91, 82], 'calcCompleted="0"'),
        saved([91, 82], 'calcMode="manual" calcOnSave="0"'),
        rewritten(
            saved([91, 82]), ("</sheetData>", '</sheetData><sheetCalcPr fullCalcOnLoad="1"/>')
        ),
        (Path(__file__).parent / "fixtures/formulas.xls").read_bytes(),
        (Path(__file__).parent / "fixtures/formulas.ods").read_bytes(),
    ],
    ids=["no value", "zeros", "on load", "unfinished", "manual", "sheet on load", "xls", "ods"],
)
def test_values_that_cannot_be_trusted_stop_the_run(tmp_path, book):
    assert cells_of(problems(tmp_path, book)) == [(3, "SaO2"), (4, "SaO2")]


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("formula-stored-as-zero/readings.xlsx", {}),
        ("formula-stored-as-zero/differences.xlsx", {"columns": {"difference": "column D"}}),
        ("formula-without-value/data.xlsx", {}),
    ],
)
def test_the_cases_stop(tmp_path, name, settings):
    assert cells_of(problems(tmp_path, case(name), **settings))


def test_the_case_is_right_once_it_is_calculated(tmp_path):
    def calculated(found):
        return f"><f>{found[1]}</f><v>{(float(found[2]) + float(found[3])) / 2}</v>"

    formula = r' t="str"><f>(AVERAGE\((.*?),(.*?)\))</f>'
    book = rewritten(case("formula-without-value/data.xlsx")["data.xlsx"], (formula, calculated))
    assert figures(read(tmp_path, book)) == USUAL


def test_a_formula_may_give_zero_or_empty_text_beside_other_results(tmp_path):
    rows = [["Subject", "Difference"], ["A", "=1-1"], ["B", "=2-1"], ["B", '=""']]
    book = rewritten(saved([0, 1, ""], rows=rows), ('<c r="B4"', '<c r="B4" t="str"'))
    assert included(read(tmp_path, book)) == [("A", 0), ("B", 1)]


def test_only_the_cells_that_are_read_matter(tmp_path):
    rows = [[*ROWS[0], "Twice"], ["A", 97, 96, "=2*B2"], ["B", 80, 82], ["Mean", "=B2", "=C2"]]
    assert included(read(tmp_path, workbook(rows), not_data="Mean")) == [("A", 1), ("B", -2)]
    rows[0][3] = "Age"
    assert cells_of(problems(tmp_path, workbook(rows), last_row=3)) == [(2, "Age")]


def test_a_last_row_of_formulas_is_not_taken_for_a_footer(tmp_path):
    book = workbook([ROWS[0], ["A", 97, 96], ["B", 90, 91], ["=A3", "=B3", "=C3"]])
    assert {problem.row for problem in problems(tmp_path, book)} == {4}


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!"])
def test_a_newer_error_value_is_a_fault_of_its_cell_alone(tmp_path, error):
    rows = [[*ROWS[0], "Note"], ["A", 97, 96, "#REF!"], ["B", 80, 82]]
    assert len(included(read(tmp_path, rewritten(workbook(rows), ("#REF!", error))))) == 2
    book = rewritten(workbook([*rows, ["B", "#REF!", 80]]), ("#REF!", error))
    assert [(one.row, error in one) for one in problems(tmp_path, book)] == [(4, True)]
