from functools import cache

import numpy as np
import pytest

from ramgt.simulation import paper, tables
from ramgt.simulation.characteristics import simulate
from ramgt.simulation.pages import render
from ramgt.simulation.results import SimulationResults, computing_versions
from ramgt.simulation.scenario import Measure, Outcome


def results_of(outcomes):
    return SimulationResults(
        title="Slice",
        versions=computing_versions(),
        names=[""] * len(outcomes),
        outcomes=outcomes,
        comparisons=paper.compare(outcomes),
    )


@cache
def a_slice():
    scenarios = paper.scenarios(runs=1000, seed=1)
    return results_of([simulate(scenario) for scenario in [*scenarios[::27], scenarios[-1]]])


def test_the_scenarios_cover_every_published_cell():
    scenarios = {(s.design, s.truth, s.margin): s for s in paper.scenarios(10_000, 1)}
    assert (len(paper.cells()), len(scenarios)) == (1158, 166)
    for cell in paper.cells():
        scenario = scenarios[cell.situation]
        assert cell.test in scenario.tests
        assert scenario.is_null == (cell.metric != "power")
        assert cell.alpha in scenario.alphas or scenario.confidence_level == 0.9


def test_a_seeded_slice_reproduces():
    comparisons = a_slice().comparisons
    assert {c.cell.metric for c in comparisons} == {"type1", "power", "coverage", "width"}
    distances = np.array([c.distance for c in comparisons])
    assert len(distances) > 50
    assert np.abs(distances).max() < paper.FAR
    assert 0.6 < distances.std() < 1.4


def test_the_report_prints_every_cell_beside_the_published_one():
    html = render(a_slice())
    for found in a_slice().comparisons:
        if found.cell.metric == "width":
            assert f'{found.cell.published:.3f}</td><td class="r">{found.ours:.3f}<' in html
    assert "do not reproduce" not in html


def test_a_distance_is_in_standard_errors_of_the_difference():
    cell = paper.cells()[0]
    scenario = paper.scenarios(2500, 1)[0]
    measure = Measure(test=cell.test, metric="type1", alpha=0.05, value=0.078, standard_error=0)
    outcome = Outcome(scenario=scenario, measures=[measure], degenerate_share=None)
    # 0.043 was published, so the pooled rate is 0.05.
    expected = 0.035 / np.sqrt(0.05 * 0.95 * (1 / 2500 + 1 / 10_000))
    far = paper._compare(cell, outcome)
    assert far.distance == pytest.approx(expected)
    assert "No cause is known for 1" in tables.agreement([far])


def test_the_misprinted_row_fits_one_column_to_the_right():
    row = [
        cell
        for cell in paper.cells()
        if (cell.table, cell.design, cell.test, cell.alpha) == ("S3", ((20, 30),), "z_wald", 0.05)
    ]
    scenarios = {(s.design, s.truth, s.margin): s for s in paper.scenarios(10_000, 1)}
    only = {"tests": ("z_wald",), "confidence_level": None}
    outcomes = [simulate(scenarios[cell.situation].model_copy(update=only)) for cell in row[5:]]
    for printed, outcome in zip(row[4:8], outcomes, strict=True):
        assert abs(paper._compare(printed, outcome).distance) < 2
    as_printed = paper._compare(row[5], outcomes[0])
    assert as_printed.distance < -paper.FAR
    assert "explained below" in tables.agreement([as_printed])
    assert tables.far_table([as_printed]).rows[0][-1] == "a"
