"""A column of readings: its numbers, checked against what the quantity can be."""

import json
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ramgt.errors import Problem
from ramgt.intake.cells.numerals import Fault, mark_on, without_dust
from ramgt.intake.findings import Findings, quote
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.tables.data_rows import Table
from ramgt.study.data_settings import DataSettings
from ramgt.study.measurands import PULSE, shipped_measurands

HIGHEST_SATURATION = round(max(shipped_measurands()[PULSE].possible or ()))
_HIGHEST_FRACTION = 1.05
_LARGEST_FRACTION_DIFFERENCE = 0.25
_OR_EXCLUDE = "Correct it, list it under `missing` if it means no reading, or exclude the row."
# The cause and the cure of each fault.
_FAULTS = {
    Fault.NOT_A_NUMBER: ("is not a number.", _OR_EXCLUDE),
    Fault.AMBIGUOUS_MARK: (
        "could have a decimal mark or a thousands mark.",
        'Set `decimal` to "." or ",".',
    ),
    Fault.OTHER_MARK: (
        "does not have the decimal mark that `decimal` names.",
        "Correct one of them.",
    ),
    Fault.IMPOSSIBLE: (
        f"is impossible for a saturation, which lies from 0 to {HIGHEST_SATURATION}% (127 and 255 "
        "are device codes).",
        _OR_EXCLUDE,
    ),
    Fault.FRACTION: (
        "looks like a fraction among percentages.",
        "Write it in per cent, or exclude the row; `fractions: false` takes it as written.",
    ),
    Fault.NOT_POSITIVE: (
        "has no logarithm, and `scale: log` needs readings above zero.",
        "Correct it, exclude the row with its reason, or remove `scale: log`.",
    ),
}


@dataclass(frozen=True)
class Readings:
    """One for each row of the table; or, from columns side by side, for each cell, row by row."""

    table: Table
    heading: str
    values: np.ndarray
    """NaN where the reading is missing or has a fault."""
    faults: np.ndarray
    as_written: np.ndarray | None = None
    """The numbers before they were judged as saturations."""
    columns: tuple[str, ...] = ()
    """The headings, if there are several side by side."""

    @property
    def headings(self) -> list[str]:
        return list(self.columns) or [self.heading]

    @property
    def rows(self) -> np.ndarray:
        """The table's row of each reading."""
        return np.arange(len(self.values)) // len(self.headings)

    def cell(self, index: int) -> tuple[int, str]:
        """The row and heading of a reading."""
        row, column = divmod(int(index), len(self.headings))
        return row, self.headings[column]

    def problem(self, row: int) -> Problem:
        at, heading = self.cell(row)
        text, place = self.table.cells[heading][at], self.table.place(at, heading)
        fault = Fault(self.faults[row])
        cause, cure = _FAULTS[fault]
        # A mistyped number is a reading, and must be corrected rather than dropped.
        is_code = text in ("127", "255") or not any(map(str.isdigit, text))
        settings = {"missing": [text]} if cure == _OR_EXCLUDE and is_code else None
        if fault == Fault.NOT_A_NUMBER and (mark := mark_on(text)):
            cure = (
                f"If {quote(mark)} leaves a reading valid, as an alarm's sign does, set "
                f"`marks: [{json.dumps(mark, ensure_ascii=False)}]`. Only if it means that there "
                "is no reading, list such cells under `missing`."
            )
            settings = {"marks": [mark]}
        return place.problem(
            f"{quote(text)} {cause}", cure, value=text, settings=settings, kind=fault.name.lower()
        )


def side_by_side(name: str, columns: list[Readings]) -> Readings:
    """Columns of one table as one series of readings."""
    values, faults, written = (
        np.column_stack([getattr(one, part) for one in columns]).ravel()
        for part in ("values", "faults", "as_written")
    )
    headings = tuple(one.heading for one in columns)
    return Readings(columns[0].table, name, values, faults, written, headings)


def read_readings(
    table: Table,
    heading: str,
    settings: DataSettings,
    findings: Findings,
    *,
    is_difference: bool = False,
    methods: np.ndarray | None = None,
) -> Readings:
    """`methods` numbers each row's instrument in a long table, with -1 for rows not compared."""
    pieces = [part.numbers[heading] for part in table.parts]
    values = table.values(heading)
    faults = np.concatenate([piece.faults for piece in pieces])
    is_bare = ~np.concatenate([piece.has_unit for piece in pieces])
    measurand = settings.quantity.measurand
    is_saturation = measurand.is_saturation
    # Each file and instrument has its own habit of writing fractions or percentages.
    batches = table.part.astype(np.int64)
    unread = ~is_left_in(table)
    if methods is not None:
        unread |= methods < 0
        batches = batches * (methods.max(initial=0) + 1) + methods.clip(0)
    values[unread], faults[unread] = np.nan, Fault.NONE
    as_written = values.copy()
    if measurand.zero_is_missing and not is_difference:
        values[values == 0] = np.nan
    if is_difference and any(re.fullmatch(r"[-+]?0+([.,]0*)?", code) for code in settings.missing):
        findings.problem(
            table.whole(heading).problem(
                "`missing` lists 0, but a difference of 0 is perfect agreement.",
                "Remove it, and exclude any such row instead.",
            )
        )

    if settings.fractions or (is_saturation and settings.fractions is None):
        sizes = pd.Series(np.where(is_bare, np.abs(values), np.nan)).groupby(batches)
        if not is_difference:
            in_fractions = sizes.transform("median").to_numpy() <= _HIGHEST_FRACTION
        elif settings.fractions:
            in_fractions = np.ones(len(values), bool)
        else:
            largest = np.nanmax(np.abs(values[is_bare]), initial=0)
            in_fractions = np.full(len(values), 0 < largest <= _LARGEST_FRACTION_DIFFERENCE)
        in_fractions = in_fractions & is_bare & ~np.isnan(values)
        if settings.fractions:
            values[in_fractions] = without_dust(values[in_fractions] * 100)
            for part in np.unique(table.part[in_fractions]).tolist():
                note = f"Fractions in column {quote(heading)} were multiplied by 100."
                table.parts[part].sheet.notes.append(note)
        elif in_fractions.any():
            row = int(in_fractions.argmax())
            text = table.cells[heading][row]
            findings.problem(
                table.place(row, heading).problem(
                    f"{quote(text)} and the rest of the column look like fractions, not "
                    "percentages.",
                    "Set `fractions: true` to have them multiplied by 100, or `fractions: false` "
                    "if they are percentages.",
                    value=text,
                    settings={"fractions": True},
                )
            )
        if is_saturation and not is_difference:
            faults[(values <= _HIGHEST_FRACTION) & ~in_fractions] = Fault.FRACTION

    if measurand.possible:
        low, high = measurand.possible
        low, high = (low - high, high - low) if is_difference else (low, high)
        faults[(values < low) | (values > high)] = Fault.IMPOSSIBLE
    if settings.scale == "log" and not is_difference:
        faults[values <= 0] = Fault.NOT_POSITIVE
    values[faults > 0] = np.nan
    return Readings(table, heading, values, faults, as_written)
