"""A grid of text, whatever the format that it came from."""

import datetime
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PurePosixPath

from ramgt.intake.findings import Place

HEAD_ROWS = 300

Row = list[str]
Merge = tuple[int, int, int]
"""A column, and the indices of the first and last rows merged in it."""
Span = tuple[int, int, int]
"""A row's index, and the first and last columns merged in it."""


@dataclass(frozen=True)
class FileName:
    portable: str
    """For the record."""
    written: str
    """For messages to the user."""

    @property
    def stem(self) -> str:
        """P1, for logs/P1.csv and for logs/P1.csv.gz."""
        return PurePosixPath(re.sub(r"(?i)\.gz$", "", self.portable)).stem


@dataclass
class Formulas:
    """A sheet's formulas. Each dict gives the indices of their rows, by column."""

    cells: dict[int, list[int]] = field(default_factory=dict)
    without_value: dict[int, list[int]] = field(default_factory=dict)
    are_stale: bool = False
    """The workbook says that its stored values have yet to be calculated."""
    has_a_result: bool = False
    """Some stored value is neither 0 nor empty, which programs write in place of a result."""

    def add(self, row: int, column: int, stored: str | None) -> None:
        self.cells.setdefault(column, []).append(row)
        if stored is None:
            self.without_value.setdefault(column, []).append(row)
        elif stored.strip("0. "):
            self.has_a_result = True


@dataclass
class Sheet:
    file: FileName
    name: str | None
    head: list[Row]
    """The first rows, in which the header is looked for."""
    rows: Callable[[], Iterator[Row]]
    """All rows, from the first."""
    notes: list[str]
    delimiter: str | None = None
    assumed_encoding: str | None = None
    has_fixed_header: bool = False
    """The first row is the header and has no number, as in a SAS data set."""
    hidden: bool = False
    merges: list[Merge] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    formulas: Formulas = field(default_factory=Formulas)
    has_row_names: bool = False
    """Each row starts with a name that the header has no cell for, as R writes a table."""
    hidden_rows: list[int] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.place()

    @property
    def recorded_label(self) -> str:
        return Place(self.file.portable, self.name)

    def place(self, row: int | None = None, column: str | None = None) -> Place:
        return Place(self.file.written, self.name, row, column)

    def row_number(self, index: int) -> int:
        return index if self.has_fixed_header else index + 1


@lru_cache(maxsize=8192, typed=True)
def cell_text(value: object, shown_as: str | None = None) -> str:
    """A typed cell as text. `shown_as` is "%", or the zeros that a number is padded to."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float | int):
        if value != value:
            return ""
        if shown_as == "%":
            return f"{value * 100:.15g}%"
        if abs(value) < 1e18 and value == int(value):
            return str(int(value)).zfill(len(shown_as or ""))
        return f"{value:.15g}"  # a spreadsheet keeps 15 digits; any further ones are rounding error
    if isinstance(value, datetime.datetime):
        return value.isoformat(sep=" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)
