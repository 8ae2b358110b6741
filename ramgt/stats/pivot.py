"""The generalized pivotal quantity Q, given the ratio of its two chi-square variables.

Let U and V be the chi-square variables behind Qw and Qb. Their ratio V / U fixes Qb / Qw, and is
independent of T = U + V, a chi-square variable on N - 1 degrees of freedom. Given the ratio,

    Q = scale / T + (centre - Z * sqrt(scale / T) / sharpness) ** 2,    Z standard normal.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammainccinv, gammaincinv, gammaln, ndtr

from ramgt.stats.batch import Batch, Floats

_MAX_NEWTON_STEPS = 100
# Arrays of this size stay in the cache, and are reused by the allocator without a page fault.
_CELLS_AT_ONCE = 8192


class Conditional(NamedTuple):
    scale: Floats
    sharpness: Floats
    centre: Floats
    """Its size only: the sign does not matter to Q."""


def condition(batch: Batch, chi_ratio: Floats) -> Conditional:
    """The law of Q at values of V / U, of shape (studies, points)."""
    sse = batch.sse[:, None]
    target = sse * chi_ratio
    # The reciprocal of the weighted scatter is concave in Qb / Qw, so Newton's method climbs to
    # the root from this lower bound, which is the root itself in a balanced design.
    ratio = np.maximum(batch.as_single_sample.spreads.T / target - 1 / batch.sizes[0], 0)
    for _ in range(_MAX_NEWTON_STEPS):
        weights, total, centre, squares, scatter = batch.weigh(ratio)
        if len(batch.sizes) == 1:
            break
        excess = np.maximum(scatter / ((1 + ratio) * target) - 1, 0)
        if excess.max() < 1e-10:
            break
        fall = np.maximum((weights * weights * squares).sum(axis=0), np.finfo(float).tiny)
        ratio = ratio + excess * (1 + ratio) * (scatter / fall)
    return Conditional((1 + ratio) * (sse + target), np.sqrt(total), np.abs(centre))


def single_sample(batch: Batch) -> Conditional:
    """The law of Q when Qw = 0, where T has n - 1 degrees of freedom: shape (studies, 1)."""
    sample = batch.as_single_sample
    sharpness = np.full((len(batch), 1), np.sqrt(batch.subjects))
    return Conditional(sample.spreads.T, sharpness, np.abs(sample.centres.T))


def tail_given_t(law: Conditional, t: Floats, square: float) -> Floats:
    """P(Q >= square) given T as well, which leaves only Z."""
    variance = law.scale / t
    room = np.sqrt(np.maximum(square - variance, 0))
    precision = law.sharpness / np.sqrt(variance)
    tail: Floats = ndtr((law.centre - room) * precision) + ndtr(-(law.centre + room) * precision)
    return np.minimum(tail, 1)


def tail_and_density(
    law: Conditional, square: Floats, freedom: float, depth: float, nodes: int, with_density: bool
) -> tuple[Floats, Floats]:
    """P(Q >= square), and the density of log Q there (zero unless asked for).

    T = (scale / square) cosh(angle)^2 removes the square-root edge where the variance alone
    reaches `square`. The nodes cover only the angles at which both T and Z are within `depth`
    standard deviations of their centres, so neither can be too sharp for them.
    """
    edge = law.scale / square
    centre = law.centre / np.sqrt(square)
    t_low, t_high, log_constant = _chi_square_range(freedom, depth)
    reach = depth / law.sharpness
    root = np.sqrt(np.maximum(reach**2 + (1 - centre) * (1 + centre), 0))
    with np.errstate(divide="ignore"):
        z_low = np.log((1 + centre) / (reach + root))
        z_high = np.log((reach + root) / np.abs(1 - centre))
    start = np.maximum(np.arccosh(np.sqrt(np.maximum(t_low / edge, 1))), z_low)
    stop = np.minimum(np.arccosh(np.sqrt(np.maximum(t_high / edge, 1))), z_high)

    # Outside the window the event is certain or impossible. It is certain for small T, and for
    # large T too if the centre lies beyond the margin.
    tail = gammainc(freedom / 2, edge * np.cosh(start) ** 2 / 2)
    beyond = centre > 1
    if beyond.any():
        last = edge[beyond] * np.cosh(np.maximum(start, stop)[beyond]) ** 2
        tail[beyond] += 1 - gammainc(freedom / 2, last / 2)
    density = np.zeros_like(tail)

    places, weights = _legendre(nodes)
    live = np.flatnonzero(stop > start)
    for first in range(0, len(live), _CELLS_AT_ONCE // nodes):
        block = live[first : first + _CELLS_AT_ONCE // nodes]
        width, sharpness = stop.take(block) - start.take(block), law.sharpness.take(block)
        rising = np.exp(start.take(block) + width * places)
        falling = 1 / rising
        cosh2, sinh2 = rising + falling, rising - falling
        t = (edge.take(block) / (4 * freedom)) * cosh2 * cosh2
        mass = np.exp((np.log(t) - t + 1) * (freedom / 2) + log_constant)
        shift, room = (centre.take(block) * sharpness / 2) * cosh2, (sharpness / 2) * sinh2
        near, far = shift - room, -shift - room
        beyond_room = ndtr(near) + ndtr(far)
        tail.flat[block] += 2 * width * (weights @ (mass * sinh2 / cosh2 * beyond_room))
        if with_density:
            heights = np.exp(-0.5 * near * near) + np.exp(-0.5 * far * far)
            area = weights @ (mass * cosh2 * heights)
            density.flat[block] = width * sharpness * area / np.sqrt(8 * np.pi)
    return tail, density


@lru_cache(maxsize=256)
def _chi_square_range(freedom: float, depth: float) -> tuple[float, float, float]:
    """The ends of T's range, and the log density of log T at T = freedom."""
    half, outside = freedom / 2, ndtr(-depth)
    log_constant = half * np.log(half) - half - gammaln(half)
    if half > 1e3:  # Stirling's series, where the line above cancels
        log_constant = np.log(half / (2 * np.pi)) / 2 - 1 / (12 * half)
    return 2 * gammaincinv(half, outside), 2 * gammainccinv(half, outside), log_constant


@lru_cache(maxsize=32)
def _legendre(nodes: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre places on (0, 1), as a column, and their weights."""
    places, weights = np.polynomial.legendre.leggauss(nodes)
    return (places[:, None] + 1) / 2, weights / 2
