"""Each kind of change renames the stages that depend on it, and no others."""

import ast
import functools
import importlib.util
import os
import shutil
from pathlib import Path

import pytest

from ramgt.errors import InputError
from ramgt.pipeline import code, stage_keys
from ramgt.pipeline.code import source_files
from ramgt.pipeline.config import Request, read_config
from ramgt.pipeline.job import STAGES
from ramgt.pipeline.studies import plan_batch
from ramgt.resources import resource
from tests.pipeline.helpers import RAW, SUMMARY, readings, write_study

FULL = (
    "data: readings.csv\nstandard: own.yaml\n"
    "report: {templates: house, narrative: {apparatus: apparatus.md}}\n"
)


@pytest.fixture
def study(tmp_path):
    (tmp_path / "house").mkdir()
    (tmp_path / "house" / "style.css").write_text("h1 {color: red}")
    (tmp_path / "apparatus.md").write_text("A CO-oximeter.")
    (tmp_path / "own.yaml").write_text("name: own\ntitle: Ours\nmargin: 3\n")
    return write_study(tmp_path, settings=FULL)


def keys(study, **overrides):
    return stage_keys.plan_study(study, overrides, study.parent / "results").keys


def rerun(before, after):
    return [stage for stage in STAGES if before[stage] != after[stage]]


def from_on(stage):
    return list(STAGES[STAGES.index(stage) :]) if stage else []


@pytest.mark.parametrize(
    ("file", "addition", "first"),
    [
        ("raw.yaml", "# a comment\n", None),
        ("raw.yaml", "title: Another\n", "report"),
        ("raw.yaml", "margin: 2.5\n", "test"),
        ("raw.yaml", "test: z_score\n", "test"),
        ("raw.yaml", "synthetic: true\n", "test"),
        ("raw.yaml", "range: [80, 100]\n", "ingest"),
        ("raw.yaml", "exclude: [{row: 3, reason: Motion}]\n", "ingest"),
        ("raw.yaml", "varying_limits: true\n", "ingest"),
        ("raw.yaml", "poolability: [devices]\n", "ingest"),
        ("own.yaml", "measurand: tissue\n", "ingest"),
        ("readings.csv", "s4,90,91\n", "ingest"),
        ("own.yaml", "alpha: 0.025\n", "test"),
        ("own.yaml", "range: [80, 100]\n", "ingest"),
        ("house/style.css", "h2 {color: blue}", "report"),
        ("house/base.html", "<p>", "report"),
        ("apparatus.md", " And a probe.", "report"),
        ("unrelated.csv", "a,b\n", None),
    ],
)
def test_a_change_reruns_what_depends_on_it_and_nothing_else(study, file, addition, first):
    before = keys(study)
    with (study.parent / file).open("a") as stream:
        stream.write(addition)
    assert rerun(before, keys(study)) == from_on(first)


def test_a_standard_that_may_not_suit_the_data_has_them_read_again(tmp_path):
    study = write_study(tmp_path, settings="data: readings.csv\nrange: [70, 100]\n")
    assert rerun(keys(study), keys(study, standard="fda-2013")) == list(STAGES)


def test_content_counts_and_dates_do_not(study):
    data, before = study.parent / "readings.csv", keys(study)
    os.utime(data, (0, 0))
    assert keys(study) == before
    data.write_text(readings(seed=2))
    os.utime(data, (0, 0))
    assert rerun(before, keys(study)) == list(STAGES)


def test_two_settings_that_swap_values_are_a_change(study):
    before = keys(study, margin=0.1, alpha=0.2)
    assert rerun(before, keys(study, margin=0.2, alpha=0.1)) == from_on("test")


def test_a_moved_study_is_no_change(study, tmp_path_factory):
    moved = shutil.copytree(study.parent, tmp_path_factory.mktemp("moved") / "lab")
    assert keys(moved / study.name) == keys(study)


def test_another_library_version_reruns_everything(study, monkeypatch):
    before = keys(study)
    monkeypatch.setattr(stage_keys, "versions", lambda: {"numpy": "0"})
    assert rerun(before, keys(study)) == list(STAGES)


