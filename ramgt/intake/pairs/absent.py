"""Finds the samples that were drawn while a device was in use, but for which it has no row.

They form no pair, so no fate accounts for them. Some devices write nothing when they cannot read.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells, first_rows, group_codes, group_count, key_text, pick, turns
from ramgt.intake.claim_columns import CONDITION
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.unpaired import subjects_of_table
from ramgt.intake.record import SamplesWithoutRow

_LEAST_SHARED = 0.9
"""Two devices were worn together when this share of one's samples are the other's too."""

Absent = list[tuple[Cells, np.ndarray]]
"""In batches: each sample's subject, and its reference."""


def find_absent(
    rows: StudyRows, pairing: Pairing, reference: np.ndarray
) -> list[list[SamplesWithoutRow]]:
    """By comparison. `reference` is by pair."""
    found: list[Absent] = [[] for _ in pairing.devices]
    references = rows.layout.readings.get("reference", [])
    table = references[0].table if references else 0
    if table:
        _add_unjoined(found, rows, pairing, table)
    if "device_id" in rows.layout.labels and len(found) > 1 and "value" not in rows.layout.readings:
        _add_other_devices(found, rows, pairing, reference, table)
    return list(map(_by_subject, found, rows.ranges(pairing)))


def _add_unjoined(found: list[Absent], rows: StudyRows, pairing: Pairing, table: int) -> None:
    """The references in a joined table that no row of readings matches."""
    assert pairing.reference
    link, values = rows.joined.links[table], pairing.reference.samples.values
    is_used = first_rows(link.group_of_main, link.size) >= 0
    if not len(unused := np.flatnonzero(~is_used & ~np.isnan(values))):
        return
    first = first_rows(link.group_of_row, link.size)
    ids = subjects_of_table(rows, table)
    people = [] if ids is None else [ids.map(key_text).codes[first]]
    # The last key numbers the samples, and those before it name their series, such as a visit.
    visits = [key.map(key_text).codes[first] for key in link.keys[:-1]]
    series = group_codes(np.zeros(link.size, int), *people, *visits)
    is_selected = is_left_in(rows.joined.main)[pairing.row]
    sample = pairing.reference.sample

    def pair_beside(groups: np.ndarray, among: np.ndarray) -> np.ndarray:
        first_pairs = first_rows(pick(groups, sample, -1), group_count(groups), among)
        return first_pairs.take(groups[unused])

    # A whole visit without rows counts too, unless `only` may have meant to pass over it.
    is_lone = pair_beside(series, np.ones(len(pairing), bool)) < 0
    for index, own in enumerate(found):
        among = is_selected & (pairing.comparison == index)
        beside = pair_beside(series, among)
        if people and not rows.study.settings.only:
            beside = np.where(is_lone, pair_beside(people[0], among), beside)
        has = beside >= 0
        whose = pairing.row[beside[has]] if people or visits else np.full(has.sum(), -1)
        own.append((rows.subjects.take(whose), values[unused[has]]))


def _add_other_devices(
    found: list[Absent], rows: StudyRows, pairing: Pairing, reference: np.ndarray, table: int
) -> None:
    """The samples for which only another device, worn at the same time, has a row."""
    keys = [rows.joined.cells(label).map(key_text).codes[pairing.row] for label in rows.layout.pair]
    if not (keys or pairing.reference):
        return
    level, comparison = pd.factorize(reference)[0], pairing.comparison
    is_selected = is_left_in(rows.joined.main)[pairing.row]
    series = group_codes(rows.subjects.codes[pairing.row], is_selected)
    if table and pairing.reference:
        sample = group_codes(series, pairing.reference.sample)
    else:
        if isinstance(conditions := pairing.columns.get(CONDITION), Cells):
            series = group_codes(series, conditions.codes)
        sample = group_codes(series, *(keys or [level]))
        repeats = group_codes(comparison, sample)
        sample = group_codes(sample, turns(repeats))
    size, sitting = group_count(sample), group_codes(series, comparison)
    is_known = is_selected & (level >= 0) if pairing.reference else is_selected
    for index, own in enumerate(found):
        is_own = comparison == index
        twin = first_rows(sample, size, is_own)[sample]
        # Sample numbers may start again for each device, so the references must agree too.
        is_shared = is_known & (twin >= 0) & (level[twin] == level)
        shared = np.bincount(sitting, is_shared)[sitting]
        total = np.bincount(series, is_own & is_known)[series]
        is_together = (total > 0) & (shared >= _LEAST_SHARED * total)
        lacking = first_rows(sample, size, is_known & is_together & (twin < 0))
        lacking = lacking[lacking >= 0]
        own.append((rows.subjects.take(pairing.row[lacking]), reference[lacking]))


def _by_subject(absent: Absent, limits: np.ndarray) -> list[SamplesWithoutRow]:
    references: dict[str, list[float | None]] = defaultdict(list)
    for subjects, values in absent:
        for at, value in enumerate(values.tolist()):
            if not (value < limits[0] or value > limits[1]):
                references[subjects[at]].append(None if np.isnan(value) else value)
    return [SamplesWithoutRow(subject=who, references=own) for who, own in references.items()]
