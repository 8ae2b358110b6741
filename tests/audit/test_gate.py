"""No command reads outside a result folder, whatever its settings and its files are."""

import json
import os
import shutil

import pytest
import yaml

import ramgt
from ramgt.archive.gate import UnsafeFolderError, admit
from ramgt.archive.inputs import open_study
from ramgt.audit.diff import diff
from ramgt.audit.package import package
from ramgt.errors import InputError
from ramgt.planning.request import build_request
from ramgt.study.model import Study
from tests.audit.helpers import FORMAT_1, reseal

COMMANDS = {
    "report": lambda folder: ramgt.write_report(folder, out=folder.with_name("redone")),
    "analyze": ramgt.analyze,
    "analyze with a flag": lambda folder: ramgt.analyze(folder, margin=2),
    "analyze its settings": lambda folder: ramgt.analyze(folder / "inputs" / "study.yaml"),
    "diff": lambda folder: diff(FORMAT_1, folder),
    "plan": lambda folder: build_request({}, folder),
    "package": lambda folder: package(folder, folder.with_name("ecopy")),
}
KEYS = {
    "data": lambda name: {"data": f"{name}.csv"},
    "a list": lambda name: {"data": ["readings.csv", f"{name}.csv"]},
    "a glob": lambda name: {"data": f"{name}*"},
    "join": lambda name: {"join": [{"data": f"{name}.csv", "keys": ["Subject"]}]},
    "streams": lambda name: {"streams": [{"data": f"{name}*.csv", "window": [-5, 5]}]},
    "planned": lambda name: {"planned": f"{name}.yaml"},
    "standard": lambda name: {"standard": f"{name}.yaml"},
    "logo": lambda name: {"report": {"logo": f"{name}.png"}},
    "narrative": lambda name: {"report": {"narrative": {"apparatus": f"{name}.md"}}},
    "templates": lambda name: {"report": {"templates": name}},
}


@pytest.fixture
def folder(tmp_path):
    shutil.copy(FORMAT_1 / "inputs" / "readings.csv", tmp_path / "private.csv")
    return shutil.copytree(FORMAT_1, tmp_path / "sent")


def set_keys(folder, keys):
    path = folder / "inputs" / "study.yaml"
    path.write_text(yaml.safe_dump(yaml.safe_load(path.read_text()) | keys))
    reseal(folder)


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize(
    "way", ["{}/private", "../../private", "..\\..\\private", "*/../../private"]
)
def test_no_key_may_name_a_file_outside(folder, key, way):
    name = way.format(folder.parent)
    set_keys(folder, KEYS[key](name))
    with pytest.raises(UnsafeFolderError, match="leads outside") as refused:
        admit(folder)
    [problem] = refused.value.problems
    assert problem.file == "inputs/study.yaml" and problem.value.startswith(name)
    assert problem.row > 0 and problem.column.startswith(next(iter(KEYS[key](name))))


def test_a_key_of_a_later_release_is_covered_unasked(folder, monkeypatch):
    set_keys(folder, {"title": "../../private.csv"})
    admit(folder)
    monkeypatch.setattr(Study, "files", lambda study: [study.settings.title])
    with pytest.raises(UnsafeFolderError, match="title"):
        admit(folder)


def name_a_file_outside(folder):
    set_keys(folder, {"data": "../../private.csv"})


def link_a_file(folder):
    (folder / "inputs" / "readings.csv").unlink()
    (folder / "inputs" / "readings.csv").symlink_to(folder.with_name("private.csv"))


def link_a_folder(folder):
    (folder / "figures").rename(folder.with_name("figures"))
    (folder / "figures").symlink_to(folder.with_name("figures"))


def make_a_pipe(folder):
    (folder / "manifest.json").unlink()
    os.mkfifo(folder / "manifest.json")


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("change", [name_a_file_outside, link_a_file, link_a_folder, make_a_pipe])
def test_every_command_goes_through_the_gate(folder, command, change):
    change(folder)
    with pytest.raises(InputError, match=r"leads outside|plain files only"):
        COMMANDS[command](folder)


def test_a_flag_that_mends_the_settings_does_not_open_the_gate(folder):
    set_keys(folder, {"data": "../../private.csv", "margin": "none"})
    with pytest.raises(ValueError, match="margin"):
        open_study(folder, {"margin": 3})


def test_text_that_looks_like_a_path_and_the_users_own_flags_pass(folder, tmp_path):
    set_keys(folder, {"title": "/ or ../", "missing": ["..", "/"]})
    (tmp_path / "own.yaml").write_text(json.dumps({"name": "own", "title": "Ours", "margin": 2}))
    assert open_study(folder, {"standard": str(tmp_path / "own.yaml")}).margin == 2
