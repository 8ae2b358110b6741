"""What intake hands on: the pairs, and the account of how they were read."""

from dataclasses import dataclass

import pandas as pd

from ramgt.documents import Document, Notice

INCLUDED = "included"
SPONSOR_EXCLUDED = "excluded"
"""Left out by the study file or a flag column, and for no other reason."""
SUBGROUP_PREFIX = "group:"


class SourceFile(Document):
    name: str
    """As in the `file` column of the pairs; never an absolute path."""
    sheet: str | None
    role: str
    rows_read: int
    notes: list[str]
    """Sentences on how it was read: encoding, delimiter, rows that are not data."""


class ColumnChoice(Document):
    role: str
    column: str
    found_by_name: bool


class FateCount(Document):
    fate: str
    description: str
    pairs: int


class ComparisonSource(Document):
    device: str
    reference: str | None
    """None when the data hold differences only."""
    rows_read: int
    fates: list[FateCount]
    duplicates: int


class IntakeRecord(Document):
    files: list[SourceFile]
    columns: list[ColumnChoice]
    comparisons: list[ComparisonSource]
    warnings: list[Notice]


@dataclass(frozen=True)
class Intake:
    """`pairs` has one row a pair and comparison, whatever its fate, in the order measured.

    Always there: `comparison` (index into `record.comparisons`), `subject`, `device`,
    `reference`, `difference` (floats, NaN where absent), `file`, `sheet`, `row`, `fate`,
    `reason`, `duplicate`. There when the data have them: `sex` ("female", "male", other text as
    written), `mst` (1 to 10), `ita` (at the sensor site), `ita_forehead`, `dark` (1 or 0), `age`,
    `race`, `ethnicity`, and `group:NAME` for each subgroup column. Absent text is "".
    A study given as a summary has one comparison and no rows.
    """

    record: IntakeRecord
    pairs: pd.DataFrame
