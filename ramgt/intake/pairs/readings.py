"""A column of readings: its numbers, checked against what the quantity can be."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ramgt.intake.cells.numerals import Fault, without_dust
from ramgt.intake.findings import Findings, quote
from ramgt.intake.formats.workbook_marks import UNCALCULATED
from ramgt.intake.tables.data_rows import Table
from ramgt.study.data_settings import DataSettings

HIGHEST_SATURATION = 105
_HIGHEST_FRACTION = 1.05
_LARGEST_FRACTION_DIFFERENCE = 0.25
_OR_EXCLUDE = "Correct it, list it under `missing` if it means no reading, or exclude the row."
_CAUSES = {
    Fault.NOT_A_NUMBER: f"is not a number. {_OR_EXCLUDE}",
    Fault.AMBIGUOUS_MARK: "could have a decimal mark or a thousands mark. Set `decimal` to "
    '"." or ",".',
    Fault.OTHER_MARK: "does not have the decimal mark that `decimal` names. Correct one of them.",
    Fault.IMPOSSIBLE: f"is impossible for a saturation, which lies from 0 to {HIGHEST_SATURATION}"
    f"% (127 and 255 are device codes). {_OR_EXCLUDE}",
    Fault.FRACTION: "looks like a fraction among percentages. Write it in per cent, or exclude "
    "the row; `fractions: false` says that it is one.",
}


@dataclass(frozen=True)
class Readings:
    table: Table
    heading: str
    values: np.ndarray
    """NaN where the reading is missing or has a fault."""
    faults: np.ndarray

    def problem(self, row: int) -> str:
        text = self.table.cells[self.heading][row]
        where = self.table.place(row, self.heading)
        if text == UNCALCULATED:
            return f"{where}: the formula has no stored value. Open the workbook and save it."
        return f"{where}: {quote(text)} {_CAUSES[Fault(self.faults[row])]}"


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
    is_saturation = settings.quantity.is_saturation
    # Each file and instrument has its own habit of writing fractions or percentages.
    batches = table.part.astype(np.int64)
    if methods is not None:
        values[methods < 0], faults[methods < 0] = np.nan, Fault.NONE
        batches = batches * (methods.max(initial=0) + 1) + methods.clip(0)
    if is_saturation and not is_difference:
        values[values == 0] = np.nan
    if is_difference and any(re.fullmatch(r"[-+]?0+([.,]0*)?", code) for code in settings.missing):
        findings.problem(
            f"{table.parts[0].sheet.label}, column {quote(heading)}: `missing` lists 0, but a "
            "difference of 0 is perfect agreement. Remove it, and exclude any such row instead."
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
            findings.problem(
                f"{table.place(row, heading)}: {quote(table.cells[heading][row])} and the rest of "
                "the column look like fractions, not percentages. Set `fractions: true` to have "
                "them multiplied by 100, or `fractions: false` if they are percentages."
            )
        if is_saturation and not is_difference:
            faults[(values <= _HIGHEST_FRACTION) & ~in_fractions] = Fault.FRACTION

    if is_saturation:
        lowest = -HIGHEST_SATURATION if is_difference else 0
        faults[(values < lowest) | (values > HIGHEST_SATURATION)] = Fault.IMPOSSIBLE
    values[faults > 0] = np.nan
    return Readings(table, heading, values, faults)
