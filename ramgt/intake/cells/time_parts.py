"""Makes one column of times from several: a date and a time, or a column for each part."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import starmap

import numpy as np

from ramgt.intake.cells import Cells, combinations
from ramgt.intake.cells.names import simplify
from ramgt.intake.cells.numerals import is_missing
from ramgt.intake.cells.time_numbers import SECOND
from ramgt.intake.cells.times import TimeStyle, parse_times, show_time

_PARTS = {
    "year": "year yr yyyy yy y jahr",
    "month": "month mon mo monat",
    "day": "day dd d tag",
    "hour": "hour hours hr hh h stunde",
    "minute": "minute minutes min mi mins",
    "second": "second seconds sec secs ss s sekunde",
    "milli": "millisecond milliseconds ms msec",
    "half": "ampm meridiem",
}
_PART_OF = {name: part for part, names in _PARTS.items() for name in names.split()}
_IN_ORDER = {
    2: ("date", "time"),
    3: ("hour", "minute", "second"),
    4: ("date", "hour", "minute", "second"),
}
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00:00 AM)$")
_BEYOND_A_DAY = re.compile(
    r"[0-9]+ days?,? (?P<clock>.+)|PT(?P<h>[0-9]{1,4})H(?P<m>[0-9]+)M(?P<s>[0-9.]+)S"
)
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")


def part_headings(headings: Sequence[str]) -> list[str]:
    """The columns from year to second, where the hour and the minute each have one."""
    found = {_PART_OF.get(simplify(heading)): heading for heading in reversed(headings)}
    if not {"hour", "minute"} <= set(found):
        return []
    has_date = {"year", "month", "day"} <= set(found)
    return [found[part] for part in list(_PARTS)[0 if has_date else 3 :] if part in found]


def join_parts(headings: Sequence[str], columns: Sequence[Cells], style: TimeStyle) -> Cells:
    """The parts are told by their headings, or else by their order."""
    if len(columns) == 1:
        return columns[0]
    names = _name_parts(headings, columns)
    parts = dict(zip(names, columns, strict=True))
    if "date" in parts:
        # A spreadsheet pads a date with a time, and a time with a date.
        parts["date"] = parts["date"].map(lambda text: _MIDNIGHT.sub("", text))
    if "time" in parts:
        parts["time"] = _as_clock(
            parts["time"], replace(style, heading=headings[names.index("time")])
        )
    if "hour" in parts:
        parts["time"] = _joined(_clock, [parts[p] for p in list(_PARTS)[3:7] if p in parts])
    if "year" in parts:
        parts["date"] = _joined(_date, [parts[part] for part in ("year", "month", "day")])
    blank = Cells.filled("", len(columns[0]))
    return _joined(_moment, [parts.get(part, blank) for part in ("date", "time", "half")])


def _name_parts(headings: Sequence[str], columns: Sequence[Cells]) -> list[str]:
    if {text.casefold().replace(".", "") for text in columns[-1].texts} <= {"am", "pm", ""}:
        return [*(_name_parts(headings[:-1], columns[:-1]) if columns[2:] else ["time"]), "half"]
    named = [_PART_OF.get(simplify(heading), "date") for heading in headings]
    if named[-1] == "milli" and len(named) <= 3:
        return [*("date", "time")[3 - len(named) :], "milli"]
    dated = set(named) & {"date", "year", "month", "day"}
    is_whole = dated in (set(), {"date"}, {"year", "month", "day"})
    if is_whole and {"hour", "minute"} <= set(named) and len(set(named)) == len(named):
        return named
    if len(named) == 4 and {"year", "month", "day"} == set(named[:3]):
        return [*named[:3], "time"]
    return list(_IN_ORDER.get(len(named), _PARTS))[: len(named)]


def _as_clock(times: Cells, style: TimeStyle) -> Cells:
    """Beside a date, a number is a time of day: 0908, 9.08, or a spreadsheet's 0.38."""
    written = [text for text in times.texts[:100] if not is_missing(text)]
    if not (written and all(map(_NUMBER.fullmatch, written))):
        return times
    each = Cells(np.arange(len(times.texts)), times.texts)
    read = parse_times(each, style)
    if not style.unit and read.formats != ("spreadsheet",):
        fitting = tuple(name for name in read.rivals if name.startswith("hh"))
        if not fitting:
            return times
        read = parse_times(each, replace(style, formats=fitting))
    texts = [
        f"{show_time(value, 'time_of_day')}.{value % SECOND:06}".removesuffix(".000000")
        if is_known and 0 <= value < 86_400 * SECOND
        else text
        for text, value, is_known in zip(each.texts, read.values.tolist(), read.known, strict=True)
    ]
    return Cells(times.codes, texts)


def _joined(join: Callable[..., str], columns: list[Cells]) -> Cells:
    groups, parts = combinations(columns)
    return Cells(groups, list(starmap(join, parts)))


def _whole(text: str) -> str:
    return text.removesuffix(".0")


def _clock(*parts: str) -> str:
    if all(map(is_missing, parts)):
        return ""
    # An empty part must not pass for 00.
    hour, *rest = (_whole(part) or "?" for part in parts)
    fields = [hour, *(re.sub(r"^(?=[0-9](?![0-9]))", "0", part) for part in rest[:2])]
    return ":".join(fields) + "".join(f".{milli.zfill(3)}" for milli in rest[2:])


def _date(*parts: str) -> str:
    year, month, day = map(_whole, parts)
    return f"{f'20{year}' if len(year) == 2 else year}-{month}-{day}"


def _moment(date: str, time: str, half: str) -> str:
    if time[4:5] == "-" and time.startswith(("1899-", "1900-", "1904-")):
        time = time[11:] or "00:00"
    elif beyond := _BEYOND_A_DAY.fullmatch(time):
        time = beyond["clock"] or _clock(str(int(beyond["h"]) % 24), beyond["m"], beyond["s"])
    if len(date) == 5 and date.isdigit():  # a spreadsheet's serial number
        date = str(np.datetime64("1899-12-30") + int(date))
    return "" if len(time) < 5 and is_missing(time) else f"{date} {time} {half}".strip()
