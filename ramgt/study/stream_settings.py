"""The study-file keys that pair each sample with a window of an instrument's log."""

import re
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Field, field_validator, model_validator

from ramgt.study.base import Settings
from ramgt.study.file_settings import FileSettings, Texts, listed

LONGEST_WINDOW_END = 6 * 3600
MOST_TIME_COLUMNS = 8
_UTC_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+]?)([0-9]{1,2})(?::?([0-5][0-9]))?")

TimeFormat = Literal[
    "day_first",
    "month_first",
    "year_first",
    "spreadsheet",
    "epoch_seconds",
    "epoch_milliseconds",
    "elapsed_seconds",
    "elapsed_milliseconds",
    "elapsed_minutes",
    "elapsed_hours",
    "elapsed_days",
    "sas_seconds",
    "hh:mm",
    "hh:mm:ss",
    "mm:ss",
    "12_hour",
    "24_hour",
]
DATE_ORDERS = ("day_first", "month_first", "year_first")
HOUR_CYCLES = ("12_hour", "24_hour")
Take = Literal["mean", "median", "nearest"]


def offset_seconds(text: str) -> int:
    """An offset from UTC, written as +01:00, -0530 or 2, in seconds."""
    match = _UTC_OFFSET.fullmatch("0" if text in ("Z", "UTC", "GMT") else text)
    if not match or int(match[2]) > 14:
        raise ValueError(f"{text!r} is not an offset from UTC; write it as +01:00 or -05:00")
    return (-1 if match[1] == "-" else 1) * (3600 * int(match[2]) + 60 * int(match[3] or 0))


def _is_an_offset(text: str) -> str:
    offset_seconds(text)
    return text


UtcOffset = Annotated[str, AfterValidator(_is_an_offset)]
Seconds = Annotated[float, Field(ge=-4e9, le=4e9)]


class TimeSettings(Settings):
    """How a table's times are read. Both are needed only where the file leaves a doubt."""

    time_format: TimeFormat | list[TimeFormat] | None = None
    """The order of day, month and year; what the digits count; a 12-hour clock. Or several.

    It stands at the top level for the samples, and in a stream for its logs. Times are read to the
    microsecond, in any year, whatever the machine's zone or language. These forms are recognised:

    - ISO: `2025-03-26T22:20:56`, `[2025-03-26 22:20:56.175]` and `20250326T222056`, also with `Z`
      or `+01:00`.
    - Day or month first: `26.03.2025 22:20:56` and `3/26/2025 10:20:56 PM`.
    - The month by name, in English, German, French, Spanish, Italian, Portuguese or Dutch:
      `22:20:56 Mar 26 2025`, `26-Mar-25 22:20:56` and `26MAR2025:22:20:56`.
    - A time of day: `22:20:56`, `10:20 PM`, `22.20.56` and `22h20`.
    - A spreadsheet's serial number from 1900, and seconds or milliseconds since 1970, which are
      UTC.

    A date alone is midnight in a column that never writes 00:00:00. A time of day that falls by
    more than 12 hours has passed midnight. If only one side has dates, the two are compared by time
    of day, provided that they fit on one day only.

    A heading such as `Time (min)`, `Time (mm:ss)` or `hhmm` is followed. Otherwise bare numbers are
    seconds, and `01:15` is hours and minutes. The run stops if the evidence is against that: the
    digits jump at 60, another reading covers the samples as well, or a window would take half the
    log. It also stops where day and month could be swapped, or a clock may lack AM and PM.
    intake.json records how each column was read.

    `hh:mm`, `hh:mm:ss` and `mm:ss` apply whatever stands between the digits, as in `0908` or
    `9.08`. `12_hour` takes the half of the day in which log and samples meet.
    """
    utc_offset: UtcOffset | dict[str, UtcOffset] | None = None
    """The offset from UTC of times that state none, such as +01:00; or one for each subject.

    It is needed when only one side has a zone. Zones by name, such as CET, are not read.
    """

    @property
    def time_formats(self) -> tuple[str, ...]:
        given = self.time_format
        return (given,) if isinstance(given, str) else tuple(given or ())

    @field_validator("time_format", mode="before")
    @classmethod
    def _names_formats(cls, given: Any) -> Any:
        names = given if isinstance(given, list) else [given]
        if any(name not in get_args(TimeFormat) for name in names):
            raise ValueError(f"give one or several of {', '.join(get_args(TimeFormat))}")
        if len({(name in DATE_ORDERS, name in HOUR_CYCLES) for name in names}) < len(names):
            raise ValueError("these formats contradict each other; keep one of each kind")
        return given


