"""One sheet's share of a table."""

from dataclasses import dataclass, field

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.cells.numerals import Numbers
from ramgt.intake.formats.sheet import Sheet
from ramgt.intake.formats.source import Headed
from ramgt.intake.tables.row_kinds import Kind


@dataclass
class Part:
    headed: Headed
    rows: np.ndarray
    """The numbers of its data rows."""
    cells: dict[str, Cells]
    numbers: dict[str, Numbers]
    rest: np.ndarray
    set_aside: dict[Kind, int]
    not_data_labels: set[str]
    origins: dict[str, np.ndarray] = field(default_factory=dict)
    """After `merge_rows`, by heading: the number of the row that each cell was written in."""
    merged_rows: list[list[int]] | None = None
    """After `merge_rows`, for each data row: the numbers of the rows merged into it."""
    held: dict[str, list[str]] = field(default_factory=dict)
    """By heading of a log's `only`: the column's texts, in all rows."""

    @property
    def sheet(self) -> Sheet:
        return self.headed.sheet
