"""An upper limit for Arms that takes subjects as its units, whatever their pairs share."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

LEAST_VARIATION = 0.85
"""Of the subjects' mean squares, as their SD over their mean. It is set by simulation."""


def upper_limit(mean_squares: ArrayLike, alpha: float) -> NDArray[np.float64]:
    """Student's one-sided limit for the logarithm of the mean of the subjects' mean squares.

    The last axis holds the subjects. A small study that happens to miss the worst people shows
    both too low a mean and too little variation, so the variation is given a floor.

    Examples
    --------
    >>> round(float(upper_limit([4.0] * 12, 0.05)), 3)
    2.493
    """
    squares = np.asarray(mean_squares, dtype=float)
    subjects, mean = squares.shape[-1], squares.mean(axis=-1)
    variation = np.maximum((squares / mean[..., None]).std(axis=-1, ddof=1), LEAST_VARIATION)
    allowance = special.stdtrit(subjects - 1, 1 - alpha) * variation / math.sqrt(subjects)
    return np.asarray(np.sqrt(mean) * np.exp(np.minimum(allowance, 200) / 2))
