import numpy as np
import pytest

from ramgt.planning.power import power, subjects_needed
from ramgt.simulation import paper
from ramgt.simulation.characteristics import simulate
from ramgt.simulation.scenario import TESTS, Scenario, Truth

OXIMETER = Truth(mu=-0.57, sd_between=1.38, sd_within=1.48)


def test_the_papers_power_tables():
    # Every fifth cell reaches each design, both tests and both levels.
    cells = [c for c in paper.cells() if c.metric == "power" and len(c.design) == 1][::5]
    ours = np.array([power(c.test, c.truth, *c.design[0][::-1], c.margin, c.alpha) for c in cells])
    published = np.array([cell.published for cell in cells])
    # The published values have a Monte Carlo error, and three decimals.
    errors = np.sqrt(ours * (1 - ours) / paper.PUBLISHED_RUNS + 0.001**2 / 12)
    distances = (ours - published) / errors
    assert len(cells) == 65
    assert np.abs(distances).max() < 3.5
    assert abs(distances.mean()) < 0.4


@pytest.mark.parametrize(
    ("truth", "subjects", "pairs"),
    [
        (Truth(mu=0, sd_between=0, sd_within=2.6), 8, 24),
        (Truth(mu=1, sd_between=1, sd_within=1), 12, 1),
        (Truth(mu=1, sd_between=1.7, sd_within=2), 200, 20),
    ],
)
def test_integration_agrees_with_simulation(truth, subjects, pairs):
    settings = {
        "margin": 3,
        "alphas": (0.025,),
        "confidence_level": None,
        "tests": TESTS,
        "seed": 1,
    }
    scenario = Scenario(design=((pairs, subjects),), truth=truth, runs=4000, **settings)
    for found in simulate(scenario).measures:
        expected = pytest.approx(found.value, abs=3.5 * found.standard_error + 0.002)
        assert power(found.test, truth, subjects, pairs, 3, 0.025) == expected


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(("margin", "target"), [(3, 0.9), (2.2, 0.8)])
def test_one_subject_fewer_would_miss_the_target(test, margin, target):
    needed = subjects_needed(test, OXIMETER, 20, margin, 0.05, target)
    fewer, enough = (power(test, OXIMETER, n, 20, margin, 0.05) for n in (needed - 1, needed))
    assert fewer < target <= enough


@pytest.mark.parametrize("margin", [2, OXIMETER.rho, OXIMETER.rho + 1e-4])
def test_no_number_of_subjects_reaches_a_margin_at_rho(margin):
    assert subjects_needed("generalized", OXIMETER, 20, margin, 0.05, 0.8) is None


@pytest.mark.parametrize(
    ("subjects", "sd_within", "ceiling"), [(20, 1.4, None), (20, 1.4, 6), (600, 2.43, None)]
)
def test_the_robust_tests_power_is_the_simulators(subjects, sd_within, ceiling):
    truth = Truth(mu=0.6, sd_between=1.5, sd_within=sd_within)
    found = simulate(
        Scenario(
            design=((12, subjects),),
            truth=truth,
            margin=3,
            alphas=(0.05,),
            confidence_level=None,
            tests=("robust",),
            runs=6000,
            seed=1,
            ceiling=ceiling,
        )
    ).measures[0]
    assert 0.2 < found.value < 0.9
    assert power("robust", truth, subjects, 12, 3, 0.05, ceiling) == pytest.approx(
        found.value, abs=0.025
    )
