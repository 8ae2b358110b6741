"""The parts of results.json on model checks and sensitivity analyses."""

from typing import Literal

from ramgt.analysis.results.values import Curve, Interval, OpenInterval, Outcome
from ramgt.documents import Document


class ModelCheck(Document):
    code: Literal["unequal_scatter", "skewed_biases", "trend", "serial_correlation"]
    statistic: float | None
    pvalue: float | None
    raised: bool
    finding: str


class Rerun(Document):
    """The deciding test on other pairs than those analysed."""

    label: str
    subjects: int
    pairs: int
    bias: float
    arms: float
    outcome: Outcome


class Bootstrap(Document):
    """Intervals for pooled Arms from resampled subjects, two-sided at 1 - 2 alpha."""

    draws: int
    seed: int
    studentized: OpenInterval
    percentile: Interval
    equivalent: bool
    """By the studentized interval."""


class Sensitivity(Document):
    code: Literal["bootstrap", "leave_one_out", "exclusions_restored"]
    agrees: bool | None
    """Null when the analysis could not be done."""
    finding: str


class Robustness(Document):
    checks: list[ModelCheck]
    sensitivity: list[Sensitivity]
    residual_quantiles: Curve | None
    subject_quantiles: Curve
    bootstrap: Bootstrap | None
    leave_one_out: list[Rerun]
    exclusions_restored: Rerun | None
