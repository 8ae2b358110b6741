"""Limits of agreement that vary with the level measured."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ramgt.stats.batch import Floats
from ramgt.stats.summary import finite_vector

_Z = 1.96


@dataclass(frozen=True)
class VaryingLimits:
    """Two straight lines in the level, each as (intercept, slope)."""

    bias: tuple[float, float]
    sd: tuple[float, float]

    def at(self, levels: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The lower limit, the bias and the upper limit. A negative SD counts as zero."""
        x = np.asarray(levels, dtype=float)
        bias = self.bias[0] + self.bias[1] * x
        reach = _Z * np.maximum(self.sd[0] + self.sd[1] * x, 0)
        return bias - reach, bias, bias + reach


def varying_limits(differences: ArrayLike, levels: ArrayLike) -> VaryingLimits:
    """Regresses the differences on the level, and then the sizes of their residuals.

    Parameters
    ----------
    differences : array_like
        Device minus reference.
    levels : array_like
        The mean of each pair's two readings.

    Returns
    -------
    VaryingLimits
        The lines `bias` and `sd`, and `at(levels)`.

    References
    ----------
    Bland JM, Altman DG (1999). Measuring agreement in method comparison studies. Statistical
    Methods in Medical Research 8, 135-160.

    Examples
    --------
    >>> limits = varying_limits([1, -1, 2, -2, 3, -3], [10, 10, 20, 20, 30, 30])
    >>> round(limits.sd[1], 4)
    0.1253
    """
    y, x = finite_vector("differences", differences), finite_vector("levels", levels)
    if len(x) != len(y):
        raise ValueError("differences and levels need one value a pair")
    if len(x) < 3 or not np.ptp(x):
        raise ValueError("it takes three pairs, and levels that vary")
    intercept, slope = _line(x, y)
    # The mean size of a normal error is its SD times the root of 2 / pi.
    sizes = np.abs(y - intercept - slope * x) * math.sqrt(math.pi / 2)
    return VaryingLimits((intercept, slope), _line(x, sizes))


def _line(x: Floats, y: Floats) -> tuple[float, float]:
    centred = x - x.mean()
    slope = float((centred * y).sum() / (centred**2).sum())
    return float(y.mean() - slope * x.mean()), slope
