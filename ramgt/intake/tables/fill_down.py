"""Gives an empty id the one above, where ids are written once for each block of rows."""

import numpy as np

from ramgt.intake.cells import Cells, is_ditto
from ramgt.intake.tables.row_kinds import Kind


def fill_down(cells: Cells, kinds: np.ndarray, asked: bool | None) -> tuple[Cells, int | None]:
    """The ids, and how many were filled in; None where the column is not written in blocks.

    `asked` is the study file's `fill_down`. Without it the blocks must be plain to see.
    """
    if asked:
        cells = cells.map(lambda text: "" if is_ditto(text) else text)
    rows = np.flatnonzero(kinds == Kind.DATA)
    blank, codes = cells.blank[rows], cells.codes[rows]
    if not blank.any() or asked is False:
        return cells, None
    written = np.flatnonzero(~blank)
    above = np.maximum.accumulate(np.where(blank, -1, np.arange(len(rows))))
    fill = blank & (above >= 0)
    if not asked:
        repeated = (codes[1:] == codes[:-1]) & ~blank[1:]
        heads_a_block = np.append(blank[1:], False)[written]
        if repeated.any() or 2 * heads_a_block.sum() < len(written):
            return cells, None
        # A note in this column may be an id, and a lone last row after a gap may be totals.
        notes = np.cumsum((kinds == Kind.NOTE) & ~cells.blank)[rows]
        fill &= notes == notes[above]
        fill[-1] &= len(rows) < 2 or kinds[rows[-1] - 1] != Kind.EMPTY
    filled = cells.codes.copy()
    filled[rows[fill]] = codes[above[fill]]
    return Cells(filled, cells.texts), int(fill.sum())
