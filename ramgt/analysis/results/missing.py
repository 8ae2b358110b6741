"""The part of results.json on samples for which the device gave no reading."""

from ramgt.analysis.results.values import Interval
from ramgt.documents import Document


class MissingRate(Document):
    label: str
    subjects: int
    samples: int
    missing: int
    percent: float | None
    """Null where there is no sample."""
    ci: Interval | None
    """95%, in per cent, by Korn and Graubard's method, which allows for subjects."""
    stands_out: bool = False
    """Whether the rate is clearly higher than in the other samples."""


class CohortMissing(MissingRate):
    by_decade: list[MissingRate] = []


class MissingReadings(Document):
    """Of the samples that have a reference in the range, those without a device reading."""

    overall: MissingRate
    by_decade: list[MissingRate]
    by_cohort: list[CohortMissing]
    """By Monk Skin Tone; without it by `dark`, and without that by ITA."""
    overturning_error: float | None
    """How far off every missing reading would have to be, in one direction, for the test of Arms
    to fail. Null where none is missing, or where the test fails as it is."""
