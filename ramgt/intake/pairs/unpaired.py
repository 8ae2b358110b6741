"""Finds the people who stand in some table of the study, but in no pair."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ramgt.intake.cells import Cells, first_rows, is_placeholder, key_text
from ramgt.intake.cells.ids import NOT_A_PERSON, number_key, sharing_a_number
from ramgt.intake.pairs.covariate_scales import (
    SCALES,
    ita_from_lab,
    scale_of,
    sex_of,
    without_missing,
)
from ramgt.intake.pairs.matching import subject_column
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.subjects import joined_ids
from ramgt.intake.pairs.units import YEARS, decide_age_unit
from ramgt.intake.record import Person
from ramgt.study.data_settings import COVARIATES
from ramgt.study.measurands import specimens

UNSELECTED_COUNT = "unselected_people_enrolled"
"""The decision that people whom `only` passes over still count as enrolled."""
_SUMMARY = re.compile(r"(?:total|mean|median|average|sd|count|n)\W*(?:=.*)?|#.*", re.IGNORECASE)


def find_unpaired(rows: StudyRows, pairing: Pairing) -> list[Person]:
    """In the order of the tables and their rows, each with what the tables say about them."""
    _note_unselected(rows)
    is_paired = np.zeros(len(rows.subjects.texts), bool)
    is_paired[rows.subjects.codes[pairing.row]] = True
    if is_paired.all() and len(rows.joined.tables) == 1 and not pairing.other_subjects:
        return []
    by_table = [subjects_of_table(rows, number) for number in range(len(rows.joined.tables))]
    key = person_key(rows, pairing)
    paired = {key(text) for text, has in zip(rows.subjects.texts, is_paired, strict=True) if has}
    people: dict[str, dict[str, Any]] = {}
    for number, (table, ids) in enumerate(zip(rows.joined.tables, by_table, strict=True)):
        if ids is None:
            continue
        is_new = ids.each(lambda text: _is_person(text) and key(text) not in paired)
        if (is_new & ~is_left_in(table)).any() and not _counts_unselected(rows, number):
            is_new &= is_left_in(table)
        for row in _first_of_each(ids, is_new):
            sheet = table.parts[table.part[row]].sheet
            place = {"file": sheet.file.portable, "sheet": sheet.name, "row": int(table.row[row])}
            people.setdefault(key(ids[row]), {"subject": ids[row], **place})
        for role, (values, is_known) in _covariates(rows, number).items() if is_new.any() else ():
            for row in _first_of_each(ids, is_new & is_known):
                people[key(ids[row])].setdefault(role, values[row])
    for person in pairing.other_subjects:
        if key(person.subject) not in paired:
            people.setdefault(key(person.subject), person.model_dump())
    return [Person(**facts) for facts in people.values()]


def _counts_unselected(rows: StudyRows, table: int) -> bool:
    """Whether an id that `only` passes over is a person's. An analyser's may be anything."""
    only = [
        (name, wanted)
        for name, wanted in rows.study.settings.only.items()
        if table in (0, rows.layout.named[name][0].table)
    ]
    is_of_specimens = all(
        isinstance(wanted, list) and all(specimens().is_arterial(name, one) for one in wanted)
        for name, wanted in only
    )
    return not is_of_specimens and rows.findings.decide(UNSELECTED_COUNT, True, unrecorded=False)


def _note_unselected(rows: StudyRows) -> None:
    """Records that people count as enrolled though `only` passes over all their readings."""
    is_selected = is_left_in(rows.joined.main)
    if is_selected.all():
        return
    unselected = set(rows.subjects.distinct()) - set(rows.subjects.select(is_selected).distinct())
    # Release 0.2.0 counted those who were described, so its folder has nothing to be told then.
    stored, is_described = rows.findings.stored, bool(rows.layout.labels.keys() & {*COVARIATES})
    is_as_before = stored and is_described and not stored.decisions
    if any(map(_is_person, unselected)) and not is_as_before:
        _counts_unselected(rows, 0)


def ids_by_table(rows: StudyRows, pairing: Pairing) -> list[list[str]]:
    """The people in each table, and last those in the logs."""
    by_table = (subjects_of_table(rows, number) for number in range(len(rows.joined.tables)))
    lists = [list(filter(_is_person, ids.distinct())) for ids in by_table if ids is not None]
    return [*lists, [one.subject for one in pairing.other_subjects]]


def person_key(rows: StudyRows, pairing: Pairing) -> Callable[[str], str]:
    """S01 in one table and 1 in another are one person, even where they were not joined."""
    lists = ids_by_table(rows, pairing)
    if rows.study.settings.similar_ids == "different" or any(map(sharing_a_number, lists)):
        return key_text
    is_respelt = bool(sharing_a_number(text for ids in lists for text in ids))
    counts_once = is_respelt and rows.findings.decide("people_by_number", True, unrecorded=False)
    return number_key if counts_once else key_text


def _is_person(text: str) -> bool:
    is_label = _SUMMARY.fullmatch(text) or NOT_A_PERSON.fullmatch(text)
    return bool(text) and not (is_placeholder(text) or is_label)


def _first_of_each(ids: Cells, among: np.ndarray) -> list[int]:
    first = first_rows(ids.codes, len(ids.texts), among)
    return sorted(first[first >= 0].tolist())


def subjects_of_table(rows: StudyRows, table: int) -> Cells | None:
    """The subject of each of a table's rows, if the table says."""
    if table == 0:
        return rows.subjects
    layout = rows.layout
    labels = [*layout.subject_prefixes, layout.labels.get("subject", [])]
    columns = [subject_column(layout, label, table) for label in labels]
    if None in columns:
        return None
    return joined_ids([rows.joined.tables[table].cells[one.heading] for one in columns if one])


def _covariates(rows: StudyRows, table: int) -> dict[str, tuple[Cells | np.ndarray, np.ndarray]]:
    """Each covariate of a table, and the rows that have it. A cell off its scale counts as none."""
    missing = rows.study.settings.missing
    used = {choice.role for choice in rows.layout.choices}
    texts: dict[str, Cells] = {}
    for role in used.intersection(COVARIATES):
        for column in (one for one in rows.layout.labels[role] if one.table == table):
            cells = without_missing(rows.joined.tables[table].cells[column.heading], missing)
            texts[role] = cells.map(sex_of) if role == "sex" else cells
    unit = decide_age_unit(rows.joined, rows.layout, rows.findings) if "age" in texts else None
    numbers = {
        r: scale_of(r, unit or YEARS).read(texts.pop(r), missing)[0] for r in SCALES if r in texts
    }
    lightness, yellowness = numbers.pop("l_star", None), numbers.pop("b_star", None)
    if lightness is not None and yellowness is not None:
        numbers["ita"] = ita_from_lab(lightness, yellowness)
    return {
        **{role: (cells, ~cells.blank) for role, cells in texts.items()},
        **{role: (values, ~np.isnan(values)) for role, values in numbers.items()},
    }
