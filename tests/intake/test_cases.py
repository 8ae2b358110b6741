"""Each file of tests/cases/files gives its right result, or a stop whose cure leads to it."""

import pytest

from ramgt.errors import InputError
from ramgt.intake import read_intake
from ramgt.study import load_study
from tests.intake.cures import CASES, USUAL, case, cured, figures, problems
from tests.intake.helpers import assert_accounted_for, read, warnings

RIGHT = {
    "row-names-shift/data.txt": (6, 18, -3.883333, 4.105349),
    "row-names-shift/spaces.txt": (6, 18, -3.883333, 4.105349),
    "no-header/study.yaml": USUAL.expected,
    "ids-restart-per-site/study.yaml": USUAL.expected,
    "stray-byte/data.csv": (4, 24, 0.220833, 1.222532),
    "reference-is-not-arterial/study.yaml": (6, 16, -0.237500, 1.023474),
    "row-without-id/study.yaml": USUAL.expected,
    "n-slash-d/study.yaml": (6, 17, -0.300000, 1.003816),
    "two-row-header-runs/study.yaml": (6, 18, -0.216667, 1.159262),
    "replicates-side-by-side/study.yaml": USUAL.expected,
    "redcap-two-forms/study.yaml": USUAL.expected,
    "spss-and-stata/data.sav": USUAL.expected,
    "spss-and-stata/data.dta": USUAL.expected,
    "ods-clock-past-midnight/study.yaml": (3, 15, -4.786667, 5.633471),
    "sas-datetime/study.yaml": (3, 15, -4.786667, 5.633471),
    "workbook-clock-past-midnight/study.yaml": (3, 12, 0.3, 1.2),
    "date-and-time-under-one-heading/study.yaml": (3, 12, 0.3, 1.2),
    "name-equals-value/study.yaml": (3, 12, 0.3, 1.2),
    "minutes-as-seconds/cured.yaml": (4, 8, 1.0375, 1.153798),
    "stay-without-cover/lost.yaml": (3, 9, -0.366667, 1.180866),
    "stay-without-cover/row.yaml": (3, 9, -0.366667, 1.180866),
    "stay-without-cover/where.yaml": (3, 9, -0.366667, 1.180866),
    "ids-in-e-notation/intact.csv": (6, 24, 0.279167, 1.737695),
}
STOPS = {
    "formula-stored-as-zero/differences.xlsx": "Open the workbook",
    "formula-stored-as-zero/readings.xlsx": "Open the workbook",
    "formula-without-value/data.xlsx": "Open the workbook",
    "no-header/unsaid.yaml": "`header_row: none`",
    "replicates-side-by-side/data.csv": "`side_by_side: replicates`",
    "minutes-as-seconds/study.yaml": "`time_format: elapsed_minutes`",
    "clock-with-dots/study.yaml": "`time_format: hh:mm`",
    "stay-without-cover/study.yaml": "`uncovered: lost`",
    "ids-in-e-notation/data.csv": "has lost digits",
    "drop-empties-log/study.yaml": "left no row",
}


@pytest.mark.parametrize("name", RIGHT)
def test_right_result(name):
    intake = read_intake(load_study(CASES / name))
    assert_accounted_for(intake)
    assert figures(intake) == pytest.approx(RIGHT[name], abs=1e-6)


@pytest.mark.parametrize("name", STOPS)
def test_stop(name):
    with pytest.raises(InputError, match=STOPS[name]):
        read_intake(load_study(CASES / name))


@pytest.mark.parametrize(
    ("name", "device", "reference", "right"),
    [
        ("events.csv", "Ring", "PSG", (6, 18, -1.888889, 4.630815)),
        ("pressure.csv", "Cuff", "Line", (6, 18, 0.166667, 4.196559)),
    ],
)
def test_not_a_saturation(tmp_path, name, device, reference, right):
    files = case(f"not-a-saturation/{name}")
    settings = {"columns": {"device": device, "reference": reference}, "margin": 4}
    (problem,) = problems(tmp_path, files, **settings)
    assert all(word in problem.cure for word in ("--quantity", "--unit", "`quantity"))
    intake = read(tmp_path, files, **settings, quantity={"name": "Other", "unit": "u"})
    assert figures(intake) == pytest.approx(right, abs=1e-6)


