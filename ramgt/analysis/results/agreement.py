"""The parts of results.json that describe the differences."""

from ramgt.analysis.results.values import Interval, Outcome, Stratum
from ramgt.documents import Document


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


class MonteCarloOutcome(Outcome):
    standard_error: float
    draws: int
    seed: int


class SubjectMean(Document):
    subject: str
    pairs: int
    bias: float
    ci: Interval | None
    """95%, from the pooled within-subject variance."""
    sd: float | None
    arms: float | None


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
