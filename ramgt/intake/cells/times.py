"""Turns a column of times, as instruments write them, into whole microseconds.

Nothing here depends on the machine's time zone or locale.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells, first_rows, group_codes, group_count
from ramgt.intake.cells.numerals import is_missing
from ramgt.intake.cells.time_shapes import DateShape, NumberShape, Span, TimeShape, analyse_shape

SECOND = 1_000_000
DAY = 86_400 * SECOND
DATE_ORDERS = ("day_first", "month_first", "year_first")

_LONGEST = 64
_BLOCK = 100_000
_FIELDS_IN_ORDER = {"day_first": (2, 1, 0), "month_first": (2, 0, 1), "year_first": (0, 1, 2)}
_SERIAL_OF_1970 = 25_569
_SERIALS = (32_874, 73_051)  # the years 1990 to 2099
_EPOCH_SECONDS = (631_152_000, 4_102_444_800)
# Programs show a time without a date on 30 or 31 December 1899, or 1 January 1900 or 1904.
_NO_DATE = (-25_569, -25_568, -25_567, -24_107)
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00:00 AM)$")
_UNITS = {"seconds": SECOND, "milliseconds": 1000, "minutes": 60 * SECOND}
_NOT_SECONDS = re.compile(
    r"(?<![a-z])(?:ms|msec|millis[a-z]*|mins?|minutes?|h|hrs?|hours?|days?)(?![a-z])", re.IGNORECASE
)

Clock = Literal["dated", "time_of_day", "elapsed"]


class TimeFault(IntEnum):
    NONE = 0
    NOT_A_TIME = 1
    NO_SUCH_TIME = 2
    NO_TIME_OF_DAY = 3
    UNLIKE_THE_REST = 4
    DATE_ORDER = 5
    """The column fits more than one order of day, month and year."""
    UNIT = 6
    """The column's numbers could count several things."""


@dataclass(frozen=True)
class TimeStyle:
    format: str | None = None
    """A value of the study file's `time_format`."""
    heading: str = ""
    omits_midnight: bool = False
    """A date alone means midnight, as in a workbook's cells."""


@dataclass(frozen=True)
class Times:
    values: np.ndarray
    """Microseconds since 1970, since midnight or since the start, on the clock as written."""
    known: np.ndarray
    """False where the cell is missing or has a fault."""
    faults: np.ndarray
    clock: Clock
    utc_offsets: np.ndarray | None
    """In microseconds, where the times state them."""
    formats: tuple[str, ...]
    """The values of `time_format` that fit. Several are a doubt, unless they read alike."""


def parse_times(cells: Cells, style: TimeStyle) -> Times:
    """The times of one column. They must all be of one kind, such as all with a date."""
    column = _Column(cells.texts, np.bincount(cells.codes, minlength=len(cells.texts)), style)
    codes = cells.codes
    offsets = column.offsets[codes] if column.is_zoned else None
    known = column.known & (column.faults == 0)
    faults = column.faults[codes]
    return Times(column.values[codes], known[codes], faults, column.clock, offsets, column.formats)


def join_date_and_time(dates: Cells, times: Cells) -> Cells:
    """Two columns as one. A spreadsheet pads a date with a time, and a time with a date."""
    dates = dates.map(lambda text: _MIDNIGHT.sub("", text))
    groups = group_codes(dates.codes, times.codes)
    models = first_rows(groups, group_count(groups))
    pairs = zip(dates.codes[models].tolist(), times.codes[models].tolist(), strict=True)
    return Cells(groups, [_joined(dates.texts[date], times.texts[time]) for date, time in pairs])


def _joined(date: str, time: str) -> str:
    if time[4:5] == "-" and time.startswith(("1899-", "1900-", "1904-")):
        time = time[11:] or "00:00"
    if len(date) == 5 and date.isdigit() and time.startswith(("0.", "0,")):
        return date + time[1:]
    return "" if len(time) < 5 and is_missing(time) else f"{date} {time}"


