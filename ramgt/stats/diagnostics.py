"""Checks of the one-way random-effects model. Each returns None where the data cannot tell.

`codes` number the subjects 0, 1, ... The first two tests are also in scipy.stats, which the tests
compare with; importing it would add a second to every report, and it is slow on many groups.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from ramgt.stats.batch import Floats

Codes = NDArray[np.intp]

FEWEST_PAIRS_FOR_SCATTER = 5
FEWEST_SUBJECTS_FOR_SKEW = 8


@dataclass(frozen=True)
class Check:
    statistic: float
    pvalue: float
    clustered_pvalue: float | None = None
    """Where `pvalue` takes a subject's pairs for independent, one that does not."""


def residuals(differences: Floats, codes: Codes) -> Floats:
    """Each difference less its subject's mean."""
    means = np.bincount(codes, differences) / np.bincount(codes)
    return np.asarray(differences - means[codes], dtype=np.float64)


def unequal_scatter(differences: Floats, codes: Codes, correlation: float = 0) -> Check | None:
    """Brown and Forsythe's F, over the subjects with enough pairs to have a scatter.

    Successive pairs with this `correlation` count as so many fewer in the clustered p-value.
    """
    kept = np.bincount(codes)[codes] >= FEWEST_PAIRS_FOR_SCATTER
    order = np.lexsort((differences[kept], codes[kept]))
    values = differences[kept][order]
    _, starts, counts = np.unique(codes[kept][order], return_index=True, return_counts=True)
    if len(counts) < 2:
        return None
    medians = (values[starts + (counts - 1) // 2] + values[starts + counts // 2]) / 2
    deviations = np.abs(values - np.repeat(medians, counts))
    means = np.add.reduceat(deviations, starts) / counts
    between = (counts * (means - deviations.mean()) ** 2).sum()
    within = ((deviations - np.repeat(means, counts)) ** 2).sum()
    if within <= 1e-20 * (values**2).sum():
        return None
    df_between, df_within = len(counts) - 1, len(values) - len(counts)
    ratio = float(between / df_between / (within / df_within))
    pvalue = float(special.fdtrc(df_between, df_within, ratio))
    if not 0 < correlation < 1:
        return Check(ratio, pvalue)
    effect = (1 + correlation) / (1 - correlation)
    return Check(
        ratio, pvalue, float(special.fdtrc(df_between, df_within / effect, ratio / effect))
    )


def skewness(values: Floats) -> Check | None:
    """The sample skewness, with D'Agostino's two-sided test."""
    n, centred = len(values), values - values.mean()
    if n < FEWEST_SUBJECTS_FOR_SKEW or (centred**2).sum() <= 1e-20 * (values**2).sum():
        return None
    skew = float((centred**3).mean() / (centred**2).mean() ** 1.5)
    standardised = skew * math.sqrt((n + 1) * (n + 3) / (6 * (n - 2)))
    kurtosis = 3 * (n**2 + 27 * n - 70) * (n + 1) * (n + 3)
    shape = math.sqrt(2 * (kurtosis / ((n - 2) * (n + 5) * (n + 7) * (n + 9)) - 1)) - 1
    z = math.asinh(standardised * math.sqrt((shape - 1) / 2)) / math.sqrt(math.log(shape) / 2)
    return Check(skew, float(2 * special.ndtr(-abs(z))))


def serial_correlation(differences: Floats, codes: Codes) -> Check | None:
    """Lag-1 autocorrelation of the residuals within subjects, one-sided against positive.

    The p-value uses the exact mean and variance for independent normal errors; removing each
    subject's mean makes that mean about -1/m rather than 0.
    """
    order = np.argsort(codes, kind="stable")
    errors, codes = residuals(differences, codes)[order], codes[order]
    counts = np.bincount(codes).astype(float)
    m, squares = counts[counts > 1], (errors**2).sum()
    if (m - 2).sum() < 10 or squares <= 1e-20 * (differences**2).sum():
        return None
    lag_one = float((errors[1:] * errors[:-1])[codes[1:] == codes[:-1]].sum() / squares)
    df, trace = (m - 1).sum(), -((m - 1) / m).sum()
    trace_of_square = ((m - 1) / 2 - (2 * m - 3) / m + ((m - 1) / m) ** 2).sum()
    variance = 2 * (df * trace_of_square - trace**2) / (df**2 * (df + 2))
    return Check(lag_one, float(special.ndtr((trace / df - lag_one) / math.sqrt(variance))))


def normal_quantiles(values: Floats, most: int) -> tuple[Floats, Floats]:
    """The points of a normal QQ plot. Beyond `most`, the middle is thinned and the tails kept."""
    n = len(values)
    expected = special.ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    kept = np.arange(n)
    if n > most:
        kept = np.unique(np.searchsorted(expected, np.linspace(expected[0], expected[-1], most)))
    return expected[kept], np.sort(values)[kept]
