"""The cost of whole runs: a cold report, a run with no change, and many studies."""

import os
import random
import statistics
import sys
import tempfile
from pathlib import Path
from unittest import mock

from ramgt.resources import resource
from tests.benchmarks.timing import import_floor, show, timed_command

MANY = 50


def report(out, *studies):
    return timed_command([sys.executable, "-m", "ramgt", "report", *studies, "--out", out])


def cold(scratch, study, series="cold"):
    """The median seconds of three runs, each into a new folder."""
    folders = (scratch / f"{series}-{study.stem}-{attempt}" for attempt in range(3))
    return statistics.median(report(out, study).seconds for out in folders)


def small_study(folder, seed):
    """Synthetic: 10 subjects with 20 pairs each."""
    draw = random.Random(seed)
    rows = ["Subject,SpO2,SaO2"]
    for subject in range(10):
        bias = draw.gauss(0, 0.8)
        references = (draw.uniform(71, 95) for _ in range(20))
        rows += [f"{subject},{min(x + draw.gauss(bias, 1.4), 100):.0f},{x:.1f}" for x in references]
    path = folder / f"synthetic-{seed}.csv"
    path.write_text("\n".join(rows))
    return path


def run():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        paper = resource("config", "examples", "bai-2019.yaml")
        studies = [small_study(scratch, seed) for seed in range(MANY)]
        report(scratch / "warm-up", paper)  # compiles bytecode and lists the fonts, once a machine
        floor = import_floor()
        show("Cold report, the paper's summary", cold(scratch, paper) / floor, "floors", at_most=4)
        one = cold(scratch, studies[0])
        show("Cold report, 10 subjects and 200 pairs", one / floor, "floors", at_most=4)
        with mock.patch.dict(os.environ, RAMGT_FORK_SERVER="0"):
            without = cold(scratch, studies[0], "no-server")
        show("The same without the fork server", without / floor, "floors")
        show("Time that the fork server saves", 100 * (1 - one / without), "%")
        show("Run with no change", report(scratch / "warm-up", paper).seconds / floor, "floors")
        many = report(scratch / "many", *studies).seconds
        show(f"{MANY} small studies in one run", many / one, "times one", at_most=MANY)


if __name__ == "__main__":
    run()
