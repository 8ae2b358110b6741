"""Turns a column of times, as instruments write them, into whole microseconds.

Nothing here depends on the machine's time zone or locale.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells
from ramgt.intake.cells.numerals import is_missing
from ramgt.intake.cells.time_numbers import DAY as DAY
from ramgt.intake.cells.time_numbers import SECOND as SECOND
from ramgt.intake.cells.time_numbers import TimeNumbers, is_date_heading, stated_format
from ramgt.intake.cells.time_shapes import DateShape, NumberShape, Span, TimeShape, analyse_shape
from ramgt.study.stream_settings import DATE_ORDERS, HOUR_CYCLES

HOUR = 3600 * SECOND
HALF_DAY = 12 * HOUR

_LONGEST = 64
_BLOCK = 100_000
_FIELDS_IN_ORDER = {"day_first": (2, 1, 0), "month_first": (2, 0, 1), "year_first": (0, 1, 2)}
# Programs show a time without a date on 30 or 31 December 1899, or 1 January 1900 or 1904.
_NO_DATE = np.array([-25_569, -25_568, -25_567, -24_107])
_DAY_ZERO = (-25_569, -25_568, -24_107)
"""Those of them at which no true dates start. Shifted dates may start on 1 January 1900."""
_LONGEST_CLOCK_DAYS = 31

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
    formats: tuple[str, ...] = ()
    """The study file's `time_format`."""
    heading: str = ""
    omits_midnight: bool = False
    """A date alone means midnight, as in a workbook's cells."""

    @property
    def given_unit(self) -> str | None:
        return next((one for one in self.formats if one not in DATE_ORDERS + HOUR_CYCLES), None)

    @property
    def unit(self) -> str | None:
        """What the study file, or else the heading, says that the digits count."""
        return self.given_unit or stated_format(self.heading)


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
    """The values of `time_format` under which the column was read."""
    rivals: tuple[str, ...]
    """Other values that fit its cells, and that nothing stated rules out."""
    is_contradicted: bool
    """Its numbers look like a clock's, and were not read as one."""
    grouped: np.ndarray
    """The cells, such as 1,200 after 995, whose mark was read as a decimal one and hardly is."""
    dates_alone: np.ndarray
    """The cells that were taken for midnight."""


