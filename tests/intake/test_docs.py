"""The manual's examples do what it says, and it lists every key."""

import csv
import io
import re
from typing import get_args

import pytest
from pydantic import BaseModel

from ramgt.intake import read_intake, record, write_intake
from ramgt.intake.cells.numerals import MISSING_WORDS
from ramgt.resources import resource
from ramgt.study import StudyFile, load_study
from tests.intake.helpers import assert_accounted_for, write

INPUTS = resource("docs", "inputs.md").read_text(encoding="utf-8")
PAIRS = resource("docs", "pairs.md").read_text(encoding="utf-8")
STUDY_FILE = resource("docs", "study-file.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
EXAMPLES = {
    section.partition("\n")[0]: blocks
    for section in re.split(r"\n#+ ", f"{INPUTS}\n{PAIRS}")
    if (blocks := [block for block in BLOCK.findall(section) if block[0] != "sh"])
}


@pytest.mark.parametrize("title", EXAMPLES)
def test_example_gives_the_pairs_shown(tmp_path, title):
    blocks = {name or kind: text for kind, name, text in EXAMPLES[title]}
    shown = list(csv.DictReader(io.StringIO(blocks.pop("pairs", ""))))
    blocks["study.yaml"] = blocks.pop("yaml")
    write(tmp_path, blocks)
    intake = read_intake(load_study(tmp_path / "study.yaml"))
    assert_accounted_for(intake)
    write_intake(intake, tmp_path / "out")
    written = csv.DictReader(io.StringIO((tmp_path / "out/pairs.csv").read_text("utf-8-sig")))
    assert [{name: row[name] for name in shown[0]} for row in written] == shown


NOT_FATES = ("SUBGROUP_PREFIX", "UNSELECTED_COUNT")


def test_every_fate_is_explained():
    names = (name for name in vars(record) if name.isupper() and name not in NOT_FATES)
    fates = [value for name in names if isinstance(value := getattr(record, name), str)]
    assert len(fates) > 10
    assert [fate for fate in fates if f"`{fate}`" not in PAIRS] == []


def test_every_word_for_no_reading_is_listed():
    words = [word for word in MISSING_WORDS if any(map(str.isalpha, word))]
    assert [word for word in words if f"`{word}`" not in INPUTS.casefold()] == []


def keys_of(kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for name, field in kind.model_fields.items():
            yield name
            yield from keys_of(field.annotation)
    for argument in get_args(kind):
        yield from keys_of(argument)


def test_every_key_is_explained():
    assert [key for key in keys_of(StudyFile) if f"`{key}`" not in STUDY_FILE] == []


def test_the_study_file_example_loads(tmp_path):
    write(tmp_path, {"study.yaml": BLOCK.findall(STUDY_FILE)[0][2], "readings.csv": ""})
    settings = load_study(tmp_path / "study.yaml").settings
    assert (settings.exclude[0].subject, settings.report.revision) == (["007"], "1.10")
