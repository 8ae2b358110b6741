"""Cells that read as something, but not as what their author meant."""

import pytest

from ramgt.study.data_settings import Quantity
from tests.intake.helpers import PLAIN, included, read, refusal, warnings


def with_ids(*ids, heading="Subject"):
    rows = (f"{subject},{90 + n},{90.5 + n * 0.9}" for n, subject in enumerate(ids))
    return "\n".join([f"{heading},SpO2,SaO2", *rows])


@pytest.mark.parametrize("mark", ['""""', "-", "''", "〃", "ditto", "–"])
def test_a_ditto_mark_is_no_subject(mark, tmp_path):
    data = with_ids("A", mark, mark, "B", mark, mark)
    message = refusal(tmp_path, data)
    assert "row 3, column 'Subject'" in message
    assert "fill_down: true" in message
    assert [subject for subject, _ in included(read(tmp_path, data, fill_down=True))] == list(
        "AAABBB"
    )


@pytest.mark.parametrize("mark", ["?", "N/A", "unknown"])
def test_an_unknown_id_is_not_filled_down(mark, tmp_path):
    assert "is not an id" in refusal(tmp_path, with_ids("A", mark, "B", "B"), fill_down=True)


def test_ids_with_different_dashes_are_not_two_subjects(tmp_path):
    data = with_ids("S-1", "S–1", "S-2", "S-2")
    assert "differs only in case, spaces or dashes" in refusal(tmp_path, data)
    assert read(tmp_path, data, similar_ids="same").pairs.subject.nunique() == 2


def test_a_row_counter_is_not_taken_for_the_subject(tmp_path):
    data = with_ids("1,Ana", "2,Ana", "3,Ben", "4,Ben", heading="ID,Name")
    assert "may number the rows, and the subject be 'Name'" in refusal(tmp_path, data)
    assert warnings(read(tmp_path, data, columns={"subject": "ID"})) == {}
    interleaved = with_ids("1,Ana", "2,Ben", "3,Ana", "4,Ben", heading="ID,Name")
    assert "subject_may_number_rows" in warnings(read(tmp_path, interleaved))


@pytest.mark.parametrize("keep", ["Not excluded", "No.", "nein", "FALSCH", "don't exclude", "Use"])
def test_a_flag_that_means_keep_excludes_nothing(keep, tmp_path):
    data = with_ids(f"A,{keep}", "A,No signal", "B,", "B,Not stable", heading="Subject,Flag")
    pairs = read(tmp_path, data, columns={"exclude": "Flag"}).pairs
    assert pairs.reason.tolist() == ["", "No signal", "", "Not stable"]


def test_a_reading_whose_subject_is_in_no_joined_row_is_unmatched(tmp_path):
    files = {
        "data.csv": with_ids("E1", "E2", "E3", heading="Encounter"),
        "people.csv": "Encounter,Patient\nE1,P1\nE3,P2\n",
    }
    intake = read(tmp_path, files, join=[{"data": "people.csv", "keys": "Encounter"}])
    assert intake.pairs.fate.tolist() == ["included", "unmatched", "included"]
    assert "row 3 ('E2')" in warnings(intake)["readings_not_joined"]


def test_a_missing_code_does_not_quietly_erase_real_zeros(tmp_path):
    assert "perfect agreement" in refusal(
        tmp_path, "Subject,Difference\n1,0\n1,1\n2,2\n", missing=[0]
    )
    intake = read(
        tmp_path, with_ids("A,0", "B,127", "C,20", heading="Subject,ITA"), missing=[0, 127]
    )
    assert "'0' is listed under `missing`" in warnings(intake)["possible_value_missing"]
    assert warnings(read(tmp_path, PLAIN, missing=[0])) == {}


@pytest.mark.parametrize(
    ("name", "is_oxygen"),
    [
        ("Arterial oxygen saturation", True),
        ("Saturation", True),
        ("SpO₂", True),
        ("Cerebral rSO2", True),
        ("Carboxyhaemoglobin saturation", False),
        ("Transferrin saturation", False),
    ],
)
def test_only_oxygen_saturation_has_its_rules(name, is_oxygen):
    assert Quantity(name=name, unit="%").is_saturation == is_oxygen
