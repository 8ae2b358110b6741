"""Cells that read as something, but not as what their author meant."""

import pytest

from ramgt.errors import InputError
from ramgt.study.data_settings import Quantity
from tests.intake.cures import case, figures, problems
from tests.intake.helpers import PLAIN, PLAIN_PAIRS, included, read, refusal, warnings, workbook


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


def test_a_stray_byte_does_not_split_a_subject(tmp_path):
    intake = read(tmp_path, case("stray-byte/data.csv"))
    assert figures(intake) == pytest.approx((4, 24, 0.220833, 1.222532), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "garbled"),
    [
        ("Łoś", "Łoś".encode("cp1250")),
        ("Łoś", "Łó".encode()[:2] + "oś".encode("cp1250")),
        ("José", "José".encode("mac-roman")),
        ("Иванов", "Иванов".encode("cp1251")),
        ("张伟", "张伟".encode("gbk")),
        ("José", "JosÃ©".encode()),
        ("José", "Jos\ufffd".encode()),
        ("José", b"Jos?"),
    ],
    ids=str,
)
@pytest.mark.parametrize("is_one_file", [True, False])
def test_one_id_in_two_encodings_is_one_subject_or_a_stop(tmp_path, name, garbled, is_one_file):
    first, row = with_ids(*[name] * 6, "B").encode(), b"\n" + garbled + b",80,81"
    files = {"a.csv": first, "b.csv": b"Subject,SpO2,SaO2" + row}
    files = {"a.csv": first + row} if is_one_file else files
    try:
        assert read(tmp_path, files, data="*.csv").pairs.subject.nunique() == 2
    except InputError as error:
        (problem,) = error.problems
        assert (problem.column, "in another encoding" in problem) == ("Subject", True)
        apart = read(tmp_path, files, data="*.csv", similar_ids="different")
        assert apart.pairs.subject.nunique() == 3


def test_naming_the_encoding_of_a_mixed_file_does_not_split_a_subject(tmp_path):
    data = with_ids("José", "B").encode() + "\nJosé,80,81".encode("cp1252")
    assert "in another encoding" in refusal(tmp_path, data, encoding="cp1252")


def test_different_accented_ids_are_different_subjects(tmp_path):
    data = with_ids("José", "Josè", "Åsa", "Äsa").encode("cp1252")
    assert read(tmp_path, data).pairs.subject.nunique() == 4


@pytest.mark.parametrize("word", ["N/D", "n.d.", "#NULL!"])
def test_words_that_mean_no_reading(tmp_path, word):
    text = f"{PLAIN}NA,{word},90"
    for content in (text, workbook([line.split(",") for line in text.splitlines()])):
        intake = read(tmp_path, content)
        assert (included(intake), intake.pairs.fate[4]) == (PLAIN_PAIRS, "missing_device")


def test_the_length_of_ids_headings_and_other_texts_is_limited(tmp_path):
    assert read(tmp_path, with_ids("x" * 200, "B")).pairs.subject.nunique() == 2
    (problem,) = problems(tmp_path, with_ids("x" * 201, "B"))
    assert (problem.row, problem.column, "limit of 200" in problem) == (2, "Subject", True)
    assert len(problem) < 300
    long = with_ids("A," + "x" * 1001, "B,y", heading="Subject,Race")
    assert "limit of 1,000" in refusal(tmp_path, long)
    assert "a word of 201" in refusal(tmp_path, long.replace("x" * 1001, "x" * 201))
    assert len(included(read(tmp_path, long.replace("x" * 1001, "word " * 200)))) == 2
    assert len(included(read(tmp_path, long.replace("Race", "Unread")))) == 2
    long = PLAIN.replace("SpO2", "SpO2" + " x" * 100)
    assert "a heading of 204 characters" in refusal(tmp_path, long)


@pytest.mark.parametrize(
    ("content", "columns", "code"),
    [
        (with_ids("x" * 201, "B"), {}, "cells_doubtful"),
        (with_ids("José", "Jos?"), {}, "ids_garbled"),
        ("Subject,SpO2,SaO2,Pulse\nA,97,96,70,ok\nB,90,92,71,ok", {}, "header_doubtful"),
        ("Subject,1,SaO2\nA,97,96\nB,90,92", {"device": "column B"}, "header_doubtful"),
    ],
    ids=["length", "encoding", "extra cells", "numbered heading"],
)
def test_an_old_result_folder_is_read_as_before_with_a_warning(tmp_path, content, columns, code):
    assert problems(tmp_path, content, columns=columns)
    intake = read(tmp_path, content, columns=columns, read_as="0.1.0")
    assert len(included(intake)) == 2
    assert "read them, but see data.csv, row" in warnings(intake)[code]
