"""Joins the rows of one sample into one, where each form has a row of its own, as in REDCap."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ramgt.intake.cells import (
    first_in_group,
    first_rows,
    folded,
    group_codes,
    group_count,
    key_text,
)
from ramgt.intake.cells.numerals import is_missing
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.tables.part import Part
from ramgt.intake.tables.row_kinds import Kind


@dataclass(frozen=True)
class MergeRoles:
    """Headings, by what they do in a merge."""

    subject: list[str]
    sample: list[str]
    """Those that tell a subject's samples apart."""
    covariates: Collection[str]
    unused: Collection[str]
    folds_ids: bool
    """Whether ids that differ only in case, spaces or dashes are one subject."""


def merge_rows(part: Part, roles: MergeRoles, findings: Findings) -> Part:
    """The sheet with one row a sample. Each cell keeps the number of the row that it came from."""
    if not len(part.rows):
        return part
    filled = {heading: _is_filled(part, heading, roles) for heading in part.cells}
    subject, sample = _groups(part, roles, filled)
    is_general = _describes_subject(part, roles, filled, subject)
    sample[is_general] = -1
    samples = group_count(sample)
    # The row with the first reading, the device's, stands for the sample in pairs.csv.
    lead = first_rows(sample, samples)
    for heading in list(part.numbers)[:1]:
        with_reading = first_rows(sample, samples, filled[heading])
        lead = np.where(with_reading >= 0, with_reading, lead)
    kept = np.sort(lead[lead >= 0])

    sources = dict.fromkeys(part.cells, kept)
    for heading in [name for name in part.cells if name not in roles.subject + roles.sample]:
        of_sample = first_in_group(sample, filled[heading])
        of_subject = first_in_group(subject, filled[heading] & is_general)
        source = np.where(of_subject >= 0, of_subject, of_sample)
        if heading not in roles.unused:
            _check_agreement(part, heading, filled[heading], source, findings)
        sources[heading] = np.where(source[kept] >= 0, source[kept], kept)

    keys = some_quoted(roles.subject + roles.sample) or "subject"
    part.sheet.notes.append(f"Rows with the same {keys} filled each other's empty cells.")
    return replace(
        part,
        rows=part.rows[kept],
        cells={heading: cells.select(sources[heading]) for heading, cells in part.cells.items()},
        numbers={name: numbers.select(sources[name]) for name, numbers in part.numbers.items()},
        rest=part.rest[kept],
        set_aside=part.set_aside | {Kind.MERGED: len(part.rows) - len(kept)},
        origins={heading: part.rows[source] for heading, source in sources.items()},
        merged_rows=_other_rows(part.rows, kept, subject, sample),
    )


def _is_filled(part: Part, heading: str, roles: MergeRoles) -> np.ndarray:
    if numbers := part.numbers.get(heading):
        return np.asarray(~np.isnan(numbers.values) | (numbers.faults > 0))
    cells = part.cells[heading]
    return ~cells.blank if heading in roles.subject else ~cells.each(is_missing)


def _groups(
    part: Part, roles: MergeRoles, filled: dict[str, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Numbers each row's subject and its sample. A row with an empty key is on its own."""

    def grouped(headings: list[str], codes: list[np.ndarray]) -> np.ndarray:
        has_keys = np.all([filled[heading] for heading in headings], axis=0)
        return group_codes(np.where(has_keys, -1, np.arange(len(part.rows))), *codes)

    spell = folded if roles.folds_ids else str
    subject = grouped(roles.subject, [part.cells[name].map(spell).codes for name in roles.subject])
    keys = [part.cells[name].map(key_text).codes for name in roles.sample]
    return subject, grouped(roles.sample, [subject, *keys])


def _describes_subject(
    part: Part, roles: MergeRoles, filled: dict[str, np.ndarray], subject: np.ndarray
) -> np.ndarray:
    """The rows that belong to no sample and apply to all, such as a form of demographics."""

    def count(headings: Collection[str]) -> np.ndarray:
        return sum((filled[heading] for heading in headings), np.zeros(len(subject), int))

    keys = count(roles.sample)
    others = set(part.cells) - {*roles.subject, *roles.sample, *roles.covariates, *roles.unused}
    # With some of its keys, as in one event of several, a row can speak of covariates only.
    is_general = (keys < len(roles.sample)) & np.where(
        keys > 0, count(others) == 0, count(part.numbers) == 0
    )
    # A subject with no sample keeps one row, and so stays among those enrolled.
    size = group_count(subject)
    first = first_rows(subject, size)
    is_general[first[first_rows(subject, size, ~is_general) < 0]] = False
    return np.asarray(is_general)


def _check_agreement(
    part: Part, heading: str, filled: np.ndarray, source: np.ndarray, findings: Findings
) -> None:
    """Two readings are never one, even where they are equal."""
    cells = part.cells[heading]
    codes = np.arange(len(cells)) if heading in part.numbers else cells.map(key_text).codes
    findings.problems_at(
        filled & (codes != codes[source]),
        lambda row: part.sheet.place(part.rows[row], heading).problem(
            f"{quote(cells[row])} cannot be merged with {quote(cells[source[row]])} in row "
            f"{part.rows[source[row]]}, since both cells are filled.",
            "Empty one of them, or list the columns that tell the samples apart as `pair` under "
            "`columns`.",
            value=cells[row],
        ),
    )


def _other_rows(
    rows: np.ndarray, kept: np.ndarray, subject: np.ndarray, sample: np.ndarray
) -> list[list[int]]:
    by_sample: dict[int, list[int]] = defaultdict(list)
    by_subject: dict[int, list[int]] = defaultdict(list)
    for index in np.setdiff1d(np.arange(len(rows)), kept).tolist():
        group = by_sample[sample[index]] if sample[index] >= 0 else by_subject[subject[index]]
        group.append(int(rows[index]))
    return [sorted(by_sample[sample[at]] + by_subject[subject[at]]) for at in kept.tolist()]
