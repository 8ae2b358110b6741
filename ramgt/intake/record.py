"""What intake hands on: the pairs, and the account of how they were read."""

from dataclasses import dataclass

import pandas as pd
from pydantic import Field

from ramgt.documents import Document, Notice
from ramgt.intake.log_record import Logs
from ramgt.study.stored import Decisions

INCLUDED = "included"
"""Analysed."""
SPONSOR_EXCLUDED = "excluded"
"""Left out by the study file or a flag column, and for no other reason."""
SPONSOR_EXCLUDED_INVALID = "excluded_invalid"
"""Left out by the sponsor, with a reading that is no measurement: it cannot be put back."""
MISSING_DEVICE = "missing_device"
"""The device's cell holds no reading, or the log's window has rows and none with a reading."""
MISSING_REFERENCE = "missing_reference"
"""The reference's cell, or its window of a log, holds no reading."""
MISSING_BOTH = "missing_both"
"""Neither the device nor the reference has a reading."""
MISSING_DIFFERENCE = "missing_difference"
"""The cell of the difference holds no reading."""
NOT_SELECTED = "not_selected"
"""In a row that `only` does not select. Its readings are not read."""
UNMATCHED = "unmatched"
"""The joined table with the other reading, or with the subject, has no row for it."""
RUNS_DISAGREE = "runs_disagree"
"""Dropped by `repeat_runs`, because the runs of its sample are too far apart."""
SINGLE_RUN = "single_run"
"""Dropped by `repeat_runs`, because its sample was run only once."""
UNSTABLE = "unstable"
"""Dropped by `unstable_plateaus`."""
OUT_OF_RANGE = "out_of_range"
"""The reference is outside `range`."""
NO_TIME = "no_time"
"""The sample has no time, so it has no window in the log."""
NO_LOG = "no_log"
"""The window has no rows, or the subject has no log. It is not held against the device."""
NO_MARKER = "no_marker"
"""The log lacks the sample's marker."""
TOO_FEW_ROWS = "too_few_rows"
"""The window has fewer rows than `min_readings`. It is not held against the device."""
TOO_FEW_READINGS = "too_few_readings"
"""The window has enough rows, but fewer readings than `min_readings`. It counts as missing."""
UNSTABLE_WINDOW = "unstable_window"
"""The window's readings span more than `max_spread`."""
DEVICE_SILENT = (MISSING_DEVICE, TOO_FEW_READINGS)
"""The fates of samples for which the device was asked, and gave no reading."""
NOT_RECORDED = (NO_TIME, NO_MARKER, NO_LOG, TOO_FEW_ROWS)
"""The fates of samples that the device's log does not cover."""
SUBGROUP_PREFIX = "group:"


class RowCount(Document):
    kind: str
    description: str
    rows: int


class SourceFile(Document):
    name: str
    """As in the `file` column of the pairs; never an absolute path."""
    sheet: str | None
    role: str
    rows_read: int
    """All rows below the header."""
    notes: list[str]
    """Sentences on how it was read: encoding, delimiter, rows that are not data."""
    rows: list[RowCount] = Field([])
    """What became of the rows; adds up to `rows_read`. The last note says the same in words."""


class ColumnChoice(Document):
    role: str
    column: str
    found_by_name: bool


class FateCount(Document):
    fate: str
    description: str
    pairs: int


class SamplesWithoutRow(Document):
    subject: str
    """Empty where the table of references does not say."""
    references: list[float | None]
    """One for each sample; null where the data hold differences only."""


class ComparisonSource(Document):
    device: str
    reference: str | None
    """None when the data hold differences only."""
    rows_read: int
    """The pairs formed from the data rows, complete or not; `fates` adds up to it."""
    fates: list[FateCount]
    duplicates: int
    without_row: list[SamplesWithoutRow] = Field([])
    """Samples in the range that a joined table or another device has, and this device lacks."""


class Person(Document):
    """Someone in a table of the study. The covariates are as in the pairs, and None if unknown."""

    subject: str
    file: str
    sheet: str | None = None
    row: int | None = None
    """Where the id first stands."""
    sex: str | None = None
    mst: float | None = None
    ita: float | None = None
    ita_forehead: float | None = None
    dark: float | None = None
    age: float | None = None
    race: str | None = None
    ethnicity: str | None = None


class Standing(Document):
    """What the study's `disposition`, or an exclusion of the whole person, says of someone."""

    subject: str
    status: str | None
    reason: str | None
    is_enrolled: bool


class RunAgreement(Document):
    """How well the repeat runs of the reference agree, before any is left out."""

    samples: int
    repeated: int
    """The samples that were run more than once."""
    sd: float | None
    """Between the runs of one sample, pooled over those."""
    largest_gap: float | None
    disagreeing: int
    """The samples that the rule for runs leaves without a reference."""
    stray_runs: int
    """Those left out of the mean of a sample that has one."""


class IntakeRecord(Document):
    files: list[SourceFile]
    columns: list[ColumnChoice]
    comparisons: list[ComparisonSource]
    warnings: list[Notice]
    unpaired: list[Person] = Field([])
    """Everyone in any table of the study who has no row among the pairs, of whatever fate."""
    standings: list[Standing] = Field([])
    assumptions: list[Notice] = Field([])
    """What was assumed, or settled by a rule, where the study file was silent."""
    runs: dict[str, RunAgreement] = Field({})
    """By heading, where the reference is a mean of runs."""
    decisions: Decisions = Field({})
    """What was worked out from each file. A result folder is read by these ever after."""
    kept: list[str] = Field([])
    """The codes of the warnings that say where a result folder's reading overruled ours."""
    read_as: str | None = None
    """The release that read the data so. Null where nothing was kept."""


@dataclass(frozen=True)
class Intake:
    """`pairs` has one row a pair and comparison, whatever its fate, in the order measured.

    Always there: `comparison` (index into `record.comparisons`), `subject`, `device`,
    `reference`, `difference` (floats, NaN where absent), `file`, `sheet`, `row`, `fate`,
    `reason`, `duplicate`. There when the data have them: `sex` ("female", "male", other text as
    written), `mst` (1 to 10), `ita` (at the sensor site), `ita_forehead`, `dark` (1 or 0), `age`,
    `race`, `ethnicity`, and `group:NAME` for each subgroup column. Absent text is "".
    With a long layout or joined tables, `other_rows` names the pair's further source rows.
    `sample` is the sample's number as text, where the data have one. With `side_by_side`,
    `device_column` and `reference_column` name the columns that the readings came from.
    A study given as a summary has one comparison and no rows.
    """

    record: IntakeRecord
    pairs: pd.DataFrame
    logs: Logs | None = None
    """What the instruments' logs showed, for a study with streams."""
