"""The two ends of an interval."""

from typing import NamedTuple


class Interval(NamedTuple):
    """An interval with named ends. It unpacks and compares as the tuple (low, high).

    Examples
    --------
    >>> interval = Interval(1.5, 2.5)
    >>> low, high = interval
    >>> interval.high == high
    True
    """

    low: float
    high: float
