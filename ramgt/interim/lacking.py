"""What one part of the data has and another lacks: half of a pair, or a subject."""

from collections.abc import Iterator

import numpy as np

from ramgt.intake import record
from ramgt.intake.cells import first_rows, key_text
from ramgt.intake.findings import Place, some
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.unpaired import person_key, subjects_of_table
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.row_kinds import Kind
from ramgt.interim.reading import Interim, query_at, split_by
from ramgt.interim.results import Query

_OTHER = {"device": "reference", "reference": "device"}
_CODES = {"device": "blood_without_reading", "reference": "reading_without_blood"}
_CURE = "Supply it, or say why there is none."
_BY_A_RULE = (record.UNSTABLE_WINDOW, record.SINGLE_RUN)
"""There is a reading, and the study's own rule sets it aside."""


def lacking(data: Interim) -> Iterator[Query]:
    """A subject who is absent from a table gets one query, and not one for each sample."""
    absent = list(_absent_subjects(data))
    yield from (query for query, _ in absent)
    explained = {key_text(query.subject or "") for query, has_readings in absent if has_readings}
    halves = (*_halves(data), *_unjoined(data))
    yield from (one for one in halves if key_text(one.subject or "") not in explained)


def _halves(data: Interim) -> Iterator[Query]:
    fates, pairs = data.pairs["fate"], data.pairs
    is_asked = data.is_open & ~fates.str.endswith(_BY_A_RULE).to_numpy()
    for side in data.pairing.sides:  # a cell that cannot be read has its own query
        is_asked[side.pairs] &= side.first_row(side.samples.readings.faults > 0) < 0
    disagree = is_asked & (fates == record.RUNS_DISAGREE).to_numpy()
    for pair in np.flatnonzero(disagree).tolist():
        question = "the runs of this blood sample disagree. Check them against the source."
        yield data.query("runs_disagree", pair, question, data.place(pair, "reference"))
    if "difference" in data.rows.layout.readings:
        for pair in np.flatnonzero(is_asked & (fates == record.MISSING_DIFFERENCE)).tolist():
            yield data.query("no_readings", pair, f"there is no difference. {_CURE}")
        return
    has = {role: pairs[role].notna().to_numpy() for role in _OTHER}
    for own in split_by(data.sittings, is_asked & ~disagree):
        for role, other in _OTHER.items():
            lone = own[~has[role][own] & has[other][own]].tolist()
            is_all = len(lone) > 1 and not has[role][own].any()
            for pair in lone[:1] if is_all else lone:
                fate, reason = fates.iloc[pair], pairs["reason"].iloc[pair]
                is_of_log = fate.endswith((*record.NOT_RECORDED, record.TOO_FEW_READINGS))
                whole = f", in any of this subject's {len(lone):,} samples" if is_all else ""
                yield data.query(
                    "subject_missing" if is_all and fate == record.NO_LOG else _CODES[role],
                    pair,
                    f"there is a value of {data.name_of(other, pair)} but none of "
                    f"{data.name_of(role, pair)}{whole}"
                    f"{f' ({reason[0].lower()}{reason[1:]})' if is_of_log else ''}. {_CURE}",
                    data.place(pair, role),
                )
        for pair in own[~has["device"][own] & ~has["reference"][own]].tolist():
            yield data.query("no_readings", pair, f"the sample has neither reading. {_CURE}")


def _unjoined(data: Interim) -> Iterator[Query]:
    """Readings in a joined table that match no row of the first."""
    joined = data.rows.joined
    for role, other in _OTHER.items():
        for number in {one.table for one in data.rows.layout.readings.get(role, [])} - {0}:
            table, link = joined.tables[number], joined.links[number]
            ids, is_stray = subjects_of_table(data.rows, number), table.kinds == Kind.NOT_JOINED
            first = first_rows(link.group_of_row, link.size, is_stray)
            keyless = np.flatnonzero(is_stray & (link.group_of_row < 0))
            for row in [*first[first >= 0].tolist(), *keyless.tolist()]:
                question = f"no row of {_name(joined.main)} matches this reading. {_CURE}"
                subject, sample = ids[row] if ids else None, link.keys[-1][row] or None
                yield query_at(table.place(row), _CODES[other], question, subject, sample)


def _absent_subjects(data: Interim) -> Iterator[tuple[Query, bool]]:
    """Each with whether the table that lacks the subject holds readings."""
    rows, key = data.rows, person_key(data.rows, data.pairing)
    settled = {
        key(one.subject)
        for one in data.intake.record.standings
        if one.reason or not one.is_enrolled
    }
    sampled: dict[str, int] = {}
    for own in split_by(rows.subjects.codes[data.pairing.row], data.is_open):
        sampled.setdefault(key(data.subjects[own[0]]), int(own[0]))
    with_readings = {column.table for column in rows.layout.reading_columns()}
    for number, table in enumerate(rows.joined.tables[1:], start=1):
        if (ids := subjects_of_table(rows, number)) is None:
            continue
        absent = sampled.keys() - set(map(key, ids.select(is_left_in(table)).distinct()))
        # A table of events or remarks is not meant to hold everyone.
        is_of_all = number in with_readings or any(
            column.table == number
            for role in ("sex", "age", "mst", "ita", "l_star", "dark", "status")
            for column in rows.layout.labels.get(role, [])
        )
        for person in sorted(absent - settled, key=sampled.__getitem__) if is_of_all else ():
            question = f"{_name(table)} has no row for this subject. Add it, or correct the id."
            yield data.query("subject_missing", sampled[person], question), number in with_readings
    written = {name: file for file, name in data.study.portable_names().items()}
    for one in data.intake.record.unpaired:
        if key(one.subject) not in settled:
            place = Place(written.get(one.file, one.file), one.sheet, one.row)
            question = (
                f"{_name(rows.joined.main)} has no sample of this subject. Add the samples, "
                "correct the id, or say why there are none."
            )
            yield query_at(place, "subject_missing", question, one.subject), True


def _name(table: Table) -> str:
    return some([part.sheet.label for part in table.parts], most=1)
