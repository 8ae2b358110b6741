"""Writes readings.csv. No person was measured: every value is drawn from a seed.

Run it as `python config/examples/every-claim/generate.py [FOLDER] [SUBJECTS]`.
"""

import csv
import sys
from pathlib import Path

import numpy as np

HEADER = [
    *("Subject", "Sample", "Condition", "SaO2", "SpO2", "SpO2 predicate", "PR", "ECG"),
    *("Sex", "Age", "MST", "ITA", "Site", "Sensor"),
]
COHORTS = ((1, 4), (5, 7), (8, 10))
DECADES = ((97.5, 91.5), (88.5, 81.5), (78.5, 71.5))
# The samples in each decade, and how much the scatter of saturation and of pulse rate grows.
CONDITIONS = {"still": (7, 1.0, 1.0), "motion": (3, 1.6, 2.4)}


def subject_rows(number: int, random: np.random.RandomState) -> list[list[str]]:
    low, high = COHORTS[number % 3]
    mst = random.randint(low, high + 1)
    ita = np.clip(80 - 14.5 * mst + random.normal(0, 7), -80, 65)
    sex = "female" if number // 3 % 2 else "male"
    person = [sex, str(random.randint(18, 51)), str(mst), f"{ita:.1f}", f"Site {'AB'[number % 2]}"]
    biases = random.normal(0, 0.6) + random.normal([0.2, 0.4], [0.5, 0.7]) - 0.004 * ita
    resting_pulse, pulse_bias = random.normal(68, 9), random.normal(0, 0.4)
    rows: list[list[str]] = []
    for condition, (samples, growth, pulse_growth) in CONDITIONS.items():
        for level in np.concatenate([np.linspace(*ends, samples) for ends in DECADES]):
            reference = np.clip(level + random.normal(0, 0.6), 70, 100)
            scatter = growth * np.array([1.0, 1.25]) * (1 + (100 - reference) / 60)
            shown = np.minimum(100, reference + biases + random.normal(0, scatter))
            readings = [f"{one:.0f}" if random.rand() > 0.008 * growth else "" for one in shown]
            ecg = resting_pulse + 0.9 * (98 - reference) + random.normal(0, 3)
            pulse = ecg + pulse_bias + random.normal(0, 1.2 * pulse_growth)
            sensor = "reusable" if len(rows) % 2 else "disposable"
            sample = [f"SYN-{number + 1:03}", str(len(rows) + 1), condition, f"{reference:.1f}"]
            rows.append([*sample, *readings, f"{pulse:.0f}", f"{ecg:.0f}", *person, sensor])
    return rows


def write_readings(folder: Path, subjects: int = 24, seed: int = 13) -> None:
    random = np.random.RandomState(seed)
    rows = [row for number in range(subjects) for row in subject_rows(number, random)]
    with (folder / "readings.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([HEADER, *rows])


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    write_readings(folder, *map(int, sys.argv[2:3]))
