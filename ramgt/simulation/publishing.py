"""Writes a finished simulation as JSON, CSV and PDF."""

import csv
import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from ramgt.archive.folders import write_file
from ramgt.simulation import paper
from ramgt.simulation.output import write_document
from ramgt.simulation.pages import render
from ramgt.simulation.results import SimulationResults, computing_versions
from ramgt.simulation.scenario import Outcome
from ramgt.simulation.scenario_file import Simulation
from ramgt.spreadsheet import as_text

_COLUMNS = (
    *("scenario", "name", "subjects", "pairs_min", "pairs_max", "mu", "sd_between", "sd_within"),
    *("rho", "margin", "departure", "strength", "runs", "test", "metric", "alpha", "value"),
    "standard_error",
)


def publish(simulation: Simulation, outcomes: Sequence[Outcome], folder: Path) -> None:
    results = SimulationResults(
        title=simulation.title,
        versions=computing_versions(),
        names=[name for name, _ in simulation.scenarios],
        outcomes=list(outcomes),
        comparisons=paper.compare(outcomes) if simulation.is_reproduction else [],
    )
    write_document(folder / "simulation", results, render(results))
    text = io.StringIO()
    csv.writer(text).writerows(_rows(results))
    write_file(folder / "simulation.csv", text.getvalue().encode("utf-8-sig"))


def _rows(results: SimulationResults) -> Iterator[Sequence[object]]:
    compared = {
        (c.cell.situation, c.cell.test, c.cell.metric, c.cell.alpha): c for c in results.comparisons
    }
    yield (*_COLUMNS, *(("table", "published", "distance") if compared else ()))
    for number, (name, outcome) in enumerate(zip(results.names, results.outcomes, strict=True), 1):
        scenario, truth = outcome.scenario, outcome.scenario.truth
        shared: list[object] = [number, as_text(name), scenario.subjects]
        shared += [scenario.design[0][0], scenario.design[-1][0]]
        shared += [truth.mu, truth.sd_between, truth.sd_within, truth.rho, scenario.margin]
        shared += [truth.departure, truth.strength, scenario.runs]
        for m in outcome.measures:
            row = [*shared, m.test, m.metric, m.alpha, m.value, m.standard_error]
            if compared:
                situation = scenario.design, truth, scenario.margin
                c = compared.get((situation, m.test, m.metric, m.alpha))
                row += [c.cell.table, c.cell.published, c.distance] if c else [None] * 3
            yield row