def parse_times(cells: Cells, style: TimeStyle) -> Times:
    """The times of one column. They must all be of one kind, such as all with a date."""
    column = _Column(cells.texts, np.bincount(cells.codes, minlength=len(cells.texts)), style)
    codes, known = cells.codes, column.known & (column.faults == 0)
    return Times(
        values=column.values[codes],
        known=known[codes],
        faults=column.faults[codes],
        clock=column.clock,
        utc_offsets=column.offsets[codes] if column.is_zoned else None,
        formats=tuple(column.formats),
        rivals=tuple(column.rivals),
        is_contradicted=column.is_contradicted,
        grouped=column.grouped[codes],
        dates_alone=(column.dates_alone & known)[codes],
    )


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
        self.style, self.uses = style, uses
        self.values, self.offsets = np.zeros((2, len(texts)), np.int64)
        self.known, self.grouped, self.dates_alone = np.zeros((3, len(texts)), bool)
        self.faults = np.zeros(len(texts), np.int8)
        self.clock: Clock = "dated"
        self.is_zoned = self.is_contradicted = False
        self.formats: list[str] = []
        self.rivals: list[str] = []
        numbers: list[tuple[NumberShape, _Group]] = []
        written: list[tuple[TimeShape, _Group]] = []
        is_time = not is_date_heading(style.heading)
        for text, group in _by_shape(texts, np.flatnonzero(uses)):
            shape = analyse_shape(text, is_time) if len(text) < _LONGEST else None
            if isinstance(shape, NumberShape):
                numbers.append((shape, group))
            elif shape:
                written.append((shape, group))
            elif not is_missing(text):
                self.faults[group.rows] = TimeFault.NOT_A_TIME
        kinds = [(_kind(shape), group) for shape, group in numbers]
        kinds += [(_kind(shape), group) for shape, group in written]
        if _is_a_spreadsheets_clock(written):
            kinds = [(("undated", False) if k[0] == "dated" else k, group) for k, group in kinds]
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
            self._read_written([one for one in written if self.known[one[1].rows[0]]], usual[0])

    def _read_written(self, groups: list[tuple[TimeShape, _Group]], kind: str) -> None:
        shapes, given = [shape for shape, _ in groups], self.style.given_unit or ""
        is_short = not any(one.date or one.half or "second" in one.clock for one in shapes)
        in_minutes = self._starts_with_minutes()
        for shape, group in groups:
            self._read_clock(shape, group, in_minutes)
        if kind == "undated":
            is_elapsed = given.startswith(("elapsed", "mm:ss")) or (is_short and in_minutes)
            self.clock = "elapsed" if is_elapsed else "time_of_day"
            self.formats += [given] if given.startswith("elapsed") else []
        if is_short and not self.formats:
            self.formats.append("mm:ss" if in_minutes else "hh:mm")
            self.rivals += [] if self.style.unit or self.is_zoned else ["mm:ss"]
        if self.clock != "elapsed" and not (self.is_zoned or any(one.half for one in shapes)):
            self._note_half_days()
        if dates := [(shape.date, group) for shape, group in groups if shape.date]:
            self._take_midnights(groups)
            rows = np.concatenate([group.rows for _, group in dates])
            days = self._read_dates(dates, rows)
            if kind == "undated":
                days = days - days.min() + 1
            elif np.isin(days, _NO_DATE).all() or days.min() in _DAY_ZERO:
                self.clock, days = "time_of_day", days - days.min()
            self.values[rows] += days * DAY
        if self.style.unit == "mm:ss" and not is_short and self.clock != "dated":
            self._undo_spreadsheets_hours()

    def _undo_spreadsheets_hours(self) -> None:
        """Typed into a spreadsheet, the minutes and seconds 12:34 become 12:34:00."""
        if self.values.max() >= HOUR and not (self.values % (60 * SECOND)).any():
            self.values //= 60
            self.clock, self.formats, self.rivals = "elapsed", ["mm:ss"], []

    def _starts_with_minutes(self) -> bool:
        """Whether 01:15 is a minute and a quarter."""
        given, stated = self.style.given_unit, stated_format(self.style.heading)
        if given in ("hh:mm", "mm:ss") or (given and stated not in ("hh:mm", "mm:ss")):
            return given in ("mm:ss", "elapsed_seconds")
        return stated in ("mm:ss", "elapsed_seconds", "elapsed_minutes")

    def _read_clock(self, shape: TimeShape, group: _Group, in_minutes: bool) -> None:
        spans = shape.clock
        hour, minute, second = (group.number(spans.get(n)) for n in ("hour", "minute", "second"))
        is_valid = (minute < 60) & (second < 60)
        is_short = bool(spans) and "second" not in spans
        if shape.half:
            is_valid &= (hour >= 1) & (hour <= 12)
            hour = hour % 12 + 12 * (shape.half == "p")
        elif shape.date:
            is_valid &= (hour < 24) | ((hour == 24) & (minute + second == 0))
        elif is_short and in_minutes:
            hour, minute, second, is_short = 0 * hour, hour, minute, False
        if is_short and "fraction" in spans:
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

    def _note_half_days(self) -> None:
        """Without AM and PM, hours from 1 to 12 may be a 12-hour clock's. Such count from 12."""
        hours = self.values // HOUR
        if "12_hour" in self.style.formats:
            self.faults[self.known & (hours > 12)] = TimeFault.NO_SUCH_TIME
            self.values %= HALF_DAY
            self.formats.append("12_hour")
        elif "24_hour" not in self.style.formats:
            self.rivals += ["12_hour"] if ((hours >= 1) & (hours <= 12))[self.known].all() else []

    def _take_midnights(self, groups: list[tuple[TimeShape, _Group]]) -> None:
        """Some programs leave out 00:00:00. A column that writes it, or few times, lacks times."""
        for shape, group in groups:
            self.dates_alone[group.rows] = not shape.clock
        timed = self.known & ~self.dates_alone
        are_few = self.uses[self.dates_alone].sum() < self.uses[timed].sum()
        omits = self.style.omits_midnight or (are_few and self.values[timed].all())
        if not (omits and timed.any()):
            self.faults[self.dates_alone] = TimeFault.NO_TIME_OF_DAY

    def _read_dates(self, dates: list[tuple[DateShape, _Group]], rows: np.ndarray) -> np.ndarray:
        """Days since 1970, under the one order of day, month and year that fits the column."""
        has_names = all(shape.month for shape, _ in dates)  # 06-Mar-25 has its year last
        orders = [order for order in DATE_ORDERS if order in self.style.formats]
        readings = {}
        for order in orders or DATE_ORDERS[: 1 if has_names else None]:
            pieces = [_days(shape, group, order) for shape, group in dates]
            days, is_valid = (np.concatenate(piece) for piece in zip(*pieces, strict=True))
            readings[order] = days, is_valid
        most = max(int(is_valid.sum()) for _, is_valid in readings.values())
        best, *others = (order for order, one in readings.items() if one[1].sum() == most)
        days, is_valid = readings[best]
        self.faults[rows[~is_valid]] = TimeFault.NO_SUCH_TIME
        for order in others if is_valid.all() else ():
            if (differs := readings[order][0] != days).any():
                self.faults[rows[differs]] = TimeFault.DATE_ORDER
                self.rivals.append(order)
        is_iso = all(end - start == 4 for shape, _ in dates for start, end in shape.numbers[:1])
        self.formats.insert(0, "year_first" if is_iso and not orders else best)
        return days

    def _read_numbers(self, groups: list[tuple[NumberShape, _Group]]) -> None:
        sizes, digits, places, is_padded = np.zeros(len(self.values)), 0, 0, False
        for shape, group in groups:
            size = group.number(shape.whole) + group.fraction(shape.fraction, 12) / 1e12
            sizes[group.rows] = -size if shape.is_negative else size
            (start, end), (first, last) = shape.whole, shape.fraction or (0, 0)
            digits, places = max(digits, end - start), max(places, last - first)
            is_padded |= end - start > 1 and not group.number((start, start + 1)).all()
            self.grouped[group.rows] = last - first == 3 and end - start <= 3
        marked, plain = np.abs(sizes[self.grouped]), np.abs(sizes[self.known & ~self.grouped])
        self.grouped &= (
            marked.min(initial=1) >= 1
            and marked.max(initial=0) < plain.max(initial=0) < 1000
            and not (plain % 1).any()
        )
        numbers = TimeNumbers(sizes[self.known], digits, places, is_padded)
        given, stated = self.style.given_unit, stated_format(self.style.heading)
        name = given or numbers.format(stated)
        if not given and name in (None, stated, "elapsed_seconds"):
            self.is_contradicted = numbers.contradict(name)
            if name != stated or name is None or self.is_contradicted:
                self.rivals = [one for one in numbers.formats_that_fit() if one != name]
        if name is None:
            self.faults[self.known] = TimeFault.UNIT
            return
        self.formats.append(name)
        self.values[self.known], is_valid = numbers.read(name)
        self.faults[np.flatnonzero(self.known)[~is_valid]] = TimeFault.NO_SUCH_TIME
        self.is_zoned = name.startswith("epoch")
        if name.startswith(("elapsed", "mm:ss")):
            self.clock = "elapsed"
        elif name.startswith("hh") or (name == "spreadsheet" and sizes.max() < 2):
            self.clock = "time_of_day"
        if name.startswith("hh"):
            self._note_half_days()


def _is_a_spreadsheets_clock(written: list[tuple[TimeShape, _Group]]) -> bool:
    """Once a clock passes 24:00, a spreadsheet gives it one of its first days for a date."""
    if all(shape.date for shape, _ in written):
        return False
    days = [_days(one.date, group, "day_first")[0] for one, group in written if one.date]
    after = (np.subtract.outer(one, _NO_DATE) for one in days)
    return all(((one >= 0) & (one <= _LONGEST_CLOCK_DAYS)).any(axis=1).all() for one in after)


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
    return first + day - 1, is_valid & (year > 0)
