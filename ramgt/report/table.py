"""A table of printed cells, which goes into the report and into a CSV file alike."""

import csv
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from ramgt.numbers import MINUS, count
from ramgt.spreadsheet import as_text

_NUMBER = re.compile(rf"{MINUS}?\d+(,\d{{3}})*(\.\d+)?")


@dataclass(frozen=True)
class Table:
    name: str
    """The CSV file's stem and the table's anchor."""
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = ""
    """A letter a column: l for text, r for numbers, m for monospace. Default: l, then all r."""
    note: str = ""
    strong_rows: Collection[int] = frozenset()
    printed_rows: int | None = None
    """Rows beyond this many are in the CSV only, and the report says so."""

    @property
    def alignments(self) -> str:
        return self.align or "l" + "r" * (len(self.header) - 1)

    @property
    def whole_note(self) -> str:
        """With a sentence on the rows that are not printed."""
        if self.printed_rows is None or self.printed_rows >= len(self.rows):
            return self.note
        return (
            f"The first {count(self.printed_rows)} of {count(len(self.rows), 'row')} are printed; "
            f"all are in tables/{self.name}.csv. {self.note}"
        ).strip()

    def write_csv(self, folder: Path) -> None:
        # The byte-order mark makes Excel read the file as UTF-8.
        with (folder / f"{self.name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(as_text, self.header))
            writer.writerows(map(_csv_cell, row, self.alignments) for row in self.rows)


def _csv_cell(cell: str, alignment: str) -> str:
    if alignment == "r" and _NUMBER.fullmatch(cell):
        return cell.replace(MINUS, "-").replace(",", "")
    return as_text(cell)