def show_time(value: int, clock: Clock) -> str:
    """For a message: 2030-01-01 09:00:15, 09:00:15 or 75 s."""
    if clock == "elapsed":
        return f"{value / SECOND:.10g} s"
    text = str(np.datetime64(value // SECOND, "s")).replace("T", " ")
    return text if clock == "dated" else text[-8:]


@dataclass(frozen=True)
class _Group:
    """The texts of one shape."""

    rows: np.ndarray
    characters: np.ndarray

    def number(self, span: Span | None) -> np.ndarray:
        total = np.zeros(len(self.rows), np.int64)
        for at in range(*span or (0, 0)):
            total = total * 10 + (self.characters[:, at] - ord("0"))
        return total

    def fraction(self, span: Span | None, places: int = 6) -> np.ndarray:
        """The digits after a decimal mark, in units of the last of so many places."""
        start, end = span or (0, 0)
        end = min(end, start + places)
        scaled: np.ndarray = self.number((start, end)) * 10 ** (places - (end - start))
        return scaled


def _by_shape(texts: list[str], used: np.ndarray) -> Iterator[tuple[str, _Group]]:
    for start in range(0, len(used), _BLOCK):
        rows = used[start : start + _BLOCK]
        block = [texts[row] for row in rows.tolist()]
        width = min(max(*map(len, block), 1), _LONGEST)
        characters = np.array(block, f"<U{width}").view(np.int32).reshape(len(block), width)
        shapes = np.where((characters >= ord("0")) & (characters <= ord("9")), ord("9"), characters)
        # Neighbours mostly share a shape, so only the first of each run is spelt out.
        is_new = np.append(True, (shapes[1:] != shapes[:-1]).any(axis=1))
        codes, spelt = pd.factorize(shapes[is_new].view(f"<U{width}").ravel().astype(object))
        codes = codes[np.cumsum(is_new) - 1]
        order = np.argsort(codes, kind="stable")
        for shape, own in zip(spelt, np.split(order, np.cumsum(np.bincount(codes))), strict=False):
            yield shape, _Group(rows[own], characters[own])


class _Column:
    """Reads each distinct text. `uses` counts the cells that hold it."""

    def __init__(self, texts: list[str], uses: np.ndarray, style: TimeStyle) -> None:
        self.style = style
        self.values, self.offsets = np.zeros((2, len(texts)), np.int64)
        self.known, self.faults = np.zeros(len(texts), bool), np.zeros(len(texts), np.int8)
        self.clock: Clock = "dated"
        self.is_zoned = False
        self.formats: tuple[str, ...] = ()
        numbers: list[tuple[NumberShape, _Group]] = []
        written: list[tuple[TimeShape, _Group]] = []
        for text, group in _by_shape(texts, np.flatnonzero(uses)):
            shape = analyse_shape(text) if len(text) < _LONGEST else None
            if isinstance(shape, NumberShape):
                numbers.append((shape, group))
            elif shape and not shape.clock and not style.omits_midnight:
                self.faults[group.rows] = TimeFault.NO_TIME_OF_DAY
            elif shape:
                written.append((shape, group))
            elif not is_missing(text):
                self.faults[group.rows] = TimeFault.NOT_A_TIME
        kinds = [(_kind(shape), group) for shape, group in numbers]
        kinds += [(_kind(shape), group) for shape, group in written]
        totals: dict[tuple[str, bool], int] = {}
        for kind, group in kinds:
            totals[kind] = totals.get(kind, 0) + int(uses[group.rows].sum())
        usual = max(totals, key=totals.__getitem__, default=None)
        for kind, group in kinds:
            self.known[group.rows] = kind == usual
            self.faults[group.rows] = TimeFault.NONE if kind == usual else TimeFault.UNLIKE_THE_REST
        if usual and usual[0] == "number":
            self._read_numbers(numbers)
        elif usual:
            self.is_zoned = usual[1]
            self._read_written([one for one in written if _kind(one[0]) == usual])

    def _read_written(self, groups: list[tuple[TimeShape, _Group]]) -> None:
        is_elapsed = (self.style.format or "").startswith("elapsed")
        for shape, group in groups:
            self._read_clock(shape, group, is_elapsed)
        dates = [(shape.date, group) for shape, group in groups if shape.date]
        if not dates:
            self.clock = "elapsed" if is_elapsed else "time_of_day"
            return
        if not any(shape.clock for shape, _ in groups):
            self.faults[self.known] = TimeFault.NO_TIME_OF_DAY
        rows = np.concatenate([group.rows for _, group in dates])
        days = self._read_dates(dates, rows)
        if np.isin(days, _NO_DATE).all():
            self.clock, days = "time_of_day", days - days.min()
        self.values[rows] += days * DAY

    def _read_clock(self, shape: TimeShape, group: _Group, is_elapsed: bool) -> None:
        spans = shape.clock
        hour, minute, second = (group.number(spans.get(n)) for n in ("hour", "minute", "second"))
        is_valid = (minute < 60) & (second < 60)
        if shape.half:
            is_valid &= (hour >= 1) & (hour <= 12)
            hour = hour % 12 + 12 * (shape.half == "p")
        elif shape.date:
            is_valid &= (hour < 24) | ((hour == 24) & (minute + second == 0))
        elif "second" not in spans and self.style.format == "elapsed_seconds":
            hour, minute, second = 0 * hour, hour, minute
        if "fraction" in spans and "second" not in spans and not is_elapsed:
            self.faults[group.rows] = TimeFault.UNIT  # 12:34.5, where a spreadsheet cut the hour
        seconds = ((group.number(shape.days) * 24 + hour) * 60 + minute) * 60 + second
        self.values[group.rows] = seconds * SECOND + group.fraction(spans.get("fraction"))
        if shape.zone_sign and (zone := spans.get("zone")):
            start, end = zone
            hours = group.number((start, min(end, start + 2)))
            minutes = group.number((end - 2, end) if end - start > 2 else None)
            is_valid &= (hours <= 14) & (minutes < 60)
            self.offsets[group.rows] = shape.zone_sign * (hours * 60 + minutes) * 60 * SECOND
        self.faults[group.rows[~is_valid]] = TimeFault.NO_SUCH_TIME

    def _read_dates(self, dates: list[tuple[DateShape, _Group]], rows: np.ndarray) -> np.ndarray:
        """Days since 1970, under the one order of day, month and year that fits the column."""
        has_names = all(shape.month for shape, _ in dates)  # 06-Mar-25 has its year last
        orders = [order for order in DATE_ORDERS if order == self.style.format]
        readings = {}
        for order in orders or DATE_ORDERS[: 1 if has_names else None]:
            pieces = [_days(shape, group, order) for shape, group in dates]
            days, is_valid = (np.concatenate(piece) for piece in zip(*pieces, strict=True))
            readings[order] = days, is_valid
        most = max(int(is_valid.sum()) for _, is_valid in readings.values())
        self.formats = tuple(order for order, one in readings.items() if one[1].sum() == most)
        days, is_valid = readings[self.formats[0]]
        self.faults[rows[~is_valid]] = TimeFault.NO_SUCH_TIME
        if is_valid.all():
            for order in self.formats[1:]:
                self.faults[rows[readings[order][0] != days]] = TimeFault.DATE_ORDER
        return days

    def _read_numbers(self, groups: list[tuple[NumberShape, _Group]]) -> None:
        numbers = np.zeros(len(self.values))
        for shape, group in groups:
            size = group.number(shape.whole) + group.fraction(shape.fraction, 12) / 1e12
            numbers[group.rows] = -size if shape.is_negative else size
        places = max(
            end - start for shape, _ in groups for start, end in [shape.fraction or (0, 0)]
        )
        given = None if self.style.format in DATE_ORDERS else self.style.format
        name = given or self._unit(numbers[self.known], places)
        if name is None:
            self.faults[self.known] = TimeFault.UNIT
            return
        self.formats = (name,)
        if name == "spreadsheet":
            # A day's fraction is rounded to what its digits can tell: 0.375012 is 09:00:01.0.
            unit, step = DAY, 10 ** min(max(11 - places, 3), 6)
            is_dated = bool(numbers.max() >= 2)
            self.clock = "dated" if is_dated else "time_of_day"
            numbers -= _SERIAL_OF_1970 * is_dated
        else:
            origin, _, unit_name = name.partition("_")
            unit, step = _UNITS[unit_name], 1
            self.is_zoned = origin == "epoch"
            self.clock = "dated" if self.is_zoned else "elapsed"
        is_huge = np.abs(numbers * unit) > 2 * _EPOCH_SECONDS[1] * SECOND
        self.faults[is_huge & self.known] = TimeFault.NO_SUCH_TIME
        self.values = np.rint(np.where(is_huge, 0, numbers) * (unit / step)).astype(np.int64) * step

    def _unit(self, numbers: np.ndarray, places: int) -> str | None:
        """What the numbers count, where their size and the heading leave no doubt."""
        low, high = numbers.min(), numbers.max()
        for name, scale in (("epoch_seconds", 1), ("epoch_milliseconds", 1000)):
            if _EPOCH_SECONDS[0] * scale <= low and high < _EPOCH_SECONDS[1] * scale:
                return name
        could_be_days = (_SERIALS[0] <= low and high < _SERIALS[1]) or (low >= 0 and high < 2)
        if could_be_days and places >= 5:
            return "spreadsheet"
        is_doubtful = (could_be_days and places > 0) or high > 7 * DAY / SECOND
        return None if is_doubtful or _NOT_SECONDS.search(self.style.heading) else "elapsed_seconds"


def _kind(shape: NumberShape | TimeShape) -> tuple[str, bool]:
    if isinstance(shape, NumberShape):
        return "number", False
    return "dated" if shape.date else "undated", shape.zone_sign is not None


def _days(shape: DateShape, group: _Group, order: str) -> tuple[np.ndarray, np.ndarray]:
    """Days since 1970, and whether each is a date. A year of four digits overrules `order`."""
    numbers = [group.number(span) for span in shape.numbers]
    sizes = [end - start for start, end in shape.numbers]
    if sizes[0] == 4:
        order = "year_first"
    elif shape.month and sizes[-1] == 4:
        order = "day_first"
    if shape.month:
        numbers.insert(1, np.full(len(group.rows), shape.month))
        order = order.replace("month_first", "day_first")
    year, month, day = (numbers[at] for at in _FIELDS_IN_ORDER[order])
    year_digits = sizes[0 if order == "year_first" else -1]
    if year_digits == 2:
        year = year + np.where(year < 70, 2000, 1900)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, after = ((months + more).astype("datetime64[D]").astype(np.int64) for more in (0, 1))
    is_valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= after - first)
    return first + day - 1, is_valid & (year >= 1899) & (year < 2200)