@pytest.mark.parametrize(("name", "reference"), [("data", "Commercial"), ("reversed", "Blood gas")])
def test_error_column_taken(tmp_path, name, reference):
    files = case(f"error-column-taken/{name}.csv")
    (problem,) = problems(tmp_path, files)
    assert "--device and --reference" in problem.cure
    assert "`difference`" not in problem.cure, "that would lead to the wrong result"
    columns = {"device": "Prototype", "reference": reference}
    assert figures(read(tmp_path, files, columns=columns)) == USUAL


def test_ids_restart_per_site(tmp_path):
    intake = cured(tmp_path, case("ids-restart-per-site/data.csv"))
    assert figures(intake) == USUAL
    assert intake.pairs.subject[0] == "North/1"


def test_reference_is_not_arterial(tmp_path):
    venous = warnings(read(tmp_path, case("reference-is-not-arterial/venous.csv")))
    assert "2 rows marked 'Venous'" in venous["reference_not_arterial"]
    assert "`only: {Sample type: Arterial}`" in venous["reference_not_arterial"]
    assert not warnings(read_intake(load_study(CASES / "reference-is-not-arterial/study.yaml")))
    copy = warnings(read(tmp_path, case("reference-is-not-arterial/copy.csv")))
    assert "16 of 18 pairs" in copy["reference_copies_device"]


def test_long_unusual_headings(tmp_path):
    files, named = case("long-unusual-headings/data.csv"), {"device": "AA", "reference": "BB"}
    (problem,) = problems(tmp_path, files, columns=named)
    assert problem.settings == {"columns": {"method": "Observer", "value": "Score"}}
    assert "`method: Observer` and `value: Score`" in problem
    assert figures(read(tmp_path, files, columns=named | problem.settings["columns"])) == USUAL


def test_row_without_id(tmp_path):
    files = case("row-without-id/data.csv")
    (problem,) = problems(tmp_path, files)
    assert (problem.file, problem.row, problem.column) == ("data.csv", 8, "Patient Id")
    assert problem.cure == "Write the id, or exclude the row."
    intake = read(tmp_path, files, exclude=[{"row": problem.row, "reason": "A control"}])
    assert figures(intake) == USUAL
    assert intake.pairs.fate[6] == "excluded_invalid", "so it is never put back as a subject"
    assert figures(read(tmp_path, files, only={"Sample type": "Arterial"})) == USUAL


def test_two_row_header_runs_lead_from_message_to_message(tmp_path):
    files = case("two-row-header-runs/data.xlsx")
    (first,) = problems(tmp_path, files)
    (second,) = problems(tmp_path, files, **first.settings)
    assert "`side_by_side: runs`" in second.cure
    intake = read(tmp_path, files, **first.settings, side_by_side="runs")
    assert figures(intake) == pytest.approx(RIGHT["two-row-header-runs/study.yaml"], abs=1e-6)


@pytest.mark.parametrize(
    "settings",
    [
        {"missing": ["Run 1"]},
        {"exclude": [{"row": 2, "reason": "A heading"}]},
        {"not_data": ["Run 1"]},
        {"header_row": 1, "missing": ["Run 1"]},
        {"header_row": [1, 2], "columns": {"reference": "SaO2 Run 1"}},
        {
            "header_row": 2,
            "columns": {"subject": "column A", "device": "column B", "reference": "Run 1"},
        },
    ],
)
def test_the_first_run_is_never_used_alone_in_silence(tmp_path, settings):
    try:
        intake = read(tmp_path, case("two-row-header-runs/data.xlsx"), **settings)
    except InputError as error:
        assert "`header_row" in str(error)
    else:
        assert "reference_runs_unused" in warnings(intake)


def test_redcap_two_forms_without_the_key(tmp_path):
    files, columns = case("redcap-two-forms/data.csv"), {"subject": "record_id"}
    (problem,) = problems(tmp_path, files, columns=columns)
    assert "`merge_rows: true`" in problem.cure
    columns["pair"] = "redcap_repeat_instance"
    assert figures(read(tmp_path, files, columns=columns, merge_rows=True)) == USUAL


def test_a_clock_with_dots():
    overrides = {"time_format": "hh:mm"}
    overrides["streams"] = [{"data": "chart.csv", "window": [-60, 60]} | overrides]
    intake = read_intake(load_study(CASES / "clock-with-dots/study.yaml", overrides))
    assert figures(intake) == pytest.approx((3, 12, 0.258333, 1.134681), abs=1e-6)
