"""Finds a table's time columns, and tells an instrument's log from other tables."""

import re

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.cells.names import column_letters, simplify
from ramgt.intake.cells.numerals import is_missing
from ramgt.intake.cells.time_shapes import NumberShape, TimeShape, analyse_shape
from ramgt.intake.cells.times import SECOND, TimeFault, TimeStyle, parse_times
from ramgt.intake.formats.source import Source

_TIME_NAME = re.compile(
    r"time(?!point|zone|s?$)|^(?:.*time|t|ts|sec|secs|seconds|clock|drawn|zeit|heure|hora)$"
    r"|elapsed|epoch|^seconds"
)
_DATE_NAME = re.compile(r"^(?!.*(?:birth|geburt)).*(?:date|datum|fecha)")
_CELLS_EXAMINED = 20
_FEWEST_LOG_ROWS = 20
_LONGEST_LOG_STEP = 15 * SECOND


def time_headings(source: Source) -> list[str]:
    """The columns that could be the time: they hold clock times, or numbers under a time's name."""
    found = []
    for name in _names(source):
        shape = _usual_shape(source, name)
        is_clock = isinstance(shape, TimeShape) and bool(shape.clock)
        if is_clock or (isinstance(shape, NumberShape) and _TIME_NAME.search(simplify(name))):
            found.append(name)
    return found or [name for name in source.headings if _TIME_NAME.search(simplify(name))]


def with_date(source: Source, time: str) -> list[str]:
    """[date, time] where the times have no date and one other column has; else [time]."""
    shape = _usual_shape(source, time)
    if not isinstance(shape, TimeShape) or shape.date:
        return [time]
    dates = [
        name
        for name in source.headings
        if name != time and _DATE_NAME.match(simplify(name))
        if isinstance(other := _usual_shape(source, name), TimeShape) and other.date
    ]
    return [*dates, time] if len(dates) == 1 else [time]


def is_log(source: Source) -> bool:
    """Whether the table starts like a log: with many times that rise in short steps."""
    for name in time_headings(source):
        texts = source.sheets[0].sample(name)
        cells = Cells.merging(np.arange(len(texts)), texts)
        times = parse_times(cells, TimeStyle(heading=name, omits_midnight=True))
        values = times.values[times.known | (times.faults == TimeFault.DATE_ORDER)]
        if len(values) >= _FEWEST_LOG_ROWS and values.min() < values.max():
            steps = np.abs(np.diff(values))
            if np.quantile(steps, 0.9) <= _LONGEST_LOG_STEP:
                return True
    return False


def _names(source: Source) -> list[str]:
    """The headings; loggers often leave the first column, which holds the time, without one."""
    is_unheaded = not source.sheets[0].headings[0]
    return [f"column {column_letters(0)}"] * is_unheaded + source.headings


def _usual_shape(source: Source, name: str) -> NumberShape | TimeShape | None:
    """The commonest shape among the column's first cells."""
    texts = [text for text in source.sample(name) if not is_missing(text)][:_CELLS_EXAMINED]
    shapes = [re.sub("[0-9]", "9", text[:80]) for text in texts]
    return analyse_shape(max(shapes, key=shapes.count)) if shapes else None
