"""The part of results.json on samples for which the device gave no reading."""

from typing import Literal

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


class LostSamples(Document):
    """Samples that gave no pair, and that are not counted among the missing readings."""

    kind: Literal["without_row", "not_recorded"]
    """The device has no row for them; or they lack a reference, or the device's recording."""
    condition: str | None = None
    """Samples without a row have none, and are counted over all conditions."""
    rates: MissingReadings
    """Here `missing` counts the lost samples, out of all that are not outside the range."""
    span: Interval | None
    """Their lowest and highest reference."""
    placed_by_device: bool
    """Whether the device's reading stood in for a missing reference, in the span and decades."""
    fates: dict[str, int] = {}
