"""Global maxima of the likelihood, free or with rho constrained, for a batch of studies.

At a given ratio var_between / var_within the best mean and total variance have closed forms, with
or without the constraint. That leaves one dimension, which may hold several maxima: a grid
brackets them all, each is refined, and the best is kept.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.roots import find_roots

_GRID_STEP = 0.4
_TOLERANCE = 1e-11
# How far the marginal model is followed towards its edge, in log(1 + largest count * ratio).
_MARGINAL_DEPTH = 12.0


class Estimates(NamedTuple):
    mu: Floats
    var_between: Floats
    var_within: Floats
    deviance: Floats
    """Minus twice the log likelihood, up to a constant; infinite where there is no maximum."""

    @property
    def rho_squared(self) -> Floats:
        return self.mu**2 + self.var_between + self.var_within


@dataclass(frozen=True)
class Likelihood:
    restricted: bool = False
    """REML rather than ML."""
    marginal: bool = False
    """Let var_between go negative, and accept only maxima inside the parameter space."""
    at_least: bool = False
    """Read the constraint as rho >= margin rather than rho = margin."""


class _Point(NamedTuple):
    mu: Floats
    variance: Floats
    deviance: Floats
    slope: Floats
    """Has the sign of the deviance's derivative with respect to the ratio."""


def maximise(batch: Batch, kind: Likelihood, rho_squared: Floats | None = None) -> Estimates:
    """The global maximum of each study, subject to its `rho_squared` if one is given."""
    if not batch.is_split:
        zero = np.zeros((len(batch), 1))
        point = _profile(batch.as_single_sample, kind, rho_squared, zero)
        return Estimates(point.mu[:, 0], point.variance[:, 0], zero[:, 0], point.deviance[:, 0])

    def ratio_at(position: Floats) -> Floats:
        return np.expm1(position) / float(batch.sizes[-1])

    def profile(studies: Indices, position: Floats) -> _Point:
        bound = None if rho_squared is None else rho_squared[studies]
        return _profile(batch.take(studies), kind, bound, ratio_at(position)[:, None])

    grid = _grid(batch, kind, rho_squared)
    slope = _profile(batch, kind, rho_squared, ratio_at(grid)).slope
    studies, cells = np.nonzero((slope[:, :-1] < 0) & (slope[:, 1:] >= 0))
    positions = find_roots(
        lambda which, position: profile(studies[which], position).slope[:, 0],
        (grid[studies, cells], grid[studies, cells + 1]),
        (slope[studies, cells], slope[studies, cells + 1]),
        _TOLERANCE,
    )
    # Every study gets var_between = 0 as a candidate, so none is left without one.
    studies = np.concatenate([np.arange(len(batch)), studies])
    positions = np.concatenate([np.zeros(len(batch)), positions])
    point = profile(studies, positions)
    deviance = point.deviance[:, 0]
    if kind.marginal:
        deviance[: len(batch)] = np.inf
    else:
        deviance[: len(batch)][slope[:, 0] < 0] = np.inf
    order = np.lexsort((deviance, studies))
    best = order[np.searchsorted(studies[order], np.arange(len(batch)))]
    ratio = ratio_at(positions[best])
    var_within = point.variance[best, 0] / (1 + ratio)
    return Estimates(point.mu[best, 0], ratio * var_within, var_within, deviance[best])


def _grid(batch: Batch, kind: Likelihood, rho_squared: Floats | None) -> Floats:
    """Values of log(1 + largest count * ratio) that reach past every maximum."""
    sample = batch.as_single_sample
    reach = sample.spreads[0]
    if rho_squared is not None:
        reach = reach + sample.centres[0] ** 2 + rho_squared
    top = np.log1p(8 * batch.sizes[-1] * (1 + batch.pairs * reach / batch.sse))
    bottom = -_MARGINAL_DEPTH if kind.marginal else 0.0
    points = int((top.max() - bottom) / _GRID_STEP) + 2
    grid: Floats = bottom + (top - bottom)[:, None] * np.linspace(0, 1, points)
    return grid


def _profile(batch: Batch, kind: Likelihood, rho_squared: Floats | None, ratio: Floats) -> _Point:
    """The best mean and total variance at each ratio, of shape (studies, points)."""
    weights, total, centre, _, scatter = batch.weigh(ratio)
    freedom = batch.pairs - kind.restricted
    within = batch.sse[:, None] * (1 + ratio)
    residual = within + scatter
    mu, variance = centre, residual / freedom
    if rho_squared is not None:
        bound = rho_squared[:, None]
        held = _on_constraint(centre, residual, total, freedom, bound)
        is_held = (mu**2 + variance < bound) | (not kind.at_least)
        mu, variance = np.where(is_held, held[0], mu), np.where(is_held, held[1], variance)

    members, within_freedom = batch.members[:, None, None], batch.pairs - batch.subjects
    deviance = (
        freedom * np.log(variance)
        - within_freedom * np.log1p(ratio)
        - (members * np.log(weights)).sum(axis=0)
        + (residual + total * (centre - mu) ** 2) / variance
    )
    # By the envelope theorem the derivative may hold mu and the total variance fixed.
    falls = weights - 1
    squares = batch.spreads[:, :, None] + members * (batch.centres[:, :, None] - mu) ** 2
    slope = (falls * (members - weights * squares / variance)).sum(axis=0)
    slope += within / variance - within_freedom
    if kind.restricted:
        deviance += np.log(total)
        slope -= (members * weights * falls).sum(axis=0) / total
    return _Point(mu, variance, deviance, slope)


def _on_constraint(
    centre: Floats, residual: Floats, total: Floats, freedom: float, rho_squared: Floats
) -> tuple[Floats, Floats]:
    """The best mu and total variance with mu^2 + variance = rho^2.

    With mu = rho (e - 1) / (e + 1), the one stationary point on the centre's side is the largest
    root of a cubic in e. This form keeps its digits when the variance is tiny beside mu^2.
    """
    rho = np.sqrt(rho_squared)
    near = residual + total * (rho - np.abs(centre)) ** 2
    far = (residual + total * (rho + np.abs(centre)) ** 2) / near
    pull = 4 * freedom * rho_squared / near
    e = np.maximum(_largest_root(1 - pull, pull - far, -far), 1)
    return np.copysign(rho * (e - 1) / (e + 1), centre), 4 * rho_squared * e / (e + 1) ** 2


def _largest_root(a: Floats, b: Floats, c: Floats) -> Floats:
    """The largest real root of x^3 + a x^2 + b x + c, by Viete's and Cardano's formulas."""
    q = (a * a - 3 * b) / 9
    r = (a * (9 * b - 2 * a * a) - 27 * c) / 54
    excess = r * r - q * q * q
    gap = np.sqrt(np.abs(excess))
    of_three = 2 * np.sqrt(np.abs(q)) * np.cos(np.arctan2(gap, r) / 3)
    cube_root = np.cbrt(r + np.copysign(gap, r))
    of_one = cube_root + q / np.where(cube_root == 0, 1, cube_root)
    root: Floats = np.where(excess <= 0, of_three, of_one) - a / 3
    return root
