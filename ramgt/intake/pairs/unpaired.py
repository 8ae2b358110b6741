"""Finds the people who stand in some table of the study, but in no pair."""

import re
from typing import Any

import numpy as np

from ramgt.intake.cells import Cells, first_rows, is_placeholder
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.pairs.covariate_scales import SCALES, ita_from_lab, sex_of, without_missing
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.subjects import joined_ids
from ramgt.intake.pairs.watched import NOT_A_PERSON
from ramgt.intake.record import Person
from ramgt.intake.tables.joins import key_text
from ramgt.study.data_settings import COVARIATES

_SUMMARY = re.compile(r"(?:total|mean|median|average|sd|count|n)\W*(?:=.*)?|#.*", re.IGNORECASE)


def find_unpaired(rows: StudyRows, pairing: Pairing) -> list[Person]:
    """In the order of the tables and their rows, each with what the tables say about them."""
    is_paired = np.zeros(len(rows.subjects.texts), bool)
    is_paired[rows.subjects.codes[pairing.row]] = True
    if is_paired.all() and len(rows.joined.tables) == 1 and not pairing.other_subjects:
        return []
    paired = {
        key_text(text) for text, has in zip(rows.subjects.texts, is_paired, strict=True) if has
    }
    people: dict[str, dict[str, Any]] = {}
    for number, table in enumerate(rows.joined.tables):
        if (ids := subjects_of_table(rows, number)) is None:
            continue
        is_new = ids.each(lambda text: _is_person(text) and key_text(text) not in paired)
        is_new &= is_left_in(table)
        for row in _first_of_each(ids, is_new):
            sheet = table.parts[table.part[row]].sheet
            place = {"file": sheet.file.portable, "sheet": sheet.name, "row": int(table.row[row])}
            people.setdefault(key_text(ids[row]), {"subject": ids[row], **place})
        for role, (values, is_known) in _covariates(rows, number).items() if is_new.any() else ():
            for row in _first_of_each(ids, is_new & is_known):
                people[key_text(ids[row])].setdefault(role, values[row])
    for person in pairing.other_subjects:
        if key_text(person.subject) not in paired:
            people.setdefault(key_text(person.subject), person.model_dump())
    return [Person(**facts) for facts in people.values()]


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
    columns = [_in_table(layout, label, table) for label in labels]
    if None in columns:
        return None
    return joined_ids([rows.joined.tables[table].cells[one.heading] for one in columns if one])


def _in_table(layout: Layout, label: list[Column], table: int) -> Column | None:
    """The label's column in a joined table: of the same heading, or a key that matches it."""
    same = list(label)
    for before, own in (key for keys in layout.keys for key in keys):
        if set(before) & set(same) or not (before or label):
            same.append(own)
    return next((column for column in same if column.table == table), None)


def _covariates(rows: StudyRows, table: int) -> dict[str, tuple[Cells | np.ndarray, np.ndarray]]:
    """Each covariate of a table, and the rows that have it. A cell off its scale counts as none."""
    missing = rows.study.settings.missing
    used = {choice.role for choice in rows.layout.choices}
    texts: dict[str, Cells] = {}
    for role in used.intersection(COVARIATES):
        for column in (one for one in rows.layout.labels[role] if one.table == table):
            cells = without_missing(rows.joined.tables[table].cells[column.heading], missing)
            texts[role] = cells.map(sex_of) if role == "sex" else cells
    numbers = {r: SCALES[r].read(texts.pop(r), missing)[0] for r in SCALES if r in texts}
    lightness, yellowness = numbers.pop("l_star", None), numbers.pop("b_star", None)
    if lightness is not None and yellowness is not None:
        numbers["ita"] = ita_from_lab(lightness, yellowness)
    return {
        **{role: (cells, ~cells.blank) for role, cells in texts.items()},
        **{role: (values, ~np.isnan(values)) for role, values in numbers.items()},
    }
