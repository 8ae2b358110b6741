import errno
import itertools
import json
import os
import shutil
import sys

import pytest

from ramgt.archive import folders
from ramgt.archive.hashing import list_files
from ramgt.archive.manifest import find_damage, read_manifest
from ramgt.errors import InputError, RunError
from ramgt.pipeline.receipts import clear_the_way, is_published, outcome_of
from ramgt.pipeline.stage_keys import plan_study
from ramgt.pipeline.studies import plan_batch
from tests.pipeline import helpers
from tests.pipeline.helpers import RAW, build, deliverables, identities, run_stage, write_study


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path / "lab")


@pytest.fixture
def job(study, tmp_path):
    return build(study, tmp_path / "results")


def republish(job):
    clear_the_way(job)
    run_stage(job, "publish")


def test_publishing_the_same_again_rewrites_nothing(job):
    before = identities(job.destination)
    run_stage(job, "publish")
    assert identities(job.destination) == before


def test_files_that_a_new_run_no_longer_makes_go(study, job):
    assert {"figures/28-pairs.svg", "inputs/standard.yaml"} <= set(list_files(job.destination))
    study.write_text("data: readings.csv\nrange: [80, 100]\n")
    later = build(study, job.destination.parent)
    assert not {"figures/28-pairs.svg", "inputs/standard.yaml"} & set(list_files(job.destination))
    assert not job.folder("ingest").exists() and later.folder("ingest").exists()


@pytest.mark.parametrize(
    "name", ["report.pdf", "manifest.json", "inputs/study.yaml", "logs/test.log"]
)
def test_a_deleted_file_comes_back(job, name):
    before = deliverables(job.destination)
    (job.destination / name).unlink()
    assert not is_published(job)
    republish(job)
    assert is_published(job) and deliverables(job.destination) == before
    assert outcome_of(job).notes == []


@pytest.mark.parametrize("name", ["report.pdf", "manifest.json", "inputs/readings.csv"])
def test_an_edited_file_is_restored_and_the_edit_is_kept(job, name):
    before = deliverables(job.destination)
    (job.destination / name).write_text("signed by hand")
    assert not is_published(job)
    republish(job)
    assert deliverables(job.destination) == before
    [kept] = job.destination.glob(f"logs/replaced/*/{name}")
    assert kept.read_text() == "signed by hand"
    assert name in outcome_of(job).notes[0]


def test_a_file_that_someone_added_stays(study, job):
    (job.destination / "figures" / "mine.txt").write_text("mine")
    (job.destination / "link").symlink_to(study.parent)
    assert is_published(job)
    later = build(study, job.destination.parent, margin=2)
    assert (job.destination / "figures" / "mine.txt").read_text() == "mine"
    assert (job.destination / "link").readlink() == study.parent
    assert len(outcome_of(later).notes) == 2


@pytest.mark.parametrize("content", ["thesis.docx", "manifest.json", "inputs/study.yaml"])
def test_a_folder_that_is_not_ours_is_refused(study, tmp_path, content):
    foreign = tmp_path / "results" / "raw" / content
    foreign.parent.mkdir(parents=True)
    foreign.write_text('{"format": 1}')
    with pytest.raises(InputError, match="not a result folder of ramgt"):
        plan_study(study, {}, tmp_path / "results")


def test_a_foreign_folder_that_appears_during_the_run_is_left_alone(job):
    shutil.rmtree(job.destination)
    job.destination.mkdir()
    (job.destination / "thesis.docx").write_text("years of work")
    with pytest.raises(InputError):
        republish(job)
    assert list_files(job.destination) == ["thesis.docx"]


def test_a_folder_of_a_later_format_is_not_overwritten(study, job):
    path = job.destination / "manifest.json"
    path.write_text(json.dumps({**json.loads(path.read_text()), "format": 2}))
    with pytest.raises(InputError, match="later ramgt"):
        plan_study(study, {}, job.destination.parent)


def test_results_cannot_go_inside_a_result_folder(job):
    with pytest.raises(InputError, match="would put new files in the result folder"):
        plan_batch([], job.destination / "results")


def test_a_file_edited_before_it_is_copied_fails_the_run(study, tmp_path):
    job = plan_study(study, {}, tmp_path / "results")
    (study.parent / "readings.csv").write_text(helpers.readings(seed=2))
    with pytest.raises(RunError, match="changed during the run"):
        run_stage(job, "ingest")


def test_a_file_edited_after_it_is_copied_does_not_reach_the_results(study, job, tmp_path):
    other = plan_study(study, {}, tmp_path / "other")
    run_stage(other, "ingest")
    study.write_text(RAW + "margin: 1\n")
    run_stage(other, "summarise")
    run_stage(other, "test")
    results = (other.folder("test") / "results.json").read_bytes()
    assert results == (job.destination / "results.json").read_bytes()


def test_damage_in_the_work_area_is_never_published(job):
    (job.folder("report") / "report.pdf").write_text("cut sho")
    shutil.rmtree(job.destination)
    with pytest.raises(RunError, match="damaged"):
        run_stage(job, "publish")
    clear_the_way(job)
    assert not job.destination.exists() and not job.folder("report").exists()


def test_a_disk_that_fills_while_publishing_keeps_the_last_report(study, job, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = identities(job.destination)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        build(study, job.destination.parent, margin=2)
    assert identities(job.destination) == before


def publish_and_die(job, step):
    """In a real process that dies, with no cleaning up, before its so-manyth change to a file."""
    if (child := os.fork()) == 0:
        steps = itertools.count()

        def die(event, arguments):
            changes = event in ("os.rename", "os.rmdir", "os.mkdir", "ctypes.dlsym")
            if changes and next(steps) == step:
                os._exit(9)

        try:
            sys.addaudithook(die)
            run_stage(job, "publish")
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_kill_at_any_step_leaves_the_old_folder_or_the_new(
    study, tmp_path, monkeypatch, can_exchange
):
    if not can_exchange:
        monkeypatch.setattr(folders, "_exchange", lambda first, second: False)
    out, start = tmp_path / "results", tmp_path / "start"
    old = shutil.copytree(build(study, out).destination, tmp_path / "old")
    job = build(study, out, margin=2)
    new = deliverables(job.destination)
    shutil.rmtree(job.destination)
    shutil.copytree(old, job.destination)
    job.receipt.unlink()
    shutil.copytree(out, start)
    seen = set()
    for step in itertools.count():
        shutil.rmtree(out)
        shutil.copytree(start, out)
        status = publish_and_die(job, step)
        if status == 0:
            break
        assert status == 9
        seen.add(job.destination.exists() and deliverables(job.destination) == new)
        clear_the_way(job)
        assert deliverables(job.destination) in (deliverables(old), new)
        assert not is_published(job) or deliverables(job.destination) == new
        run_stage(job, "publish")
        assert deliverables(job.destination) == new
        assert find_damage(job.destination, read_manifest(job.destination)).lines() == []
    assert seen == {True, False}
