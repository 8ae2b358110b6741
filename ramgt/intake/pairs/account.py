"""The account of the rows: what became of each, and where each pair came from."""

import functools
from collections import Counter

import numpy as np
import pandas as pd

from ramgt.intake.cells import (
    Cells,
    combinations,
    first_in_group,
    group_codes,
)
from ramgt.intake.findings import Findings, counted
from ramgt.intake.pairs.pairing import Pairing
from ramgt.intake.pairs.samples import describe_rows
from ramgt.intake.record import RowCount, SourceFile
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.joins import Joined
from ramgt.intake.tables.row_kinds import DESCRIPTIONS, Kind

_ODD_NUMBER = 0x5851F42D4C957F2D  # mixes a row's cells into a digest; sorting those is quick


def describe_files(table: Table, role: str) -> list[SourceFile]:
    files, start = [], 0
    for part in table.parts:
        used = np.bincount(table.kinds[start : start + len(part.rows)], minlength=len(Kind))
        start += len(part.rows)
        totals = Counter(part.set_aside) + Counter(dict(zip(Kind, used.tolist(), strict=True)))
        rows = [
            RowCount(kind=kind.name.lower(), description=DESCRIPTIONS[kind], rows=total)
            for kind, total in sorted(totals.items())
        ]
        terms = " + ".join(f"{row.rows:,} ({row.description.lower()})" for row in rows)
        account = f"Rows below the header: {totals.total():,}{' = ' if rows else ''}{terms}."
        if list(totals) == [Kind.DATA]:
            account = "Every row below the header is a row of data."
        files.append(
            SourceFile(
                name=part.sheet.file.portable,
                sheet=part.sheet.name,
                role=role,
                rows_read=totals.total(),
                notes=[*dict.fromkeys(part.sheet.notes), account],
                rows=rows,
            )
        )
    return files


def find_duplicates(main: Table, subjects: Cells, findings: Findings) -> np.ndarray:
    """The rows that repeat an earlier row of the same subject in every cell."""
    rest = np.concatenate([part.rest for part in main.parts])
    readings = [main.values(heading).view(np.int64) for heading in main.parts[0].numbers]
    keys = [cells.codes for name, cells in main.cells.items() if name not in main.parts[0].numbers]
    keys.append(subjects.codes)
    digest = functools.reduce(lambda digest, key: digest * _ODD_NUMBER + key, readings + keys, rest)
    if np.diff(np.sort(digest)).all():
        return np.zeros(len(main), bool)
    groups = group_codes(*(pd.factorize(wide)[0] for wide in (rest, *readings)), *keys)
    original = first_in_group(groups)
    repeats: np.ndarray = original < np.arange(len(main))
    if repeats.any():
        row = int(repeats.argmax())
        findings.warn(
            "duplicate_rows",
            f"{counted(int(repeats.sum()), 'row repeats', 'rows repeat')} an earlier row in every "
            f"cell (first: {main.recorded_place(row)}, the same as "
            f"{main.recorded_place(original[row])}). Duplicates were kept, and are flagged in "
            "pairs.csv.",
        )
    return repeats


def other_rows(joined: Joined, pairing: Pairing) -> Cells | None:
    """For each pair, its source rows beyond the one under `file` and `row`."""
    pieces = []
    for side in pairing.sides_with_own_rows:
        sample = np.full(len(pairing), -1)
        sample[side.pairs] = side.sample
        pieces.append(
            describe_rows(joined.main, side.samples.of_row, len(side.samples)).take(sample)
        )
    if (merged := joined.main.merged_rows()) is not None:
        pieces.append(merged.take(pairing.row))
    for table, link in zip(joined.tables[1:], joined.links[1:], strict=True):
        by_group = describe_rows(table, link.group_of_row, link.size)
        pieces.append(by_group.take(link.group_of_main[pairing.row]))
    if len(pieces) < 2:
        return next(iter(pieces), None)
    groups, places = combinations(pieces)
    return Cells.merging(groups, ("; ".join(filter(None, own)) for own in places))
