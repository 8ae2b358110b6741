"""Which column is which, whose row it is, and what describes the subject."""

import math

import pytest

from ramgt.intake.cells.names import usual_role
from tests.intake.helpers import PLAIN, included, read, refusal, warnings

HEADER = "Subject,SpO2,SaO2"


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("Subject ID", "subject"), ("patient_id", "subject"), ("Subject #", "subject"),
        ("SpO₂ (%)", "device"), ("Sp02 left", "device"), ("sao2", "reference"),
        ("Reference SpO2", "reference"), ("SpO2 - SaO2", "difference"), ("SaO2 - SpO2", None),
        ("Target SaO2", None), ("ITA (forehead)", "ita_forehead"), ("ITA (°)", "ita"),
        ("Age [years]", "age"), ("L*", "l_star"), ("L", None), ("Pulse", None),
    ],
)  # fmt: skip
def test_usual_names(heading, role):
    assert usual_role(heading) == role


def test_the_choice_is_recorded(tmp_path):
    choices = read(tmp_path, PLAIN, columns={"reference": "sao2"}).record.columns
    assert [(one.role, one.column, one.found_by_name) for one in choices] == [
        ("subject", "Subject", True), ("device", "SpO2", True), ("reference", "SaO2", False),
    ]  # fmt: skip


def test_several_candidates_stop_the_run_and_are_listed(tmp_path):
    text = "ID,Subject,SpO2 A,SpO2 B,SaO2\n1,1,97,,96\n2,2,90,,91\n"
    message = refusal(tmp_path, text)
    assert "'ID' and 'Subject'" in message
    assert "'SpO2 A' and 'SpO2 B'" in message
    assert len(included(read(tmp_path, text, ignore_columns=["ID", "SpO2 B"]))) == 2


def test_a_misspelt_column_gets_a_suggestion(tmp_path):
    assert "Did you mean 'Subject'?" in refusal(tmp_path, PLAIN, columns={"subject": "Subjetc"})


@pytest.mark.parametrize("reference", ["SpO2", "spo2", "column B"])
def test_one_column_cannot_be_device_and_reference(tmp_path, reference):
    columns = {"device": "SpO2", "reference": reference}
    assert "both device and reference" in refusal(tmp_path, PLAIN, columns=columns)


def test_columns_that_would_change_the_result_are_not_passed_over_in_silence(tmp_path):
    intake = read(tmp_path, f"{HEADER},Device,Exclude\n1,97,96,X1,\n2,90,91,X2,yes\n")
    assert len(included(intake)) == 2
    assert set(warnings(intake)) == {"devices_pooled", "flags_not_applied"}


def test_files_may_order_and_spell_their_columns_differently(tmp_path):
    files = {
        "s10.csv": "SaO2 (%);Subject;spo2\n90,5;B;91\n",
        "s2.csv": f"{HEADER},Sex\nA,97,96,F\n",
    }
    intake = read(tmp_path, files, data="s*.csv")
    assert included(intake) == [("A", 1), ("B", 0.5)]
    assert list(intake.pairs.sex) == ["female", ""]
    files["s3.csv"] = "Subject,SpO2\nC,90\n"
    assert "s3.csv, row 1: there is no column 'SaO2'" in refusal(tmp_path, files, data="s*.csv")


def test_subjects_from_file_names(tmp_path):
    text = "SpO2,SaO2\n97,96\n"
    intake = read(
        tmp_path, {"01.csv": text, "02.csv": text}, data="0*.csv", subject_from="filename"
    )
    assert included(intake) == [("01", 1), ("02", 1)]
    assert "identical_files" in warnings(intake)
    files = {"a/x.csv": text, "b/x.csv": text}
    assert "would both be subject 'x'" in refusal(
        tmp_path, files, data="*/x.csv", subject_from="filename"
    )


def test_a_subject_for_each_row(tmp_path):
    intake = read(tmp_path, "SpO2,SaO2\n97,96\n90,92\n", subject_from="row")
    assert included(intake) == [("row 2", 1), ("row 3", -2)]


def test_ids_that_differ_in_case_or_spaces(tmp_path):
    text = f"{HEADER}\nS1,97,96\n S1 ,95,96\ns 1,90,91\nS2,90,92\n"
    assert "row 4, column 'Subject': 's 1' differs only in case, spaces" in refusal(tmp_path, text)
    same = read(tmp_path, text, similar_ids="same")
    assert (list(same.pairs.subject), list(warnings(same))) == (["S1"] * 3 + ["S2"], ["ids_merged"])
    assert read(tmp_path, text, similar_ids="different").pairs.subject.nunique() == 3


def test_ids_that_look_alike_stay_apart_with_a_warning(tmp_path):
    intake = read(tmp_path, f"{HEADER}\n007,97,96\n7,90,91\n1-11,90,91\n11-1,90,91\n70,90,91\n")
    assert intake.pairs.subject.nunique() == 5
    assert warnings(intake)["similar_ids"].endswith(": '007' and '7'.")


