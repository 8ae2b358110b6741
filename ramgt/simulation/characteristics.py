"""Type I error, power, coverage and interval width of one scenario, with Monte Carlo errors."""

import math
from collections.abc import Iterator

import numpy as np

from ramgt.simulation.sampling import batches
from ramgt.simulation.scenario import Measure, Metric, Outcome, Scenario, Test
from ramgt.stats.batch import Floats
from ramgt.stats.question import Answers, Question


def simulate(scenario: Scenario) -> Outcome:
    """Every test sees the same studies, so differences between tests are sharper than each rate."""
    question = Question(
        scenario.margin, scenario.alphas, scenario.confidence_level, ceiling=scenario.ceiling
    )
    answers: dict[Test, list[Answers]] = {test: [] for test in scenario.tests}
    for batch in batches(scenario):
        for test, found in answers.items():
            found.append(question.answer(test, batch))
    measures = [m for test, found in answers.items() for m in _measures(scenario, test, found)]
    degenerate = None
    if "likelihood" in answers:
        degenerate = sum(part.stand_ins for part in answers["likelihood"]) / scenario.runs
    return Outcome(scenario=scenario, measures=measures, degenerate_share=degenerate)


def _measures(scenario: Scenario, test: Test, found: list[Answers]) -> Iterator[Measure]:
    def mean(metric: Metric, alpha: float | None, values: Floats) -> Measure:
        if not np.isfinite(values).all():
            return Measure(test=test, metric=metric, alpha=alpha, value=None, standard_error=None)
        value, error = float(values.mean()), float(values.std()) / math.sqrt(len(values))
        return Measure(test=test, metric=metric, alpha=alpha, value=value, standard_error=error)

    pvalues = np.concatenate([part.pvalues for part in found])
    limits = np.hstack([part.limits for part in found])
    if np.isnan(pvalues).any() or np.isnan(limits).any():
        raise ArithmeticError(f"the {test} test gave no answer for a simulated study")
    for alpha in scenario.alphas:
        yield mean("type1" if scenario.is_null else "power", alpha, (pvalues < alpha).astype(float))
    if len(limits):
        low, high = limits
        yield mean(
            "coverage", None, 1.0 * (low <= scenario.truth.rho) * (scenario.truth.rho <= high)
        )
        yield mean("width", None, high - low)
