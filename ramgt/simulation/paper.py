"""The published simulation tables of Bai, Wang, Lystig and Wu (2019), and ours beside them."""

import csv
import math
from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ramgt.documents import Document
from ramgt.simulation.scenario import TESTS, Metric, Outcome, Scenario, Test, Truth

PUBLISHED_RUNS = 10_000
CONFIDENCE_LEVEL = 0.90
FAR = 4.0
"""Standard errors beyond which a difference is not put down to chance."""

_Situation = tuple[tuple[tuple[int, int], ...], Truth, float]


class Cell(Document):
    table: str
    design: tuple[tuple[int, int], ...]
    variance_share: str
    within_to_between: str
    truth: Truth
    margin: float
    test: Test
    metric: Metric
    alpha: float | None
    published: float

    @property
    def situation(self) -> _Situation:
        return self.design, self.truth, self.margin


class Comparison(Document):
    cell: Cell
    ours: float
    distance: float
    """Ours less the published, in standard errors of the difference."""


@cache
def cells() -> list[Cell]:
    """As printed, except that Table S7, headed n = 20, is read as n = 10."""
    with Path(__file__).with_name("paper_tables.csv").open(encoding="utf-8", newline="") as file:
        return [_cell(row) for row in csv.DictReader(file)]


def _cell(row: dict[str, str]) -> Cell:
    subjects, first, last = int(row["n"]), int(row["m_first"]), int(row["m_last"])
    counts = [first] * subjects if first == last else range(first, last + 1)
    copied = ("table", "variance_share", "within_to_between", "metric")
    return Cell.model_validate(
        {key: row[key] for key in copied}
        | {
            "design": sorted(Counter(counts).items()),
            "truth": {"mu": row["mu"], "sd_between": row["sigma_b"], "sd_within": row["sigma_w"]},
            "margin": row["rho0"],
            "test": "generalized" if row["method"] == "gt" else row["method"],
            "alpha": row["alpha"] or None,
            "published": row["value"],
        }
    )


def scenarios(runs: int, seed: int) -> list[Scenario]:
    """One for each situation in the tables, asking only for what the tables print."""
    groups: dict[_Situation, list[Cell]] = {}
    for cell in cells():
        groups.setdefault(cell.situation, []).append(cell)
    return [
        Scenario(
            design=design,
            truth=truth,
            margin=margin,
            alphas=tuple(dict.fromkeys(cell.alpha for cell in group if cell.alpha)),
            confidence_level=None if all(cell.alpha for cell in group) else CONFIDENCE_LEVEL,
            tests=tuple(test for test in TESTS if any(cell.test == test for cell in group)),
            runs=runs,
            seed=seed,
        )
        for (design, truth, margin), group in groups.items()
    ]


def compare(outcomes: Iterable[Outcome]) -> list[Comparison]:
    """Every published cell that these outcomes cover, in the paper's order."""
    found = {(o.scenario.design, o.scenario.truth, o.scenario.margin): o for o in outcomes}
    return [_compare(cell, found[cell.situation]) for cell in cells() if cell.situation in found]


def _compare(cell: Cell, outcome: Outcome) -> Comparison:
    measure, runs = outcome.find(cell.test, cell.metric, cell.alpha), outcome.scenario.runs
    assert measure and measure.value is not None and measure.standard_error is not None
    if cell.metric == "width":
        # The paper gives no spread of its widths, so ours stands for both.
        variance = measure.standard_error**2 * runs
    else:
        pooled = (measure.value * runs + cell.published * PUBLISHED_RUNS) / (runs + PUBLISHED_RUNS)
        variance = pooled * (1 - pooled)
    error = math.sqrt(variance * (1 / runs + 1 / PUBLISHED_RUNS))
    distance = (measure.value - cell.published) / error if error else 0.0
    return Comparison(cell=cell, ours=measure.value, distance=distance)
