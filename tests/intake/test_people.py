"""Who is in a study: people without a pair, coded cells, visits, sites and selected rows."""

import pytest

from tests.intake.cures import cured, problems
from tests.intake.helpers import PLAIN, included, read, refusal, row_account, warnings

PEOPLE = [{"data": "people.csv", "keys": "Subject"}]
VISITS = (
    "Subject,Visit,SpO2,SaO2,MST,ITA\n"
    "A,2,97,96,8,-40\nA,2,90,91,,\nA,1,95,94,7,-35\nB,1,88,89,3,30\nB,2,80,82,3,30\n"
)


def unpaired(intake):
    return [person.model_dump(exclude_none=True) for person in intake.record.unpaired]


def assumptions(intake):
    return {notice.code: notice.message for notice in intake.record.assumptions}


def test_people_without_a_pair_are_listed_with_their_covariates(tmp_path):
    people = (
        "Subject,Sex,MST,L*,b*\n007,1,2,60,10\nNA,2,5,50,10\nS3,2,I,40,10\nS4,,99,,\nTotal,4,,,\n"
    )
    files = {"data.csv": PLAIN, "people.csv": people}
    intake = read(tmp_path, files, join=PEOPLE, codes={"sex": {1: "M", 2: "female"}})
    assert unpaired(intake) == [
        {"subject": "S3", "file": "people.csv", "row": 4, "sex": "female", "mst": 9, "ita": -45},
        {"subject": "S4", "file": "people.csv", "row": 5},
    ]
    assert list(intake.pairs.sex) == ["male", "male", "female", "female"]


def test_a_person_is_gathered_from_several_tables_and_counted_once(tmp_path):
    files = {
        "data.csv": "enc,SpO2\nE1,97\nE2,90\n",
        "gas.csv": "Subject,enc,SaO2\nA,E1,96\nB,E2,91\nC,E3,80\nC,E4,81\nA,E5,70\nQC 1,,50\n",
        "people.csv": "Code,MST\nA,1\nB,2\nc,9\nD,10\n",
    }
    join = [{"data": "gas.csv", "keys": "enc"}, {"data": "people.csv", "keys": {"Subject": "Code"}}]
    assert unpaired(read(tmp_path, files, join=join)) == [
        {"subject": "C", "file": "gas.csv", "row": 4, "mst": 9},
        {"subject": "D", "file": "people.csv", "row": 5, "mst": 10},
    ]


def test_people_without_a_file_or_with_only_another_method(tmp_path):
    files = {f"{name}.csv": f"SpO2,SaO2\n9{at},91.5\n" for at, name in enumerate(["P1", "P2"])}
    files["people.csv"] = "Subject,Age\nP1,30\nP2,31\nP3,32\n"
    intake = read(tmp_path, files, data="P?.csv", subject_from="filename", join=PEOPLE)
    assert [(one.subject, one.age) for one in intake.record.unpaired] == [("P3", 32)]
    long = "Subject,Method,Value\nA,SpO2,97\nA,SaO2,96\nB,SpO2,90\nB,SaO2,91\nC,HR,60\n"
    assert unpaired(read(tmp_path, long)) == [{"subject": "C", "file": "data.csv", "row": 6}]


def test_the_sample_number_is_listed_and_changes_no_choice(tmp_path):
    text = "Subject,Visit,Sample No,SpO2,SaO2\nA,1,07,97,96\nB,2,8,90,91\n"
    intake = read(tmp_path, text)
    assert list(intake.pairs["sample"]) == ["07", "8"]
    assert [choice.role for choice in intake.record.columns] == ["subject", "device", "reference"]
    named = read(tmp_path, text, columns={"pair": ["Visit", "Sample No"]})
    assert list(named.pairs["sample"]) == ["1/07", "2/8"]
    assert "sample" not in read(tmp_path, PLAIN).pairs


def test_codes_apply_to_any_column_but_the_readings(tmp_path):
    text = "Subject,SpO2,SaO2,Arm,Sex\nA,97,96,1.0,9\nB,90,91,2,1\n"
    codes = {"Arm": {1: "still"}, "sex": {1: "male", 9: None}}
    pairs = read(tmp_path, text, codes=codes, subgroups=["Arm"]).pairs
    assert (list(pairs["group:Arm"]), list(pairs.sex)) == (["still", "2"], ["", "male"])
    assert "cannot change readings" in refusal(tmp_path, text, codes={"SpO2": {97: 96}})
    assert "no column 'race'" in refusal(tmp_path, text, codes={"race": {1: "Asian"}})


def test_the_cures_for_a_skin_tone_off_its_scale(tmp_path):
    text = "Subject,SpO2,SaO2,MST\nA,97,96,ten\nB,90,91,2\n"
    (problem,) = problems(tmp_path, text)
    assert (problem.row, problem.column, problem.value) == (2, "MST", "ten")
    assert read(tmp_path, text, codes={"mst": {"ten": 10}}).pairs.mst[0] == 10
    assert read(tmp_path, text, missing=["ten"]).pairs.mst.isna()[0]
    assert "mst" not in read(tmp_path, text, ignore_columns=["MST"]).pairs


def test_the_first_visits_skin_tone_stands_and_the_record_says_so(tmp_path):
    intake = read(tmp_path, VISITS)
    assert list(intake.pairs.mst) == [7, 7, 7, 3, 3]
    assert list(intake.pairs.ita) == [-40, -40, -35, 30, 30]
    assert "first visit" in assumptions(intake)["mst_measured_again"]
    assert "its own visit" in assumptions(intake)["ita_measured_again"]
    assert not warnings(intake)


