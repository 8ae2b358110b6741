"""A result folder is redone from its own inputs/, to the same bytes."""

import json
import shutil

import pytest

from ramgt.analysis import analyse
from ramgt.archive import inputs
from ramgt.errors import InputError
from ramgt.intake import limits, read_intake
from ramgt.pipeline import stage_keys
from ramgt.study import load_study, loading
from tests.pipeline.helpers import RAW, SUMMARY, build, deliverables, readings, write_study

TEXTS = ["007", "1e3", "yes", "null", "a: b # c", "two\nlines ", "é\u2028\u0085 ", "{{ x }}", "~"]


def test_a_renamed_folder_is_redone_to_the_same_bytes_with_the_originals_gone(tmp_path):
    lab = tmp_path / "lab"
    for site, seed in (("north", 1), ("south", 2)):
        (lab / site).mkdir(parents=True)
        (lab / site / "day[1].csv").write_text(readings(seed).replace("s3", f"{site}3"))
    (lab / "house").mkdir()
    (lab / "house" / "style.css").write_text("h1 {color: red}")
    (lab / "study.yaml").write_text("name: own\ntitle: Ours\nmargin: 2.5\n")
    settings = "data: ../*/day*.csv\nstandard: ../study.yaml\nreport: {templates: ../house}\n"
    study = write_study(lab / "settings", "two-sites", settings)
    first = build(study, tmp_path / "results").destination
    loaded = load_study(study)
    direct = analyse(loaded, read_intake(loaded)).to_json().encode()
    assert (first / "results.json").read_bytes() == direct
    assert (first / "inputs" / "templates" / "style.css").is_file()

    shutil.rmtree(lab)
    archived = first.rename(tmp_path / "archive 2031")
    again = build(archived, tmp_path / "redone").destination
    assert again.name == "two-sites"
    assert deliverables(again) == deliverables(archived)


def test_a_redo_uses_the_standard_as_it_stood(tmp_path, monkeypatch):
    first = build(write_study(tmp_path), tmp_path / "results").destination
    for module in (inputs, loading):  # a later release that has dropped it
        monkeypatch.setattr(module, "shipped_standards", dict)
    again = build(first, tmp_path / "redone").destination
    assert deliverables(again) == deliverables(first)
    assert json.loads((again / "results.json").read_text())["standard"]["provenance"] == "checked"


def test_flags_are_stored_and_a_redo_takes_new_ones(tmp_path):
    (tmp_path / "data.csv").write_text(readings())
    first = build(tmp_path / "data.csv", tmp_path / "a", margin=2.5, standard="fda-2013")
    second = build(first.destination, tmp_path / "b", standard="fda-2025-draft")
    results = json.loads((second.destination / "results.json").read_text())
    assert (results["study"], results["margin"], results["alpha"]) == ("data", 2.5, 0.025)
    assert "2025" in (second.destination / "inputs" / "standard.yaml").read_text()


def test_a_redo_from_edited_inputs_is_refused(tmp_path):
    folder = build(write_study(tmp_path, settings=RAW), tmp_path / "results").destination
    (folder / "inputs" / "readings.csv").write_text(readings(seed=2))
    with pytest.raises(InputError, match=r"cannot be redone.*inputs/readings\.csv"):
        inputs.gather(folder, {})


@pytest.mark.parametrize("text", TEXTS)
def test_stored_settings_read_back_as_they_were(tmp_path, text):
    extra = (
        f"title: {json.dumps(text)}\nalpha: 0.0001\nmargin: 1.0e-7\nreport: {{date: 2026-01-02}}\n"
    )
    gathered = inputs.gather(write_study(tmp_path, settings=SUMMARY + extra), {})
    (tmp_path / "inputs").mkdir()
    gathered.copy_to(tmp_path / "inputs")
    stored = inputs.load_stored(tmp_path / "inputs", "raw")
    assert stored.settings.model_dump() == gathered.study.settings.model_dump()


def test_a_redo_in_place_is_refused_under_other_versions(tmp_path, monkeypatch):
    folder = build(write_study(tmp_path), tmp_path / "results").destination
    assert stage_keys.plan_study(folder, {}, folder.parent).destination == folder
    monkeypatch.setattr(stage_keys, "versions", lambda: {"ramgt": "99"})
    with pytest.raises(InputError, match="another folder with --out"):
        stage_keys.plan_study(folder, {}, folder.parent)


def test_a_glob_that_finds_the_last_runs_copies_is_refused(tmp_path):
    study = write_study(tmp_path, settings="data: '**/readings.csv'\n")
    build(study, tmp_path / "results")
    with pytest.raises(InputError, match="a copy in a result folder"):
        load_study(study)


def test_a_file_beyond_intakes_limit_is_refused_before_it_is_read(tmp_path):
    assert inputs.MAX_FILE_BYTES == limits.MAX_FILE_BYTES
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        inputs.gather(tmp_path / "huge.csv", {})