class StreamColumns(Settings):
    """A log's column headings. Those left out are found by their usual names."""

    time: str | Annotated[list[str], Field(min_length=1, max_length=MOST_TIME_COLUMNS)] | None = (
        None
    )
    """One column; [date, time]; or a column for each part, from the year to the second."""
    device: str | Annotated[list[str], Field(min_length=1)] | None = None
    """One or several columns of readings under test; in long form, values of `method`."""
    reference: str | None = None
    """The column of reference readings, if the log holds them; in long form, one of the methods.

    The device is then in another stream, in another column of the same logs, or in `data`.
    """
    method: str | None = None
    """Long form: says which parameter the row's value is."""
    value: str | None = None
    """Long form: the reading."""
    device_id: str | None = None
    """Splits the rows into one comparison for each of its values."""
    marker: str | None = None
    """Pairs by marker: the column that holds the sample's number, as `pair` does in `data`.

    The window then counts from the log's last row with that marker, and the samples need no time.
    If `pair` lists several columns, the marker is matched to the last.
    """
    subject: str | None = None
    """The column that holds the subject's id."""

    @model_validator(mode="after")
    def _are_distinct(self) -> Self:
        names = [name for _, given in self for name in listed(given)]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f"{twice!r} is named twice; name a different column for each role")
        if bool(self.method) != bool(self.value):
            raise ValueError("a log in long form needs both method and value; name the other")
        if self.device_id and self.reference:
            raise ValueError(
                "device_id tells devices apart; give the reference a stream of its own, with "
                "`only` to select its rows"
            )
        return self


