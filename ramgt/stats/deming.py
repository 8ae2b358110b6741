"""Deming regression, with intervals from resampling whole subjects."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ramgt.stats.batch import Floats
from ramgt.stats.bootstrap import resamples
from ramgt.stats.interval import Interval

FEWEST_SUBJECTS = 5


@dataclass(frozen=True)
class DemingLine:
    slope: float
    intercept: float
    slope_ci: Interval | None
    """None with fewer than five subjects, or where too many resamples have no line."""
    intercept_ci: Interval | None


def deming_regression(
    reference: ArrayLike,
    device: ArrayLike,
    subjects: ArrayLike,
    *,
    seed: int,
    variance_ratio: float = 1,
    draws: int = 9_999,
    confidence_level: float = 0.95,
) -> DemingLine:
    """The line of device on reference when both are measured with error.

    The intervals are expanded percentile intervals (Hesterberg 2015): their tails are narrowed
    as Student's t would have it, since plain percentiles are too short with few subjects.

    Parameters
    ----------
    reference, device, subjects : array_like
        One value for each pair.
    seed, draws : int
        The seed, and the number of resamples.
    variance_ratio : float
        The device's error variance over the reference's.
    confidence_level : float
        Of both intervals.

    Examples
    --------
    >>> line = deming_regression([1, 2, 3, 4], [3, 5, 7, 9], [1, 1, 2, 2], seed=1)
    >>> round(line.slope, 9), round(line.intercept, 9)
    (2.0, 1.0)
    """
    x, y = np.asarray(reference, dtype=float), np.asarray(device, dtype=float)
    if not variance_ratio > 0:
        raise ValueError("the ratio of variances must be above zero")
    codes = np.unique(np.asarray(subjects), return_inverse=True)[1]
    centre = x.mean(), y.mean()
    x, y = x - centre[0], y - centre[1]
    terms = (np.ones(len(x)), x, y, x * x, y * y, x * y)
    sums = np.column_stack([np.bincount(codes, term) for term in terms])
    slope, intercept = _line(sums.sum(axis=0), centre, variance_ratio)
    if not np.isfinite(slope):
        raise ValueError("the device's readings do not vary with the reference")
    if (count := len(sums)) < FEWEST_SUBJECTS:
        return DemingLine(float(slope), float(intercept), None, None)

    # Sorted, so that neither the order of the rows nor the subjects' ids change the result.
    sums = sums[np.lexsort(sums.round(8).T)]
    totals = [sums[picks].sum(axis=1) for picks in resamples(count, draws, seed)]
    lines = _line(np.concatenate(totals).T, centre, variance_ratio)
    quantile = special.stdtrit(count - 1, (1 - confidence_level) / 2)
    rank = max(1, int((draws + 1) * special.ndtr(quantile * np.sqrt(count / (count - 1)))))
    return DemingLine(float(slope), float(intercept), *(_ends(one, rank) for one in lines))


def _line(sums: Floats, centre: tuple[float, float], ratio: float) -> tuple[Floats, Floats]:
    pairs, x, y, xx, yy, xy = sums
    xx, yy, xy = xx - x * x / pairs, yy - y * y / pairs, xy - x * y / pairs
    excess = yy - ratio * xx
    root = np.sqrt(excess**2 + 4 * ratio * xy**2)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Two forms of one root, each free of cancellation on its own side.
        slope = np.where(excess > 0, (excess + root) / (2 * xy), 2 * ratio * xy / (root - excess))
        return slope, centre[1] + y / pairs - slope * (centre[0] + x / pairs)


def _ends(values: Floats, rank: int) -> Interval | None:
    """A resample without a line counts against both ends."""
    low = np.sort(np.where(np.isfinite(values), values, -np.inf))[rank - 1]
    high = np.sort(np.where(np.isfinite(values), values, np.inf))[-rank]
    return Interval(float(low), float(high)) if np.isfinite([low, high]).all() else None