@pytest.mark.parametrize(
    ("old", "new", "shown"), [(",8,", ",9,", "7 and 9"), ("-40", "-55", "-55 and -35")]
)
def test_a_large_change_of_skin_tone_is_noted(tmp_path, old, new, shown):
    intake = read(tmp_path, VISITS.replace(old, new))
    assert f"'A' ({shown})" in warnings(intake)["skin_tone_changed"]


def test_two_skin_tones_need_two_visits(tmp_path):
    assert "has '9' here" in refusal(tmp_path, VISITS.replace("91,,", "91,9,"))
    text = VISITS.replace("Visit", "Round")
    assert "`visit`" in refusal(tmp_path, text)
    assert read(tmp_path, text, columns={"visit": "Round"}).pairs.mst[0] == 7


def test_visits_may_be_encounters_or_files(tmp_path):
    files = {
        "data.csv": "enc,SpO2,SaO2\nE1,97,96\nE2,90,91\nE3,80,81\n",
        "people.csv": "Subject,enc,Monk\nA,E1,F\nA,E2,G\nB,E3,B\n",
    }
    intake = read(tmp_path, files, join=[{"data": "people.csv", "keys": "enc"}])
    assert list(intake.pairs.mst) == [6, 6, 2]
    files = {f"v{n}.csv": f"Subject,SpO2,SaO2,MST\nA,9{n},91,{n}\nB,8{n},80,5\n" for n in (1, 2)}
    assert "`visit`" in refusal(tmp_path, files, data="v?.csv")
    intake = read(tmp_path, files, data="v?.csv", columns={"visit": "file"})
    assert (list(intake.pairs.mst), warnings(intake)) == ([1, 5, 1, 5], {})


def test_one_person_may_have_several_sites(tmp_path):
    text = "Subject,Site,SpO2,SaO2\nA,Left ear,97,96\nA,Finger,95,96\nB,Finger,90,91\n"
    assert len(included(read(tmp_path, text))) == 3
    text = text.replace("Left ear", "Leeds").replace("Finger", "York")
    assert cured(tmp_path, text).pairs.subject.nunique() == 3
    assert read(tmp_path, text, ignore_columns=["Site"]).pairs.subject.nunique() == 2


def test_ids_shared_between_files_are_noticed(tmp_path):
    files = {"a.csv": PLAIN, "b.csv": PLAIN.replace("97", "98")}
    intake = read(tmp_path, files, data="?.csv")
    assert "[file, Subject]" in warnings(intake)["ids_in_several_files"]
    intake = read(tmp_path, files, data="?.csv", columns={"subject": ["file", "Subject"]})
    assert intake.pairs.subject.nunique() == 4


def test_different_parts_never_make_one_id(tmp_path):
    text = "Site,Subject,SpO2,SaO2\na/b,c,97,96\na,b/c,90,91\n"
    columns = {"subject": ["Site", "Subject"]}
    assert read(tmp_path, text, columns=columns).pairs.subject.nunique() == 2
    assert "no subject id" in refusal(tmp_path, text + "a,b/c,80,81\n,d,70,71\n", columns=columns)


def test_rows_that_are_not_selected_need_no_id_and_no_valid_reading(tmp_path):
    text = "Subject,Type,SpO2,SaO2\nA,art,97,96\n-,QC,err,999\nB,Art,90,91\nB,,80,70\n"
    intake = read(tmp_path, text, only={"Type": "Art"})
    assert list(intake.pairs.fate) == ["included", "not_selected", "included", "not_selected"]
    assert row_account(intake) == {"data": 2, "not_selected": 2}
    (problem,) = problems(tmp_path, text, only={"Type": ["Art", "Artt"]})
    assert (problem.column, problem.value) == ("Type", "Artt")


def test_only_in_a_joined_table_keeps_other_rows_out_of_the_runs(tmp_path):
    files = {
        "data.csv": "enc,SpO2\n1,97\n2,90\n3,80\n4,70\n",
        "gas.csv": "Subject,enc,Specimen,SaO2\nA,1,Venous,60\nA,1,Arterial,96\nA,1,Arterial,96.4\n"
        "B,2,Arterial,91\nB,2,Arterial,91\nB,3,Venous,55\n"
        "Level 1,,Control,20\nLevel 2,,Control,x\n",
    }
    settings = {"join": [{"data": "gas.csv", "keys": "enc"}], "repeat_runs": True}
    intake = read(tmp_path, files, **settings, only={"Specimen": "Arterial"})
    assert list(intake.pairs.fate) == ["included", "included", "not_selected", "unmatched"]
    assert included(intake) == [("A", 0.8), ("B", -1)]
    assert row_account(intake, 1) == {"joined": 4, "not_selected": 4}
    assert (list(warnings(intake)), unpaired(intake)) == (["readings_not_joined"], [])
    files["gas.csv"] = files["gas.csv"].replace(",x", ",30")
    assert "gas.csv, row" in warnings(read(tmp_path, files, **settings))["reference_not_arterial"]


def test_only_in_the_long_layout(tmp_path):
    text = (
        "Subject,Method,Type,Value\nA,SpO2,,97\nA,SaO2,Venous,60\nA,SaO2,Arterial,96\n"
        "B,SpO2,,90\nB,SaO2,Arterial,91\n"
    )
    intake = read(tmp_path, text, only={"Type": ["Arterial", ""]})
    assert included(intake) == [("A", 1), ("B", -1)]
