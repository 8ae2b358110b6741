"""What is assumed about the readings, what is asked, and whether each advised cure works."""

import json
import shutil

import pytest

from ramgt.archive.inputs import load_stored
from ramgt.intake import read_intake
from tests.intake.cures import CASES, cured, problems
from tests.intake.helpers import PLAIN, PLAIN_PAIRS, included, read, refusal, warnings


def table(device, reference, values):
    rows = [f"{at % 3},{value},{value - 0.5 * (at % 4)}" for at, value in enumerate(values)]
    columns = {"device": device, "reference": reference}
    return "\n".join([f"Subject,{device},{reference}", *rows]), {"columns": columns}


@pytest.mark.parametrize("name", ["SpO₂", "O2 sat", "Pulse oximeter", "Sättigung", "SpO2 L"])
def test_a_heading_says_that_it_is_a_saturation(tmp_path, name):
    text, settings = table(name, "Lab", [60, 55, 45, 70])
    intake = read(tmp_path, text, **settings)
    (notice,) = intake.record.assumptions
    assert "taken to be oxygen saturation" in notice.message
    assert not warnings(intake)


def test_values_alone_give_a_warning_until_the_quantity_is_stated(tmp_path):
    text, settings = table("Finger L", "Lab", [99, 91, 84, 72, 100])
    assert "--quantity" in warnings(read(tmp_path, text, **settings))["saturation_assumed"]
    for said in ({"quantity": {"name": "SpO2", "unit": "%"}}, {"standard": "fda-2013"}):
        record = read(tmp_path, text, **settings, **said).record
        assert not (record.warnings or record.assumptions)


@pytest.mark.parametrize(
    ("device", "values"),
    [
        ("Oximeter PR", [62, 75, 88, 96]),
        ("Watch (bpm)", [62, 75, 88, 96]),
        ("Diastolic", [62, 75, 88, 96]),
        ("Patch", [98.6, 99.1, 101.2, 102.4, 103]),
        ("Scale", [55, 62, 71, 80]),
        ("Meter", [4.1, 5.5, 7, 12]),
    ],
)
def test_another_quantity_is_one_stop(tmp_path, device, values):
    text, settings = table(device, "Lab", values)
    (problem,) = problems(tmp_path, text, **settings)
    assert "--quantity and --unit" in problem.cure


def test_differences_alone_pass_only_if_an_oximeter_could_give_them(tmp_path):
    assert "saturation_assumed" in warnings(read(tmp_path, "Subject,Diff\n1,1.5\n2,-2\n"))
    assert "--quantity" in refusal(tmp_path, "Subject,Diff\n1,15\n2,-32\n")


def test_unrelated_numbers_beside_the_differences_are_no_readings(tmp_path):
    rows = [f"{at % 4},{at},{70 + at * 7 % 30},{(at * 5 % 7 - 3) / 2}" for at in range(20)]
    text = "\n".join(["Subject,Minute,Target,Difference", *rows])
    assert len(included(read(tmp_path, text))) == 20


def test_columns_that_only_resemble_readings_leave_the_choice_open(tmp_path):
    text = "Subject,Run a,Run b,Diff\n1,97,97.2,1\n1,90,90.1,-2\n2,80,80.4,0.5\n"
    assert "as the `difference`" in refusal(tmp_path, text)
    intake = read(tmp_path, text, columns={"difference": "Diff"})
    assert included(intake) == [("1", 1), ("1", -2), ("2", 0.5)]


def test_differences_without_a_sign_are_noticed(tmp_path):
    text = "Subject,Error\n" + "".join(f"{at % 3},{at / 4}\n" for at in range(12))
    assert "differences_without_sign" in warnings(read(tmp_path, text))
    assert "differences_without_sign" not in warnings(read(tmp_path, text + "1,-1\n"))


def test_a_reference_copied_for_one_subject_is_noticed(tmp_path):
    rows = [f"{s},{80 + at},{80 + at + 0.4 * (s != 'B')}" for s in "ABC" for at in range(10)]
    intake = read(tmp_path, "\n".join(["Subject,SpO2,SaO2", *rows]))
    assert "every pair of subject 'B'" in warnings(intake)["reference_copies_device"]


