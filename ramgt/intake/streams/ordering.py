"""Puts each owner's rows of a track in order of time, or says why their clock runs backwards."""

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.cells.times import DAY, HALF_DAY, HOUR, SECOND, show_time
from ramgt.intake.findings import counted
from ramgt.intake.streams.clocks import Timeline, log_past_midnight, log_past_noon, repeated_times
from ramgt.intake.streams.log_columns import LogChooser, LogColumns
from ramgt.intake.streams.shared_times import check_shared_times
from ramgt.intake.streams.time_columns import ReadTimes
from ramgt.intake.streams.tracks import Track

_NEARLY = 300 * SECOND
"""A clock that goes round falls by its period, less the step between two rows."""


def in_order(
    track: Track,
    groups: list[np.ndarray],
    times: ReadTimes,
    columns: LogColumns,
    chooser: LogChooser,
) -> list[tuple[np.ndarray, Timeline]]:
    """For each owner's rows in `groups`: those that are used, and their times."""
    rule, findings, table = chooser.stream.backward_times, chooser.findings, track.table
    ordered, problems, dropped = [], list[Problem](), 0
    for rows in groups:
        line = log_past_noon(log_past_midnight(times.line.take(rows), either_way=rule == "sort"))
        kept = np.arange(len(rows))
        if (np.diff(line.values) < 0).any():
            fall = _Fall(track, rows, line, times, columns, chooser)
            if rule == "drop":
                kept = np.flatnonzero(~repeated_times(line.values))
                dropped += len(rows) - len(kept)
            else:
                kept = np.argsort(line.values, kind="stable")
                table.note("The rows were put in order of time.")
            problems += filter(None, [fall.problem(len(kept))])
        if len(kept):
            ordered.append((rows[kept], line.take(kept)))
    if dropped:
        words = "rows with times that the clock passed twice went unused, as the study file asks."
        table.assume("rows_dropped", words)
        table.note(f"{counted(dropped, 'row')} with times that the clock passed twice went unused.")
    # Several parameters, one after the other, also make a clock run backwards.
    check_shared_times(track, ordered, columns, chooser)
    for problem in problems:
        (findings.doubts("clock_runs_backwards") if rule else findings).problem(problem)
    return ordered


class _Fall:
    """The first place at which one owner's clock runs backwards."""

    def __init__(
        self,
        track: Track,
        rows: np.ndarray,
        line: Timeline,
        times: ReadTimes,
        columns: LogColumns,
        chooser: LogChooser,
    ) -> None:
        self.line, self.column = line, times.column
        self.rule, self.where = chooser.stream.backward_times, chooser.where
        self.has_parts = len(columns.time) == 2
        self.steps = np.diff(line.values)
        at = int((self.steps < 0).argmax())
        before, after = (show_time(int(t), line.clock) for t in line.values[at : at + 2])
        self.cause = f"the clock runs backwards, from {before} to {after}"
        self.place = track.table.place(rows[at + 1], times.column.place.column)
        self.text = times.written[rows[at + 1]]

    def problem(self, kept: int) -> Problem | None:
        """None where `backward_times` settles it. Only cures that suit the times are offered."""
        sort = f"`backward_times: sort` {self.where}"
        drop = f"`backward_times: drop` {self.where}"
        falls = -self.steps[self.steps < 0]
        if "12_hour" in self.line.rivals and self._goes_round(HALF_DAY, 4 * HOUR):
            cause = f"{self.cause}, as a 12-hour clock without AM and PM does."
            cure = self.column.half_day_cure()
        elif "mm:ss" in (*self.line.formats, *self.line.rivals) and self._lost_its_hours():
            cause = f"{self.cause}, as if a spreadsheet had cut off the hours."
            cure = "Export the log again, with the whole times."
        elif self.line.clock == "dated" and self._goes_round(DAY, HOUR):
            cause = f"{self.cause}, as if the date had not changed at midnight."
            cure = "Correct the dates."
            if self.has_parts:
                alone = f"`columns: {{time: {self.column.place.column}}}`"
                cure = f"To read the time of day alone, set {alone} {self.where}."
        elif not kept:
            cause = f"{self.cause}, and `backward_times: drop` left no row."
            cure = "Give each recording a file of its own."
            if not self._passes_twice():
                cure = (
                    f"No time stands twice. If the times are as the clock showed them, set {sort}."
                )
        elif self.rule == "drop" or (self.rule == "sort" and not self._passes_twice()):
            return None
        elif self._passes_twice():
            cause = f"{self.cause}, and shows the same times again."
            cure = (
                f"If it was set back, set {drop}, which leaves out the times that it passed twice. "
                "If another recording starts here, give it a file of its own."
            )
        else:
            cause = f"{self.cause}."
            cure = f"If the times are right and the rows out of order, set {sort}."
            if len(falls) < len(self.steps) / 2 and not repeated_times(self.line.values).all():
                cure += f" If the clock was set back, set {drop}."
        return self.place.problem(cause, cure, value=self.text)

    def _goes_round(self, period: int, longest_pause: int) -> bool:
        """Whether each fall is a short step forwards on a clock of this period."""
        is_turn = (self.steps > -period) & (self.steps < longest_pause - period)
        return bool(is_turn.any() and (is_turn | (self.steps >= 0)).all())

    def _lost_its_hours(self) -> bool:
        return self.line.clock == "elapsed" and self._goes_round(HOUR, _NEARLY)

    def _passes_twice(self) -> bool:
        """Whether the clock, having fallen, runs on through times that it has shown."""
        values = self.line.values[np.append(True, self.steps != 0)]
        _, first, again = np.unique(values, return_index=True, return_inverse=True)
        is_repeat = first[again] < np.arange(len(values))
        follows = np.diff(first[again]) == 1
        return int((is_repeat[1:] & is_repeat[:-1] & follows).sum()) >= 3
