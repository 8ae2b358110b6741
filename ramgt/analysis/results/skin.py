"""The parts of results.json on skin pigment."""

from typing import Literal

from ramgt.analysis.results.values import Curve, Interval, Line, Stratum
from ramgt.documents import Document
from ramgt.study.standards import Band


class Cohort(Document):
    """The Monk Skin Tones from `low` to `high`."""

    label: str
    low: int
    high: int


class ConfidenceBand(Document):
    x: list[float]
    low: list[float]
    high: list[float]


class Contrast(Document):
    label: str
    estimate: float
    standard_error: float
    df: float
    ci: Interval
    """From the model, which gives all subjects one variance."""
    robust_ci: Interval | None = None
    """From cluster-robust (CR2) errors, which allow each cohort its own."""
    robust_standard_error: float | None = None
    robust_df: float | None = None


class DifferentialBias(Document):
    """A mixed model of the pairs in one band of the reference. Intervals are two-sided 95%."""

    scale: Literal["mst", "ita"]
    band: Band
    subjects: int
    pairs: int
    contrasts: list[Contrast] = []
    largest: float | None = None
    """The largest absolute contrast."""
    upper_limit: float | None = None
    """The largest absolute end of the contrasts' intervals."""
    cohort_biases: list[Contrast] = []
    """At the band's mean reference."""
    line: Line | None = None
    """Bias against ITA, at the band's mean reference."""
    subject_biases: Curve | None = None
    """Each subject's ITA and mean difference in the band."""
    note: str | None = None
    robust_upper_limit: float | None = None
    """The largest absolute end of the contrasts' robust intervals."""
    line_band: ConfidenceBand | None = None
    """Round `line`, pointwise, from the robust errors."""
    extrapolation: str | None = None
    """Why the subjects' ITA does not reach far enough to support the contrast, if it does not."""
    endpoint: str | None = None
    """The code of the endpoint that this analysis decides, if the standard has one."""


class Pigment(Document):
    cohorts: list[Stratum]
    decade_percents: dict[str, list[float]]
    """For each cohort that has pairs, and for all pairs: the share in each decade."""
    differential: list[DifferentialBias]
    cohort_limits: list[Cohort] = []
    """The standard's, or those of FDA's 2025 draft."""
    by_cohort_and_decade: dict[str, list[Stratum]] = {}
    """For each cohort that has pairs: accuracy in each decade, without intervals."""
    judged_by: Literal["model", "robust"] = "model"
    """Which of a contrast's two intervals the standard's criteria use."""