def test_two_spellings_of_an_accent_are_one_id(tmp_path):
    intake = read(tmp_path, PLAIN + "Jose\u0301,90,91\nJos\u00e9\u200b,80,81\n")
    assert intake.pairs.subject.nunique() == 3


@pytest.mark.parametrize(
    "rows",
    ["A,97,96\n,90,91\n\nB,95,96\n,80,82", "A,,\n,97,96\n,90,91\nB,,\n,95,96\n,80,82"],
    ids=["on the first row", "on a row of its own"],
)
def test_an_id_written_once_a_block(tmp_path, rows):
    assert included(read(tmp_path, f"{HEADER}\n{rows}")) == [
        ("A", 1),
        ("A", -1),
        ("B", -1),
        ("B", -2),
    ]


@pytest.mark.parametrize(
    "rows",
    [
        "A,97,96\nA,90,91\n,95,96\nB,80,82",
        "A,97,96\nB,90,91\n,95,96\nC,80,82",
        "A,97,96\n,90,91\nB,95,96\n,80,82\n\n,90.5,91.25",
        "1,97,96\n,90,91\nSubject 2\n,95,96\n3,80,82\n,81,82",
    ],
    ids=["among repeated ids", "among single rows", "totals after a gap", "after a note"],
)
def test_a_forgotten_id_is_not_guessed(tmp_path, rows):
    assert "no subject id" in refusal(tmp_path, f"{HEADER}\n{rows}")
    assert "" not in set(read(tmp_path, f"{HEADER}\n{rows}", fill_down=True).pairs.subject)


def test_covariates_and_subgroups(tmp_path):
    text = (
        f"{HEADER},Gender,Monk,L*,b*,Dark,Age,Race,Site,Motion\n"
        "1,97,96,,,60,10,no,,Asian,North,yes\n"
        "1,90,91,f,B,,,,31,,,\n"
        "2,95,96,Male,10,20,17.3205080757,Y,45,NA,south,no\n"
        "2,80,82,M,j,,,,,,,No\n"
    )
    pairs = read(tmp_path, text, subgroups=["Site", "Motion", "sex", "Monk", "dark"]).pairs
    assert list(pairs.ita) == pytest.approx([45, 45, -60, -60])
    assert pairs[["sex", "mst", "dark", "age", "race"]].drop_duplicates().to_numpy().tolist() == [
        ["female", 2, 0, 31, "Asian"], ["male", 10, 1, 45, ""],
    ]  # fmt: skip
    assert pairs.filter(like="group:").to_dict("list") == {
        "group:Site": ["North", "North", "south", "south"],
        "group:Motion": ["yes", "", "no", "no"],
        "group:sex": ["female", "female", "male", "male"],
        "group:Monk": ["2", "2", "10", "10"],
        "group:dark": ["no", "no", "yes", "yes"],
    }


@pytest.mark.parametrize(
    ("heading", "first", "second", "cause"),
    [
        ("Sex", "F", "M", "row 3, column 'Sex': subject '1' has 'M' here, but 'F'"),
        ("MST", "C", "4", "subject '1' has '4' here, but 'C'"),
        ("MST", "11", "", "'11' is not a Monk Skin Tone"),
        ("MST", "4.5", "", "'4.5' is not a Monk Skin Tone"),
        ("ITA", "120", "", "'120' is not an angle"),
    ],
)
def test_bad_covariates(tmp_path, heading, first, second, cause):
    text = f"{HEADER},{heading}\n1,97,96,{first}\n1,90,91,{second}\n2,90,91,\n"
    assert cause in refusal(tmp_path, text)
    assert heading.lower() not in read(tmp_path, text, ignore_columns=heading).pairs


def test_unclear_covariates_that_nobody_asked_for_are_warnings(tmp_path):
    text = f"{HEADER},Sex,Gender,Age\n1,97,96,1,F,20-29\n2,90,91,2,M,30\n"
    intake = read(tmp_path, text)
    assert set(warnings(intake)) == {"ambiguous_column", "column_not_used"}
    assert not {"sex", "age"} & set(intake.pairs)
    assert "sex_as_written" in warnings(read(tmp_path, text, columns={"sex": "Sex"}))
    assert "'20-29' is not an age" in refusal(tmp_path, text, columns={"age": "Age"})


def test_a_code_for_missing_measurements_does_not_blank_a_group(tmp_path):
    text = f"{HEADER},MST,Dark,Arm\n1,97,96,0,0,0\n2,90,91,9,1,1\n"
    first = read(tmp_path, text, missing=[0], subgroups="Arm").pairs.iloc[0]
    assert math.isnan(first.mst)
    assert (first.dark, first["group:Arm"]) == (0, "0")
