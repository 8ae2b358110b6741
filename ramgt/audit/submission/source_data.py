"""What pairs.csv leaves behind in the study's files: the runs, and the columns that rules read."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ramgt.audit.dictionary import SOURCE_PREFIX
from ramgt.intake.cells import Cells, first_rows, pick
from ramgt.intake.columns.roles import Label
from ramgt.intake.findings import Findings
from ramgt.intake.pairs.pairing import Pairing, Side, StudyRows
from ramgt.intake.pairs.unnamed_columns import sample_numbers
from ramgt.intake.pairs.unpaired import subjects_of_table
from ramgt.intake.read import read_with, stored_reading
from ramgt.intake.record import Intake
from ramgt.intake.rereading import read_further
from ramgt.study.model import Study

# Not 007 or a long id, which are names.
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,11})(?:\.[0-9]+)?")


@dataclass
class SourceData:
    columns: dict[str, Any] = field(default_factory=dict)
    """Further columns of the line listing."""
    runs: pd.DataFrame | None = None
    """None unless the reference is a mean of runs."""
    has_differences: bool = False
    """Whether the data give differences in place of the device's readings."""


def read_with_sources(study: Study, main: Study | None = None) -> tuple[Intake, SourceData]:
    """`main` is given where `study` is one of its further analyses."""
    found = SourceData()

    def keep(rows: StudyRows, pairing: Pairing) -> None:
        found.has_differences = "difference" in rows.layout.readings
        for name, label in _used_by_rules(rows).items():
            cells = pairing.cells_of(rows.joined.cells(label))
            found.columns[SOURCE_PREFIX + name] = _typed(cells)
        if (side := pairing.reference) and side.samples.runs:
            found.columns["reference_id"] = _ids(side.sample)
            found.runs = _runs(rows, pairing, side)

    if main:
        return read_further(study, main, keep), found
    return read_with(study, Findings(stored_reading(study)), keep), found


def _used_by_rules(rows: StudyRows) -> dict[str, Label]:
    """A subgroup that is not cut at edges is in the pairs already."""
    settings, layout = rows.study.settings, rows.layout
    names = [
        *settings.only,
        *(name for exclusion in settings.exclude for name in exclusion.where),
        *(one.column for one in settings.subgroups if not isinstance(one, str)),
    ]
    flags = (layout.labels.get(role) for role in ("exclude", "exclude_reason"))
    named = {name: layout.named[name] for name in names if name in layout.named}
    return named | {label[0].heading: label for label in flags if label}


def _typed(cells: Cells) -> Any:
    texts = cells.distinct()
    if texts and all(map(_NUMBER.fullmatch, texts)):
        return cells.compact().each(lambda text: float(text or "nan"), float)
    return cells.to_array()


def _ids(samples: np.ndarray) -> np.ndarray:
    return np.where(samples >= 0, samples + 1.0, np.nan)


def _runs(rows: StudyRows, pairing: Pairing, side: Side) -> pd.DataFrame:
    """Every filled cell of the reference, whether or not it went into a pair."""
    samples, readings = side.samples, side.samples.readings
    table, headings = readings.table, readings.headings
    number = next(at for at, one in enumerate(rows.joined.tables) if one is table)
    row, column = np.divmod(np.arange(len(readings.values)), len(headings))
    written = Cells.concat([table.cells[name] for name in headings]).take(column * len(table) + row)
    pair = pick(first_rows(side.sample, len(samples)), samples.of_row, -1)
    subjects = rows.subjects.take(pairing.row).take(pair)
    if own := subjects_of_table(rows, number):
        subjects = subjects.or_else(own.take(row))
    sheets, numbers = [part.sheet for part in table.parts], sample_numbers(rows, pairing)
    columns = {
        "reference_id": _ids(samples.of_row),
        "subject": subjects.to_array(),
        **({"sample": numbers.take(pair).to_array()} if numbers else {}),
        "column": Cells.merging(column, headings).to_array(),
        "reading": readings.values,
        "as_written": written.to_array(),
        "reference": pick(samples.values, samples.of_row, np.nan),
        "file": Cells.merging(table.part[row], (one.file.portable for one in sheets)).to_array(),
        "sheet": Cells.merging(table.part[row], (one.name or "" for one in sheets)).to_array(),
        "row": table.row[row],
    }
    for name, label in _used_by_rules(rows).items():
        for one in (one for one in label if one.table == number):
            columns[SOURCE_PREFIX + name] = _typed(table.cells[one.heading].take(row))
    is_run = ~written.blank
    if rows.layout.is_long:  # the other rows hold the devices' readings
        is_run &= samples.of_row >= 0
    return pd.DataFrame(columns)[is_run]
