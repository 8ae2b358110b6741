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
    clustered_pvalue: float | None = None
    """The one that is judged, if `pvalue` takes the samples of one plateau for independent."""


class SecondOpinion(Document):
    """A one-sided limit at alpha that takes subjects as its units."""

    upper_limit: float
    equivalent: bool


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


class RobustOutcome(Outcome):
    """The test that assumes no distribution, but that no subject's own Arms exceeds a ceiling."""

    ceiling: float
    stated_ceiling: float | None
    """The study file's. If a subject exceeds it, `ceiling` is that subject's Arms."""
    tipping_ceiling: float | None
    """The largest ceiling under which equivalence is shown; null if there is none."""
    worst_arms: float
    """The largest Arms of any one subject."""


class ScatterTrend(Document):
    """How the SD about the regression line changes over the references analysed."""

    sd_at_lowest: float
    sd_at_highest: float
    pvalue: float
    """One-sided, against scatter that grows."""
    grows: bool
