"""What a million rows cost to analyse, and how the cost grows with the rows."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from tests.benchmarks.timing import import_floor, show, timed_command

MILLION = 1_000_000


def synthetic_table(rows, decimals=1, subjects=200):
    """Synthetic readings with a clock column, whose cells are all different."""
    random = np.random.default_rng(1)
    subject = np.arange(rows) * subjects // rows
    reference = random.uniform(70, 98, rows)
    device = reference + random.normal(0, 1, subjects)[subject] + random.normal(0, 1.2, rows)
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


def save(path, rows, long=False, **shape):
    table = as_long(synthetic_table(rows // 2)) if long else synthetic_table(rows, **shape)
    if path.suffix == ".csv":
        table.to_csv(path, index=False)
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(list(table))
    for row in table.astype(object).where(table.notna(), None).itertuples(index=False):
        sheet.append(row)
    book.save(path)


def analyze(rows, ending="csv", **shape):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"synthetic.{ending}")
        # Apart, because a command's peak memory starts at that of the process that runs it.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(save, path, rows, **shape).result()
        return timed_command([sys.executable, "-m", "ramgt", "analyze", path])


def run():
    shapes = {
        "wide CSV": {},
        "long CSV": {"long": True},
        "50,000 subjects": {"subjects": 50_000},
        "12 decimals": {"decimals": 12},
        "xlsx": {"ending": "xlsx"},
    }
    costs = {name: analyze(MILLION, **shape) for name, shape in shapes.items()}
    for name, cost in costs.items():
        show(f"analyze, a million rows, {name}", cost.seconds / import_floor(), "floors", at_most=3)
        show(f"analyze, a million rows, {name}: memory", cost.peak_megabytes, "MB", at_most=1000)
    # Start-up is taken off both, so that it cannot hide faster than linear growth.
    start_up = analyze(2000).cpu_seconds
    growth = (analyze(2 * MILLION).cpu_seconds - start_up) / (
        costs["wide CSV"].cpu_seconds - start_up
    )
    show("analyze, twice the rows (2 is linear)", growth, "times the work")


if __name__ == "__main__":
    run()
