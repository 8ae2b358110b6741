"""Writes a synthetic day in a hypoxia lab. No person was measured: all is drawn from a seed.

Run it as `python config/examples/lab-day/generate.py [FOLDER]`.
"""

import csv
import datetime as dt
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

SEED = 12
SUBJECTS = 12
FIRST_START = dt.datetime(2030, 1, 14, 8, 0)
SECONDS_A_SUBJECT = 45 * 60

PLATEAUS = (97, 92, 87, 82, 77, 72)
RAMP, PLATEAU, RECOVERY = 40, 130, 120
DRAWS = (35, 60, 85, 110)
"""Seconds after a plateau is reached."""
LENGTH = len(PLATEAUS) * (RAMP + PLATEAU) + RECOVERY


@dataclass(frozen=True)
class Oximeter:
    lag: int
    """Seconds by which its reading follows the blood."""
    bias: float
    sd_between: float
    sd_within: float


FINGER = Oximeter(lag=10, bias=0.3, sd_between=0.8, sd_within=0.9)
RING = Oximeter(lag=15, bias=-0.6, sd_between=1.1, sd_within=1.2)
RING_CLOCK_AHEAD = {"SYN-07": 75}
"""Seconds by which a ring's clock was wrong."""
FINGER_NOT_RECORDED = {"SYN-04": range(575, 620)}
"""Seconds of the session for which the logger's cable was out."""
AIR_BUBBLES = {("SYN-03", 18), ("SYN-10", 14)}
"""Samples whose second run reads too high."""

Rows = list[list[object]]


def wander(random: np.random.RandomState, sd: float, memory: int) -> np.ndarray:
    """For each second of a session: noise that forgets itself in about `memory` seconds."""
    weights = np.hanning(2 * memory + 1)
    noise = np.convolve(random.normal(size=LENGTH + 2 * memory), weights, "valid")
    return np.asarray(sd * noise / np.sqrt((weights**2).sum()))


def saturation(random: np.random.RandomState) -> tuple[np.ndarray, list[int]]:
    """The arterial saturation in each second, and the seconds at which blood is drawn."""
    levels = np.array(PLATEAUS) + random.normal(0, 0.6, len(PLATEAUS))
    reached = RAMP + (RAMP + PLATEAU) * np.arange(len(PLATEAUS))
    corners = [*np.stack([reached, reached + PLATEAU], axis=1).ravel(), LENGTH - 60]
    course = np.interp(np.arange(LENGTH), corners, [*levels.repeat(2), 98])
    draws = [int(at + draw + random.randint(-3, 4)) for at in reached for draw in DRAWS]
    return np.minimum(course + wander(random, 0.6, 30), 99.5), draws


def readings(random: np.random.RandomState, truth: np.ndarray, device: Oximeter) -> np.ndarray:
    """Whole percentages for each second, with NaN while the device drops out."""
    seconds = np.arange(LENGTH)
    error = random.normal(device.bias, device.sd_between) + wander(random, device.sd_within, 8)
    shown = np.minimum(100, np.rint(np.interp(seconds - device.lag, seconds, truth) + error))
    for start in random.randint(0, LENGTH, random.poisson(1.0)):
        shown[start : start + random.randint(8, 30)] = np.nan
    return np.asarray(shown)


def finger_log(
    random: np.random.RandomState, truth: np.ndarray, name: str, start: dt.datetime
) -> Rows:
    """A row a second, with the time of day alone, 0 for no reading, and a footer."""
    ecg = np.rint(random.uniform(55, 75) + 0.8 * (97 - truth) + wander(random, 2, 15))
    pulse = ecg + np.rint(wander(random, 1.2, 4))
    rows: Rows = [["Time", "SpO2", "PR", "ECG"]]
    for second, value in enumerate(readings(random, truth, FINGER)):
        if second not in FINGER_NOT_RECORDED.get(name, ()):
            shown = (0, 0) if np.isnan(value) else (int(value), int(pulse[second]))
            rows.append([(start + dt.timedelta(seconds=second)).time(), *shown, int(ecg[second])])
    return [*rows, ["End of synthetic recording"]]


def ring_log(
    random: np.random.RandomState, truth: np.ndarray, name: str, start: dt.datetime
) -> Rows:
    """A row every four seconds, with the month by name, and -- for no reading."""
    start += dt.timedelta(seconds=RING_CLOCK_AHEAD.get(name, 0))
    rows: Rows = [["Time", "SpO2"]]
    for second, value in list(enumerate(readings(random, truth, RING)))[::4]:
        moment = start + dt.timedelta(seconds=second)
        rows.append(
            [f"{moment:%H:%M:%S} Jan {moment:%d %Y}", "--" if np.isnan(value) else int(value)]
        )
    return rows


def gases(
    random: np.random.RandomState,
    truth: np.ndarray,
    draws: list[int],
    name: str,
    start: dt.datetime,
) -> Rows:
    """A control, then two runs of each sample."""

    def clock(second: int) -> str:
        return f"{start + dt.timedelta(seconds=second):%d/%m/%Y %H:%M:%S}"

    rows: Rows = [["QC", "", "Control", "", clock(-300), f"{random.normal(70, 0.2):.1f}"]]
    for number, second in enumerate(draws, start=1):
        for run in range(2):
            value = truth[second] + random.normal(0, 0.15)
            value += 2.5 * (run == 1 and (name, number) in AIR_BUBBLES)
            analysed = clock(LENGTH + 30 * (2 * number + run))
            rows.append(
                [name, number, "Arterial", clock(second), analysed, f"{min(value, 100):.1f}"]
            )
    return rows


def lab_day(seed: int = SEED) -> dict[str, Rows]:
    """The rows of each file."""
    random = np.random.RandomState(seed)
    files: dict[str, Rows] = {
        "gases.csv": [["Patient", "Sample", "Sample type", "Drawn", "Analysed", "sO2"]],
        "demographics.csv": [["Patient", "Sex", "Age", "MST"]],
    }
    for number in range(SUBJECTS):
        name = f"SYN-{number + 1:02}"
        start = FIRST_START + dt.timedelta(seconds=number * SECONDS_A_SUBJECT)
        truth, draws = saturation(random)
        files["gases.csv"] += gases(random, truth, draws, name, start)
        files[f"finger/{name}.csv"] = finger_log(random, truth, name, start)
        files[f"ring/ring_{name}_20300114.csv"] = ring_log(random, truth, name, start)
        tone = random.randint(*((1, 5), (5, 8), (8, 11))[number % 3])
        files["demographics.csv"].append([name, "FM"[number % 2], random.randint(19, 46), tone])
    return files


def write_lab_day(folder: Path) -> None:
    for name, rows in lab_day().items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write_lab_day(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
