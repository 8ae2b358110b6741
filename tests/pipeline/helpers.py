"""Small synthetic studies, and ways to build their result folders with and without Snakemake."""

import atexit
import functools
import importlib
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ramgt.archive.hashing import hash_file, list_files
from ramgt.archive.manifest import fingerprint
from ramgt.pipeline.job import STAGES
from ramgt.pipeline.receipts import clear_the_way
from ramgt.pipeline.stage_keys import plan_study
from tests.sharing import run_module, shared_server

SUMMARY = (
    "synthetic: true\nsummary: {counts: [8, 9, 7, 8], means: [0.3, -0.5, 0.1, 0.6], sse: 30}\n"
)
RAW = "synthetic: true\ndata: readings.csv\nstandard: fda-2013\n"


def readings(seed=1):
    draw = random.Random(seed)
    rows = ["Subject,SpO2,SaO2"]
    for subject in ("007", "NA", "s3", "s4"):
        bias = draw.gauss(0, 0.5)
        rows += [f"{subject},{sao2 + draw.gauss(bias, 1):.1f},{sao2}" for sao2 in range(72, 97, 4)]
    return "\n".join([*rows, "s4,,90", ""])


def write_study(folder, name="raw", settings=RAW):
    folder.mkdir(parents=True, exist_ok=True)
    if "readings.csv" in settings and not (folder / "readings.csv").exists():
        (folder / "readings.csv").write_text(readings())
    (folder / f"{name}.yaml").write_text(settings, encoding="utf-8")
    return folder / f"{name}.yaml"


def lasting_folder():
    """For what several test files share."""
    folder = Path(tempfile.mkdtemp(prefix="ramgt-tests-")).resolve()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def run_stage(job, stage):
    importlib.import_module(f"ramgt.pipeline.stages.{stage}").run(job, 1)


def build(source, out, **overrides):
    """The real numbers and the real publishing, in this process, round a stand-in for the slow
    figures and report. tests/workflow runs the real ones."""
    job = plan_study(source, overrides, out)
    clear_the_way(job)
    for stage in STAGES[:3]:
        run_stage(job, stage)
    _stand_in(job)
    run_stage(job, "publish")
    return job


def _stand_in(job):
    from ramgt.archive.folders import building, checksums
    from ramgt.archive.software import versions
    from ramgt.pipeline.receipts import ABOUT, About

    results = job.folder("test") / "results.json"
    mark = fingerprint(job.name, checksums(job.folder("inputs")), hash_file(results), versions())
    with building(job.folder("figures")) as folder:
        (folder / "figures").mkdir()
        for comparison in json.loads(results.read_bytes())["comparisons"]:
            (folder / "figures" / f"{comparison['pairs']}-pairs.svg").write_text("<svg/>")
    with building(job.folder("report")) as folder:
        (folder / "report.pdf").write_text(f"%PDF-{mark}")
        (folder / "report.html").write_text(mark)
        about = About(fingerprint=mark, versions=versions(), verdicts=["a verdict"], warnings=[])
        about.write(folder / ABOUT)


def assert_verifies(folder):
    """Folders with the same bytes are verified once."""
    from ramgt.audit.verify import verify

    if (files := deliverables(folder)) not in _verified:
        assert verify(folder).problems == []
        _verified.append(files)


_verified = []


def deliverables(folder):
    """Name -> hash of every file but the logs."""
    names = (name for name in list_files(folder) if not name.startswith("logs/"))
    return {name: hash_file(folder / name) for name in names}


def identities(folder):
    """Changes whenever a file is written, even with the same bytes."""
    stats = {name: (folder / name).stat() for name in list_files(folder)}
    return {name: (stat.st_ino, stat.st_mtime_ns) for name, stat in stats.items()}


def command(*arguments):
    return [sys.executable, "-m", "ramgt", *map(str, arguments)]


def ramgt(*arguments, cwd=None, env=None, **options):
    """A report shares loaded processes with other tests. Give `env` to have it start its own."""
    if env is None and not options and arguments[0] == "report":
        return _shared("ramgt", *arguments, cwd=cwd)
    return run(command(*arguments), cwd=cwd, env=env, **options)


def snakemake(*arguments, cwd):
    return _shared("snakemake", *arguments, cwd=cwd)


def _shared(*command, cwd):
    done = run_module(*command, cwd=cwd, env=os.environ | shared_server())
    done.stdout, done.stderr = (
        text.decode(errors="replace") for text in (done.stdout, done.stderr)
    )
    return done


def run(arguments, cwd=None, env=None, **options):
    return subprocess.run(
        arguments,
        cwd=cwd,
        env={**os.environ, **(env or {})},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=600,
        **options,
    )


@functools.cache
def finished_run():
    """One real `ramgt report` of two good studies and two bad ones: (its folder, the process)."""
    folder = lasting_folder() / "a lab's {files}"
    write_study(folder, AWKWARD_NAME)
    write_study(folder, "summary", SUMMARY)
    write_study(folder, "misspelt", SUMMARY + "margn: 3\n")
    (folder / "typo.csv").write_text(readings().replace("s4,,90", "s4,9o,90"))
    studies = ["misspelt.yaml", "typo.csv", f"{AWKWARD_NAME}.yaml", "summary.yaml"]
    return folder, ramgt("report", *studies, cwd=folder, env={})


AWKWARD_NAME = "=é {x} $HOME 'a' <b>"


def copy_of_finished_run(tmp_path):
    """With its work area, so that a further run has little to do."""
    return Path(shutil.copytree(finished_run()[0], tmp_path / "lab"))
