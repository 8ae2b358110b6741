"""The sample numbers and sites that pairs.csv lists, though the study file need not name them."""

from ramgt.intake.cells import Cells
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.subjects import joined_ids

SITE = "site"
"""The column of pairs.csv, in a study that records skin."""


def sample_numbers(rows: StudyRows, pairing: Pairing) -> Cells | None:
    """By pair: its `pair` cells or those of a column such as Sample, then the layout's number."""
    labels = rows.layout.pair or rows.layout.lookalikes.get("sample", [])[:1]
    parts = [rows.joined.unchecked_cells(label[0]).take(pairing.row) for label in labels]
    if isinstance(own := pairing.columns.get("sample"), Cells):
        parts.append(own)
    return joined_ids(parts) if parts else None


def sites(rows: StudyRows, pairing: Pairing) -> Cells | None:
    """By pair: the first column that looks like a study site, and has more than one."""
    for [column, *_] in rows.layout.lookalikes.get("site", []):
        if len((cells := rows.joined.unchecked_cells(column)).distinct()) > 1:
            return cells.take(pairing.row)
    return None
