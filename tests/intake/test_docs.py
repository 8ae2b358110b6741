"""The reference's examples of layouts give the pairs that they show."""

import csv
import io

import pytest

from docs.scripts import reference
from ramgt.intake import read_intake, write_intake
from ramgt.intake.cells.numerals import MISSING_WORDS
from ramgt.study import StudyFile, load_study
from tests.intake.helpers import assert_accounted_for, write


@pytest.mark.parametrize("example", reference.EXAMPLES, ids=lambda example: example["title"])
def test_example_gives_the_pairs_shown(tmp_path, example):
    shown = list(csv.DictReader(io.StringIO(example.get("pairs", ""))))
    write(tmp_path, example["files"])
    intake = read_intake(load_study(tmp_path / "study.yaml"))
    assert_accounted_for(intake)
    write_intake(intake, tmp_path / "out")
    written = csv.DictReader(io.StringIO((tmp_path / "out/pairs.csv").read_text("utf-8-sig")))
    assert [{name: row[name] for name in shown[0]} for row in written] == shown


def test_every_example_stands_under_its_key():
    assert reference.study_keys().count("??? example") == len(reference.EXAMPLES)


def test_every_fate_is_explained():
    fates = reference.fates_by_code()
    assert len(fates) > 10
    assert [fate for fate, meaning in fates.items() if not meaning] == []


def test_every_word_for_no_reading_is_listed():
    listed = reference.description(StudyFile, "missing").casefold()
    words = [word for word in MISSING_WORDS if any(map(str.isalpha, word))]
    assert [word for word in words if f"`{word}`" not in listed] == []
