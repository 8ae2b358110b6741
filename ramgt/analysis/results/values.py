"""The small values that the parts of results.json are made of."""

from typing import NamedTuple

from ramgt.documents import Document


class Interval(NamedTuple):
    low: float
    high: float


class OpenInterval(NamedTuple):
    low: float
    high: float | None
    """Null is unbounded."""


class Outcome(Document):
    pvalue: float
    ci: OpenInterval
    """For rho, two-sided at 1 - 2 alpha."""
    equivalent: bool


class Curve(Document):
    x: list[float]
    y: list[float]


class Line(Document):
    intercept: float
    slope: float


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
