"""Splits a log into tracks: the rows of one sensor and, in long form, of one parameter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ramgt.errors import Problem
from ramgt.intake import limits
from ramgt.intake.cells import Cells, key_text
from ramgt.intake.pairs.pulse import pulse_problem, pulse_values
from ramgt.intake.pairs.readings import Readings, read_readings
from ramgt.intake.streams.log_columns import LogChooser, LogColumns
from ramgt.intake.tables.data_rows import Table
from ramgt.study import StudyFile


@dataclass(frozen=True)
class Track:
    table: Table
    rows: np.ndarray
    """A mask."""
    device_id: str
    readings: dict[str, Readings]
    """By the stream's name for each. They hold the rows of the other tracks too."""

    @cached_property
    def has_reading(self) -> np.ndarray:
        has_any = np.any([~np.isnan(one.values) for one in self.readings.values()], axis=0)
        return np.asarray(self.rows & has_any)


def read_tracks(
    table: Table, columns: LogColumns, chooser: LogChooser, settings: StudyFile
) -> list[Track]:
    masks, methods = {}, None
    if columns.method:
        keys = table.cells[columns.method].map(key_text)
        masks = {name: keys.equals(key_text(name)) for name in columns.readings | columns.further}
        methods = np.select([masks[n] for n in columns.readings], range(len(columns.readings)), -1)
    readings = {
        name: read_readings(table, heading, settings, chooser.findings, methods=methods)
        for name, heading in columns.readings.items()
    }
    readings |= {
        name: _PulseRates.read(table, heading, settings)
        for name, heading in columns.further.items()
    }
    parameters = [(mask, {name: readings[name]}) for name, mask in masks.items()]
    ids = Cells.filled("", len(table))
    if columns.device_id:
        ids = table.cells[columns.device_id].map(chooser.device_name)
    names, cure = ids.distinct() or [""], f"Check `device_id` {chooser.where}."
    where = table.parts[0].sheet.label
    limits.refuse_beyond(limits.MAX_COMPARISONS, len(names), "devices", where, cure)
    return [
        Track(table, rows, name, own)
        for name in names
        for mask, own in parameters or [(np.ones(len(table), bool), readings)]
        if (rows := mask & ids.equals(name)).any()
    ]


class _PulseRates(Readings):
    @staticmethod
    def read(table: Table, heading: str, settings: StudyFile) -> Readings:
        values, is_faulty = pulse_values(table.cells[heading], settings, table.settings.decimal)
        return _PulseRates(table, heading, values, is_faulty)

    def problem(self, row: int) -> Problem:
        return pulse_problem(
            self.table.place(row, self.heading), self.table.cells[self.heading][row]
        )
