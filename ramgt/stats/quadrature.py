"""Tail probabilities, densities and quantiles of Q for a batch of studies, with no seed.

The ratio V / U alone fixes Qb / Qw, so Qb is solved for once at each ratio, whatever the margin. Z
is integrated exactly. T = U + V is integrated by a Gauss-Legendre rule, after a change of variable
that removes the square-root edge at Qw + Qb = margin^2, and its nodes cover only the stretch where
neither T nor Z is far in a tail. log(V / U) is integrated by Gauss-Lobatto panels, which are split
where Qb reaches 0 and halved until their error is small.

A p-value below 1e-4 is computed again with the tails followed further, so that it keeps its
relative accuracy. One below about 1e-290 may be given as 0. Subjects with equal counts are pooled
first, so the cost follows the number of distinct counts.
"""

import numpy as np
from scipy.special import gammaincinv, ndtr, ndtri

from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.mesh import Accuracy, Mesh

PRECISE = Accuracy(depth=6.6, panels=8, order=18, nodes=30, tolerance=2e-6, floor=1e-4)
"""For a real study."""
SIMULATION = Accuracy(depth=4.5, panels=2, order=12, nodes=14, tolerance=3e-3, floor=1e-2)
"""For simulated studies, where an error far below the Monte Carlo error buys nothing."""
# Each takes over for the tails that are below the floor of the one before.
_DEEPER = (
    Accuracy(depth=10.5, panels=8, order=18, nodes=48, tolerance=2e-6, floor=1e-19),
    Accuracy(depth=20.0, panels=14, order=18, nodes=80, tolerance=1e-5, floor=1e-80),
    Accuracy(depth=37.0, panels=26, order=18, nodes=144, tolerance=1e-5, floor=1e-290),
)
_MAX_STEPS = 200


def tails(mesh: Mesh, square: Floats, with_density: bool = False) -> tuple[Floats, Floats]:
    """P(Q >= square) and the density of log Q. PRECISE keeps its digits in tiny tails."""
    tail, density = mesh.evaluate(square, with_density)
    floor = mesh.accuracy.floor
    for deeper in _DEEPER if mesh.accuracy == PRECISE else ():
        small = np.flatnonzero(tail < floor)
        if not small.size:
            break
        part, floor = Mesh.start(mesh.batch.take(small), deeper), deeper.floor
        tail[small], density[small] = part.evaluate(square[small], with_density)
    return tail, density


def quantiles(mesh: Mesh, upper_tail: Floats) -> Floats:
    """The value of Q that leaves `upper_tail` above it, for each study.

    The normal score of the tail is nearly linear in log Q, so Newton's method takes few steps.
    """
    is_precise = mesh.accuracy == PRECISE
    if is_precise and np.minimum(upper_tail, 1 - upper_tail).min() < PRECISE.floor / 2:
        mesh = Mesh.start(mesh.batch, _DEEPER[0])
    # The error of the last step is about the square of the miss that it corrects.
    sketches, near_enough = (2, 5e-4) if is_precise else (1, 3e-2)
    target = -ndtri(upper_tail)
    position, limit = _first_guess(mesh.batch, upper_tail)
    for _ in range(sketches):
        position += _newton_step(*mesh.sketch(np.exp(position)), target, limit)[0]
    low, high = np.full(len(target), -np.inf), np.full(len(target), np.inf)
    found = np.empty(len(target))
    which: Indices = np.arange(len(target))
    for _ in range(_MAX_STEPS):
        step, miss = _newton_step(*mesh.evaluate(np.exp(position), True), target, limit)
        low, high = np.where(miss > 0, position, low), np.where(miss > 0, high, position)
        position, limit = position + step, np.minimum(2 * limit, 10)
        is_open = np.abs(miss) >= near_enough
        is_astray = ((position <= low) | (position >= high)) & is_open
        position[is_astray] = (low[is_astray] + high[is_astray]) / 2
        found[which] = position
        left = np.flatnonzero(is_open & (high - low > 1e-12))
        if not left.size:
            return np.exp(found)
        mesh, which = mesh.take(left), which[left]
        position, limit, target, low, high = np.array([position, limit, target, low, high])[:, left]
    raise ArithmeticError("a quantile of the generalized test did not converge")


def _newton_step(
    tail: Floats, density: Floats, target: Floats, limit: Floats
) -> tuple[Floats, Floats]:
    """The step in log Q, and the miss in normal score that it is to correct."""
    score = -ndtri(tail)
    miss = target - score
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        step = miss * np.exp(-0.5 * score**2) / (np.sqrt(2 * np.pi) * density)
    return np.clip(np.where(np.isfinite(step), step, np.sign(miss) * limit), -limit, limit), miss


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
