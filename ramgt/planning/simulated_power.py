"""The power of a test that needs the pairs, which three sufficient statistics cannot give.

It is simulated from a fixed seed. A larger study keeps the subjects of a smaller one, so that power
rises smoothly with their number.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from ramgt.simulation.scenario import Test, Truth
from ramgt.stats.batch import Batch, Floats
from ramgt.stats.question import Question

RUNS = 4_000
_MOST_COUNTED = 500
_SUBJECTS_DRAWN = 500_000
_FEWEST_RUNS = 30


def simulated_power(
    test: Test, truth: Truth, subjects: int, pairs: int, question: Question
) -> float:
    alpha = question.alphas[0]
    if subjects <= _MOST_COUNTED:
        pvalues = question.answer(test, _studies(truth, subjects, pairs, RUNS)).pvalues
        return float(np.mean(pvalues < alpha))
    # In a large study the squared upper limit is nearly normal, and moves with the mean square,
    # whose law is known. A few studies show how far apart the two lie.
    batch = _studies(truth, subjects, pairs, max(_SUBJECTS_DRAWN // subjects, _FEWEST_RUNS))
    limits = replace(question, confidence_level=1 - 2 * alpha).answer(test, batch).limits[1] ** 2
    room = question.margin**2 - truth.rho**2 - np.mean(limits - batch.mean_square)
    sd = float(np.linalg.norm(mean_square_gradient(truth, pairs))) / math.sqrt(subjects)
    return float(ndtr(room / (sd * limits.std() / batch.mean_square.std())))


def mean_square_gradient(truth: Truth, pairs: int) -> Floats:
    """What the bias and the two variances each add to the SD of one subject's mean square."""
    variance = truth.sd_between**2 + truth.sd_within**2 / pairs
    within = truth.sd_within**2 * math.sqrt(2 * (pairs - 1)) / pairs
    return np.array([2 * abs(truth.mu) * math.sqrt(variance), math.sqrt(2) * variance, within])


def _studies(truth: Truth, subjects: int, pairs: int, runs: int) -> Batch:
    of_means, of_scatter = np.random.default_rng(2005).spawn(2)
    sd = math.sqrt(truth.sd_between**2 + truth.sd_within**2 / pairs)
    means = of_means.normal(abs(truth.mu), sd, (subjects, runs))
    parts = 2 * truth.sd_within**2 * of_scatter.standard_gamma((pairs - 1) / 2, means.shape)
    batch = Batch.from_means(np.full(subjects, pairs), means.T, parts.sum(axis=0))
    return replace(batch, mean_squares=means**2 + parts / pairs)
