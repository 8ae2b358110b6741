"""95% limits of agreement for repeated measurements whose true value varies.

For Zou's limits, let D and v be the mean and variance of the subjects' means, c = (1 - mean of 1 /
m_i) MSW, and T = v + c. The limits are D +- z0 sqrt(T), with z0 = 1.959964. T's own limits l and u
combine the chi-square limits of v and of c by the method of variance estimates recovery. A limit's
interval reaches outwards by hypot(z sqrt(v / n), z0 (sqrt(u) - sqrt(T))), and inwards by the same
with sqrt(T) - sqrt(l).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtri

from ramgt.stats.arguments import tail_probability
from ramgt.stats.interval import Interval
from ramgt.stats.summary import Summary, require_testable

# Bland and Altman's published figures come from the rounded quantile, Zou's from the exact one.
_Z = 1.96
_ZOU_Z = float(ndtri(0.975))


@dataclass(frozen=True)
class LimitsOfAgreement:
    bias: float
    sd: float
    low: float
    high: float
    var_between: float
    var_within: float


@dataclass(frozen=True)
class ZouLimits:
    centre: float
    """The mean of the subject means, which on unbalanced data is not the pooled bias."""
    sd: float
    low: float
    high: float
    low_interval: Interval
    high_interval: Interval
    confidence_level: float


def limits_of_agreement(summary: Summary) -> LimitsOfAgreement:
    """Bland and Altman's (2007) limits: pooled bias +/- 1.96 SD, from the one-way ANOVA.

    With one pair a subject they are the ordinary limits, and `var_between` is the whole variance.

    Parameters
    ----------
    summary : Summary
        The study. It needs two subjects and some variation.

    Returns
    -------
    LimitsOfAgreement
        The limits `low` and `high`, with `bias`, `sd`, `var_between` and `var_within`.

    References
    ----------
    Bland JM, Altman DG (2007). Agreement between methods of measurement with multiple observations
    per individual. Journal of Biopharmaceutical Statistics 17, 571-582.

    Examples
    --------
    >>> limits = limits_of_agreement(Summary([4, 4, 4], [-1.0, 0.5, 2.0], sse=9.0))
    >>> round(limits.low, 3), round(limits.high, 3)
    (-2.895, 3.895)
    """
    require_testable(summary)
    subjects, pairs, bias = summary.subjects, summary.pairs, summary.bias
    counts = summary.counts.astype(float)
    var_within = _within_mean_square(summary)
    between_mean_square = float(np.sum(counts * (summary.means - bias) ** 2)) / (subjects - 1)
    typical_count = (pairs**2 - float(np.sum(counts**2))) / ((subjects - 1) * pairs)
    var_between = max(0.0, (between_mean_square - var_within) / typical_count)
    sd = math.sqrt(var_between + var_within)
    return LimitsOfAgreement(bias, sd, bias - _Z * sd, bias + _Z * sd, var_between, var_within)


def zou_limits(summary: Summary, confidence_level: float = 0.95) -> ZouLimits:
    """Zou's (2013) limits, each with a two-sided interval by recovering variance estimates.

    The intervals belong to these limits only, not to those of `limits_of_agreement`.

    Parameters
    ----------
    summary : Summary
        The study. It needs two subjects and some variation.
    confidence_level : float
        Of the interval round each limit. The limits themselves always enclose 95%.

    Returns
    -------
    ZouLimits
        The limits `low` and `high`, their `low_interval` and `high_interval`, `centre` and `sd`.

    References
    ----------
    Zou GY (2013). Confidence interval estimation for the Bland-Altman limits of agreement with
    multiple observations per individual. Statistical Methods in Medical Research 22, 630-642.

    Examples
    --------
    >>> limits = zou_limits(Summary([4, 4, 4], [-1.0, 0.5, 2.0], sse=9.0))
    >>> limits.high_interval.low < limits.high < limits.high_interval.high
    True
    """
    tail = tail_probability(confidence_level)
    require_testable(summary)
    subjects = summary.subjects
    centre, between = float(summary.means.mean()), float(summary.means.var(ddof=1))
    within = (1 - float(np.mean(1 / summary.counts))) * _within_mean_square(summary)
    parts = [(between, subjects - 1), (within, summary.pairs - subjects)]

    def shift(upper_tail: float) -> float:
        return math.hypot(*(v * (df / chdtri(df, upper_tail) - 1) for v, df in parts if df))

    variance = between + within
    sd = math.sqrt(variance)
    of_centre = -float(ndtri(tail)) * math.sqrt(between / subjects)
    outer = math.hypot(of_centre, _ZOU_Z * (math.sqrt(variance + shift(1 - tail)) - sd))
    inner = math.hypot(of_centre, _ZOU_Z * (sd - math.sqrt(max(variance - shift(tail), 0))))
    low, high = centre - _ZOU_Z * sd, centre + _ZOU_Z * sd
    intervals = Interval(low - outer, low + inner), Interval(high - inner, high + outer)
    return ZouLimits(centre, sd, low, high, *intervals, confidence_level)


def _within_mean_square(summary: Summary) -> float:
    return summary.sse / max(summary.pairs - summary.subjects, 1)
