"""The results document, results.json. Every number of a report is computed once and lives here."""

from typing import Literal

from ramgt.documents import Document, Notice
from ramgt.intake.record import IntakeRecord
from ramgt.study.analysis_settings import DecidingTest
from ramgt.study.standards import Band

Interval = tuple[float, float]
OpenInterval = tuple[float, float | None]
"""An upper end of null is unbounded."""


class Measurand(Document):
    name: str
    unit: str
    is_saturation: bool


class ModelFit(Document):
    """Where the variance cannot be split, var_between holds all of it."""

    mu: float
    var_between: float
    var_within: float
    rho: float
    is_split: bool


class Limits(Document):
    """Bland and Altman 2007: the pooled bias, plus and minus 1.96 sd."""

    low: float
    high: float
    sd: float
    var_between: float
    var_within: float


class ZouLimits(Document):
    """Zou 2013: limits round the mean of the subject means, with their 95% intervals."""

    centre: float
    low: float
    high: float
    low_interval: Interval
    high_interval: Interval


class Outcome(Document):
    pvalue: float
    ci: OpenInterval
    """For rho, two-sided at 1 - 2 alpha."""
    equivalent: bool


class MonteCarloOutcome(Outcome):
    standard_error: float
    draws: int
    seed: int


class Curve(Document):
    x: list[float]
    y: list[float]


class Line(Document):
    intercept: float
    slope: float


class SubjectMean(Document):
    subject: str
    pairs: int
    bias: float
    ci: Interval | None
    """95%, from the pooled within-subject variance."""
    sd: float | None
    arms: float | None


class Stratum(Document):
    """Accuracy in a part of the pairs. What it is too small to give is null, and `note` says so."""

    label: str
    subjects: int
    pairs: int
    bias: float | None = None
    sd: float | None = None
    arms: float | None = None
    limits: Interval | None = None
    bias_ci: Interval | None = None
    """95%, for the model's mean."""
    ci: OpenInterval | None = None
    """The generalized interval for rho."""
    note: str | None = None


class Subgroups(Document):
    column: str
    levels: list[Stratum]


class Outlier(Document):
    subject: str
    file: str
    row: int
    device: float | None
    reference: float | None
    difference: float


class Outliers(Document):
    """Pairs outside the fences. They are flagged, and stay in every analysis."""

    fences: Interval
    count: int
    largest: list[Outlier]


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


class ChecklistItem(Document):
    criterion: str
    required: str
    limits: list[float]
    observed: list[float]
    """One value, or the lowest and highest of several; empty when it cannot be assessed."""
    unit: str
    status: Literal["met", "not met", "cannot be assessed"]
    note: str | None


class Comparison(Document):
    device: str
    reference: str | None
    subjects: int
    pairs: int
    excluded: int
    reference_span: Interval | None
    """The lowest and highest reference analysed."""
    bias: float
    sd: float
    arms: float
    model: ModelFit
    limits_of_agreement: Limits
    zou_limits: ZouLimits
    tests: dict[str, Outcome]
    monte_carlo: MonteCarloOutcome | None
    equivalent: bool
    rho_density: Curve
    """The density of the square root of Q."""
    by_subject: list[SubjectMean]
    """Empty beyond 10,000 subjects."""
    accuracy: list[Stratum]
    """By decade of a saturation, then overall."""
    regression: Line | None
    """Least squares of the difference on the reference."""
    outliers: Outliers | None
    subgroups: list[Subgroups]
    pigment: Pigment | None
    robustness: Robustness
    checklist: list[ChecklistItem]


class Override(Document):
    setting: Literal["margin", "alpha", "range"]
    standard: list[float]
    study: list[float]


class StandardUsed(Document):
    name: str
    title: str
    provenance: Literal["checked", "second-hand", "user"]
    note: str | None
    sensor: str | None
    overrides: list[Override]


class Level(Document):
    characteristic: str
    level: str
    enrolled: int
    analysed: int
    percent: float
    """Of the subjects analysed."""


class Spread(Document):
    characteristic: str
    subjects: int
    median: float
    low: float
    high: float


class Demographics(Document):
    """Enrolled: has a row in the pairs. Analysed: has an included pair, for any device."""

    enrolled: int
    analysed: int
    levels: list[Level]
    spreads: list[Spread]


class Results(Document):
    format: Literal[1] = 1
    study: str
    synthetic: bool
    quantity: Measurand
    margin: float
    alpha: float
    range: Interval | None
    test: DecidingTest
    estimation: Literal["reml", "ml"]
    standard: StandardUsed | None
    data: IntakeRecord
    demographics: Demographics | None
    comparisons: list[Comparison]
    warnings: list[Notice]

    @property
    def confidence_level(self) -> float:
        return 1 - 2 * self.alpha
