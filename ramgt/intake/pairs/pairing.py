"""`Pairing`, the one shape that every layout produces."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ramgt.intake import limits
from ramgt.intake.cells import Cells, first_rows, pick
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings
from ramgt.intake.log_record import Logs
from ramgt.intake.pairs.samples import Samples
from ramgt.intake.record import Person, SourceFile
from ramgt.intake.tables.joins import Joined
from ramgt.study import Study


@dataclass(frozen=True)
class Side:
    """Where some of the pairs take one of their two values from."""

    samples: Samples
    pairs: slice
    sample: np.ndarray
    """For each of those pairs; -1 where it has none."""
    has_own_rows: bool = False
    """Its readings stand in other rows of the main table than the pair is listed under."""

    def of(self, by_sample: np.ndarray, absent: float) -> np.ndarray:
        return pick(by_sample, self.sample, absent)

    def first_row(self, among: np.ndarray) -> np.ndarray:
        """For each of its pairs, the first of its sample's rows that is in the mask, or -1."""
        return self.of(first_rows(self.samples.of_row, len(self.samples), among), -1)


@dataclass(frozen=True)
class Fate:
    """A layout's own reason for leaving pairs out. It goes before that of a missing reading."""

    name: str
    description: str
    applies: np.ndarray
    """By pair."""


@dataclass
class Pairing:
    """Every pair that the rows give, complete or not, comparison by comparison."""

    devices: list[str]
    reference_name: str | None
    comparison: np.ndarray
    row: np.ndarray
    """The row of the main table that each pair is listed under."""
    device_sides: list[Side]
    """Together they cover the pairs, in order. They hold differences if the data do."""
    reference: Side | None
    unstable: np.ndarray | None = None
    """By sample of the reference."""
    unmatched: np.ndarray = field(default_factory=lambda: np.zeros(1, bool))
    is_long: bool = False
    """Short for a `reference` that has rows of its own."""
    fates: list[Fate] = field(default_factory=list)
    columns: dict[str, Cells | np.ndarray] = field(default_factory=dict)
    """Further columns of pairs.csv, by pair."""
    further: dict[str, np.ndarray] = field(default_factory=dict)
    """By heading and then by pair: pulse rates that the layout took from logs."""
    files: list[SourceFile] = field(default_factory=list)
    """The files that the layout read by itself."""
    other_subjects: list[Person] = field(default_factory=list)
    """The people in those files. Any without a pair are listed in the record."""
    logs: Logs | None = None

    def __post_init__(self) -> None:
        if self.is_long and self.reference:
            self.reference = replace(self.reference, has_own_rows=True)

    def __len__(self) -> int:
        return len(self.row)

    @property
    def sides(self) -> list[Side]:
        return [*self.device_sides, *([self.reference] if self.reference else [])]

    @property
    def sides_with_own_rows(self) -> list[Side]:
        return [side for side in self.sides if side.has_own_rows]

    def any_row(self, rows: np.ndarray) -> np.ndarray:
        """The pairs that have a row of the main table among these."""
        found: np.ndarray = rows[self.row]
        for side in self.sides_with_own_rows:
            found[side.pairs] |= side.first_row(rows) >= 0
        return found

    def cells_of(self, by_row: Cells) -> Cells:
        """For each pair, the cell of its row or else of another row that goes into it."""
        cells = by_row.take(self.row)
        for side in self.sides_with_own_rows:
            rows = np.full(len(self), -1)
            rows[side.pairs] = side.first_row(~by_row.blank)
            cells = cells.or_else(by_row.take(rows))
        return cells

    def rows_of(self, pairs: np.ndarray, size: int) -> np.ndarray:
        """Which of the main table's `size` rows go into the pairs in the mask."""
        rows = np.zeros(size, bool)
        rows[self.row[pairs]] = True
        for side in self.sides_with_own_rows:
            is_used = first_rows(side.sample, len(side.samples), pairs[side.pairs]) >= 0
            rows |= pick(is_used, side.samples.of_row, False)
        return rows


@dataclass(frozen=True)
class StudyRows:
    """What a layout forms its pairs from."""

    study: Study
    joined: Joined
    layout: Layout
    subjects: Cells
    """By row of the main table."""
    findings: Findings

    def problem(self, cause: str, cure: str, **parts: Any) -> None:
        """A problem with the table of readings as a whole."""
        self.findings.problem(self.joined.main.whole().problem(cause, cure, **parts))

    def ranges(self, pairing: Pairing) -> np.ndarray:
        """By comparison, the lowest and the highest reference that is analysed."""
        ends = (self.study.of_device(device).range for device in pairing.devices)
        return np.array([own or (-np.inf, np.inf) for own in ends], dtype=float)


@dataclass(frozen=True)
class LayoutKind:
    """One way of laying out the readings. `intake/layouts.py` lists them."""

    fits: Callable[[Chooser], bool]
    """Whether the study is laid out this way, by its settings and headings."""
    choose: Callable[[Chooser], None]
    """Chooses the columns that hold the readings, and any that only this layout has."""
    pair: Callable[[StudyRows], Pairing]


def check_size(comparisons: int, pairs: int, joined: Joined) -> None:
    where = joined.main.parts[0].sheet.label
    cure = "Check `columns`, or split the study."
    limits.refuse_beyond(limits.MAX_COMPARISONS, comparisons, "devices", where, cure)
    limits.refuse_beyond(limits.MAX_PAIRS, pairs, "pairs", where, cure)