def test_a_change_to_the_code_reruns_the_stages_that_use_it(tmp_path, monkeypatch):
    tree = tmp_path / "tree"
    shutil.copytree(resource("ramgt"), tree / "ramgt", ignore=shutil.ignore_patterns("*.pyc"))
    for folder in ("templates", "config"):
        shutil.copytree(resource(folder), tree / folder)
    study = write_study(tmp_path)
    here = keys(study)
    monkeypatch.setattr(code, "_ROOT", tree)
    monkeypatch.setattr(code, "resource", tree.joinpath)

    def keys_there():
        for name in ("_stage_hashes", "_find"):
            fresh = functools.cache(getattr(code, name).__wrapped__)
            monkeypatch.setattr(code, name, fresh)
        return keys(study)

    before = keys_there()
    assert before == here
    for file, first in [
        ("ramgt/cli/app.py", None),
        ("templates/qualification/qualification.html", None),
        ("templates/style.css", "report"),
        ("ramgt/report/pdf.py", "report"),
        ("ramgt/figures/style.py", "figures"),
        ("ramgt/stats/generalized.py", "summarise"),
        ("ramgt/intake/read.py", "ingest"),
    ]:
        with (tree / file).open("a") as stream:
            stream.write("\n")
        after = keys_there()
        assert rerun(before, after) == from_on(first), file
        before = after


@functools.cache
def imports_in(text):
    return [n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Import | ast.ImportFrom)]


@pytest.mark.parametrize("stage", [*STAGES, "publish"])
def test_the_fingerprint_covers_every_module_that_a_stage_imports(stage):
    """Python's own parser, over the same files, finds no import that the pattern missed."""
    covered = {str(path) for path in source_files(stage)}
    for file in covered:
        text = Path(file).read_text(encoding="utf-8")
        loaders = "worker.py", "ramgt/__init__.py", "stats/__init__.py", "stats/question.py"
        assert "import_module(" not in text or file.endswith(loaders)
        for node in imports_in(text):
            modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{file} has a relative import"
                modules = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
            for module in (name for name in modules if name.startswith("ramgt.")):
                try:
                    spec = importlib.util.find_spec(module)
                except ModuleNotFoundError:  # a name in a module
                    continue
                assert spec is None or spec.origin in covered, f"{file} imports {module}"


def test_two_studies_of_one_name_are_refused_and_the_rest_go_on(tmp_path):
    studies = [
        write_study(tmp_path / "a", "same"),
        write_study(tmp_path / "b", "Same", SUMMARY),
        write_study(tmp_path / "b", "other", SUMMARY),
        tmp_path / "b" / "other.yaml",
    ]
    batch = plan_batch([Request(path) for path in studies], tmp_path / "results")
    assert [job.name for job in batch.jobs] == ["other"]
    assert "would both be written to" in batch.refused[0].message
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("name", [".ramgt", "index.html", "Index.CSV", "two\nlines"])
def test_a_study_cannot_take_a_name_that_the_results_folder_needs(tmp_path, name):
    with pytest.raises(InputError, match="cannot be called"):
        keys(write_study(tmp_path, name, RAW))


def test_config_takes_paths_globs_and_flags(tmp_path):
    first, second = write_study(tmp_path, "a"), write_study(tmp_path, "b")
    entries = [str(tmp_path / "*.yaml"), {"path": "data.csv", "margin": 2}]
    requests, out = read_config({"studies": entries})
    assert [request.path.name for request in requests] == [first.name, second.name, "data.csv"]
    assert (requests[2].overrides, str(out)) == ({"margin": 2}, "results")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"studys": []}, "Did you mean 'studies'"),
        ({"studies": [{"path": "a.csv", "margn": 2}]}, "Did you mean 'margin'"),
        ({"studies": [{"margin": 2}]}, "names no file"),
        ({"out": None}, "Give the path of a folder"),
    ],
)
def test_a_wrong_config_is_refused_with_the_cure(config, message):
    with pytest.raises(InputError, match=message):
        read_config(config)
