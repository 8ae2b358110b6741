"""Runs the equivalence tests that a study asks for."""

import math

import numpy as np

from ramgt import stats
from ramgt.analysis.results import Curve, MonteCarloOutcome, OpenInterval, Outcome
from ramgt.analysis.results.robustness import RobustOutcome, SecondOpinion
from ramgt.stats.question import Question, TestResult
from ramgt.stats.registry import TESTS
from ramgt.stats.second_opinion import upper_limit
from ramgt.study.model import Study

_DENSITY_POINTS = 161
_WIDEST_VIEW = 5
"""The density is drawn up to this many medians: with two subjects its tail has no end."""


def run_test(name: str, summary: stats.Summary, study: Study) -> TestResult:
    """Raises ValueError for an unknown name, or if the test needs pairs that `summary` lacks."""
    settings = study.settings
    question = Question(study.margin, (study.alpha,), None, settings.estimation, settings.ceiling)
    return question.answer_study(name, summary)


def open_interval(ends: tuple[float, float]) -> OpenInterval:
    return OpenInterval(ends[0], ends[1] if math.isfinite(ends[1]) else None)


def outcome(result: TestResult, study: Study) -> Outcome:
    return Outcome(
        pvalue=result.pvalue,
        ci=open_interval(result.confidence_interval(confidence_level=1 - 2 * study.alpha)),
        equivalent=bool(result.pvalue < study.alpha),
    )


def deciding_outcome(summary: stats.Summary, study: Study) -> Outcome:
    return outcome(run_test(study.settings.test, summary, study), study)


def all_outcomes(summary: stats.Summary, study: Study) -> dict[str, Outcome]:
    """The tests that every study gets, and the one that this study chose."""
    always = [test.name for test in TESTS.values() if test.is_always_run]
    names = dict.fromkeys([*always, study.settings.test])
    return {name: outcome(run_test(name, summary, study), study) for name in names}


def robust_outcome(summary: stats.Summary, study: Study) -> RobustOutcome | None:
    if summary.sums_of_squares is None:
        return None
    stated = study.settings.ceiling
    result = stats.robust_test_of_mean_squares(
        summary.mean_squares(), study.margin, stated, alpha=study.alpha
    )
    return RobustOutcome(
        **dict(outcome(result, study)),
        ceiling=result.ceiling,
        stated_ceiling=stated,
        tipping_ceiling=result.tipping_ceiling,
        worst_arms=result.worst_subject_arms,
    )


def second_opinion(summary: stats.Summary, study: Study) -> SecondOpinion | None:
    """None where no two pairs can share an error, or the pairs are unknown."""
    if summary.sums_of_squares is None or summary.pairs == summary.subjects:
        return None
    limit = float(upper_limit(summary.mean_squares(), study.alpha))
    return SecondOpinion(upper_limit=limit, equivalent=limit < study.margin)


def monte_carlo_outcome(summary: stats.Summary, study: Study) -> MonteCarloOutcome | None:
    if (asked := study.settings.monte_carlo) is None:
        return None
    result = stats.generalized_test(
        summary, margin=study.margin, method="monte_carlo", draws=asked.draws, seed=asked.seed
    )
    return MonteCarloOutcome(
        **dict(outcome(result, study)),
        standard_error=result.standard_error,
        draws=asked.draws,
        seed=asked.seed,
    )


def rho_density(summary: stats.Summary, study: Study) -> Curve:
    """Closely spaced where the mass is, with a point on the margin and on each interval end."""
    distribution = stats.generalized_test(summary, margin=study.margin).distribution
    start, low, median, high, end = distribution.ppf(
        [1e-4, study.alpha, 0.5, 1 - study.alpha, 0.9995]
    )
    end = min(end, _WIDEST_VIEW * median)
    last = max(end, 1.1 * study.margin, 1.1 * high)
    grid = np.concatenate(
        [
            np.linspace(start, end, _DENSITY_POINTS),
            np.geomspace(end, last, 41)[1:] if last > end else [],
        ]
    )
    # Sorted but not merged, so that the number of points never hangs on a last digit.
    grid = np.sort(np.append(grid, [low, high, study.margin]))
    return Curve(x=grid.tolist(), y=np.asarray(distribution.pdf(grid)).tolist())
