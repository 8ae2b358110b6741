"""Real runs that are killed, run out of room, or meet another run."""

import os
import resource
import signal
import subprocess
import time

import psutil
import pytest

from ramgt.pipeline.lock import lock_results
from tests.pipeline.helpers import (
    SUMMARY,
    assert_verifies,
    command,
    copy_of_finished_run,
    deliverables,
    ramgt,
)
from tests.sharing import shared_server

REPORT = ("report", "summary.yaml")


@pytest.fixture
def folder(tmp_path):
    """A finished study whose title has since changed, so that only the report is to be redone."""
    folder = copy_of_finished_run(tmp_path)
    (folder / "summary.yaml").write_text(SUMMARY + "title: Revised\n")
    return folder


def start(folder):
    return subprocess.Popen(
        command(*REPORT),
        cwd=folder,
        env=os.environ | shared_server(),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


def wait_for_the_report_stage(folder, process):
    work = folder / "results" / ".ramgt" / "studies" / "summary"
    while len(list(work.glob("report-*.log"))) < 2:
        assert process.poll() is None, process.communicate()
        time.sleep(0.02)


def assert_revised(folder):
    result = folder / "results" / "summary"
    assert "Revised" in (result / "report.html").read_text()
    assert_verifies(result)


def test_after_a_kill_or_a_full_disk_the_old_report_stands_and_the_same_command_finishes(folder):
    before = deliverables(folder / "results" / "summary")
    process = start(folder)
    wait_for_the_report_stage(folder, process)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert deliverables(folder / "results" / "summary") == before

    def no_room_for_a_report():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

    no_bytecode = {"PYTHONDONTWRITEBYTECODE": "1"}
    done = ramgt(*REPORT, cwd=folder, env=no_bytecode, preexec_fn=no_room_for_a_report)
    assert (done.returncode, done.stdout) == (1, "")
    assert "File too large" in done.stderr and "Traceback" not in done.stderr
    assert deliverables(folder / "results" / "summary") == before

    done = ramgt(*REPORT, cwd=folder)
    assert done.returncode == 0, done.stderr
    assert_revised(folder)


def test_two_runs_on_one_folder_take_turns(folder):
    with lock_results(folder / "results"):
        runs = [start(folder), start(folder)]
        for process in runs:
            assert "Waiting for another run" in process.stderr.readline()
    endings = [process.communicate() for process in runs]
    assert [process.returncode for process in runs] == [0, 0], endings
    assert endings[0][0] == endings[1][0]
    assert sorted("steps" in errors for _, errors in endings) == [False, True]
    assert_revised(folder)


def test_a_run_whose_command_alone_is_killed_keeps_the_lock_until_it_ends(folder):
    process = start(folder)
    wait_for_the_report_stage(folder, process)
    [snakemake] = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    snakemake.suspend()  # or it could end before the next run has started
    try:
        later = start(folder)
        assert "Waiting for another run" in later.stderr.readline()
    finally:
        snakemake.resume()
    process.communicate()
    errors = later.communicate()[1]
    assert later.returncode == 0, errors
    assert_revised(folder)
