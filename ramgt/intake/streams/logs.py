"""Reads the files of one stream, one at a time, and keeps only their times and readings."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np

from ramgt.errors import InputError, Problem
from ramgt.intake.cells import Cells, clean
from ramgt.intake.cells.times import TimeStyle, show_time
from ramgt.intake.findings import Place, counted, quote, row_list
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.formats.source import Source, open_source
from ramgt.intake.log_record import LOG_ROLE
from ramgt.intake.pairs.account import describe_files
from ramgt.intake.pairs.pulse import pulse_problem, pulse_values
from ramgt.intake.pairs.readings import Readings, read_readings
from ramgt.intake.record import SourceFile
from ramgt.intake.streams.clocks import (
    Timeline,
    log_past_midnight,
    read_times,
    repeated_times,
    timeline,
)
from ramgt.intake.streams.log_columns import LogChooser, LogColumns
from ramgt.intake.tables.data_rows import Table, load_table
from ramgt.study import Study, StudyFile


@dataclass(frozen=True)
class Recording:
    """One subject's rows of one file or sheet, in order of time."""

    owner: str
    place: Place
    portable: str
    rows: np.ndarray
    times: Timeline
    values: dict[str, np.ndarray]
    """By heading; NaN where there is no reading."""
    markers: Cells | None
    faulty: dict[str, tuple[Readings, np.ndarray]] = field(default_factory=dict)
    """For a column with cells that are no reading: the column, and these rows' places in it."""

    def digest(self) -> bytes | None:
        """Of the times and readings. None where the readings never vary, and so tell nothing."""
        known = (values[~np.isnan(values)] for values in self.values.values())
        if not any((values != values[:1]).any() for values in known):
            return None
        columns = [self.times.values, *self.values.values()]
        return hashlib.sha256(b"".join(column.tobytes() for column in columns)).digest()


