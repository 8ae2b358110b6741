"""Reads a table's times, and puts a log's times on the clock of the samples."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ramgt.errors import InputError, Problem
from ramgt.intake.cells import Cells
from ramgt.intake.cells.times import (
    DAY,
    SECOND,
    Clock,
    TimeFault,
    Times,
    TimeStyle,
    join_date_and_time,
    parse_times,
    show_time,
)
from ramgt.intake.findings import Findings, Place, quote, some
from ramgt.intake.tables.joins import key_text
from ramgt.study.stream_settings import offset_seconds

Value = TypeVar("Value")

_FAULTS = {
    TimeFault.NOT_A_TIME: (
        "is not a time.",
        "Write it as 2030-01-31 09:25:02 or as 09:25:02, or name another `time` under `columns`.",
    ),
    TimeFault.NO_SUCH_TIME: (
        "is a date or a time that does not exist.",
        "Correct it, or check `time_format`.",
    ),
    TimeFault.NO_TIME_OF_DAY: (
        "is a date without a time of day.",
        "Write the time; if it has a column of its own, set `time: [DATE, TIME]` under `columns`.",
    ),
    TimeFault.UNLIKE_THE_REST: (
        "differs from the other times in having a date, a zone or a colon.",
        "Write all the times of the column in one way.",
    ),
}


@dataclass(frozen=True)
class Timeline:
    """Times in microseconds."""

    values: np.ndarray
    clock: Clock
    is_utc: bool = False

    def take(self, rows: np.ndarray) -> "Timeline":
        return replace(self, values=self.values[rows])

    def moved(self, by: int) -> "Timeline":
        return replace(self, values=self.values + by)

    @property
    def span(self) -> str:
        first, last = (show_time(int(f(self.values)), self.clock) for f in (np.min, np.max))
        return f"{first} to {last}{' UTC' * self.is_utc}"


def read_times(
    columns: Sequence[Cells],
    style: TimeStyle,
    needed: np.ndarray,
    place: Callable[[int], Place],
    where: str,
    findings: Findings,
) -> tuple[Times, Cells]:
    """The times of one column, or of a date and a time, and their texts.

    A fault in a row of `needed` is a problem. `where` says where `time_format` is to be set.
    """
    cells = columns[0] if len(columns) == 1 else join_date_and_time(*columns)
    times = parse_times(cells, style)
    is_doubt = times.faults >= TimeFault.DATE_ORDER
    faults = np.where(needed | is_doubt, times.faults, 0)
    if is_doubt.any():
        row = int(is_doubt.argmax())
        if faults[row] == TimeFault.DATE_ORDER:
            cause, options = "has no sure order of day, month and year.", some(times.formats)
        else:
            cause = "does not show what it counts."
            options = (
                "elapsed_seconds, elapsed_milliseconds, elapsed_minutes, epoch_seconds, "
                "epoch_milliseconds and spreadsheet (days)"
            )
        cure = f"Set `time_format` {where} to {options.replace(' and ', ' or ')}."
        raise InputError(place(row).problem(f"{quote(cells[row])} {cause}", cure, value=cells[row]))

    def describe(row: int) -> Problem:
        cause, cure = _FAULTS[TimeFault(faults[row])]
        return place(row).problem(f"{quote(cells[row])} {cause}", cure, value=cells[row])

    findings.problems_at(faults, describe)
    return times, cells


def timeline(times: Times) -> Timeline:
    if times.utc_offsets is None:
        return Timeline(times.values, times.clock)
    return Timeline(times.values - times.utc_offsets, times.clock, is_utc=True)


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
    """A time of day that falls by over 12 hours has passed midnight."""
    if line.clock != "time_of_day":
        return line
    steps = np.diff(line.values, prepend=line.values[:1])
    days = (steps < -DAY // 2).astype(int) - (either_way & (steps > DAY // 2))
    return replace(line, values=line.values + np.cumsum(days) * DAY)


def samples_past_midnight(line: Timeline) -> Timeline:
    """Samples come in any order, so their day starts after the longest pause between them."""
    if line.clock != "time_of_day" or not len(line.values):
        return line
    of_day = line.values % DAY
    ordered = np.sort(of_day)
    first = ordered[np.diff(ordered, prepend=ordered[-1] - DAY).argmax()]
    return replace(line, values=first + (of_day - first) % DAY)


def days_that_fit(
    spans: Sequence[tuple[int, int]], samples: np.ndarray, window: tuple[int, int]
) -> list[int]:
    """The numbers of days which, added to a log's spans, make it cover some of the samples.

    Where there is none, the one that brings it nearest.
    """
    fits: set[int] = set()
    for first, last in spans:
        fewest = -((last - samples - window[0]) // DAY)
        most = (samples + window[1] - 1 - first) // DAY
        fits.update(fewest[fewest <= most].tolist(), most[fewest <= most].tolist())
    return sorted(fits) or [round((int(np.median(samples)) - spans[0][0]) / DAY)]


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
