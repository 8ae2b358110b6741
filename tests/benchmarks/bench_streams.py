"""What instruments' logs cost, and how often the check of the clocks is right."""

import itertools
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.timing import import_floor, show, timed_command
from tests.streams import clock_studies

STUDY = """\
synthetic: true
data: gases.csv
streams:
  - {data: logs/*.csv, subject_from: filename, window: [-5, 5]}
"""
EXTRACT = """\
synthetic: true
data: labs.csv
streams:
  - data: vitals.ENDING
    columns: {subject: stay_id, method: label, value: valuenum, device: SpO2}
    window: [-300, 300]
    take: nearest
"""
SAMPLES = 24


def write_study(folder, subjects, hours):
    """Synthetic logs at 2 Hz, with full dates, so that no two times are written alike."""
    random = np.random.default_rng(1)
    (folder / "logs").mkdir()
    (folder / "study.yaml").write_text(STUDY)
    rows, gases = 7200 * hours, []
    truth = 85 + 12 * np.cos(np.linspace(0, 4 * np.pi, rows))
    drawn = np.linspace(200, rows - 200, SAMPLES).astype(int)
    for number in range(subjects):
        start = np.datetime64("2030-01-01T08:00:00.000") + np.timedelta64(number, "D")
        times = np.datetime_as_string(start + 500 * np.arange(rows))
        shown = truth + random.normal(0, 1) + random.normal(0, 1.2, rows // 20).repeat(20)
        shown[random.random(rows // 40).repeat(40) < 0.01] = 0
        log = {
            "Time": times,
            "SpO2": shown.clip(max=100).round(1),
            "PR": random.integers(55, 90, rows),
        }
        pd.DataFrame(log).to_csv(folder / "logs" / f"S{number}.csv", index=False)
        gases.append(
            pd.DataFrame(
                {"Subject": f"S{number}", "Time": times[drawn], "SaO2": truth[drawn].round(1)}
            )
        )
    pd.concat(gases).to_csv(folder / "gases.csv", index=False)


def write_extract(folder, ending, stays=2000, times=500):
    """Synthetic vitals in long form: five parameters at each time, so a fifth are SpO2."""
    random, size = np.random.default_rng(1), stays * times
    stay = np.repeat(np.arange(stays), times) + 30_000_000
    when = np.datetime64("2150-01-01T00:00:00") + 300 * np.arange(size) + stay % 60
    truth = random.uniform(80, 99, size)
    shown = {"SpO2": (truth + random.normal(0, 2, size)).clip(max=100)}
    shown |= {name: random.normal(80, 9, size) for name in ("Heart Rate", "Resp", "MAP", "Temp")}
    vitals = {
        "stay_id": stay.repeat(5),
        "charttime": when.repeat(5),
        "itemid": np.tile(220_000 + np.arange(5), size),
        "label": pd.Categorical.from_codes(np.tile(np.arange(5), size), list(shown)),
        "valuenum": np.column_stack(list(shown.values())).ravel().round(),
    }
    table, path = pd.DataFrame(vitals), folder / f"vitals.{ending}"
    table.to_parquet(path) if ending == "parquet" else table.to_csv(path, index=False)
    drawn = slice(50, None, 100)
    labs = {"Subject": stay[drawn], "Time": when[drawn] + 70, "SaO2": truth[drawn].round(1)}
    pd.DataFrame(labs).to_csv(folder / "labs.csv", index=False)
    (folder / "study.yaml").write_text(EXTRACT.replace("ENDING", ending))


def extracts():
    for ending in ("csv", "parquet"):
        with tempfile.TemporaryDirectory() as name:
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write_extract, Path(name), ending).result()
            cost = timed_command([sys.executable, "-m", "ramgt", "analyze", "study.yaml"], cwd=name)
        what = f"analyze, 5 million rows of vitals, {ending}"
        show(what, cost.seconds / import_floor(), "floors")
        show(f"{what}: memory", cost.peak_megabytes, "MB", at_most=2000)


def measure(subjects, hours, report=False):
    with tempfile.TemporaryDirectory() as name:
        folder, ramgt = Path(name), [sys.executable, "-m", "ramgt"]
        # Apart, because a command's peak memory starts at that of the process that runs it.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_study, folder, subjects, hours).result()
        cost = timed_command([*ramgt, "analyze", "study.yaml"], cwd=folder)
        if report:
            whole = timed_command([*ramgt, "report", "study.yaml"], cwd=folder)
            size = (folder / "results" / "study" / "report.pdf").stat().st_size / 1e6
            show(
                "report, 150 logs of an hour", whole.seconds / import_floor(), "floors", at_most=10
            )
            show("report, 150 logs of an hour: the PDF", size, "MB", at_most=15)
        return cost


def sizes():
    base = measure(150, 1, report=True)
    show("analyze, 150 logs of an hour at 2 Hz", base.seconds / import_floor(), "floors", at_most=4)
    show("analyze, 150 logs of an hour at 2 Hz: memory", base.peak_megabytes, "MB", at_most=1000)
    for name, shape in {"150 logs of ten hours": (150, 10), "1,500 logs": (1500, 1)}.items():
        cost = measure(*shape)
        show(f"analyze, {name}", cost.seconds / base.seconds, "times as long", at_most=10)
        show(f"analyze, {name}: memory", cost.peak_megabytes, "MB", at_most=1000)


def clocks(studies=200):
    random = np.random.RandomState(2)
    courses, errors = clock_studies.COURSES, clock_studies.ERRORS
    for subjects, count in ((12, studies), (150, studies // 10)):
        raised = {name: [] for name in courses}
        for error, name, _ in itertools.product(errors.values(), courses, range(count)):
            raised[name].append(
                bool(clock_studies.suspects(random, courses[name], error, subjects))
            )
        for name, own in (raised | {"all": list(raised.values())}).items():
            show(f"clock concern, {subjects} right clocks, {name}", 100 * np.mean(own), "%")
    for name, ahead in itertools.product(("plateaus", "swings", "few samples"), (45, 75, 150)):
        found = [
            any(one.series == 0 for one in suspects)
            for sign in (1, -1) * (studies // 2)
            for suspects in [
                clock_studies.suspects(random, courses[name], errors["normal"], 12, sign * ahead)
            ]
        ]
        show(f"clock found, {ahead} s off, {name}", 100 * np.mean(found), "%")


def run():
    sizes()
    extracts()
    clocks()


if __name__ == "__main__":
    run()
