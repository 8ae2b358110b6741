"""SPSS and Stata files, written here from synthetic data."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.intake.cures import USUAL, case, figures, problems
from tests.intake.helpers import LITRES, included, read, refusal

FRAME = pd.DataFrame(
    {"Subject": [1, 1, 2, 2], "SpO2": [97, 90, 80, 85], "SaO2": [96.3, 91, 82, 85.5]}
)
PAIRS = [("1", 0.7), ("1", -1), ("2", -2), ("2", -0.5)]
WRITERS = [pyreadstat.write_sav, pyreadstat.write_dta]


def written(folder, write, frame=FRAME, **options):
    write(frame, folder / "made", **options)
    return (folder / "made").read_bytes()


@pytest.mark.parametrize("name", ["data.sav", "data.dta"])
def test_the_case(tmp_path, name):
    intake = read(tmp_path, case(f"spss-and-stata/{name}"))
    assert (figures(intake), intake.pairs.row[0]) == (USUAL, 1)


def test_compressed_and_older_files(tmp_path):
    packed = written(tmp_path, pyreadstat.write_sav, compress=True)
    assert included(read(tmp_path, packed)) == PAIRS
    assert included(read(tmp_path, written(tmp_path, pyreadstat.write_dta, version=10))) == PAIRS


@pytest.mark.parametrize("write", WRITERS)
def test_value_labels(tmp_path, write):
    frame = FRAME.assign(Sex=[2, 2, 1, 1], MST=[1, 1, 10, 10])
    labels = {
        "Subject": {1: "Ana", 2: "Ben"},
        "Sex": {1: "Male", 2: "Female"},
        "MST": {1: "lightest", 10: "10 darkest"},
    }
    data = written(tmp_path, write, frame, variable_value_labels=labels)
    pairs = read(tmp_path, data).pairs
    assert pairs[["subject", "sex", "mst"]][1:3].to_numpy().tolist() == [
        ["Ana", "female", 1],
        ["Ben", "male", 10],
    ]
    assert included(read(tmp_path, data, ignore_labels="subject")) == PAIRS
    assert "Did you mean 'Subject'?" in refusal(tmp_path, data, ignore_labels="Subjct")


@pytest.mark.parametrize("write", WRITERS)
def test_texts_that_were_encoded_as_numbers_are_read_as_their_texts(tmp_path, write):
    frame = FRAME.assign(SpO2=[4, 3, 1, 2], MST=[1, 1, 2, 2])
    labels = {"SpO2": {1: "80", 2: "85", 3: "90", 4: "97"}, "MST": {1: "C", 2: "H"}}
    intake = read(tmp_path, written(tmp_path, write, frame, variable_value_labels=labels))
    assert (included(intake), list(intake.pairs.mst)) == (PAIRS, [3, 3, 8, 8])


def test_two_subjects_with_one_label_stay_two(tmp_path):
    labels = {"Subject": {1: "Ana", 2: "Ana"}}
    data = written(tmp_path, pyreadstat.write_sav, variable_value_labels=labels)
    assert list(read(tmp_path, data).pairs.subject.unique()) == ["Ana (1)", "Ana (2)"]


@pytest.mark.parametrize("write", WRITERS)
def test_a_labelled_code_is_not_taken_for_a_reading(tmp_path, write):
    data = written(tmp_path, write, variable_value_labels={"SpO2": {85: "Not done"}})
    (problem,) = problems(tmp_path, data, **LITRES)
    assert (problem.row, problem.column, "'Not done'" in problem) == (4, "SpO2", True)
    assert included(read(tmp_path, data, missing="Not done", **LITRES)) == PAIRS[:3]


def test_values_that_spss_declares_missing(tmp_path):
    data = written(
        tmp_path,
        pyreadstat.write_sav,
        FRAME.assign(Sex=["F", "F", "?", "?"]),
        missing_ranges={"SpO2": [85], "SaO2": [{"lo": 90, "hi": 92}], "Sex": ["?"]},
        variable_value_labels={"SpO2": {85: "Not done"}},
        variable_format={"Subject": "N3"},
    )
    intake = read(tmp_path, data)
    assert included(intake) == [("001", 0.7), ("002", -2)]
    assert list(intake.pairs.sex) == ["female", "female", "", ""]
    assert "'SpO2' (85), 'SaO2' (90 to 92)" in " ".join(intake.record.files[0].notes)


def test_statas_lettered_missing_values(tmp_path):
    frame = FRAME.assign(SpO2=[97, 90, 80, "a"])
    options = {
        "missing_user_values": {"SpO2": ["a"]},
        "variable_value_labels": {"SpO2": {"a": "Not done"}},
    }
    intake = read(tmp_path, written(tmp_path, pyreadstat.write_dta, frame, **options))
    assert (included(intake), intake.pairs.fate[3]) == (PAIRS[:3], "missing_device")


def test_statas_single_precision_is_read_as_it_was_typed(tmp_path):
    FRAME.astype({"SaO2": np.float32}).to_stata(tmp_path / "made", write_index=False)
    assert included(read(tmp_path, (tmp_path / "made").read_bytes())) == PAIRS


@pytest.mark.parametrize(("name", "cut"), [("data.sav", 30), ("data.sav", 300), ("data.dta", 200)])
def test_a_file_that_is_cut_short_is_refused(tmp_path, name, cut):
    assert "cannot be read as" in refusal(tmp_path, case(f"spss-and-stata/{name}")[name][:-cut])
