"""The parts of results.json on how a device follows changes, and on its line."""

from typing import Literal

from ramgt.analysis.results.agreement import Limits
from ramgt.analysis.results.values import Interval, Outcome
from ramgt.documents import Document


class Trend(Document):
    """Of the device's change minus the reference's. What too few changes cannot give is null."""

    start: Literal["baseline", "previous"]
    """Whether a change is from the subject's first pair, or from the one before."""
    ordered_by: Literal["time", "pair", "row"]
    margin: float
    subjects: int
    changes: int
    bias: float | None
    sd: float | None
    arms: float | None
    limits_of_agreement: Limits | None
    test: Outcome | None
    note: str | None
    """Why there is no test."""


class ShareShown(Document):
    """The slope of device on reference within subjects: the share of a change that it shows."""

    slope: float
    ci: Interval
    """95%, cluster-robust."""


class Deming(Document):
    """Deming's line of device on reference."""

    slope: float
    intercept: float
    slope_ci: Interval | None
    """95%, from resampling subjects. Null with too few of them."""
    intercept_ci: Interval | None
    variance_ratio: float
    """The device's error variance over the reference's, as assumed."""
    draws: int
    seed: int
