"""Intervals for pooled Arms from resampling whole subjects."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ramgt.stats.batch import Floats, Indices
from ramgt.stats.interval import Interval

_CELLS_A_BATCH = 500_000


@dataclass(frozen=True)
class BootstrapIntervals:
    studentized: Interval
    """From the studentized log mean square. Few or tied subjects can make it 0 to infinity."""
    percentile: Interval
    """Much too short in small studies; given because laboratories report it."""


def resamples(subjects: int, draws: int, seed: int) -> Iterator[Indices]:
    """The subjects that each resample picks, in batches of shape (resamples, subjects)."""
    # RandomState, because NumPy promises that its stream will never change.
    random = np.random.RandomState(np.random.MT19937(seed))
    batch = max(1, _CELLS_A_BATCH // subjects)
    for done in range(0, draws, batch):
        yield random.randint(subjects, size=(min(batch, draws - done), subjects))


def _log_mean_square(squares: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The log of a ratio of sums along the last axis, and its linearised standard error."""
    subjects, total = squares.shape[-1], squares.sum(axis=-1)
    mean_square = total / counts.sum(axis=-1)
    misfit = ((squares - mean_square[..., None] * counts) ** 2).sum(axis=-1)
    return np.log(mean_square), np.sqrt(misfit * subjects / (subjects - 1)) / total


def bootstrap_arms(
    sums_of_squares: ArrayLike,
    counts: ArrayLike,
    *,
    seed: int,
    draws: int = 9_999,
    confidence_level: float = 0.90,
) -> BootstrapIntervals:
    """Two intervals for pooled Arms, from resampling whole subjects.

    Parameters
    ----------
    sums_of_squares : array_like
        Each subject's sum of squared differences, about zero.
    counts : array_like
        Each subject's number of pairs.
    seed, draws : int
        The seed, and the number of resamples.
    confidence_level : float
        Of both intervals.

    Returns
    -------
    BootstrapIntervals
        The `studentized` and the `percentile` interval.

    Examples
    --------
    >>> low, high = bootstrap_arms([9, 14, 30, 22, 11, 41], [5] * 6, seed=1).studentized
    >>> low < (127 / 30) ** 0.5 < high
    True
    """
    squares, sizes = np.asarray(sums_of_squares, dtype=float), np.asarray(counts, dtype=float)
    # Sorted, so that the order of a file's rows cannot change the result.
    order = np.lexsort((squares, sizes))
    squares, sizes = squares[order], sizes[order]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        estimate, error = _log_mean_square(squares, sizes)
        if not error > 1e-12:
            raise ValueError("every subject has the same mean square, so resampling shows nothing")
        resampled = [
            _log_mean_square(squares[picks], sizes[picks])
            for picks in resamples(len(sizes), draws, seed)
        ]
        estimates, errors = np.concatenate(resampled, axis=1)
        # A resample of all-zero differences is infinitely low; one equal to the estimate is 0.
        pivots = np.where(np.isneginf(estimates), -np.inf, (estimates - estimate) / errors)
        pivots[np.isnan(pivots)] = 0
        rank = max(1, int((draws + 1) * (1 - confidence_level) / 2 + 1e-9))
        ends = [rank - 1, draws - rank]
        high, low = np.exp((estimate - np.sort(pivots)[ends] * error) / 2)
    plain_low, plain_high = np.exp(np.sort(estimates)[ends] / 2)
    return BootstrapIntervals(
        Interval(float(low), float(high)), Interval(float(plain_low), float(plain_high))
    )
