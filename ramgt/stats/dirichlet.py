"""The distribution of an average of fixed values under flat Dirichlet weights.

Values come as an array of shape (values, studies). A recurrence gives the tail exactly, at a cost
quadratic in their number. For thousands a contour integral gives the same, in linear time.

For the recurrence, subtract the threshold from the values. Call the positive results h_1 to h_J,
and the sizes of the negative ones g. Start from P_0 = 0 and P_1 = ... = P_J = 1. For each g in
turn, and for j from 1 to J, set P_j = (h_j P_j + g P_(j-1)) / (g + h_j). The tail is P_J. Every
step is a weighted mean, so even a tiny tail keeps its relative accuracy.
"""

import math

import numpy as np
from scipy.special import gammaincc, gammainccinv, ndtri

from ramgt.stats.batch import Floats, Indices
from ramgt.stats.roots import find_roots

MOST_BY_RECURRENCE = 1_500
_CELLS_IN_CACHE = 20_000
_CONTOUR_STEP = 0.25
_CONTOUR_NODES = 28
_MAX_STEPS = 100


def upper_tail(values: Floats, at: Floats) -> tuple[Floats, Floats]:
    """P(average >= at), and the density there, for each study."""
    excess = np.sort(values, axis=0) - at
    tail, density = np.where(excess[0] >= 0, 1.0, 0.0), np.zeros(len(at))
    inside = np.flatnonzero((excess[0] < 0) & (excess[-1] > 0))
    if len(values) > MOST_BY_RECURRENCE:
        for study in inside:
            tail[study], density[study] = by_contour(excess[:, study])
    else:
        at_once = _CELLS_IN_CACHE // len(values)
        for start in range(0, len(inside), at_once):
            part = inside[start : start + at_once]
            tail[part], density[part] = by_recurrence(np.ascontiguousarray(excess[:, part]))
    return np.minimum(tail, 1), density


def upper_quantile(values: Floats, tail: float) -> Floats:
    """The point that leaves `tail` above it, by Newton's method on the normal score of the tail."""
    low, high = values.min(axis=0), values.max(axis=0)
    tolerance = 1e-5 * (high - low) / len(values)
    points = approximate_quantile(values, tail)
    points = np.where((low < points) & (points < high), points, (low + high) / 2)
    which = np.flatnonzero(high - low > 1e-12 * np.abs(high))
    for _ in range(_MAX_STEPS):
        if not which.size:
            return points
        at = points[which]
        found, density = upper_tail(values[:, which], at)
        low[which] = np.where(found > tail, at, low[which])
        high[which] = np.where(found > tail, high[which], at)
        score = ndtri(found)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            step = (score - ndtri(tail)) * np.exp(-(score**2) / 2) / (2 * np.pi) ** 0.5 / density
        is_safe = (low[which] <= at + step) & (at + step <= high[which])
        points[which] = np.where(is_safe, at + step, (low[which] + high[which]) / 2)
        # After a Newton step the error is about the square of that step.
        enough = tolerance[which] * np.where(is_safe, 1, 1e-5)
        which = which[np.abs(points[which] - at) > enough]
    raise ArithmeticError("the search for a quantile did not converge")


def approximate_tail(values: Floats, at: Floats) -> Floats:
    """From the gamma distribution with the same first three moments."""
    mean, sd, shape, sign = _matching_gamma(values)
    point = shape + sign * np.sqrt(shape) * (at - mean) / sd
    beyond = gammaincc(shape, np.maximum(point, 0))
    tail: Floats = np.where(sign > 0, beyond, 1 - beyond)
    return tail


def approximate_quantile(values: Floats, tail: float) -> Floats:
    """The inverse of `approximate_tail`."""
    mean, sd, shape, sign = _matching_gamma(values)
    point = gammainccinv(shape, np.where(sign > 0, tail, 1 - tail))
    quantile: Floats = mean + sign * sd * (point - shape) / np.sqrt(shape)
    return quantile


