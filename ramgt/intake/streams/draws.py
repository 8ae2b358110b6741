"""The samples of `data`: whose each is, and when or under which number it was drawn."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ramgt.intake.cells import (
    Cells,
    first_in_group,
    first_rows,
    group_codes,
    group_count,
    key_text,
    pick,
    split_by,
)
from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.pairing import StudyRows
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.subjects import joined_ids, merge_spellings
from ramgt.intake.record import ColumnChoice
from ramgt.intake.streams.clocks import (
    Timeline,
    for_owner,
    in_utc,
    samples_past_midnight,
    samples_past_noon,
)
from ramgt.intake.streams.recognise import time_headings, with_date
from ramgt.intake.streams.time_columns import AT_THE_TOP, ReadTimes, TimeColumn, read_times
from ramgt.intake.tables.data_rows import Table
from ramgt.study.data_settings import DataSettings
from ramgt.study.file_settings import listed
from ramgt.study.stream_settings import MOST_TIME_COLUMNS

_SATURATION = re.compile(r"\bsa?[o0]2\b|\bsat(?:uration)?\b|o2 ?(?:sat|hb)", re.IGNORECASE)
_NUMBERED = re.compile(r"\bs[0-9]{2}\b", re.IGNORECASE)


@dataclass(frozen=True)
class Draws:
    """By sample, in the order of `data`."""

    table: Table
    rows: np.ndarray
    """The first of each sample's rows in the table. Repeat runs give it several."""
    of_row: np.ndarray
    """The sample of each of the table's rows."""
    is_selected: np.ndarray
    """False for those that `only` leaves out."""
    subjects: Cells
    owners: Cells
    """The id of the sample's logs: its subject, or the value of the `match` columns."""
    markers: Cells | None
    times: Timeline | None
    has_time: np.ndarray
    written_times: Cells | None
    time_column: TimeColumn | None

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def by_owner(self) -> dict[str, np.ndarray]:
        """The selected samples of each owner."""
        chosen = np.flatnonzero(self.is_selected & ~self.owners.blank)
        return {self.owners[own[0]]: own for own in split_by(self.owners.codes, chosen)}

    def timeline_of(self, samples: np.ndarray, settings: DataSettings) -> Timeline:
        """The times of some samples of one owner, which must all have one."""
        assert self.times is not None
        offset = for_owner(settings.utc_offset, *self.ids(samples[0]))
        return samples_past_midnight(in_utc(samples_past_noon(self.times.take(samples)), offset))

    def ids(self, sample: int) -> tuple[str, str]:
        """The keys under which a setting may be given for the sample."""
        return self.owners[sample], self.subjects[sample]


def choose_draw_columns(chooser: Chooser) -> None:
    """The columns of `data` that lead to a log and to a place in it."""
    settings, labels = chooser.settings, chooser.layout.labels
    for at, name in enumerate(listed(settings.streams[0].match)):
        labels[f"match {at}"] = chooser.require(name, "`match`")
    if any(stream.columns.marker for stream in settings.streams):
        chooser.choose_role("pair")
    if settings.columns.time or not all(stream.columns.marker for stream in settings.streams):
        choose_time(chooser)


def choose_time(chooser: Chooser) -> None:
    given, labels = listed(chooser.settings.columns.time), chooser.layout.labels
    names = given or _time_by_name(chooser)
    if len(names) > MOST_TIME_COLUMNS:
        chooser.findings.problem(
            "`time` under `columns` takes one column, [date, time], or a column for each part, "
            "from the year to the second."
        )
    for at, name in enumerate(reversed(names)):
        role = "date" if at == 1 and len(names) == 2 else "time"
        labels[f"time {at}"] = chooser.require(name, f"the sample's {role}")
        choice = ColumnChoice(role=role, column=name, found_by_name=not given)
        chooser.layout.choices.append(choice)


def check_one_test(chooser: Chooser) -> None:
    """A lab's long table has other tests under the heading that holds the reference."""
    selected = set(map(simplify, [*chooser.settings.only, *chooser.settings.ignore_columns]))
    for column in chooser.layout.readings.get("reference", []):
        source = chooser.sources[column.table]
        if usual_role(column.heading) == "reference" or selected & {
            *map(simplify, source.headings)
        }:
            continue
        for heading in source.headings:
            tests = list(dict.fromkeys(filter(None, source.sample(heading))))
            wanted = _saturations_among(tests)
            if wanted and len(wanted) < len(tests) and all(source.sample(heading)):
                cause = (
                    f"the column has {some_quoted(tests, 5)}, so {quote(column.heading)} seems to "
                    "hold other tests than the reference too."
                )
                cure = (
                    f"Select the reference's rows, as with `only: {{{heading}: {wanted[0]}}}`. If "
                    "all are references, list the column under `ignore_columns`."
                )
                problem = source.sheets[0].sheet.place(None, heading).problem(cause, cure)
                chooser.findings.doubts("several_tests").problem(problem)
                return


def _saturations_among(texts: list[str]) -> list[str]:
    """Alone, s02 may be a slip for sO2. Beside S01 it numbers a subject or a sample."""
    ids = list(filter(_NUMBERED.search, texts))
    return [text for text in texts if _SATURATION.search(text) and not (ids[1:] and text in ids)]


