"""The parts of results.json on skin pigment."""

from typing import Literal

from ramgt.analysis.results.values import Curve, Interval, Line, Stratum
from ramgt.documents import Document
from ramgt.study.standards import Band


class Contrast(Document):
    label: str
    estimate: float
    standard_error: float
    df: float
    ci: Interval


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


class Pigment(Document):
    cohorts: list[Stratum]
    decade_percents: dict[str, list[float]]
    """For each cohort that has pairs, and for all pairs: the share in each decade."""
    differential: list[DifferentialBias]
