"""How a lab's runs and logs become pairs, on files built so that each answer is known."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from ramgt.audit.qualification.raw_file import read_files
from ramgt.audit.qualification.requirements import Check, Requirement, equal, near

_ORIGIN = "Synthetic files. The results are known by construction."

# What a sample shows, its runs, and the reference that they give or else the pair's fate.
_RUNS: list[tuple[str, list[float], float | str]] = [
    ("Two runs are averaged", [90.0, 90.4], 90.2),
    ("Two runs exactly 1 apart are averaged", [80.1, 81.1], 80.6),
    ("Two runs 1.1 apart give no pair", [85.0, 86.1], "runs_disagree"),
    ("Of three runs, a stray one is left out", [75.0, 75.2, 78.0], 75.1),
    ("Three runs that all stray give no pair", [70.0, 72.0, 74.0], "runs_disagree"),
    ("A single run is used as it is", [95.5], 95.5),
]
_BY_CLOCK = "streams: [{data: log.csv, window: [5, 10], min_readings: 3%s}]\n"
_START = 12 * 3600
_SAMPLES = (20, 60, 100, 140, 400)
"""Seconds after the start. The log is silent round the third, and ends before the last."""


def laboratory_requirements() -> list[Requirement]:
    return [
        Requirement(
            "Repeat runs",
            "The runs of a blood sample become one reference by the documented rule, within 1e-9.",
            _ORIGIN,
            list(_run_checks()),
        ),
        Requirement(
            "Instruments' logs",
            "A sample's reading comes from the rows of its window alone, within 1e-9.",
            f"{_ORIGIN} The log has a row each second, and rises by 0.1 with each.",
            list(_log_checks()),
        ),
    ]


def _cell(pairs: Callable[[], pd.DataFrame], row: int, column: str) -> Callable[[], Any]:
    return lambda: pairs()[column].iloc[row]


def _run_checks() -> Iterator[Check]:
    samples = [(who, n, runs) for who in "AB" for n, (_, runs, _) in enumerate(_RUNS, start=1)]
    readings = [f"{who},{n},{round(runs[0]) + n % 3}\n" for who, n, runs in samples]
    gases = [f"{who},{n},{run}\n" for who, n, runs in samples for run in runs]
    files = {
        "readings.csv": "".join(["Subject,Sample,SpO2\n", *readings]).encode(),
        "gases.csv": "".join(["Subject,Sample,SaO2\n", *gases]).encode(),
    }
    settings = (
        "data: readings.csv\njoin: [{data: gases.csv, keys: [Subject, Sample]}]\n"
        "repeat_runs: true\n"
    )
    pairs = functools.cache(lambda: read_files(files, settings))
    for row, (name, _, expected) in enumerate(_RUNS):
        if isinstance(expected, str):
            yield equal(name, expected, _cell(pairs, row, "fate"))
        else:
            yield near(name, expected, _cell(pairs, row, "reference"), 1e-9)


def _clock(second: int) -> str:
    minutes, seconds = divmod(_START + second, 60)
    return f"2030-01-14 {minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _from_logs(streams: str) -> Callable[[], pd.DataFrame]:
    log, gases = ["Subject,Time,SpO2,Mark"], ["Subject,Sample,Time,SaO2"]
    marks = {second + 2: number for number, second in enumerate(_SAMPLES, start=1)}
    for who, start in (("A", 75), ("B", 76)):
        for second in range(200):
            reading = "--" if 100 <= second < 120 else f"{start + second / 10:.1f}"
            log.append(f"{who},{_clock(second)},{reading},{marks.get(second, '')}")
        gases += [f"{who},{n},{_clock(at)},{74 + 4 * n}" for n, at in enumerate(_SAMPLES, start=1)]
    files = {"log.csv": "\n".join(log).encode(), "gases.csv": "\n".join(gases).encode()}
    settings = f"data: gases.csv\ncolumns: {{pair: Sample}}\n{streams}"
    return functools.cache(lambda: read_files(files, settings))


def _log_checks() -> Iterator[Check]:
    plain = _from_logs(_BY_CLOCK % "")
    yield near("The mean of seconds 25 to 29", 77.7, _cell(plain, 0, "device"), 1e-9)
    yield equal("The rows that it names", "27 to 31", _cell(plain, 0, "log_rows"))
    yield near("The same for the next subject", 78.7, _cell(plain, 5, "device"), 1e-9)
    yield equal("A window in which the device is silent", "missing_device", _cell(plain, 2, "fate"))
    yield equal("A window after the log's end", "no_log", _cell(plain, 4, "fate"))
    for name, keys, expected in (
        ("The reading nearest to the sample", ", take: nearest", 77.5),
        ("A clock that was 10 s ahead", ", clock_offset: -10", 78.7),
        ("A marker 2 s after the sample's time", ", columns: {marker: Mark}", 77.9),
    ):
        yield near(name, expected, _cell(_from_logs(_BY_CLOCK % keys), 0, "device"), 1e-9)