def _time_by_name(chooser: Chooser) -> list[str]:
    guess: list[str] = []
    for source in chooser.sources:
        names = [one for one in time_headings(source) if chooser.is_free(one)]
        if names:
            guess = with_date(source, names[0]) if len(names) == 1 else []
            cause = f"the sample's time could be any of the columns {some_quoted(names)}."
            break
    else:
        source = chooser.sources[0]
        headings = some_quoted(source.headings, 20)
        cause = f"no column holds the sample's time. The headings are {headings}."
    stored = chooser.findings.stored
    recorded = [
        name
        for role in ("date", "time")
        for name in reversed((stored and stored.found_by_name(role)) or [])
        if chooser.find(name)
    ]
    if names := chooser.findings.keep("time_column", guess, recorded or None):
        return names
    cure = (
        "Under `columns`, name as `time` the time of the draw, not that of the analysis; or pair "
        "by `marker`."
    )
    chooser.findings.problem(source.header_place().problem(cause, cure))
    return []


def read_draws(rows: StudyRows) -> Draws:
    joined, layout, settings = rows.joined, rows.layout, rows.study.settings
    matched = [joined.cells(one) for role, one in layout.labels.items() if role.startswith("match")]
    owners = rows.subjects
    if matched:
        owners = merge_spellings(joined_ids(matched), joined.main)
    keys = [joined.cells(label).map(key_text) for label in layout.pair]
    is_needed = is_left_in(joined.main) & ~rows.subjects.blank
    times = times_of_rows(rows, is_needed)
    line = times.line if times else Timeline(np.zeros(len(is_needed), int), "elapsed")
    has_time = times.known if times else np.zeros_like(is_needed)
    written = times.written if times else None

    of_row = np.arange(len(joined.main))
    if has_runs_in_data(rows):
        is_known = np.all([~key.blank for key in keys], axis=0) if keys else has_time
        same = [key.codes for key in keys] or [np.unique(line.values, return_inverse=True)[1]]
        alone = np.where(is_known & is_needed, -1, of_row)
        of_row = group_codes(rows.subjects.codes, owners.codes, alone, *same)
    first = first_rows(of_row, group_count(of_row))
    timed = first_rows(of_row, len(first), has_time)
    if written is not None:
        _check_one_time(rows, line, has_time, written, pick(timed, of_row, -1))
    draws = Draws(
        table=joined.main,
        rows=first,
        of_row=of_row,
        is_selected=is_needed[first],
        subjects=rows.subjects.take(first),
        owners=owners.take(first),
        markers=keys[-1].take(first) if keys else None,
        times=None if written is None else line.take(timed),
        has_time=timed >= 0,
        written_times=None if written is None else written.take(timed),
        time_column=times.column if times else None,
    )
    _check_owners(draws, rows)
    if any(stream.columns.marker for stream in settings.streams):
        _check_markers(draws, rows)
    return draws


def has_runs_in_data(rows: StudyRows) -> bool:
    """Whether each run of the reference has a row of `data`."""
    references = rows.layout.readings.get("reference", [])
    is_in_data = {one.table for one in references} == {0} and not rows.study.settings.side_by_side
    return bool(rows.study.settings.repeat_runs) and is_in_data


def times_of_rows(rows: StudyRows, is_needed: np.ndarray) -> ReadTimes | None:
    joined = rows.joined
    labels = [one for role, one in reversed(rows.layout.labels.items()) if role.startswith("time")]
    if not labels:
        return None
    return read_times(
        [label[0].heading for label in labels],
        [joined.cells(label) for label in labels],
        joined.tables[labels[-1][0].table].parts[0].sheet,
        is_needed,
        lambda row: joined.place(labels[-1], row),
        rows.study.settings,
        AT_THE_TOP,
        rows.findings,
    )


def _check_one_time(
    rows: StudyRows, line: Timeline, has_time: np.ndarray, written: Cells, model: np.ndarray
) -> None:
    label = rows.layout.labels["time 0"]
    rows.findings.problems_at(
        has_time & (line.values != line.values[model]),
        lambda row: rows.joined.place(label, row).problem(
            f"{quote(written[row])} differs from {quote(written[model[row]])} in "
            f"{rows.joined.main.place(model[row])}, another run of the same sample.",
            "Name as `time` the time of the draw, or add to `pair` what tells the samples apart.",
            value=written[row],
        ),
    )


def _check_owners(draws: Draws, rows: StudyRows) -> None:
    for owner, own in draws.by_owner.items():
        others = own[draws.subjects.codes[own] != draws.subjects.codes[own[0]]]
        if len(others):
            subjects = some_quoted([draws.subjects[own[0]], draws.subjects[others[0]]])
            rows.findings.problem(
                draws.table.place(draws.rows[others[0]]).problem(
                    f"the log of {quote(owner)} would serve both subjects {subjects}.",
                    "Add the subject's column to `match`, and a group for it to `subject_pattern`.",
                )
            )


def _check_markers(draws: Draws, rows: StudyRows) -> None:
    markers = draws.markers
    assert markers is not None
    groups = group_codes(draws.owners.codes, markers.codes)
    counts = draws.is_selected & ~markers.blank & ~draws.owners.blank
    model = first_in_group(groups, counts)
    rows.findings.problems_at(
        counts & (model < np.arange(len(draws))),
        lambda at: draws.table.place(draws.rows[at]).problem(
            f"sample {quote(markers[at])} of {quote(draws.owners[at])} is also in "
            f"{draws.table.place(draws.rows[model[at]])}, and a marker can stand for only one.",
            "Set `repeat_runs: true` if they are runs of one sample. If the numbers start again at "
            "each visit, name the visit's column as `match` in the stream.",
        ),
    )
