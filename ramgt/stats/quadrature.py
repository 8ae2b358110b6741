"""Tail probabilities, densities and quantiles of Q for a batch of studies, with no seed."""

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from ramgt.stats.batch import Batch, Floats
from ramgt.stats.mesh import Accuracy, Mesh

PRECISE = Accuracy(depth=6.6, panels=6, nodes=32, tolerance=2e-6, floor=1e-4)
"""For a real study."""
SIMULATION = Accuracy(depth=4.6, panels=2, nodes=14, tolerance=1e-2, floor=1e-2)
"""For simulated studies, where an error far below the Monte Carlo error buys nothing."""
# Each takes over for the tails that are below the floor of the one before.
_DEEPER = (
    Accuracy(depth=10.5, panels=8, nodes=48, tolerance=2e-6, floor=1e-19),
    Accuracy(depth=20.0, panels=14, nodes=80, tolerance=1e-5, floor=1e-80),
    Accuracy(depth=37.0, panels=26, nodes=144, tolerance=1e-5, floor=1e-290),
)
_MAX_STEPS = 200


def tails(
    batch: Batch, square: Floats, accuracy: Accuracy = PRECISE, with_density: bool = False
) -> tuple[Floats, Floats]:
    """P(Q >= square) and the density of log Q. PRECISE keeps its digits in tiny tails."""
    tail, density = Mesh(batch, accuracy).evaluate(square, with_density)
    for deeper in _DEEPER if accuracy is PRECISE else ():
        small = np.flatnonzero(tail < accuracy.floor)
        if not small.size:
            break
        accuracy = deeper
        mesh = Mesh(batch.take(small), accuracy)
        tail[small], density[small] = mesh.evaluate(square[small], with_density)
    return tail, density


def quantiles(batch: Batch, upper_tail: Floats, accuracy: Accuracy = PRECISE) -> Floats:
    """The value of Q that leaves `upper_tail` above it, for each study.

    The normal score of the tail is nearly linear in log Q, so Newton's method takes few steps.
    """
    if accuracy is PRECISE and np.minimum(upper_tail, 1 - upper_tail).min() < accuracy.floor / 2:
        accuracy = _DEEPER[0]
    mesh = Mesh(batch, accuracy)
    target = -ndtri(upper_tail)
    position, spread = _first_guess(batch, upper_tail)
    low, high = np.full(len(batch), -np.inf), np.full(len(batch), np.inf)
    found, which = np.empty(len(batch)), np.arange(len(batch))
    # Newton's error is about the square of the miss that it corrects.
    near_enough = np.sqrt(accuracy.tolerance) / 4
    for count in range(_MAX_STEPS):
        is_refined = count > 0
        tail, density = mesh.evaluate(np.exp(position), with_density=True, refine=is_refined)
        score = -ndtri(tail)
        miss = target - score
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            step = miss * np.exp(-0.5 * score**2) / (np.sqrt(2 * np.pi) * density)
        limit = spread * 2.0**count
        step = np.clip(np.where(np.isfinite(step), step, np.sign(miss) * limit), -limit, limit)
        if is_refined:
            low, high = np.where(miss > 0, position, low), np.where(miss > 0, high, position)
        position = position + step
        is_done = ((np.abs(miss) < near_enough) & is_refined) | (high - low < 1e-12)
        is_astray = ((position <= low) | (position >= high)) & ~(np.abs(miss) < near_enough)
        position[is_astray] = (low[is_astray] + high[is_astray]) / 2
        found[which] = position
        if is_done.all():
            return np.exp(found)
        if is_done.any():
            mesh.keep(~is_done)
            which, position, spread, target, low, high = (
                values[~is_done] for values in (which, position, spread, target, low, high)
            )
    raise ArithmeticError("a quantile of the generalized test did not converge")


def _first_guess(batch: Batch, upper_tail: Floats) -> tuple[Floats, Floats]:
    """A rough quantile of log Q from the quantiles of its three parts, and a step to trust."""
    sample, subjects = batch.as_single_sample, batch.subjects
    score = -ndtri(upper_tail)
    mean, of_means = np.abs(sample.centres[0]), sample.spreads[0] / (subjects - 1)
    freedom = max(batch.pairs - subjects, 1)
    var_within = batch.sse / freedom
    in_means = float(batch.members @ (1 / batch.sizes)) / subjects
    of_means = np.maximum(of_means, in_means * var_within / 2)
    rest = (1 - in_means) * var_within
    error = np.sqrt(of_means / subjects)
    middle = of_means + rest + mean**2 + error**2
    shifts = np.array(
        [
            of_means * ((subjects - 1) / 2 / gammaincinv((subjects - 1) / 2, ndtr(-score)) - 1),
            rest * (freedom / 2 / gammaincinv(freedom / 2, ndtr(-score)) - 1),
            np.maximum(mean + score * error, 0) ** 2 - mean**2,
        ]
    )
    guess = np.maximum(middle + np.sign(score) * np.hypot.reduce(shifts), middle / 20)
    spread = np.hypot(np.sqrt(2 / (subjects - 1)) * (of_means + rest), 2 * mean * error) / middle
    return np.log(guess), 2 * spread