class LogReader:
    """`spell` gives the ids that are one subject's the same spelling."""

    def __init__(self, study: Study, chooser: LogChooser, spell: Callable[[str], str]) -> None:
        self.study, self.chooser, self.spell = study, chooser, spell
        self.stream, self.where, self.findings = chooser.stream, chooser.where, chooser.findings
        self.files: list[SourceFile] = []

    def by_owner(self) -> Iterator[list[Recording]]:
        """Each subject's recordings. Where a file's name gives its subject, the rest can wait."""
        names = self.study.portable_names()
        batches = defaultdict(list)
        for written in self.study.table_files(self.stream):
            file = FileName(names[written], written)
            is_named = self.stream.subject_from == "filename"
            stem = PurePosixPath(file.portable).stem
            batches[self.spell(self._id_in(stem, Place(written))) if is_named else ""].append(file)
        self.findings.stop_if_any()
        for files in batches.values():
            owners = defaultdict(list)
            for file in files:
                for recording in self._read(file):
                    owners[self.spell(recording.owner)].append(recording)
            yield from owners.values()

    def _id_in(self, name: str, place: Place) -> str:
        pattern = self.stream.subject_pattern
        if not pattern:
            return clean(name)
        if found := re.search(pattern, name):
            return "/".join(clean(part or "") for part in found.groups() or [found[0]])
        self.findings.problem(
            place.problem(
                f"`subject_pattern` finds no id in the name {quote(name)}.",
                f"Correct the pattern {self.where}, or leave this log out of its `data`.",
            )
        )
        return name

    def _read(self, file: FileName) -> Iterator[Recording]:
        files = {file: self.study.folder / file.written}
        source = open_source("log", files, self.stream, self.chooser.wish, self.findings)
        for headed in source.sheets:
            sheet = Source(source.name, self.stream, [headed])
            columns = self.chooser.choose(sheet)
            table = load_table(
                0, sheet, columns.layout, self.study.settings, self.findings, is_log=True
            )
            recordings = list(self._recordings(table, columns)) if len(table) else []
            self.findings.stop_if_any()
            self.files += describe_files(table, LOG_ROLE)
            yield from recordings

    def _recordings(self, table: Table, columns: LogColumns) -> Iterator[Recording]:
        sheet, settings = table.parts[0].sheet, self.study.settings
        readings = {
            name: read_readings(table, heading, settings, self.findings)
            for name, heading in columns.readings.items()
        }
        readings |= {
            name: _PulseRates.read(table, heading, settings)
            for name, heading in columns.further.items()
        }
        has_reading = np.any([~np.isnan(one.values) for one in readings.values()], axis=0)
        markers = table.cells[columns.marker] if columns.marker else None
        is_needed = has_reading | ~markers.blank if markers else has_reading
        line, has_time = self._times(table, columns.time, is_needed)
        if columns.subject:
            owners = table.cells[columns.subject]
            self._require(table, columns.subject, is_needed & owners.blank, "subject id")
        else:
            owners = Cells.filled(self._id_of(table), len(table))
        rows = np.flatnonzero(has_time & ~owners.blank)
        rows = rows[np.argsort(owners.codes[rows], kind="stable")]
        for own in np.split(rows, np.flatnonzero(np.diff(owners.codes[rows])) + 1):
            own, times = self._in_order(table, columns.time[-1], own, line.take(own))
            if not len(own):
                continue
            yield Recording(
                owner=owners[own[0]],
                place=sheet.place(),
                portable=sheet.recorded_label,
                rows=table.row[own],
                times=times,
                values={name: one.values[own] for name, one in readings.items()},
                markers=markers.select(own) if markers else None,
                faulty={
                    name: (one, own) for name, one in readings.items() if one.faults[own].any()
                },
            )

    def _id_of(self, table: Table) -> str:
        sheet = table.parts[0].sheet
        if self.stream.subject_from == "filename":
            return self._id_in(PurePosixPath(sheet.file.portable).stem, sheet.place())
        if sheet.name is None:
            cure = f"Correct `subject_from` {self.where}."
            raise InputError(sheet.place().problem("the file has no sheets.", cure))
        return self._id_in(sheet.name, sheet.place())

    def _times(
        self, table: Table, headings: Sequence[str], is_needed: np.ndarray
    ) -> tuple[Timeline, np.ndarray]:
        sheet = table.parts[0].sheet
        style = TimeStyle(self.stream.time_format, headings[-1], sheet.delimiter is None)
        times, _ = read_times(
            [table.cells[heading] for heading in headings],
            style,
            is_needed,
            lambda row: table.place(row, headings[-1]),
            self.where,
            self.findings,
        )
        self._require(table, headings[-1], is_needed & ~times.known & (times.faults == 0), "time")
        if times.known.any() and times.clock == "elapsed" and not self.stream.time_format:
            table.note(f"The numbers in column {quote(headings[-1])} were taken as seconds.")
        if not times.known.all():
            table.note(f"With no time and no reading: {row_list(table.row[~times.known])}.")
        return timeline(times), times.known

    def _require(self, table: Table, heading: str, lacking: np.ndarray, what: str) -> None:
        cure = f"Write it, or set `fill_down: true` {self.where} if it is the one above."
        self.findings.problems_at(
            lacking, lambda row: table.place(row, heading).problem(f"there is no {what}.", cure)
        )

    def _in_order(
        self, table: Table, heading: str, rows: np.ndarray, line: Timeline
    ) -> tuple[np.ndarray, Timeline]:
        rule = self.stream.backward_times
        line = log_past_midnight(line, either_way=rule == "sort")
        backwards = np.flatnonzero(np.diff(line.values) < 0)
        if not len(backwards):
            return rows, line
        if rule == "sort":
            kept = np.argsort(line.values, kind="stable")
            table.note("The rows were put in order of time.")
        else:
            kept = np.flatnonzero(~repeated_times(line.values))
            dropped = counted(len(rows) - len(kept), "row")
            table.note(f"{dropped} with times that the clock passed twice went unused.")
        if rule is None:
            at = int(backwards[0])
            before, after = (show_time(int(t), line.clock) for t in line.values[at : at + 2])
            self.findings.problem(
                table.place(rows[at + 1], heading).problem(
                    f"the clock runs backwards, from {before} to {after}.",
                    f"Set `backward_times` {self.where}: to `sort` if the times are right and "
                    "the rows out of order, or to `drop` if the clock was set back.",
                    value=table.cells[heading][rows[at + 1]],
                )
            )
        return rows[kept], line.take(kept)


class _PulseRates(Readings):
    @staticmethod
    def read(table: Table, heading: str, settings: StudyFile) -> Readings:
        values, is_faulty = pulse_values(table.cells[heading], settings, table.settings.decimal)
        return _PulseRates(table, heading, values, is_faulty)

    def problem(self, row: int) -> Problem:
        return pulse_problem(
            self.table.place(row, self.heading), self.table.cells[self.heading][row]
        )
