"""Notices a log that holds several parameters or sensors, which a window would average."""

import re
from collections import defaultdict
from itertools import islice, pairwise

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.cells import clean, key_text
from ramgt.intake.cells.names import column_letters, simplify, usual_role
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.streams.clocks import Timeline
from ramgt.intake.streams.log_columns import LogChooser, LogColumns, parameter_named
from ramgt.intake.streams.tracks import Track

_NAMES_A_SOURCE = re.compile(
    r"(?:param(?:eter)?|sensor|probe|channel|kanal|ch|device|oximeter|monitor|module|item|label"
    r"|variable|measure(?:ment)?|metric|vital(?:sign)?|observation|concept|loinc|serial|sn|site"
    r"|port)(?:id|no|nr|num|number|name|type|code|label|site)?"
)
_ROWS_EXAMINED = 200
_FEWEST_TIMES = 4
_MOST_OF_THEM = 0.8
_MOST_SENSORS = 8
_ZIGZAG = 3
"""Rows of one time differ this many times as much as a row and its like at the next time."""


def check_shared_times(
    track: Track,
    ordered: list[tuple[np.ndarray, Timeline]],
    columns: LogColumns,
    chooser: LogChooser,
) -> None:
    """Raises InputError. `ordered` has each owner's rows and times, in order of time."""
    if not ordered:
        return
    rows = np.concatenate([own for own, _ in ordered])
    is_new = np.concatenate([np.append(True, np.diff(line.values) > 0) for _, line in ordered])
    starts = np.flatnonzero(is_new)
    sizes = np.diff(starts, append=len(rows))
    shared = np.flatnonzero(sizes > 1)
    # In a file of many owners, any of them may have a second sensor.
    if len(ordered) > 1:
        shared = shared[:: 1 + len(shared) // _ROWS_EXAMINED]
    groups = [
        rows[starts[at] : starts[at] + min(sizes[at], _ROWS_EXAMINED)]
        for at in shared[:_ROWS_EXAMINED].tolist()
    ]
    log = _Log(track, columns, chooser, ordered[0][0][:_ROWS_EXAMINED], groups)
    problem = log.at_one_time(2 * sizes[sizes > 1].sum() > len(rows)) or log.in_turns()
    if problem:
        chooser.findings.doubts("log_holds_several").problem(problem)
        chooser.findings.stop_if_any()
    elif groups:
        words = "rows that share a time were taken as readings of one sensor."
        track.table.assume("shared_times", words)


class _Log:
    """Some rows of a track, with their cells in the columns that the stream does not name."""

    def __init__(
        self,
        track: Track,
        columns: LogColumns,
        chooser: LogChooser,
        first: np.ndarray,
        groups: list[np.ndarray],
    ) -> None:
        self.table, self.where, self.first, self.groups = track.table, chooser.where, first, groups
        self.readings = next(iter(track.readings.values()))
        headed = self.table.parts[0].headed
        self.sheet = headed.sheet
        used = {at for one in columns.layout.columns() for at in headed.positions(one.heading)}
        free = {
            at: heading or f"column {column_letters(at)}"
            for at, heading in enumerate(headed.headings)
            if at not in used
        }
        self.cells: dict[str, dict[int, str]] = defaultdict(dict)
        rows = np.concatenate([first, *groups])
        indices = self.table.row[rows] - self.sheet.row_number(0)
        wanted = dict(zip(indices.tolist(), rows.tolist(), strict=True))
        is_near = max(wanted) < len(self.sheet.head)
        lines = self.sheet.head if is_near else islice(self.sheet.rows(), max(wanted) + 1)
        for index, line in enumerate(lines) if free else ():
            if index in wanted:
                for at, heading in free.items():
                    self.cells[heading][wanted[index]] = clean(line[at]) if at < len(line) else ""

    def at_one_time(self, are_most: bool) -> Problem | None:
        """`are_most` says whether most of the track's rows share their time."""
        if len(self.groups) < (1 if are_most else _FEWEST_TIMES):
            return None
        is_zigzag = self._is_zigzag()
        ranked = []
        for heading, cells in self.cells.items():
            labels = [{key_text(cells[row]) for row in group.tolist()} for group in self.groups]
            telling = [own for own in labels if len(own) > 1]
            texts = set().union(*telling)
            recur = 2 * len(texts) <= sum(map(len, telling))
            is_named = bool(_NAMES_A_SOURCE.fullmatch(simplify(heading)))
            is_usual = are_most and len(telling) >= _MOST_OF_THEM * len(labels)
            are_words = "" not in texts and not any(map(_counts, texts))
            is_telling = is_named or (is_usual and (are_words or is_zigzag))
            if recur and is_telling and len(telling) >= min(_FEWEST_TIMES, len(labels)):
                ranked.append((bool(parameter_named(texts)), are_words, is_named, heading))
        cause = "the log has more than one row for a time"
        if ranked:
            best = max(ranked, key=lambda rank: rank[:3])
            return self._told_by(best[-1], cause, np.concatenate(self.groups))
        if not (is_zigzag and are_most):
            return None
        return self.table.place(self.groups[0][1], self.readings.heading).problem(
            f"{cause}, and their readings differ as those of two parameters or sensors do.",
            "Export the log again, with one of them alone or with a column that tells them apart.",
        )

    def in_turns(self) -> Problem | None:
        """Parameters and sensors need not write at the same moments."""
        is_any_value = usual_role(self.readings.heading) not in ("device", "reference")
        for heading, cells in self.cells.items():
            texts = [cells[row] for row in self.first.tolist() if cells[row]]
            kinds = set(map(key_text, set(texts)))
            take_turns = sum(one != other for one, other in pairwise(texts)) > len(texts) / 3 > 3
            is_named = _NAMES_A_SOURCE.fullmatch(simplify(heading)) is not None
            if len(kinds) > 1 and (
                (
                    is_any_value
                    and (is_named or parameter_named(kinds))
                    and not self._is_sensor(heading)
                )
                or (is_named and take_turns and len(kinds) <= _MOST_SENSORS)
            ):
                return self._told_by(heading, "the log holds more than one series", self.first)
        return None

    @staticmethod
    def _is_sensor(heading: str) -> bool:
        """One sensor may follow another, as one parameter does not."""
        return bool(re.match("sensor|probe|device|oxim|monitor|serial|sn|site", simplify(heading)))

    def _is_zigzag(self) -> bool:
        """Whether the rows of a time differ, and in the same way from one time to the next."""
        pairs = np.array([self.readings.values[group[:2]] for group in self.groups])
        pairs = pairs[~np.isnan(pairs).any(axis=1)]
        if len(pairs) < 2 * _FEWEST_TIMES:
            return False
        apart = np.abs(np.median(pairs[:, 1] - pairs[:, 0]))
        return bool(apart > _ZIGZAG * np.abs(np.diff(pairs, axis=0)).mean())

    def _told_by(self, heading: str, cause: str, rows: np.ndarray) -> Problem:
        cells = self.cells[heading]
        texts = list(dict.fromkeys(filter(None, (cells[row] for row in rows.tolist()))))
        wanted = parameter_named(texts)
        example = f"`only: {{{heading}: {wanted or texts[0]}}}`"
        cure = f"Select the rows to read, as with {example} {self.where}."
        if not wanted:
            cure += (
                f" If each is a device under test, set `columns: {{device_id: {heading}}}` there."
            )
        return self.table.place(int(rows[1]), None).problem(
            f"{cause}, and column {quote(heading)} tells them apart, with {some_quoted(texts, 6)}. "
            "A window would mix their readings.",
            cure,
        )


def _counts(text: str) -> bool:
    """Whether the cell could be a measurement, a counter or a finer time."""
    return looks_numeric(text) or not any(map(str.isalpha, text))
