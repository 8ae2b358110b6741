"""Joins one owner's recordings into one log, and finds each sample's place in it."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ramgt.errors import InputError, Problem
from ramgt.intake.cells import Cells, key_text
from ramgt.intake.cells.times import DAY, SECOND
from ramgt.intake.findings import quote, some, some_quoted
from ramgt.intake.streams.clocks import (
    Timeline,
    covered,
    for_owner,
    from_start,
    in_utc,
    log_by_samples,
    samples_by_log,
    samples_past_midnight,
    turns_that_fit,
)
from ramgt.intake.streams.draws import Draws
from ramgt.intake.streams.logs import Recording
from ramgt.intake.streams.time_columns import AT_THE_TOP
from ramgt.intake.streams.windows import microseconds
from ramgt.study.data_settings import DataSettings
from ramgt.study.stream_settings import Stream

_PAUSE_BETWEEN_FILES = 600 * SECOND
_CLOCKS = {"dated": "dates and times", "time_of_day": "times of day", "elapsed": "elapsed times"}


@dataclass(frozen=True)
class Log:
    """The rows of the recordings, one after another, with the samples on the same clock."""

    recordings: list[Recording]
    times: np.ndarray
    samples: np.ndarray
    """Those that have a place: a time, or a marker that the log holds."""
    centres: np.ndarray
    """The time from which each of their windows counts."""
    mismatch: str | None
    """Says so, if the log covers none of the samples."""
    repeated_markers: tuple[str, ...] = ()

    @property
    def spans(self) -> list[tuple[int, int]]:
        """The first and the last time of each recording."""
        ends = np.cumsum([0, *(len(one.rows) for one in self.recordings)]).tolist()
        return [(self.times[start], self.times[end - 1]) for start, end in pairwise(ends)]

    def values(self, name: str) -> np.ndarray:
        return np.concatenate([one.values[name] for one in self.recordings])

    def locate(self, positions: np.ndarray) -> list[tuple[Recording, np.ndarray]]:
        """The recordings that hold these rows, each with their positions in it."""
        found, start = [], 0
        for one in self.recordings:
            own = positions[(positions >= start) & (positions < start + len(one.rows))]
            found += [(one, own - start)] if len(own) else []
            start += len(one.rows)
        return found


@dataclass(frozen=True)
class Aligner:
    stream: Stream
    where: str
    draws: Draws
    settings: DataSettings

    def align(self, recordings: list[Recording], samples: np.ndarray) -> Log:
        """Raises InputError where the two clocks cannot be compared without a guess."""
        if self.stream.columns.marker:
            return self._by_marker(recordings, samples)
        timed = samples[self.draws.has_time[samples]]
        if len(timed):
            return self._by_clock(recordings, timed)
        return Log(recordings[:1], recordings[0].times.values, timed, timed, None)

    @property
    def _window(self) -> tuple[int, int]:
        low, high = self.stream.window
        return microseconds(low), microseconds(high)

    def _by_clock(self, recordings: list[Recording], samples: np.ndarray) -> Log:
        assert self.draws.times is not None
        written = [one.times for one in recordings]
        lines, drawn = self.on_one_clock(
            recordings, written, self.draws.times.take(samples), samples
        )
        mismatch = None
        if not any(covered(line.values, drawn.values, self._window).any() for line in lines):
            ids = self.draws.ids(samples[0])
            offset = (
                ", with `clock_offset` added" if for_owner(self.stream.clock_offset, *ids) else ""
            )
            mismatch = (
                f"the log covers none of the samples of {quote(ids[0])}. It runs from "
                f"{some([line.span for line in lines], 4)}{offset}, and the samples from "
                f"{drawn.span}."
            )
        recordings, times = self._in_sequence(recordings, lines)
        return Log(recordings, times, samples, drawn.values, mismatch)

    def on_one_clock(
        self,
        recordings: list[Recording],
        lines: list[Timeline],
        drawn: Timeline,
        samples: np.ndarray,
    ) -> tuple[list[Timeline], Timeline]:
        """The times of the recordings and of the samples, from these as they are written."""
        stream, ids = self.stream, self.draws.ids(samples[0])
        start = for_owner(stream.start, *ids)
        offset = microseconds(for_owner(stream.clock_offset, *ids) or 0)
        if "time_of_day" in (drawn.clock, lines[0].clock):
            drawn, *lines = map(_without_date_if_halved, [drawn, *lines])
        drawn = samples_past_midnight(in_utc(drawn, for_owner(self.settings.utc_offset, *ids)))
        if drawn.clock != "elapsed":
            lines = [from_start(line, start, self.where) for line in lines]
        elif lines[0].clock != "elapsed":
            drawn = from_start(drawn, start, self.where)
            drawn = in_utc(drawn, for_owner(self.settings.utc_offset, *ids))
        moved = []
        for recording, line in zip(recordings, lines, strict=True):
            corrected = in_utc(line, for_owner(stream.utc_offset, *ids)).moved(offset)
            self._check_comparable(recording, corrected, drawn)
            if line.lacks_halves and line.clock == "dated" and not drawn.lacks_halves:
                by = int(corrected.values[0] - line.values[0])
                settled = log_by_samples(line, drawn.values - by, self._window)
                if settled is None:
                    raise InputError(self._both_halves(recording, drawn))
                corrected = replace(corrected, values=settled.values + by)
            moved.append(corrected)
        if drawn.lacks_halves and drawn.clock == "dated":
            if (settled := samples_by_log(drawn, moved, self._window)) is None:
                raise InputError(self._both_halves(recordings[0], drawn))
            drawn = settled
        return self._on_the_samples_days(recordings, moved, drawn), drawn

    def _check_comparable(self, recording: Recording, line: Timeline, drawn: Timeline) -> None:
        if (line.clock == "elapsed") != (drawn.clock == "elapsed"):
            cause = f"the log has {_CLOCKS[line.clock]}, and the samples {_CLOCKS[drawn.clock]}."
            cure = self._cure_for_elapsed(recording, line, drawn)
        elif line.is_utc != drawn.is_utc:
            sides = ("the log's", "the samples'")[:: 1 if line.is_utc else -1]
            cause = (
                f"{sides[0]} times have a zone or count from the epoch, and {sides[1]} have none."
            )
            cure = (
                f"Set `utc_offset` {AT_THE_TOP if line.is_utc else self.where} to the offset from "
                f"UTC of {sides[1]} clock, such as +01:00."
            )
        else:
            return
        raise InputError(recording.place.problem(cause, cure))

    def _cure_for_elapsed(self, recording: Recording, line: Timeline, drawn: Timeline) -> str:
        assert self.draws.time_column is not None
        sides = [(line, recording.time_column), (drawn, self.draws.time_column)]
        (elapsed, counter), (other, clock) = sides[:: 1 if line.clock == "elapsed" else -1]
        cures = [
            f"If {quote(counter.example)} is {counter.meaning(name)}, set {counter.setting(name)} "
            f"{counter.where}."
            for name in elapsed.rivals
            if not name.startswith(("elapsed", "mm:ss"))
        ]
        cures.append(
            f"If {quote(counter.example)} counts from a start, set `start` {self.where} to the "
            "clock time of that start, for each subject."
        )
        if other.clock == "time_of_day":
            hours = clock.setting("elapsed_hours")
            formats = f"{hours} {clock.where}"
            if "mm:ss" in other.rivals:
                formats = (
                    f"{clock.setting('mm:ss')} {clock.where} for minutes and seconds, or {hours} "
                    "for hours and minutes"
                )
            cures.append(f"If {quote(clock.example)} counts from the same start, set {formats}.")
        return " ".join(cures)

    def _on_the_samples_days(
        self, recordings: list[Recording], lines: list[Timeline], drawn: Timeline
    ) -> list[Timeline]:
        """Where one side has no dates, moves the log by whole days to where the samples are."""
        moved = []
        for recording, line in zip(recordings, lines, strict=True):
            if "time_of_day" not in (line.clock, drawn.clock):
                moved.append(line)
                continue
            together = [one for one in lines if one.clock == "dated"]
            together = together if line.clock == "dated" else [line]
            spans = [(int(one.values[0]), int(one.values[-1])) for one in together]
            period = min(line.period, drawn.period)
            turns = turns_that_fit(spans, drawn.values, self._window, period)
            if len(turns) > 1 and period < DAY:
                raise InputError(self._both_halves(recording, drawn))
            if len(turns) > 1:
                lacking = "the samples have" if line.clock == "dated" else "the log has"
                cause = (
                    f"{lacking} no dates, and the times of {quote(recording.owner)} fit on more "
                    "than one day."
                )
                cure = (
                    "Name the date too, as `time: [DATE, TIME]` under `columns`; or, with a log "
                    f"for each visit, name the visit's column as `match` {self.where}."
                )
                if "mm:ss" in line.rivals:
                    cure += f" {recording.time_column.choices(['mm:ss', 'elapsed_hours'])}"
                raise InputError(recording.place.problem(cause, cure))
            moved.append(line.moved(turns[0] * period))
        return moved

    def _both_halves(self, recording: Recording, drawn: Timeline) -> Problem:
        cure = "Write AM and PM beside the times, or write them with 24 hours."
        if "12_hour" in drawn.rivals and (column := self.draws.time_column):
            cure += (
                f" If the samples' clock has 12 hours too, set {column.setting('12_hour')} "
                f"{column.where}."
            )
        cause = f"the times of {quote(recording.owner)} fit both before and after noon."
        return recording.place.problem(cause, cure)

    def _in_sequence(
        self, recordings: list[Recording], lines: list[Timeline]
    ) -> tuple[list[Recording], np.ndarray]:
        order = sorted(range(len(lines)), key=lambda at: lines[at].values[[0, -1]].tolist())
        for before, after in pairwise(order):
            overlap = int(lines[before].values[-1] - lines[after].values[0])
            if overlap > 0 and self.stream.columns.marker and lines[after].clock != "dated":
                # A marker needs no common clock: the files may be of different days.
                pause = _PAUSE_BETWEEN_FILES + max(map(abs, self._window))
                lines[after] = lines[after].moved(overlap + pause)
            elif overlap > 0:
                first, second = recordings[before], recordings[after]
                raise InputError(
                    second.place.problem(
                        f"its times ({second.times.span}) overlap those of {first.place} "
                        f"({first.times.span}), and both are logs of {quote(first.owner)}.",
                        "Give each device a stream of its own, and each recording once. With a "
                        f"log for each visit, name the visit's column as `match` {self.where}.",
                    )
                )
        return [recordings[at] for at in order], np.concatenate([lines[at].values for at in order])

    def _by_marker(self, recordings: list[Recording], samples: np.ndarray) -> Log:
        recordings, times = self._in_sequence(recordings, [one.times for one in recordings])
        assert self.draws.markers is not None
        wanted = [self.draws.markers[sample] for sample in samples.tolist()]
        markers = Cells.concat([one.markers for one in recordings if one.markers]).map(key_text)
        marked = np.flatnonzero(markers.each(set(filter(None, wanted)).__contains__))
        # The last row of each stretch of rows with one marker.
        ends = marked[np.diff(markers.codes[marked], append=-1) != 0].tolist()
        last = {markers[row]: row for row in ends}
        repeated = tuple(dict.fromkeys(markers[row] for row in ends if last[markers[row]] != row))
        found = [at for at, marker in enumerate(wanted) if marker in last]
        centres = times[[last[wanted[at]] for at in found]]
        mismatch = (
            f"the log has the marker of none of the samples of {quote(recordings[0].owner)}. Its "
            f"markers are {some_quoted(markers.distinct()) or 'all empty'}, and the samples are "
            f"{some_quoted(wanted)}."
        )
        return Log(
            recordings, times, samples[found], centres, None if found else mismatch, repeated
        )


def _without_date_if_halved(line: Timeline) -> Timeline:
    """Beside a clock without dates, its own cannot tell a 12-hour clock's halves apart."""
    return replace(line, clock="time_of_day") if line.lacks_halves else line
