"""Times on a line, and the ways to bring a log's and the samples' onto the same one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ramgt.errors import InputError
from ramgt.intake.cells import Cells, key_text
from ramgt.intake.cells.time_numbers import UNITS
from ramgt.intake.cells.times import (
    DAY,
    HALF_DAY,
    HOUR,
    SECOND,
    Clock,
    Times,
    TimeStyle,
    parse_times,
    show_time,
)
from ramgt.intake.findings import quote
from ramgt.study.stream_settings import offset_seconds

Value = TypeVar("Value")


@dataclass(frozen=True)
class Timeline:
    """Times in microseconds."""

    values: np.ndarray
    clock: Clock
    is_utc: bool = False
    formats: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()
    """As in `Times`."""

    @property
    def lacks_halves(self) -> bool:
        """Whether each time may as well be 12 hours later."""
        return "12_hour" in self.formats

    @property
    def period(self) -> int:
        """After which a clock without a date shows the same again."""
        return HALF_DAY if self.lacks_halves else DAY

    def read_as(self, rival: str) -> "Timeline":
        """Under a rival that has a `scale_of`."""
        if rival != "12_hour":
            return replace(self, values=np.rint(self.values * scale_of(self, rival)).astype(int))
        mornings = self.values - self.values % DAY // HALF_DAY * HALF_DAY
        return log_past_midnight(replace(self, values=mornings, formats=(rival,)), either_way=True)

    def take(self, rows: np.ndarray) -> "Timeline":
        return replace(self, values=self.values[rows])

    def moved(self, by: int) -> "Timeline":
        return replace(self, values=self.values + by)

    @property
    def span(self) -> str:
        first, last = (show_time(int(f(self.values)), self.clock) for f in (np.min, np.max))
        return f"{first} to {last}{' UTC' if self.is_utc else ''}"


def scale_of(line: Timeline, rival: str) -> float:
    """By what a rival reading would stretch the times; 0 if it would do more than that."""
    if line.formats == ("elapsed_seconds",):
        return UNITS.get(rival, 0) / SECOND
    return {"12_hour": 1, "mm:ss": 1 / 60}.get(rival, 0) if line.clock != "elapsed" else 0


def timeline(times: Times) -> Timeline:
    is_utc = times.utc_offsets is not None
    values = times.values if times.utc_offsets is None else times.values - times.utc_offsets
    return Timeline(values, times.clock, is_utc, times.formats, times.rivals)


def for_owner(setting: Value | Mapping[str, Value], *ids: str) -> Value | None:
    """A setting that is one value, or one for each subject: its value for the first id listed."""
    if not isinstance(setting, Mapping):
        return setting
    by_key = {key_text(name): value for name, value in setting.items()}
    return next((by_key[key] for key in map(key_text, ids) if key in by_key), None)


def in_utc(line: Timeline, offset: str | None) -> Timeline:
    if offset is None or line.is_utc or line.clock == "elapsed":
        return line
    return replace(line.moved(-offset_seconds(offset) * SECOND), is_utc=True)


def from_start(line: Timeline, start: str | None, where: str) -> Timeline:
    """Elapsed times as clock times, given the clock time at which they were zero."""
    if start is None or line.clock != "elapsed":
        return line
    times = parse_times(Cells.filled(start, 1), TimeStyle())
    if not times.known[0] or times.clock == "elapsed":
        raise InputError(
            f"`start` {where}: {quote(start)} is not a clock time. Write it as 2030-01-31 09:25:02 "
            "or as 09:25:02."
        )
    zero = timeline(times)
    return replace(zero, values=line.values + zero.values[0])


def log_past_midnight(line: Timeline, *, either_way: bool) -> Timeline:
    """A clock without a date that falls by over half its period has gone round."""
    if line.clock != "time_of_day":
        return line
    steps, period = np.diff(line.values, prepend=line.values[:1]), line.period
    turns = (steps < -period // 2).astype(int) - (either_way & (steps > period // 2))
    return replace(line, values=line.values + np.cumsum(turns) * period)


def log_past_noon(line: Timeline) -> Timeline:
    """A dated 12-hour clock shows the afternoon after its fall, and before its date changes."""
    if not (line.lacks_halves and line.clock == "dated"):
        return line
    values = line.values.copy()
    for day in _days(values):
        falls = np.flatnonzero(np.diff(values[day]) < -HALF_DAY // 2)
        following = values[day.stop : day.stop + 1] - values[day.stop - 1]
        if len(falls):
            values[day][falls[0] + 1 :] += HALF_DAY
        elif len(following) and HALF_DAY < following[0] < HALF_DAY + HOUR:
            values[day] += HALF_DAY
    return replace(line, values=values)


def samples_past_midnight(line: Timeline) -> Timeline:
    """Samples come in any order, so their day starts after the longest pause between them."""
    if line.clock != "time_of_day" or not len(line.values):
        return line
    return replace(line, values=_after_longest_pause(line.values, line.period))


def samples_past_noon(line: Timeline) -> Timeline:
    """Likewise for each date of a 12-hour clock. It gives their order, and no more."""
    if not (line.lacks_halves and line.clock == "dated"):
        return line
    values, days = line.values.copy(), line.values // DAY
    for day in np.unique(days).tolist():
        values[days == day] = day * DAY + _after_longest_pause(values[days == day], HALF_DAY)
    return replace(line, values=values)


def _after_longest_pause(values: np.ndarray, period: int) -> np.ndarray:
    shown = values % period
    ordered = np.sort(shown)
    first = ordered[np.diff(ordered, prepend=ordered[-1] - period).argmax()]
    return np.asarray(first + (shown - first) % period)


def _days(values: np.ndarray) -> list[slice]:
    ends = [0, *(np.flatnonzero(np.diff(values // DAY)) + 1).tolist(), len(values)]
    return [slice(start, end) for start, end in pairwise(ends) if end > start]


def covered(times: np.ndarray, samples: np.ndarray, window: tuple[int, int]) -> np.ndarray:
    """The samples whose windows reach between the first and the last of these times."""
    return np.asarray((samples + window[1] > times[0]) & (samples + window[0] <= times[-1]))


def log_by_samples(line: Timeline, samples: np.ndarray, window: tuple[int, int]) -> Timeline | None:
    """Puts each date of a 12-hour log in the half that has samples. None if both have."""
    values = line.values.copy()
    for day in _days(values):
        follows_midnight = day.start and values[day.start] - values[day.start - 1] < HOUR
        if values[day.stop - 1] % DAY < HALF_DAY and not follows_midnight:
            early, late = (covered(values[day] + by, samples, window).any() for by in (0, HALF_DAY))
            if early and late:
                return None
            values[day] += HALF_DAY if late else 0
    return replace(line, values=values)


def samples_by_log(
    line: Timeline, logs: Sequence[Timeline], window: tuple[int, int]
) -> Timeline | None:
    """Puts each sample of a 12-hour clock in the half that has a log. None if both have."""
    days = [one.values[day] for one in logs for day in _days(one.values)]
    early, late = (
        np.any([covered(times, line.values + by, window) for times in days], axis=0)
        for by in (0, HALF_DAY)
    )
    return None if (early & late).any() else replace(line, values=line.values + late * HALF_DAY)


def turns_that_fit(
    spans: Sequence[tuple[int, int]], samples: np.ndarray, window: tuple[int, int], period: int
) -> list[int]:
    """The numbers of periods which, added to a log's spans, make it cover some of the samples.

    Where there is none, the one that brings it nearest.
    """
    fits: set[int] = set()
    for first, last in spans:
        fewest = -((last - samples - window[0]) // period)
        most = (samples + window[1] - 1 - first) // period
        fits.update(fewest[fewest <= most].tolist(), most[fewest <= most].tolist())
    return sorted(fits) or [round((int(np.median(samples)) - spans[0][0]) / period)]


def repeated_times(values: np.ndarray) -> np.ndarray:
    """The rows in a stretch of time that the clock passed through more than once."""
    latest_before = np.maximum.accumulate(values)
    earliest_after = np.minimum.accumulate(values[::-1])[::-1]
    found = np.zeros(len(values), bool)
    for row in np.flatnonzero(np.diff(values) < 0).tolist():
        low, high = earliest_after[row + 1], latest_before[row]
        found[
            np.searchsorted(latest_before, low) : np.searchsorted(earliest_after, high, "right")
        ] = 1
    return found
