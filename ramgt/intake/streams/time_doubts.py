"""Weighs how a stream's times were read against the other readings that fit their cells.

Bare numbers were taken as seconds, 01:15 as hours and minutes, and a clock as one of 24 hours.
"""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ramgt.errors import InputError
from ramgt.intake.cells.time_numbers import CLOCKS, UNITS
from ramgt.intake.cells.times import DAY, HOUR, SECOND
from ramgt.intake.findings import Findings, counted, quote
from ramgt.intake.streams.alignment import Aligner, Log
from ramgt.intake.streams.clocks import Timeline, scale_of
from ramgt.intake.streams.logs import Recording
from ramgt.intake.streams.time_columns import TimeColumn
from ramgt.intake.streams.windows import overlapping, window_bounds

_CODE = "time_unit_assumed"
_MINUTE = 60


@dataclass
class TimeDoubts:
    """Gathers the evidence of each owner's log, and reports once it has that of all."""

    aligner: Aligner
    findings: Findings
    first: Recording | None = None
    log_rivals: list[str] = field(default_factory=list)
    """Those that fit every log."""
    found: int = 0
    """The samples whose windows hold rows."""
    found_otherwise: Counter[tuple[bool, str]] = field(default_factory=Counter)
    """The same, by whether the log or the samples are read otherwise, and how."""
    shapes: list[tuple[float, float, float]] = field(default_factory=list)
    """Of each log, in seconds: its first time, its last, and the step between its times."""

    def add(self, log: Log) -> None:
        for one in log.recordings:
            if self.first is None:
                self.first, self.log_rivals = one, list(one.times.rivals)
            self.log_rivals = [name for name in self.log_rivals if name in one.times.rivals]
            times = one.times.values
            if set(self.log_rivals) - {"12_hour"} and len(steps := np.diff(np.unique(times))):
                self.shapes.append(
                    (times[0] / SECOND, times[-1] / SECOND, np.median(steps) / SECOND)
                )
        drawn = self.aligner.draws.times
        if self.aligner.stream.columns.marker or drawn is None or not len(log.samples):
            return
        found = int(self._hold_rows(log.times, log.centres).sum())
        self.found += found
        lines, drawn = [one.times for one in log.recordings], drawn.take(log.samples)
        for is_log, name in self._rivals(lines[0], drawn):
            count = found
            if found < len(log.samples) or (name in UNITS and not is_log):
                own = [one.read_as(name) for one in lines] if is_log else lines
                count = self._count(log, own, drawn if is_log else drawn.read_as(name), name)
            self.found_otherwise[is_log, name] += count

    def report(self) -> None:
        if self.first is None:
            return
        for (is_log, name), count in self.found_otherwise.most_common():
            if self._fits_as_well(is_log, name, count):
                self._ask_about(is_log, name, count)
                return
        if self.shapes and set(self.log_rivals) - {"12_hour"}:
            self._weigh_the_window(self.first)

    def _rivals(self, line: Timeline, drawn: Timeline) -> list[tuple[bool, str]]:
        sides = ((True, line, self.log_rivals), (False, drawn, drawn.rivals))
        return [
            (is_log, name) for is_log, own, names in sides for name in names if scale_of(own, name)
        ]

    def _hold_rows(self, times: np.ndarray, centres: np.ndarray) -> np.ndarray:
        first, after = window_bounds(times, centres, self.aligner.stream)
        return np.asarray(after > first)

    def _count(self, log: Log, lines: list[Timeline], drawn: Timeline, name: str) -> int:
        try:
            lines, drawn = self.aligner.on_one_clock(log.recordings, lines, drawn, log.samples)
        except InputError:
            return 0
        times = np.sort(np.concatenate([line.values for line in lines]))
        found = self._hold_rows(times, drawn.values)
        # A smaller unit crowds all the windows together, which any log would cover.
        if name in ("elapsed_milliseconds", "mm:ss"):
            found &= ~overlapping(drawn.values, self.aligner.stream)
        return int(found.sum())

    def _fits_as_well(self, is_log: bool, name: str, count: int) -> bool:
        assert self.first is not None and self.aligner.draws.times is not None
        if is_log and name not in self.log_rivals:
            return False
        if name not in UNITS:
            return count > self.found
        other = self.aligner.draws.times if is_log else self.first.times
        if is_log:
            return count > self.found * (1 if name in other.formats else 2)
        # Seconds that are all in the first sixtieth of the log are no likelier than minutes.
        is_likely = name in other.formats and name != "elapsed_milliseconds"
        return count > 0 and count >= self.found * (0.5 if is_likely else 1)

    def _ask_about(self, is_log: bool, name: str, count: int) -> None:
        draws = self.aligner.draws
        assert self.first is not None and draws.times is not None and draws.time_column is not None
        column, line = self.first.time_column, self.first.times
        if not is_log:
            column, line = draws.time_column, draws.times
        read = "a 12-hour clock without AM and PM" if name == "12_hour" else f"`{name}`"
        cause = (
            f"the times can be read in two ways. As they stand, the logs {self.aligner.where} "
            f"cover {counted(self.found, 'sample')}; read as {read}, they cover {count:,}."
        )
        cure = column.half_day_cure() if name == "12_hour" else _choices(column, line)
        self.findings.doubts(_CODE).problem(column.problem(cause, cure))

    def _weigh_the_window(self, first: Recording) -> None:
        """Where both sides may be misread alike, only the window can tell."""
        stream, drawn = self.aligner.stream, self.aligner.draws.times
        line, column = first.times, first.time_column
        theirs = {*drawn.rivals, *drawn.formats} - {"12_hour"} if drawn else set()
        if not (stream.columns.marker or theirs.intersection(line.rivals)):
            return
        starts, ends, steps = np.array(self.shapes).T
        length, step = float(np.median(ends - starts)), float(np.median(steps))
        width = stream.window[1] - stream.window[0]
        if line.clock == "elapsed":
            taken = "seconds"
            is_clock = bool(set(self.log_rivals) & set(CLOCKS))
            # Hourly vitals leave most windows empty, so a wide one need not always hold a row.
            least_share = 0.1 if width > 2 * _MINUTE else 0.5
            fit_minutes = width >= least_share * _MINUTE * step and (width >= _MINUTE or step < 0.1)
            swallows_log = width > length / 2 and (is_clock or stream.take != "nearest")
            is_hourly = step % _MINUTE == 0 and step % 1000 != 0
            fit_milliseconds = step >= 100 and width < min(step, 2 * _MINUTE) and not is_hourly
            is_doubtful = fit_minutes
            must_ask = fit_milliseconds or (fit_minutes and swallows_log)
        else:
            taken = "hours and minutes"
            if width > length / _MINUTE:
                return  # as minutes and seconds, the log would be shorter than a window
            is_doubtful = width <= step
            must_ask = bool((starts < HOUR / SECOND).all())
            must_ask |= bool((ends > 1.5 * DAY / SECOND).any()) and is_doubtful
        evidence = (
            f"As {taken}, a log lasts {length:,.4g} s, with a new time every {step:,.4g} s, and a "
            f"window lasts {width:,g} s."
        )
        if must_ask:
            problem = column.problem(
                f"the times can be read in two ways. {evidence}", _choices(column, line)
            )
            self.findings.doubts(_CODE).problem(problem)
        elif is_doubtful:
            rival = "minutes" if line.clock == "elapsed" else "minutes and seconds"
            self.findings.concern(
                _CODE,
                f"The times in column {quote(column.place.column or '')} of the logs "
                f"{self.aligner.where} were taken as {taken}, but could be {rival}. {evidence} The "
                "study file should set `time_format`, there and at the top.",
                f"The logs' times were taken as {taken}, but could be {rival}. The readings may "
                "then be paired with the wrong samples.",
            )
        elif line.clock != "elapsed":
            words = f"times such as {quote(column.example)} were taken as {taken}."
            self.findings.assume("time_format", first.portable, words)


def _choices(column: TimeColumn, line: Timeline) -> str:
    return column.choices([name for name in (*line.rivals, *line.formats) if name != "12_hour"])
