"""Gives every sample its reading from one stream, with the rows that it came from."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ramgt.errors import InputError, Problem
from ramgt.intake import record
from ramgt.intake.cells.ids import id_key
from ramgt.intake.cells.times import SECOND
from ramgt.intake.findings import Findings, Place, quote, some_quoted
from ramgt.intake.log_record import StreamRule, Trace
from ramgt.intake.pairs.matching import check_numbers, explain_spellings, say_matched
from ramgt.intake.streams.alignment import Aligner, Log
from ramgt.intake.streams.draws import Draws
from ramgt.intake.streams.log_columns import LogChooser
from ramgt.intake.streams.logs import LogReader, Recording, read_logs
from ramgt.intake.streams.time_doubts import TimeDoubts
from ramgt.intake.streams.traces import Sitting, reduce_trace
from ramgt.intake.streams.windows import Windows, microseconds, overlapping, take_windows
from ramgt.study import Study

# Close together near the window, where a device's delay lies; then on to five minutes.
_LATER = [*range(5, 60, 5), *range(60, 180, 10), *range(180, 301, 20)]
SHIFTS = [*(-shift for shift in reversed(_LATER)), 0, *_LATER]


@dataclass
class Taken:
    """One column of a stream. The arrays and lists are by sample."""

    heading: str
    device_id: str
    values: np.ndarray
    fates: np.ndarray
    """Why the sample is left out, or ""."""
    files: list[str]
    rows: list[str]
    shifted: np.ndarray
    """A column for each of SHIFTS."""
    problems: dict[int, Problem] = field(default_factory=dict)
    """By sample: the first cell in its window that is neither a reading nor missing."""
    traces: dict[int, Trace] = field(default_factory=dict)
    """By the first sample of the sitting."""


class StreamPairing:
    """Reads the stream with this index when it is made."""

    def __init__(
        self,
        study: Study,
        index: int,
        draws: Draws,
        sittings: dict[str, list[Sitting]],
        findings: Findings,
        *,
        seeks_reference: bool,
        further: Sequence[str] = (),
    ) -> None:
        self.settings, self.stream = study.settings, study.settings.streams[index]
        self.draws, self.sittings, self.findings = draws, sittings, findings
        self.where = f"in streams[{index + 1}]"
        self.columns: dict[tuple[str, str], Taken] = {}
        """By heading and device id."""
        self.uncovered: list[tuple[np.ndarray, Problem]] = []
        """The samples of each log that covers none of them."""
        self.overlaps, self.in_gaps = np.zeros((2, len(draws)), bool)
        self.without_samples: dict[str, str] = {}
        self.without_log = dict.fromkeys(draws.by_owner)
        self.repeated_markers: list[str] = []
        self.copies: list[str] = []
        """Each names two subjects' recordings that are the same."""
        self._recordings: dict[bytes, tuple[str, str]] = {}
        self.has_seconds = False
        self._steps: list[float] = []
        self._spell = id_key(self.settings.similar_ids)

        def start(findings: Findings) -> LogReader:
            chooser = LogChooser(
                self.stream, self.where, further, findings, seeks_reference=seeks_reference
            )
            return LogReader(study, chooser, self._spell)

        reader, owners = read_logs(study, index, start, (*further, seeks_reference), findings)
        self.chooser = reader.chooser
        self._pair(owners)
        self.files = reader.files

    @property
    def devices(self) -> list[Taken]:
        names = self.chooser.devices
        ids = dict.fromkeys(device_id for name, device_id in self.columns if name in names)
        return [self._column(name, device_id) for device_id in ids or [""] for name in names]

    @property
    def reference(self) -> Taken | None:
        return self._column(self.chooser.reference, "") if self.chooser.reference else None

    @property
    def further(self) -> list[Taken]:
        return [taken for taken in self.columns.values() if taken.heading in self.chooser.further]

    @property
    def seconds_between_rows(self) -> float | None:
        return float(f"{np.median(self._steps):.2g}") if self._steps else None

    def rule(self, name: str) -> StreamRule:
        stream = self.stream
        offsets = stream.clock_offset
        return StreamRule(
            name=name,
            marker=stream.columns.marker,
            window=stream.window,
            take=stream.take,
            min_readings=stream.min_readings,
            max_spread=stream.max_spread,
            clock_offset=0 if isinstance(offsets, dict) else offsets,
            subject_offsets=offsets if isinstance(offsets, dict) else {},
            backward_times=stream.backward_times,
            gaps_are_silence=stream.gaps == "no_reading",
            files=len({file.name for file in self.files}),
            rows=sum(file.rows_read for file in self.files),
            seconds_between_rows=self.seconds_between_rows,
            only=self.chooser.required,
        )

    def _pair(self, by_owner: Iterable[list[Recording]]) -> None:
        aligner = Aligner(self.stream, self.where, self.draws, self.settings)
        doubts = TimeDoubts(aligner, self.findings)
        owners = {self._spell(owner): owner for owner in self.draws.by_owner}
        ids: dict[str, Place] = {}
        for recordings in by_owner:
            ids |= {one.owner: one.place for one in recordings}
            owner = owners.get(self._spell(recordings[0].owner))
            if owner is None:
                self.without_samples[recordings[0].owner] = recordings[0].portable
                continue
            del self.without_log[owner]
            tracks = defaultdict(list)
            for one in recordings:
                tracks[one.device_id, *one.values].append(one)
            logs = [aligner.align(own, self.draws.by_owner[owner]) for own in tracks.values()]
            if all(log.mismatch for log in logs):
                self.uncovered.append((self.draws.by_owner[owner], self._uncovered(logs[0])))
            self._note_copies(recordings)
            for log in logs:
                doubts.add(log)
                self._take(log, owner)
        self._check_ids(ids)
        doubts.report()
        for further in self.further:
            for taken in self.columns.values():
                if taken.device_id == further.device_id:
                    taken.problems = further.problems | taken.problems

    def _uncovered(self, log: Log) -> Problem:
        clock = f", and set `clock_offset` {self.where} if its clock was off"
        cure = (
            f"Check that it is the right log{'' if self.stream.columns.marker else clock}. If the "
            f"samples were not recorded, set `uncovered: lost` {self.where}, or exclude them."
        )
        return log.recordings[0].place.problem(log.mismatch or "", cure)

    def _check_ids(self, ids: dict[str, Place]) -> None:
        """`ids` are the logs', each with its file."""
        ours, main = list(self.draws.by_owner), self.draws.table.whole()
        if self.settings.similar_ids == "by_number":
            check_numbers(ours, lambda _: main, self.findings)
            check_numbers(list(ids), ids.__getitem__, self.findings)
            first = {self._spell(owner): owner for owner in ours}
            pairs = [(own, first.get(self._spell(own), own)) for own in ids]
            say_matched(pairs, f"the logs {self.where}", self.findings)
        elif self.without_log and self.without_samples and self.settings.similar_ids != "different":
            place = ids[next(iter(self.without_samples))]
            explain_spellings(ours, list(ids), f"the logs {self.where}", place, self.findings)
        if not ids:
            cause = f"no log {self.where} has a row with a time and a reading."
            raise InputError(main.problem(cause, "Check those files, and the stream's `columns`."))
        if len(self.without_log) == len(ours):
            raise InputError(
                f"No log {self.where} belongs to a subject of `data`. The logs are of "
                f"{some_quoted(list(ids), 4)}, and the samples of "
                f"{some_quoted(ours, 4) or 'nobody'}. Set `subject_from` there; "
                "`subject_pattern` picks the id out of a file's name, as in 'P\\d+'."
            )

    def _note_copies(self, recordings: list[Recording]) -> None:
        for one in recordings:
            if digest := one.digest():
                label = f"{quote(one.owner)} in {one.portable}"
                owner, first = self._recordings.setdefault(digest, (one.owner, label))
                if self._spell(owner) != self._spell(one.owner):
                    self.copies.append(f"{first} = {label}")

    def _column(self, name: str, device_id: str) -> Taken:
        if (name, device_id) not in self.columns:
            draws, size = self.draws, len(self.draws)
            has_place = draws.has_time | bool(self.stream.columns.marker)
            fates = np.where(has_place, record.NO_LOG, record.NO_TIME).astype(object)
            shifts = 0 if name in self.chooser.further else len(SHIFTS)
            empty = np.full((size, shifts), np.nan)
            self.columns[name, device_id] = Taken(
                name, device_id, np.full(size, np.nan), fates, [""] * size, [""] * size, empty
            )
        return self.columns[name, device_id]

    def _take(self, log: Log, owner: str) -> None:
        stream = self.stream
        if len(log.times) > 1:
            step, span = np.median(np.diff(log.times)), log.times[-1] - log.times[0]
            self._steps.append(float(step or span / (len(log.times) - 1)) / SECOND)
        self.has_seconds |= bool((np.diff(log.times) % (60 * SECOND)).any())
        self.overlaps[log.samples] = overlapping(log.centres, stream)
        self.repeated_markers += [f"{quote(m)} of {quote(owner)}" for m in log.repeated_markers]
        centre_of = dict(zip(log.samples.tolist(), log.centres.tolist(), strict=True))
        reach = microseconds(max(map(abs, stream.window)))
        for name in log.recordings[0].values:
            column, values = self._column(name, log.recordings[0].device_id), log.values(name)
            is_further = name in self.chooser.further
            rule = stream.model_copy(update={"max_spread": None})
            windows = take_windows(log.times, values, log.centres, rule if is_further else stream)
            column.values[log.samples] = windows.values
            self._note_faults(column, log, windows)
            if is_further:
                continue
            if stream.columns.marker:
                column.fates[self.draws.by_owner[owner]] = record.NO_MARKER
            column.fates[log.samples] = self._fates(log, windows)
            self._note_rows(column, log, windows, values)
            moved = np.add.outer(log.centres, np.array(SHIFTS) * SECOND)
            shifted = take_windows(log.times, values, moved.ravel(), rule).values
            column.shifted[log.samples] = shifted.reshape(moved.shape)
            for sitting in self.sittings[owner]:
                centres = [centre_of.get(sample) for sample in sitting.samples.tolist()]
                if trace := reduce_trace(log.times, values, centres, reach):
                    column.traces[int(sitting.samples[0])] = trace

    def _fates(self, log: Log, windows: Windows) -> np.ndarray:
        """Rows without readings are the device's silence; a lack of rows is the recorder's."""
        fewest = self.stream.min_readings
        low, high = (log.centres + microseconds(end) for end in self.stream.window)
        is_inside = np.any([(low >= first) & (high <= last) for first, last in log.spans], axis=0)
        lacks_rows = windows.rows < fewest
        if self.stream.gaps == "no_reading":
            # Such a log also ends early, or starts late, when the device cannot read.
            lacks_rows &= log.mismatch is not None
        self.in_gaps[log.samples] |= lacks_rows & is_inside
        applies = {
            record.NO_LOG: lacks_rows & (windows.rows == 0),
            record.MISSING_DEVICE: windows.readings == 0,
            record.TOO_FEW_ROWS: lacks_rows,
            record.TOO_FEW_READINGS: windows.readings < fewest,
            record.UNSTABLE_WINDOW: windows.is_unstable,
        }
        return np.select(list(applies.values()), list(applies), "")

    def _note_faults(self, column: Taken, log: Log, windows: Windows) -> None:
        if not any(column.heading in one.faulty for one in log.recordings):
            return
        for sample, first, size in zip(
            log.samples.tolist(), windows.first, windows.rows, strict=True
        ):
            for recording, own in log.locate(np.arange(first, first + size)):
                if column.heading in recording.faulty:
                    readings, rows = recording.faulty[column.heading]
                    for row in rows[own][readings.faults[rows[own]] > 0][:1].tolist():
                        column.problems.setdefault(sample, readings.problem(row))

    def _note_rows(self, column: Taken, log: Log, windows: Windows, values: np.ndarray) -> None:
        """The rows that gave each reading; for a sample without one, all rows of its window."""
        for at, sample in enumerate(log.samples.tolist()):
            used = np.arange(windows.first[at], windows.first[at] + windows.rows[at])
            if windows.nearest[at] >= 0:
                used = windows.nearest[at : at + 1]
            elif not np.isnan(windows.values[at]):
                used = used[~np.isnan(values[used])]
            pieces = log.locate(used)
            column.files[sample] = "; ".join(recording.portable for recording, _ in pieces)
            column.rows[sample] = "; ".join(_spans(one.rows[own].tolist()) for one, own in pieces)


def _spans(rows: list[int]) -> str:
    """`3 to 7 + 9`. A spreadsheet would take 3-7 for a date."""
    runs = defaultdict(list)
    for at, row in enumerate(sorted(rows)):
        runs[row - at].append(row)
    return " + ".join(f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs.values())
