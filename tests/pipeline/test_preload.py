import os
import subprocess
import sys
import time

import psutil
import pytest

from ramgt.pipeline.handover import SOCKET_VARIABLE, hand_over
from ramgt.pipeline.preload import preloading
from ramgt.pipeline.stage_keys import plan_study
from tests.pipeline.helpers import write_study

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux preloads")


def test_a_job_runs_in_the_preloaded_process_and_dies_with_its_rule(tmp_path, monkeypatch, capfd):
    job = plan_study(write_study(tmp_path), {}, tmp_path / "results")
    others = psutil.Process().children()
    with preloading() as variables:
        monkeypatch.setenv(SOCKET_VARIABLE, variables[SOCKET_VARIABLE])
        assert hand_over(["ingest", job.to_json(), "1", str(tmp_path / "log")]) == 0
        assert (job.folder("ingest") / "pairs.csv").is_file()
        assert hand_over(["report", job.to_json(), "1", str(tmp_path / "log")]) == 1
        assert "results.json" in capfd.readouterr().err

        os.mkfifo(tmp_path / "unread")  # opening this log blocks for ever
        [server] = set(psutil.Process().children()) - set(others)
        earlier = set(server.children())
        arguments = ["ingest", job.to_json(), "1", tmp_path / "unread"]
        with subprocess.Popen([sys.executable, "-m", "ramgt.pipeline", *arguments]) as rule:
            wait_until(lambda: set(server.children()) - earlier)
            [fork] = set(server.children()) - earlier
            wait_until(lambda: os.getpgid(fork.pid) == fork.pid)
            rule.kill()
        wait_until(lambda: not fork.is_running() or fork.status() == psutil.STATUS_ZOMBIE)
    assert not server.is_running()
    assert hand_over(["ingest"]) is None


def test_the_switch_turns_the_server_off(monkeypatch):
    monkeypatch.setenv("RAMGT_FORK_SERVER", "0")
    before = psutil.Process().children()
    with preloading() as variables:
        assert variables == {} and psutil.Process().children() == before


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)