def test_controls_are_noticed_by_their_cells_or_their_id(tmp_path):
    text = "Subject,Note,SpO2,SaO2\nA,Arterial,97,96\nB,Arterial,90,91\nQC 2,Calibration,80,81\n"
    assert list(warnings(read(tmp_path, text))) == [
        "reference_not_arterial",
        "controls_as_subjects",
    ]
    assert not warnings(read(tmp_path, text, exclude=[{"subject": "QC 2", "reason": "Control"}]))
    assert not warnings(read(tmp_path, text, only={"Note": "Arterial"}))


def test_venous_blood_may_be_the_reference_of_another_quantity(tmp_path):
    text = "Subject,Specimen,Device,Reference\nA,Venous,5,5.1\nB,Venous,7,6.5\n"
    assert not warnings(read(tmp_path, text, quantity={"name": "Glucose", "unit": "mM"}, margin=1))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "NA,LOW,80\n",
        PLAIN + "NA,127,80\n",
        PLAIN.replace("NA,71", "na,71"),
        "Subject,SpO2,SaO2\n007,.97,96.3\n007,.88,89.1\nNA,.95,95.4\nNA,.71,72.5\n",
        "ID,Name,SpO2,SaO2\n1,007,97,96.3\n2,007,88,89.1\n3,NA,95,95.4\n4,NA,71,72.5\n",
    ],
)
def test_the_settings_of_a_problem_lead_to_the_right_pairs(tmp_path, text):
    assert included(cured(tmp_path, text)) == PLAIN_PAIRS


def test_fill_down_is_advised_where_ids_are_written_once_a_block(tmp_path):
    text = PLAIN.replace("007,88", "same,88").replace("NA,71", "same,71")
    first, _ = problems(tmp_path, text)
    assert (first.row, first.value) == (3, "same")
    assert included(read(tmp_path, text, **first.settings)) == PLAIN_PAIRS


def test_a_row_after_the_table_is_cured_by_last_row_or_an_exclusion(tmp_path):
    text = PLAIN + ",88,88.3\n"
    (problem,) = problems(tmp_path, text)
    assert "`last_row`" in problem.cure
    assert "fill_down" not in problem.cure
    for cure in ({"last_row": 5}, {"exclude": [{"row": 6, "reason": "Means"}]}):
        assert included(read(tmp_path, text, **cure)) == PLAIN_PAIRS


def test_a_mistyped_number_is_never_offered_as_a_missing_code(tmp_path):
    (problem,) = problems(tmp_path, PLAIN + "NA,9o,80\n")
    assert (problem.file, problem.row, problem.column) == ("data.csv", 6, "SpO2")
    assert (problem.value, problem.settings) == ("9o", None)


def test_the_cures_for_a_second_value(tmp_path):
    text = (
        "Subject,Draw,Method,Value\nA,1,SpO2,97\nA,1,SaO2,96\nA,2,SpO2,90\nA,2,SaO2,91\n"
        "B,1,SpO2,80\nB,1,SaO2,81\n"
    )
    assert all("`pair`" in problem.cure for problem in problems(tmp_path, text))
    right = [("A", 1), ("A", -1), ("B", -1)]
    assert included(read(tmp_path, text, columns={"pair": "Draw"})) == right
    text += "B,1,SaO2,81.4\n"
    assert "`repeat_runs: true`" in refusal(tmp_path, text, columns={"pair": "Draw"})
    intake = read(tmp_path, text, columns={"pair": "Draw"}, repeat_runs=True)
    assert included(intake) == [*right[:2], ("B", -1.2)]


@pytest.mark.parametrize(
    ("name", "columns", "code"),
    [
        ("error-column-taken/reversed.csv", {}, "difference_assumed"),
        ("ids-restart-per-site/data.csv", {}, "ids_at_several_sites"),
        (
            "not-a-saturation/events.csv",
            {"device": "Ring", "reference": "PSG"},
            "saturation_assumed",
        ),
    ],
)
def test_a_folder_of_the_first_release_keeps_its_guess_with_a_warning(
    tmp_path, name, columns, code
):
    (tmp_path / "inputs").mkdir()
    shutil.copy(CASES.parents[1] / "audit/format-1/manifest.json", tmp_path)
    shutil.copy(CASES / name, tmp_path / "inputs/data.csv")
    (tmp_path / "inputs/study.yaml").write_text(
        json.dumps({"data": "data.csv", "columns": columns})
    )
    intake = read_intake(load_stored(tmp_path / "inputs", "old"))
    assert "as release 0.1.0 read them" in warnings(intake)[code]
