"""Writes readings.csv. No person was measured: every value is drawn from a seed.

Run it as `python config/examples/cerebral/generate.py [FOLDER]`.
"""

import csv
import sys
from pathlib import Path

import numpy as np

HEADER = ["Subject", "Step", "rSO2", "SjvO2", "SaO2", "Sex", "Age", "MST"]
ARTERIAL = (98, 94, 89, 84, 79, 74, 71, 98)
"""The plateaus: a descent, and a return to room air."""


def subject_rows(number: int, random: np.random.RandomState) -> list[list[str]]:
    person = ["female" if number % 2 else "male", str(random.randint(18, 46)), str(1 + number % 10)]
    extraction, bias = random.normal(0.30, 0.04), random.normal(0.2, 2.0)
    rows = []
    for step, level in enumerate(ARTERIAL, start=1):
        arterial = min(100, level + random.normal(0, 0.8))
        jugular = arterial * (1 - extraction) + random.normal(0, 1.2)
        shown = 0.7 * jugular + 0.3 * arterial + bias + random.normal(0, 1.3)
        readings = [f"{shown:.0f}", f"{jugular:.1f}", f"{arterial:.1f}"]
        rows.append([f"SYN-{number + 1:02}", str(step), *readings, *person])
    return rows


def write_readings(folder: Path, subjects: int = 24, seed: int = 5) -> None:
    random = np.random.RandomState(seed)
    rows = [row for number in range(subjects) for row in subject_rows(number, random)]
    with (folder / "readings.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([HEADER, *rows])


if __name__ == "__main__":
    write_readings(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
