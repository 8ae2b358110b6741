"""Reads the files of one stream, one at a time, and keeps only their times and readings."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ramgt.errors import InputError
from ramgt.intake.cells import Cells, clean, key_text, split_by
from ramgt.intake.findings import Findings, Place, quote, row_list
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.formats.source import Source, open_source
from ramgt.intake.log_record import LOG_ROLE
from ramgt.intake.pairs.account import describe_files
from ramgt.intake.pairs.other_devices import note_other_devices, note_other_methods
from ramgt.intake.pairs.readings import Readings
from ramgt.intake.pairs.selection import check_listed
from ramgt.intake.read_once import has_room, how_cells_are_read, remembered
from ramgt.intake.record import SourceFile
from ramgt.intake.streams.clocks import Timeline
from ramgt.intake.streams.log_columns import LogChooser, LogColumns
from ramgt.intake.streams.ordering import in_order
from ramgt.intake.streams.time_columns import ReadTimes, TimeColumn, read_times
from ramgt.intake.streams.tracks import read_tracks
from ramgt.intake.tables.data_rows import Table, load_table
from ramgt.study import Study
from ramgt.study.choices import is_parameter

_OF_THE_PAIRING = {"window", "take", "min_readings", "max_spread", "clock_offset", "gaps"}
"""The keys of a stream that do not change how its files are read."""


@dataclass(frozen=True)
class Recording:
    """One subject's rows of one track of a file or sheet, in order of time."""

    owner: str
    device_id: str
    place: Place
    portable: str
    rows: np.ndarray
    times: Timeline
    time_column: TimeColumn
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
        self._held: dict[str, dict[str, None]] = defaultdict(dict)
        """By key of the stream's selection: the texts that its column has in any file."""

    def by_owner(self) -> Iterator[list[Recording]]:
        """Each subject's recordings. Where a file's name gives its subject, the rest can wait."""
        names = self.study.portable_names()
        batches = defaultdict(list)
        for written in self.study.table_files(self.stream):
            file = FileName(names[written], written)
            is_named = self.stream.subject_from == "filename"
            owner = self.spell(self._id_in(file.stem, Place(written))) if is_named else ""
            batches[owner].append(file)
        self.findings.stop_if_any()
        for files in batches.values():
            owners = defaultdict(list)
            for file in files:
                for recording in self._read(file):
                    owners[self.spell(recording.owner)].append(recording)
            yield from owners.values()
        first = next(iter(batches.values()))[0]
        for name, wanted in self.chooser.required.items():
            key = f"`{'only' if name in self.stream.only else 'columns'}` {self.where}"
            place = Place(first.written, column=name)
            check_listed(wanted, list(self._held[name]), key, place, self.findings)
        self.findings.stop_if_any()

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
        source = open_source("log", files, self.stream, self.chooser.search, self.findings)
        for headed in source.sheets:
            sheet = Source(source.name, self.stream, [headed])
            columns = self.chooser.choose(sheet)
            only = {columns.selecting[key]: values for key, values in self.chooser.only.items()}
            table = load_table(
                0, sheet, columns.layout, self.study.settings, self.findings, is_log=True, only=only
            )
            devices = [h for name, h in columns.readings.items() if name in self.chooser.devices]
            used = [column.heading for column in columns.layout.columns()]
            note_other_devices(headed, devices, used, self.study.measurand, self.findings)
            for key, heading in columns.selecting.items():
                self._held[key] |= dict.fromkeys(table.parts[0].held[heading])
            # `only` may pick one of several like parameters, which another stream may read.
            streams = self.study.settings.streams
            picked = [value for one in streams for values in one.only.values() for value in values]
            for heading, values in only.items():
                read = set(map(key_text, [*values, *picked]))
                unread = [n for n in table.parts[0].held[heading] if key_text(n) not in read]
                devices = self.chooser.devices if heading == columns.method else list(values)
                if heading == columns.method or is_parameter(heading):
                    measurand = self.study.measurand
                    note_other_methods(unread, devices, measurand, file.portable, self.findings)
            if only and not len(table):
                table.assume("nothing_selected", f"no row is among those selected {self.where}.")
            recordings = list(self._recordings(table, columns)) if len(table) else []
            self.findings.stop_if_any()
            self.files += describe_files(table, LOG_ROLE)
            yield from recordings

    def _recordings(self, table: Table, columns: LogColumns) -> Iterator[Recording]:
        sheet = table.parts[0].sheet
        tracks = read_tracks(table, columns, self.chooser, self.study.settings)
        markers = table.cells[columns.marker] if columns.marker else None
        is_needed = ~markers.blank if markers else np.zeros(len(table), bool)
        for track in tracks:
            is_needed |= track.has_reading
        times = self._times(table, columns.time, is_needed)
        if columns.subject:
            owners = table.cells[columns.subject]
            self._require(table, columns.subject, is_needed & owners.blank, "subject id")
        else:
            owners = Cells.filled(self._id_of(table), len(table))
        if columns.device_id:
            lacking = is_needed & table.cells[columns.device_id].blank
            self._require(table, columns.device_id, lacking, "device id")
        for track in tracks:
            rows = np.flatnonzero(track.rows & times.known & ~owners.blank)
            groups = split_by(owners.codes, rows)
            for own, line in in_order(track, groups, times, columns, self.chooser):
                readings = track.readings
                yield Recording(
                    owner=owners[own[0]],
                    device_id=track.device_id,
                    place=sheet.place(),
                    portable=sheet.recorded_label,
                    rows=table.row[own],
                    times=line,
                    time_column=times.column,
                    values={name: one.values[own] for name, one in readings.items()},
                    markers=markers.select(own) if markers else None,
                    faulty={
                        name: (one, own) for name, one in readings.items() if one.faults[own].any()
                    },
                )

    def _id_of(self, table: Table) -> str:
        sheet = table.parts[0].sheet
        if self.stream.subject_from == "filename":
            return self._id_in(sheet.file.stem, sheet.place())
        if sheet.name is None:
            cure = f"Correct `subject_from` {self.where}."
            raise InputError(sheet.place().problem("the file has no sheets.", cure))
        return self._id_in(sheet.name, sheet.place())

    def _times(self, table: Table, headings: list[str], is_needed: np.ndarray) -> ReadTimes:
        times = read_times(
            headings,
            [table.cells[heading] for heading in headings],
            table.parts[0].sheet,
            is_needed,
            lambda row: table.place(row, headings[-1]),
            self.stream,
            self.where,
            self.findings,
        )
        self._require(table, headings[-1], is_needed & times.is_empty, "time")
        if not times.known.all():
            table.note(f"With no time and no reading: {row_list(table.row[~times.known])}.")
        return times

    def _require(self, table: Table, heading: str, lacking: np.ndarray, what: str) -> None:
        cure = f"Write it, or set `fill_down: true` {self.where} if it is the one above."
        self.findings.problems_at(
            lacking, lambda row: table.place(row, heading).problem(f"there is no {what}.", cure)
        )


def read_logs(
    study: Study,
    index: int,
    start: Callable[[Findings], LogReader],
    sought: Hashable,
    findings: Findings,
) -> tuple[LogReader, Iterable[list[Recording]]]:
    """A stream's reader, and each subject's recordings. Another window needs no new reading."""
    stream = study.settings.streams[index]
    if not has_room(study.folder / name for name in study.table_files(stream)):
        return (reader := start(findings)), reader.by_owner()

    def read(findings: Findings) -> tuple[LogReader, list[list[Recording]]]:
        return (reader := start(findings)), list(reader.by_owner())

    how = stream.model_dump_json(exclude=_OF_THE_PAIRING), how_cells_are_read(study.settings)
    return remembered((study.folder, index, how, sought), findings, read)
