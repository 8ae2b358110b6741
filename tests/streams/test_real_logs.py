"""A real desaturation study's logs, with samples drawn from its fifth oximeter."""

import csv

import numpy as np
import pytest

from tests.intake.helpers import read

DEVICES = ["SpO2 1", "SpO2 2", "SpO2 4"]


@pytest.fixture
def logs(real_data):
    """By subject, the rows between the header and the footer."""
    found = {}
    for path in sorted((real_data / "uw").glob("*.csv")):
        with path.open(encoding="utf-8-sig", newline="") as file:
            found[path.stem] = [row for row in csv.reader(file) if row[0].count(":") == 2]
    return found


def pair(folder, real_data, samples, **rule):
    text = "\n".join(["Subject,Time,SaO2", *(f"{who},{row[0]},{row[5]}" for who, row in samples)])
    stream = {"data": f"{real_data}/uw/*.csv", "subject_from": "filename"}
    stream["columns"] = {"device": DEVICES}
    return read(folder, text, streams=[stream | rule]).pairs


def test_a_sample_each_second_gives_the_known_results(tmp_path, real_data, logs):
    samples = [(who, row) for who, rows in logs.items() for row in rows]
    pairs = pair(tmp_path, real_data, samples, window=[0, 1])
    differences = pairs.difference.to_numpy().reshape(3, 6054)
    assert differences.mean(axis=1) == pytest.approx([0.006244, 0.696399, -0.376941], abs=1e-6)
    arms = np.sqrt((differences**2).mean(axis=1))
    assert arms == pytest.approx([1.786840, 3.019757, 1.635520], abs=1e-6)


def test_means_over_ten_seconds(tmp_path, real_data, logs):
    drawn = [(who, at) for who, rows in logs.items() for at in range(20, len(rows) - 20, 45)]
    pairs = pair(tmp_path, real_data, [(who, logs[who][at]) for who, at in drawn], window=[-5, 5])
    expected = [
        np.mean([float(row[column]) for row in logs[who][at - 5 : at + 5]])
        for column in (1, 2, 4)
        for who, at in drawn
    ]
    assert list(pairs.device) == pytest.approx(expected, abs=1e-11)