def _matching_gamma(values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The average's mean and SD, and the shape and direction that give its skewness."""
    count, mean = len(values), values.mean(axis=0)
    spread = np.maximum(values.std(axis=0), 1e-300)
    standard = (values - mean) / spread
    skew = 2 * (standard * standard * standard).mean(axis=0) * math.sqrt(count + 1) / (count + 2)
    shape = 4 / np.maximum(skew**2, 1e-8)
    return mean, spread / math.sqrt(count + 1), shape, np.where(skew < 0, -1.0, 1.0)


def by_recurrence(excess: Floats) -> tuple[Floats, Floats]:
    """The tail and density at zero, for sorted values of both signs.

    Cell (j, k) of a table is the tail for the first j positive and the first k negative values. It
    is a weighted mean of its two neighbours, so nothing cancels, and a diagonal is filled at once.
    """
    scale = excess[-1] - excess[0]
    positives, negatives = (int(side.sum(axis=0).max()) for side in (excess > 0, excess < 0))
    # A study with fewer values of one sign is padded with zeros, which change nothing.
    gains = np.maximum(excess[-positives:] / scale, 0)
    losses = np.maximum(-excess[:negatives] / scale, 1e-280)
    cells = np.vstack([np.zeros(len(scale)), gains > 0])
    for diagonal in range(positives + negatives - 1):
        first, last = max(0, diagonal - negatives + 1), min(positives, diagonal + 1)
        shift = negatives - 1 - diagonal
        gain, loss = gains[first:last], losses[first + shift : last + shift]
        own, before = cells[first + 1 : last + 1], cells[first:last]
        if diagonal == positives + negatives - 2:
            density = (len(excess) - 1) * (own[0] - before[0]) / scale
        np.divide(gain * own + loss * before, gain + loss, out=own)
    return cells[-1], density


def by_contour(excess: Floats) -> tuple[float, float]:
    """The same for one study, by inverting the Laplace transform along its steepest descent.

    The tail is the integral of 1 / (s prod(1 - s x)) over 2 pi i. With s = saddle (1 + z), the path
    on which the integrand falls as exp(-v^2 / 2) is followed by Newton's method.
    """
    if math.fsum(excess) > 0:  # the error is relative, so compute the smaller tail
        below, at_zero = by_contour(-excess[::-1])
        return 1 - below, at_zero
    values = excess / excess[-1]

    def slope(_: Indices, log_odds: Floats) -> Floats:
        scaled = values[:, None] / (1 + np.exp(-log_odds))
        slopes: Floats = np.arcsinh((scaled / (1 - scaled)).sum(axis=0) - 1)
        return slopes

    ends = math.log(len(values) + 1) * np.array([[-1.0], [1.0]])
    at_ends = slope(np.arange(2), ends[:, 0])[:, None]
    log_odds = find_roots(slope, (ends[0], ends[1]), (at_ends[0], at_ends[1]), 1e-12).item()
    saddle = 1 / (1 + math.exp(-log_odds))
    height = math.exp(-np.log1p(-saddle * values).sum()) * _CONTOUR_STEP / math.pi
    if height == 0:
        return 0.0, 0.0
    rates = np.append(saddle * values / (1 - saddle * values), -1)
    z, velocity, turn = 0j, 1j / math.sqrt((rates * rates).sum()), 0j
    tail = density = velocity.imag / 2
    for v in _CONTOUR_STEP * np.arange(1, _CONTOUR_NODES):
        z, gradient = _descend(rates, z + _CONTOUR_STEP * (velocity + turn / 2), v)
        velocity, turn = -v / gradient, -v / gradient - velocity
        tail += math.exp(-(v**2) / 2) * velocity.imag
        density += math.exp(-(v**2) / 2) * (velocity * (1 + z)).imag
    return height * tail, height * density * (len(values) - 1) * saddle / excess[-1]


def _descend(rates: Floats, z: complex, v: float) -> tuple[complex, complex]:
    """The point near z where -sum(log(1 - z rates)) is -v^2 / 2, and that sum's derivative."""
    for _ in range(_MAX_STEPS):
        # In real arithmetic, which NumPy does several times faster.
        real, imaginary = 1 - z.real * rates, z.imag * rates
        size = real * real + imaginary * imaginary
        miss = complex(v**2 / 2 - np.log(size).sum() / 2, np.arctan2(imaginary, real).sum())
        shares = rates / size
        gradient = complex((shares * real).sum(), (shares * imaginary).sum())
        # Points far along the path weigh little, and need less care.
        if abs(miss) < min(1e-9 * math.exp(v**2 / 2), 1e-2):
            return z, gradient
        z -= miss / gradient
    raise ArithmeticError("the path of steepest descent was lost")
