"""What a million rows cost to read and to analyse, and how the cost grows with the rows."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.timing import import_floor, show, timed_command

MILLION = 1_000_000
SUBJECTS = 200
READ_ONLY = (
    "import sys; from ramgt.intake import read_intake; from ramgt.study import load_study; "
    "read_intake(load_study(sys.argv[1]))"
)


def synthetic_table(rows, decimals=1):
    """Synthetic readings with a clock column, whose cells are all different."""
    random = np.random.default_rng(1)
    subject = np.arange(rows) * SUBJECTS // rows
    reference = random.uniform(70, 98, rows)
    device = reference + random.normal(0, 1, SUBJECTS)[subject] + random.normal(0, 1.2, rows)
    device[random.random(rows) < 0.01] = np.nan
    return pd.DataFrame(
        {
            "Subject": np.char.add("S", subject.astype(str)),
            "Time": np.datetime64("2026-01-05T08:00:00") + np.arange(rows),
            "SpO2": device.clip(max=100).round(decimals),
            "SaO2": reference.round(decimals),
            "Sex": np.where(subject % 2, "F", "M"),
            "MST": subject % 10 + 1,
        }
    )


def as_long(table):
    numbered = table.assign(Sample=table.groupby("Subject").cumcount())
    return numbered.melt(["Subject", "Sample"], ["SpO2", "SaO2"], "Method", "Value")


def save(path, rows, decimals, long):
    table = as_long(synthetic_table(rows // 2)) if long else synthetic_table(rows, decimals)
    table.to_csv(path, index=False)


def run() -> None:
    floor = import_floor()
    with tempfile.TemporaryDirectory() as folder:

        def saved(name, rows, decimals=1, long=False):
            path = Path(folder, f"synthetic-{name}.csv")
            # Apart, because a command's peak memory starts at that of the process that runs it.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(save, path, rows, decimals, long).result()
            return path

        def analyze(path):
            return timed_command([sys.executable, "-m", "ramgt", "analyze", path])

        million = saved("million", MILLION)
        whole = analyze(million)
        show("analyze, a million rows", whole.seconds / floor, "import floors", at_most=3)
        show("analyze, a million rows: memory", whole.peak_megabytes, "MB", at_most=1000)

        # Start-up is taken off both, so that it cannot hide faster than linear growth.
        start_up = analyze(saved("small", 2000)).cpu_seconds
        double = analyze(saved("double", 2 * MILLION)).cpu_seconds
        growth = (double - start_up) / (whole.cpu_seconds - start_up)
        show("analyze, twice the rows (2 is linear)", growth, "times the work")

        shapes = {
            "wide": million,
            "12 decimals": saved("precise", MILLION, decimals=12),
            "long": saved("long", MILLION, long=True),
        }
        for name, path in shapes.items():
            cost = timed_command([sys.executable, "-c", READ_ONLY, path])
            show(f"reading alone, a million rows, {name}", cost.seconds / floor, "import floors")
            show(f"reading alone, a million rows, {name}: memory", cost.peak_megabytes, "MB")


if __name__ == "__main__":
    run()
