"""Reads the times of a table, and says what was assumed or what must be stated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from ramgt.errors import InputError, Problem
from ramgt.intake.cells import Cells
from ramgt.intake.cells.time_numbers import UNITS
from ramgt.intake.cells.time_parts import join_parts
from ramgt.intake.cells.times import TimeFault, Times, TimeStyle, parse_times, show_time
from ramgt.intake.findings import Findings, Place, quote, some
from ramgt.intake.formats.sheet import Sheet
from ramgt.intake.streams.clocks import Timeline, timeline
from ramgt.study.stream_settings import DATE_ORDERS, HOUR_CYCLES, Stream, TimeFormat, TimeSettings

AT_THE_TOP = "at the top of the study file"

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
_GUESSED = {
    "elapsed_seconds": "seconds",
    "epoch_seconds": "seconds since 1970",
    "epoch_milliseconds": "milliseconds since 1970",
    "spreadsheet": "a spreadsheet's days",
}


@dataclass(frozen=True)
class TimeColumn:
    """What a message needs to say about a column of times."""

    example: str
    place: Place
    """Of the example."""
    settings: TimeSettings
    where: str
    """Where its `time_format` is set."""

    def setting(self, name: str) -> str:
        """`time_format` with this value, and with those of other kinds that it already has."""
        kind = (name in DATE_ORDERS, name in HOUR_CYCLES)
        given = self.settings.time_formats
        names = [*(one for one in given if (one in DATE_ORDERS, one in HOUR_CYCLES) != kind), name]
        return f"`time_format: [{', '.join(names)}]`" if names[1:] else f"`time_format: {name}`"

    def half_day_cure(self) -> str:
        return (
            f"If the clock has 12 hours, set {self.setting('12_hour')} {self.where}; if it has 24, "
            f"set {self.setting('24_hour')}."
        )

    def meaning(self, name: str) -> str:
        """What the example is under this format."""
        if name in UNITS:
            return name.removeprefix("elapsed_") + (" since a start" if ":" in self.example else "")
        if name == "mm:ss":
            return "minutes and seconds"
        read = parse_times(Cells.filled(self.example, 1), TimeStyle((name,)))
        return show_time(int(read.values[0]), read.clock)

    def choices(self, names: Sequence[str]) -> str:
        """A cure that shows what each format makes of the example, so that none can mislead."""
        options = [f"{self.setting(name)} if it is {self.meaning(name)}" for name in names]
        cure = f"Say what {quote(self.example)} is, {self.where}: {some(options, 12, 'or')}."
        is_log = isinstance(self.settings, Stream) and not self.settings.columns.marker
        if is_log and names[0] not in DATE_ORDERS:
            cure += f" If the samples' times are written so too, also set it {AT_THE_TOP}."
        return cure

    def problem(self, cause: str, cure: str) -> Problem:
        return self.place.problem(cause, cure, value=self.example)


@dataclass(frozen=True)
class ReadTimes:
    line: Timeline
    known: np.ndarray
    is_empty: np.ndarray
    written: Cells
    column: TimeColumn


def read_times(
    headings: Sequence[str],
    columns: Sequence[Cells],
    sheet: Sheet,
    needed: np.ndarray,
    place: Callable[[int], Place],
    settings: TimeSettings,
    where: str,
    findings: Findings,
) -> ReadTimes:
    """The times of one column, or of several together. A fault in a `needed` row is a problem."""
    style = TimeStyle(settings.time_formats, omits_midnight=sheet.delimiter is None)
    cells = join_parts(headings, columns, style)
    style = replace(style, heading=headings[-1] if len(headings) == 1 else "")
    times = _as_decided(cells, style, f"times in {' + '.join(headings)}", sheet, findings)

    def column_at(row: int) -> TimeColumn:
        return TimeColumn(cells[row], place(row), settings, where)

    if len(rows := np.flatnonzero(times.faults == TimeFault.DATE_ORDER)):
        column = column_at(rows[0])
        orders = [one for one in (*times.formats, *times.rivals) if one in DATE_ORDERS]
        cause = f"{quote(column.example)} has no sure order of day, month and year."
        raise InputError(column.problem(cause, column.choices(orders)))
    if len(rows := np.flatnonzero(times.faults == TimeFault.UNIT)):
        column = column_at(rows[len(rows) // 2])
        names = [one for one in times.rivals if one not in HOUR_CYCLES] or ["mm:ss"]
        cause = f"{quote(column.example)} does not show what it counts."
        raise InputError(column.problem(cause, column.choices(names)))

    def describe(row: int) -> Problem:
        cause, cure = _FAULTS[TimeFault(times.faults[row])]
        return column_at(row).problem(f"{quote(cells[row])} {cause}", cure)

    findings.problems_at(np.where(needed, times.faults, 0), describe)
    findings.doubts("time_unit_assumed").problems_at(
        times.grouped & needed,
        lambda row: column_at(row).problem(
            f"{quote(cells[row])} seems to have a mark between its thousands.",
            "Export the times without it.",
        ),
    )
    rows = np.flatnonzero(times.known)
    column = column_at(rows[len(rows) // 3] if len(rows) else 0)
    is_log = isinstance(settings, Stream)
    if times.is_contradicted and is_log:
        cause = "the times look like a clock's digits, which go no higher than 59."
        problem = column.problem(cause, column.choices([*times.rivals, *times.formats]))
        findings.doubts("time_unit_assumed").problem(problem)
        findings.stop_if_any()
    _say_what_was_assumed(times, style, headings[-1], sheet, is_log, findings)
    return ReadTimes(
        timeline(times), times.known, ~times.known & (times.faults == 0), cells, column
    )


def _as_decided(
    cells: Cells, style: TimeStyle, what: str, sheet: Sheet, findings: Findings
) -> Times:
    times, unheeded = parse_times(cells, style), replace(style, heading="")
    # Release 0.2.0 did not follow a heading.
    before = list(parse_times(cells, unheeded).formats) if findings.stored else None
    decided = findings.decide(what, list(times.formats), sheet.recorded_label, unrecorded=before)
    if decided == list(times.formats):
        return times
    formats = tuple(name for name in decided if name in get_args(TimeFormat))
    return parse_times(cells, replace(unheeded, formats=formats))


def _say_what_was_assumed(
    times: Times, style: TimeStyle, heading: str, sheet: Sheet, is_log: bool, findings: Findings
) -> None:
    label, column = sheet.recorded_label, f"column {quote(heading)}"
    for name in times.formats:
        if name in _GUESSED and name != style.unit:
            words = f"the numbers in {column} were taken as {_GUESSED[name]}."
            findings.assume("time_format", label, words)
    if times.dates_alone.any() and not (style.omits_midnight and is_log):
        findings.assume("midnight", label, f"a date alone in {column} was taken as midnight.")
