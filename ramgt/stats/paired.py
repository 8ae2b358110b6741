"""Two devices on the same samples, with subjects as the units of every interval."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ramgt.stats.arguments import tail_probability
from ramgt.stats.batch import Floats
from ramgt.stats.interval import Interval
from ramgt.stats.shares import clustered_share
from ramgt.stats.summary import finite_vector


@dataclass(frozen=True)
class PairedEstimate:
    """An estimate with its two-sided interval."""

    value: float
    interval: Interval


def arms_ratio(
    differences: ArrayLike, others: ArrayLike, subjects: ArrayLike, confidence_level: float = 0.95
) -> PairedEstimate:
    """One device's pooled Arms over another's.

    The interval is formed for the logarithm, by leaving out each subject in turn. Squared errors
    are skewed and have long tails, so a plain t interval is too short in a small study. The degrees
    of freedom therefore follow the kurtosis of the subjects' influences, and the end on their long
    side is moved out by the first Cornish-Fisher term of a t statistic.

    Parameters
    ----------
    differences, others : array_like
        Each device's difference from the reference, sample by sample.
    subjects : array_like
        The subject's label for each sample.
    confidence_level : float
        Of the two-sided interval.

    Returns
    -------
    PairedEstimate
        With `value` and `interval`.

    Examples
    --------
    >>> ratio = arms_ratio([2, -2, 4, 1, 3, -1], [1, 2, -1, 1, 2, 0], [1, 1, 2, 2, 3, 3])
    >>> round(ratio.value, 4), ratio.interval.low < 1 < ratio.interval.high
    (1.7838, True)
    """
    own, other = (np.square(finite_vector("differences", d)) for d in (differences, others))
    top, bottom = _subject_sums(subjects, own, other)
    if min(np.count_nonzero(top), np.count_nonzero(bottom)) < 2:
        raise ValueError("a device differs from the reference in fewer than two subjects")
    centre = math.log(top.sum() / bottom.sum()) / 2
    left_out = np.log((top.sum() - top) / (bottom.sum() - bottom)) / 2
    low, high = np.exp(np.clip(_jackknife(centre, left_out, confidence_level), -700, 700)).tolist()
    return PairedEstimate(math.exp(centre), Interval(low, high))


def bias_difference(
    differences: ArrayLike, others: ArrayLike, subjects: ArrayLike, confidence_level: float = 0.95
) -> PairedEstimate:
    """One device's pooled bias minus another's. All else is as in `arms_ratio`.

    >>> bias_difference([2, -2, 4, 1, 3, -2], [1, 2, -1, 1, 0, 0], [1, 1, 2, 2, 3, 3]).value
    0.5
    """
    gaps = finite_vector("differences", differences) - finite_vector("others", others)
    sums, counts = _subject_sums(subjects, gaps, np.ones(len(gaps)))
    centre = float(sums.sum() / counts.sum())
    left_out = (sums.sum() - sums) / (counts.sum() - counts)
    return PairedEstimate(centre, _jackknife(centre, left_out, confidence_level))


def share_difference(
    events: ArrayLike, others: ArrayLike, subjects: ArrayLike, confidence_level: float = 0.95
) -> PairedEstimate:
    """The share of samples with one device's event, minus that with another's.

    The two Korn-Graubard intervals are combined by recovering their variance estimates (MOVER),
    with the correlation of the subjects' shares. So the interval has a width without any event.

    >>> found = share_difference([1, 0, 0, 0] * 5, [0] * 20, list(range(10)) * 2)
    >>> found.value, found.interval.low < 0
    (0.25, True)
    """
    flags = [finite_vector("events", one) for one in (events, others)]
    *sums, counts = _subject_sums(subjects, *flags, np.ones(len(flags[0])))
    own, other = (total * counts.sum() - counts * total.sum() for total in sums)
    spread = math.sqrt((own @ own) * (other @ other))
    correlation = float(own @ other) / spread if spread else 0.0

    def reach(one: float, two: float) -> float:
        return math.sqrt(max(0.0, one**2 + two**2 - 2 * correlation * one * two))

    first, second = (clustered_share(one, subjects) for one in flags)
    (low, high), (other_low, other_high) = (
        share.confidence_interval(confidence_level) for share in (first, second)
    )
    value = first.value - second.value
    below = reach(first.value - low, other_high - second.value)
    above = reach(high - first.value, second.value - other_low)
    return PairedEstimate(value, Interval(max(-1.0, value - below), min(1.0, value + above)))


def _subject_sums(subjects: ArrayLike, *columns: Floats) -> list[Floats]:
    labels, codes = np.unique(np.asarray(subjects), return_inverse=True)
    if any(len(column) != len(codes) for column in columns):
        raise ValueError("both devices and the subjects need one value a sample")
    if len(labels) < 2:
        raise ValueError("at least two subjects are needed")
    return [np.bincount(codes, column).astype(float) for column in columns]


def _jackknife(centre: float, left_out: Floats, confidence_level: float) -> Interval:
    tail, size = tail_probability(confidence_level), len(left_out)
    influence = centre - left_out
    variance = float(np.mean(influence**2))
    if variance <= (1e-13 * max(1.0, abs(centre))) ** 2:
        raise ValueError("every subject gives the same result")
    skewness, kurtosis = (float(np.mean((influence / variance**0.5) ** k)) for k in (3, 4))
    df = min(size - 1, 2 * size / (kurtosis - (size - 3) / (size - 1)))
    quantile = -float(stdtrit(df, tail))
    shift = skewness * (2 * quantile**2 + 1) / (6 * math.sqrt(size))
    error = math.sqrt((size - 1) * variance)
    return Interval(
        centre - (quantile - min(shift, 0)) * error, centre + (quantile + max(shift, 0)) * error
    )
