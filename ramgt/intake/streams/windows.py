"""Takes one reading from each window of a log. Times are whole microseconds, in rising order."""

from dataclasses import dataclass

import numpy as np

from ramgt.intake.cells.numerals import exact_difference, without_dust
from ramgt.intake.cells.times import SECOND
from ramgt.study.stream_settings import Stream

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Windows:
    """By window. Positions count the log's rows in order of time."""

    first: np.ndarray
    rows: np.ndarray
    """How many rows it holds, from `first` on, with or without a reading."""
    readings: np.ndarray
    """How many of them have a reading."""
    values: np.ndarray
    """NaN where the readings are too few."""
    is_unstable: np.ndarray
    nearest: np.ndarray
    """The position of the reading taken, under `take: nearest`."""


def microseconds(seconds: float) -> int:
    return round(seconds * SECOND)


def window_bounds(times: np.ndarray, centres: np.ndarray, rule: Stream) -> list[np.ndarray]:
    """For each centre, the position of its window's first row and of the row after its last."""
    return [np.searchsorted(times, centres + microseconds(end)) for end in rule.window]


def take_windows(
    times: np.ndarray, values: np.ndarray, centres: np.ndarray, rule: Stream
) -> Windows:
    """`values` has NaN for a row without a reading."""
    first, after = window_bounds(times, centres, rule)
    has_reading = ~np.isnan(values)
    positions, before = np.flatnonzero(has_reading), np.append(0, np.cumsum(has_reading))
    low, counts = before[first], before[after] - before[first]
    readings = values[positions]
    taken, highest, lowest = np.full((3, len(centres)), np.nan)
    nearest = np.full(len(centres), -1)
    # Windows with as many readings make a rectangle, which is reduced at one go.
    for count in np.unique(counts[counts >= rule.min_readings]).tolist():
        alike = np.flatnonzero(counts == count)
        for own in np.array_split(alike, 1 + len(alike) * count // _CELLS_AT_ONCE):
            cells = low[own, None] + np.arange(count)
            block = readings[cells]
            if rule.take == "nearest":
                at = np.abs(times[positions[cells]] - centres[own, None]).argmin(axis=1)
                nearest[own] = positions[low[own] + at]
                taken[own] = values[nearest[own]]
            else:
                taken[own] = block.mean(axis=1) if rule.take == "mean" else np.median(block, axis=1)
            if rule.max_spread is not None:
                highest[own], lowest[own] = block.max(axis=1), block.min(axis=1)
    is_unstable = np.zeros(len(centres), bool)
    if rule.max_spread is not None:
        is_unstable = exact_difference(highest, lowest) > rule.max_spread
    return Windows(first, after - first, counts, without_dust(taken), is_unstable, nearest)


def overlapping(centres: np.ndarray, rule: Stream) -> np.ndarray:
    """The windows that start before the previous one has ended."""
    order = np.argsort(centres, kind="stable")
    low, high = map(microseconds, rule.window)
    found = np.zeros(len(centres), bool)
    found[order[1:]] = np.diff(centres[order]) < high - low
    return found
