"""How well low readings tell the samples that are truly low from the others."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ramgt.stats.batch import Floats
from ramgt.stats.summary import finite_vector


@dataclass(frozen=True)
class RocCurve:
    """The points run from (0, 0) to (1, 1), with one for each distinct reading."""

    false_positive: Floats
    sensitivity: Floats
    area: float


def roc_curve(readings: ArrayLike, is_low: ArrayLike) -> RocCurve:
    """The receiver operating characteristic of the rule "the reading is at most a cut-off".

    >>> roc_curve([85, 88, 88, 95], [True, True, False, False]).area
    0.875
    """
    values, truth = finite_vector("readings", readings), np.asarray(is_low, dtype=bool)
    if truth.all() or not truth.any():
        raise ValueError("it takes samples on both sides of the threshold")
    codes = np.unique(values, return_inverse=True)[1]
    found, mistaken = (
        np.append(0, np.cumsum(np.bincount(codes, side))) / side.sum() for side in (truth, ~truth)
    )
    return RocCurve(mistaken, found, float(np.diff(mistaken) @ (found[1:] + found[:-1]) / 2))
