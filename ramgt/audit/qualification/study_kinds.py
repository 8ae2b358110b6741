"""Tissue oximeters, and several sensors that are each held to their own margin and range."""

import functools
import json
from collections.abc import Iterator
from typing import Any

from ramgt.audit.qualification.raw_file import analysed, value_at
from ramgt.audit.qualification.requirements import Check, Requirement, equal, near
from ramgt.resources import resource

_CEREBRAL = (
    "synthetic: true\ndata: readings.csv\nmargin: 4\nrange: [50, 85]\ntrend: {margin: 3}\n"
    "columns: {device: rSO2, reference: {SjvO2: 0.7, SaO2: 0.3}, pair: Step}\ndeming: true\n"
)
# Each check's name, its place in the comparison, and the value that reanalysis.R computes.
_BY_R = (
    ("Bias against the weighted reference", "bias", 0.998594),
    ("Arms against the weighted reference", "arms", 2.342469),
    ("Its upper limit", "tests.generalized.ci.1", 2.937290),
    ("Arms of trend", "outcome.endpoints.1.estimate", 1.896436),
    ("Its upper limit, which is judged", "outcome.endpoints.1.limit", 2.353021),
    ("Deming's slope", "deming.slope", 1.064833),
    ("Deming's intercept", "deming.intercept", -3.440200),
)

_SENSORS = """synthetic: true
data: readings.csv
standard: fda-2013
test: none
columns: {device: [Finger, Ear, Toe]}
devices:
  Finger: {sensor: clip}
  Ear: {sensor: ear-clip}
  Toe: {margin: 4, range: [80, 100]}
exclude: [{where: {Perfusion: {below: 0.3}}, reason: Weak pulse}]
disposition: {column: Status, not_enrolled: [Screen failure]}
"""


def study_kind_requirements() -> list[Requirement]:
    example = resource("config", "examples", "cerebral", "readings.csv")
    cerebral = functools.cache(lambda: json.loads(analysed(example.read_text(), _CEREBRAL)))
    return [
        Requirement(
            "A weighted reference, trend and Deming's line",
            "Each value is within 1e-5 of the expected one.",
            "The package's R script, which shares no code with the analysis, on the shipped "
            "synthetic cerebral example. The values are frozen.",
            [
                near(name, value, value_at(f"comparisons.0.{place}", cerebral), 1e-5)
                for name, place, value in _BY_R
            ],
        ),
        Requirement(
            "Several sensors, and who took part",
            "With no deciding test, each sensor's pooled Arms is held to its own margin over its "
            "own range. A threshold excludes pairs, and a screen failure is not enrolled.",
            "A synthetic file in which every reading is 3.2 off, but for one pair of each subject "
            "that has a weak pulse. The results are known by construction.",
            list(_sensor_checks()),
        ),
    ]


def _sensor_readings() -> str:
    rows = ["Subject,Status,Perfusion,SaO2,Finger,Ear,Toe"]
    for subject in range(4):
        for step, reference in enumerate(range(72 + subject, 96, 4)):
            readings = [f"{reference + 3.2 * (-1) ** (step // run):.1f}" for run in (1, 2, 3)]
            rows.append(f"S{subject},Completed,0.3,{reference},{','.join(readings)}")
        rows.append(f"S{subject},Completed,0.2,85,75,76,77")
    return "\n".join([*rows, "S4,Screen failure,,,,,", ""])


def _sensor_checks() -> Iterator[Check]:
    @functools.cache
    def results() -> Any:
        return json.loads(analysed(_sensor_readings(), _SENSORS))

    for at, (name, pairs, bound, status) in enumerate(
        [("Finger", 24, 3.0, "not_met"), ("Ear", 24, 3.5, "met"), ("Toe", 16, 4.0, "met")]
    ):
        endpoint = f"comparisons.{at}.outcome.endpoints.0"
        yield equal(f"{name}: pairs", pairs, value_at(f"comparisons.{at}.pairs", results))
        yield near(f"{name}: Arms", 3.2, value_at(f"{endpoint}.limit", results), 1e-9)
        yield equal(f"{name}: margin", bound, value_at(f"{endpoint}.bound", results))
        yield equal(f"{name}: status", status, value_at(f"{endpoint}.status", results))
    yield equal("People screened", 5, value_at("disposition.screened", results))
    yield equal("People enrolled", 4, value_at("disposition.enrolled", results))
