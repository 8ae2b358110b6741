"""The power of a balanced study by numerical integration, so that a plan depends on no seed.

A balanced study has three independent sufficient statistics. In their normal scores the edge of a
test's rejection region is nearly flat. It is located exactly along lines that cross it squarely,
and the lines are averaged by Gauss-Hermite quadrature.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from ramgt.planning.simulated_power import mean_square_gradient, simulated_power
from ramgt.simulation.scenario import Test, Truth
from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.question import Question
from ramgt.stats.registry import find_test
from ramgt.stats.roots import find_roots

MOST_SUBJECTS = 100_000
_REACH = 4.5
_LARGEST_SCORE = 7.5


def fewest_subjects(test: Test) -> int:
    return find_test(test).fewest_planned


@lru_cache(maxsize=4096)
def power(
    test: Test,
    truth: Truth,
    subjects: int,
    pairs: int,
    margin: float,
    alpha: float,
    ceiling: float | None = None,
) -> float:
    """The probability that `test` shows equivalence, under the normal model."""
    question = Question(margin, (alpha,), ceiling=ceiling)
    if find_test(test).needs == "pairs":
        return simulated_power(test, truth, subjects, pairs, question)
    variance = truth.sd_between**2 + truth.sd_within**2 / pairs
    freedom = subjects * (pairs - 1)
    gradient = mean_square_gradient(truth, pairs)
    axes = np.linalg.qr(np.column_stack([gradient, np.eye(3)]))[0].T
    # In small studies the score test's region is ragged, and needs more lines and more steps.
    is_ragged = test == "z_score" and subjects < 40
    across, weights = _lines(13 if is_ragged else 7 if subjects < 10 else 5)
    feet, direction = across @ axes[1:], gradient / np.linalg.norm(gradient)

    def excess(lines: Indices, along: Floats) -> Floats:
        """Negative where the test rejects."""
        scores = np.clip(
            feet[lines] + along[:, None] * direction, -_LARGEST_SCORE, _LARGEST_SCORE
        ).T
        centres = abs(truth.mu) + scores[0] * math.sqrt(variance / subjects)
        spreads = 2 * variance * gammaincinv((subjects - 1) / 2, ndtr(scores[1]))
        sse = 2 * truth.sd_within**2 * gammaincinv(max(freedom, 1) / 2, ndtr(scores[2]))
        design = np.array([[pairs], [subjects]], dtype=float)
        batch = Batch(design[0], design[1], centres[None], spreads[None], sse * (pairs > 1))
        pvalues = np.clip(question.answer(test, batch).pvalues, 1e-12, 1 - 1e-12)
        scores_above: Floats = ndtri(pvalues) - ndtri(alpha)
        return scores_above

    steps = np.linspace(-_REACH, _REACH, 7 if is_ragged else 4)
    lines = np.arange(len(weights))
    values = excess(np.repeat(lines, len(steps)), np.tile(steps, len(lines))).reshape(
        len(lines), -1
    )
    rejects = values < 0
    line, cell = np.nonzero(rejects[:, :-1] != rejects[:, 1:])
    edges = find_roots(
        lambda which, along: excess(line[which], along),
        (steps[cell], steps[cell + 1]),
        (values[line, cell], values[line, cell + 1]),
        tolerance=5e-3,
    )
    crossings = weights[line] @ (np.where(rejects[line, cell], 1, -1) * ndtr(edges))
    return float(np.clip(weights @ rejects[:, -1] + crossings, 0, 1))


def subjects_needed(
    test: Test,
    truth: Truth,
    pairs: int,
    margin: float,
    alpha: float,
    target: float,
    ceiling: float | None = None,
) -> int | None:
    """The fewest subjects that give the target power; None if MOST_SUBJECTS do not."""
    if truth.rho >= margin:
        return None
    spread = float(np.linalg.norm(mean_square_gradient(truth, pairs)))
    slope = 2 * truth.rho * (margin - truth.rho) / spread
    return fewest_enough(
        lambda subjects: power(test, truth, subjects, pairs, margin, alpha, ceiling),
        target,
        (fewest_subjects(test), MOST_SUBJECTS),
        guess=2 + ((ndtri(target) - ndtri(alpha)) / slope) ** 2,
        slope=slope,
    )


def fewest_enough(
    power_with: Callable[[int], float],
    target: float,
    allowed: tuple[int, int],
    *,
    guess: float,
    slope: float,
    precision: float = 0,
) -> int | None:
    """The fewest subjects that reach the target, to a relative precision; None if none allowed do.

    The normal score of power is nearly linear in the root of the number of subjects. `slope` is a
    first guess at that line's.
    """
    too_few, enough = allowed[0] - 1, allowed[1] + 1
    tried: list[tuple[float, float]] = []
    while enough - too_few > max(1, precision * enough * (enough <= allowed[1])):
        subjects = int(np.clip(np.ceil(guess), too_few + 1, enough - 1))
        reached = power_with(subjects)
        too_few, enough = (too_few, subjects) if reached >= target else (subjects, enough)
        root, score = math.sqrt(subjects), float(ndtri(np.clip(reached, 1e-3, 1 - 1e-6)))
        if tried and (score - tried[-1][1]) * (root - tried[-1][0]) > 0:
            slope = (score - tried[-1][1]) / (root - tried[-1][0])
        tried.append((root, score))
        guess = np.clip(root + (ndtri(target) - score) / slope, root / 2, root * 2) ** 2
        if len(tried) > 6:
            guess = min((too_few + enough) / 2, 2 * subjects)
    return enough if enough <= allowed[1] else None


@cache
def _lines(order: int) -> tuple[Floats, Floats]:
    """A Gauss-Hermite rule in two dimensions, less its negligible corners."""
    places, weights = np.polynomial.hermite_e.hermegauss(order)
    points = np.stack(np.meshgrid(places, places), axis=-1).reshape(-1, 2)
    products = np.outer(weights, weights).ravel() / (2 * np.pi)
    is_kept = products > 2e-5
    return points[is_kept], products[is_kept] / products[is_kept].sum()
