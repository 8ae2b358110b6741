"""Finds a table's time columns, and tells an instrument's log from other tables."""

import re
from itertools import islice

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.cells.names import simplify
from ramgt.intake.cells.numerals import is_missing
from ramgt.intake.cells.time_numbers import is_time_heading
from ramgt.intake.cells.time_parts import join_parts, part_headings
from ramgt.intake.cells.time_shapes import NumberShape, TimeShape, analyse_shape
from ramgt.intake.cells.times import SECOND, TimeFault, TimeStyle, parse_times
from ramgt.intake.formats.source import Source

_TIME_NAME = re.compile(
    r"time(?!point|zone|s?$)|^(?:.*time|t|ts|sec|secs|seconds|clock|drawn|zeit|heure|hora)$"
    r"|elapsed|epoch|^seconds"
)
_COUNTS_TIME = re.compile(
    r"(?:time|t|zeit|temps|tiempo)\W*[_(\[ ].*|minutes?|hours?|.*offset", re.IGNORECASE
)
_DATE_NAME = re.compile(r"^(?!.*(?:birth|geburt)).*(?:date|datum|fecha)")
_CELLS_EXAMINED = 20
_FEWEST_LOG_ROWS = 20
_LONGEST_LOG_STEP = 15 * SECOND


def time_headings(source: Source) -> list[str]:
    """The columns that could be the time: they hold clock times, or numbers under a time's name.

    Of a time that has a column for each part, it is the last part's.
    """
    shapes = {name: _usual_shape(source, name) for name in _names(source)}
    clocks = [
        name for name, shape in shapes.items() if isinstance(shape, TimeShape) and shape.clock
    ]
    parts = part_headings(source.headings)
    if parts and not clocks:
        return parts[-1:]
    found = [
        name
        for name, shape in shapes.items()
        if name in clocks or (isinstance(shape, NumberShape) and _TIME_NAME.search(simplify(name)))
    ]
    found = found or [name for name in source.headings if _TIME_NAME.search(simplify(name))]
    return found or list(filter(_COUNTS_TIME.fullmatch, source.headings))


def with_date(source: Source, time: str) -> list[str]:
    """All the columns that make up the time: its other parts, and its date if it has none."""
    shape, parts = _usual_shape(source, time), part_headings(source.headings)
    if time not in parts and not isinstance(shape, TimeShape):
        return [time]
    halves = [name for name in source.headings if simplify(name) in ("ampm", "meridiem")]
    if isinstance(shape, TimeShape) and shape.date:
        return [time, *halves[:1]]
    dates = [
        name
        for name in source.headings
        if name != time and _DATE_NAME.match(simplify(name))
        if isinstance(other := _usual_shape(source, name), TimeShape) and other.date
    ]
    own = parts if time in parts else [time, *halves[:1]]
    return [*dates, *own] if len(dates) == 1 and len(own) < 5 else own


def is_log(source: Source) -> bool:
    """Whether the table starts like a log: with many times that rise in short steps."""
    for name in time_headings(source):
        names = with_date(source, name)
        samples = [source.sheets[0].sample(one) for one in names]
        size = min(map(len, samples))
        columns = [Cells.merging(np.arange(size), texts[:size]) for texts in samples]
        style = TimeStyle(heading="" if names[1:] else name, omits_midnight=True)
        times = parse_times(join_parts(names, columns, style), style)
        values = times.values[times.known | (times.faults == TimeFault.DATE_ORDER)]
        if len(values) >= _FEWEST_LOG_ROWS and values.min() < values.max():
            steps = np.abs(np.diff(values))
            if np.quantile(steps, 0.9) <= _LONGEST_LOG_STEP:
                return True
    return False


def _names(source: Source) -> list[str]:
    """The headings; loggers often leave the first column, which holds the time, without one."""
    is_headed = source.sheets[0].headings[0]
    return source.headings if is_headed else ["column A", *source.headings]


def _usual_shape(source: Source, name: str) -> NumberShape | TimeShape | None:
    """The commonest shape among the column's first cells."""
    written = (text for one in source.sheets for text in one.cells(name) if not is_missing(text))
    texts = islice(written, _CELLS_EXAMINED)
    shapes = [re.sub("[0-9]", "9", text[:80]) for text in texts]
    is_time = is_time_heading(name)
    return analyse_shape(max(shapes, key=shapes.count), is_time) if shapes else None