class Stream(FileSettings, TimeSettings):
    """The logs of one instrument, and the rule that gives each sample one reading from them."""

    data: str | Annotated[list[str], Field(min_length=1)]
    """A path, a list of paths or a glob, relative to the study file.

    A subject may have several files, and a window may span two. A cell that is neither a reading
    nor a code for none, such as 127, stops the run if it lies in a sample's window. Elsewhere it
    counts as no reading.
    """
    name: str | None = None
    """What the report calls the instrument. Default: the heading of its readings."""
    columns: StreamColumns = StreamColumns()
    """Says which column of the logs plays which role. Each device gets a comparison."""
    subject_from: str = "column"
    """Where the subject's id is written: filename, sheet, column, or a column's heading.

    A folder's name cannot give the subject.
    """
    subject_pattern: str | None = Field(None, max_length=200)
    """A regular expression that picks the id out of the name of a file or a sheet.

    It is applied to the file's name without its ending. If it has groups, they are the id.
    """
    match: str | list[str] | None = None
    """The columns of `data` that a log's id stands for, such as a visit. Default: the subject.

    Dated logs need nothing more when a subject comes on several days. If the logs have no dates, or
    the samples' numbers start again, each log must be tied to its visit. For files such as
    `P1_visit2.csv`, use `subject_pattern: '(P[0-9]+)_visit([0-9]+)'` with `match: [Patient,
    Visit]`. All streams must have the same `match`, and the person remains the subject of the
    analysis.
    """
    only: dict[str, Annotated[Texts, Field(min_length=1)]] = Field({})
    """Columns of the logs, each with the value or values that a row must have to be read.

    A window must not mix pulse with saturation, or one sensor with another. So a log with several
    rows for a time stops the run until this key, `device_id` or `method` tells them apart. Rows
    that merely share a stamp, as when a device writes twice a second, are all read.
    """
    window: tuple[float, float]
    """The seconds from the sample's time or marker that give its reading: `low <= t < high`.

    It has no default, because the protocol sets it. It is a choice, which is undone by centring the
    window on the draw.

    The report also plots pooled Arms against a shift of all windows by up to 60 seconds either way.
    A device's delay shows as a minimum to the right of zero. ramgt never applies a shift that it
    has estimated, since the best of many windows flatters a device.
    """
    take: Take = "mean"
    """How a window's readings become one. Of two that are as near, `nearest` takes the earlier.

    It is a choice, which is undone by taking the nearest reading.
    """
    clock_offset: Seconds | dict[str, Seconds] = 0.0
    """Seconds added to the log's times; or one number for each subject that needs one.

    Write the second form as `{P1: -42}`. The report states the correction. It is a choice, which is
    undone by leaving the clock as it was.
    """
    start: str | dict[str, str] | None = None
    """The clock time at which elapsed time was zero; or one for each subject.

    It is needed when one side has elapsed times, and the other a clock.
    """
    min_readings: int = Field(1, ge=1, le=10**9)
    """A window with fewer readings gives none.

    It is a choice, which is undone by dropping the rule.
    """
    max_spread: float | None = Field(None, ge=0)
    """A window whose highest and lowest readings are further apart is unstable.

    Leaving such windows out flatters a noisy device. It is therefore a choice, which is undone by
    putting the pairs back.
    """
    backward_times: Literal["sort", "drop"] | None = None
    """Where the clock runs backwards: sort the rows, or drop the times that occur twice.

    Use `sort` if the rows are out of order, and `drop` if the clock was set back. By default the
    run stops.
    """
    gaps: Literal["not_recorded", "no_reading"] = "not_recorded"
    """Set to no_reading for a device that writes no row while it has no reading.

    By default a gap in the recording is not held against the device, and ramgt warns of gaps inside
    a log. `no_reading` counts them as missing readings, and also the samples before a subject's log
    starts or after it ends.
    """
    uncovered: Literal["stop", "lost"] = "stop"
    """Set to lost where a log may cover none of its samples, as in a hospital's extract.

    By default such a log stops the run, since its clock may be wrong.
    """

    @property
    def has_subject_column(self) -> bool:
        return self.subject_from not in ("filename", "sheet")

    @property
    def subject_column(self) -> str | None:
        """The heading of the subject's column, where the study file gives it."""
        is_heading = self.has_subject_column and self.subject_from != "column"
        return self.subject_from if is_heading else self.columns.subject

    @model_validator(mode="before")
    @classmethod
    def _has_a_window(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("window") is None:
            raise ValueError(
                "`window` is required, because the protocol sets it. Give the seconds from each "
                "sample's time, as in `window: [-5, 5]`"
            )
        return given

    @field_validator("window", mode="before")
    @classmethod
    def _has_two_ends(cls, ends: Any) -> Any:
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise ValueError("give the window's start and end in seconds, as in [-5, 5]")
        return ends

    @field_validator("window")
    @classmethod
    def _rises(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if ends[0] >= ends[1]:
            raise ValueError("the end is not part of the window, so it must follow the start")
        if max(map(abs, ends)) > LONGEST_WINDOW_END:
            raise ValueError("a window lies within six hours of its sample; give it in seconds")
        return ends

    @field_validator("subject_pattern")
    @classmethod
    def _compiles(cls, pattern: str) -> str:
        try:
            re.compile(pattern)
        except re.error as error:
            raise ValueError(f"this is not a regular expression ({error}); try 'P\\d+'") from None
        return pattern

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if self.subject_from != "column" and self.columns.subject:
            raise ValueError("subject_from and columns.subject are both set; remove one")
        if self.subject_pattern and self.has_subject_column:
            raise ValueError("subject_pattern needs `subject_from: filename` or `sheet`")
        if self.columns.marker and (self.clock_offset or self.start or self.utc_offset):
            raise ValueError(
                "a log that is paired by marker needs no clock; remove clock_offset, start and "
                "utc_offset"
            )
        return self


class StreamSettings(TimeSettings):
    streams: list[Stream] = Field([], max_length=100)
    """Instruments' logs. Each gives one reading to every sample of `data`.

    Each stream has its own files, rate, window and clock, and takes the keys that say how a file is
    read, such as `sheet` and `decimal`. Columns that `pulse_rate` names may be in the logs, and are
    taken over the same window.

    An appendix of the report draws each subject's traces, windows and samples. It averages a trace
    down to 360 points, and draws at most 300 profiles.
    """

    @field_validator("streams")
    @classmethod
    def _go_together(cls, streams: list[Stream]) -> list[Stream]:
        if len({tuple(listed(stream.match)) for stream in streams}) > 1:
            raise ValueError("the streams differ in `match`; give each the same columns")
        if sum(bool(stream.columns.reference) for stream in streams) > 1:
            raise ValueError("several streams name a reference; leave it in one")
        return streams
