"""A criterion is a measure, a relation and a bound: an endpoint, or a demand on the design."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ramgt.analysis.results.verdict import EndpointStatus, Relation
from ramgt.study import standards

RELATIONS: dict[Relation, Callable[[float, float], bool]] = {
    "at_least": operator.ge,
    "at_most": operator.le,
    "below": operator.lt,
}


class CannotAssess(Exception):
    """A measure raises it. Its message says what is missing."""

    def __init__(self, *why: object, estimate: float | None = None) -> None:
        super().__init__(*why)
        self.estimate = estimate


@dataclass(frozen=True)
class Observed:
    """What a measure finds."""

    values: Sequence[float]
    """Each must meet the bounds. Empty for a limit that is unbounded, which meets none."""
    estimate: float | None = None
    """Beside a value that is a confidence limit."""
    holds: bool | None = None
    """A test's own answer, where its p-value decides rather than its limit."""
    gap: str | None = None
    """Why the data, even if they meet the bounds, do not reach as far as the claim."""
    withheld: str | None = None
    """Why page one states no value, though the checklist of a lenient profile does."""


@dataclass(frozen=True)
class Criterion:
    code: str
    """What identifies it. Two criteria may have one label."""
    label: str
    measure: Callable[[Any], Observed]
    """It is given the claim's `Estimates`."""
    bounds: Mapping[Relation, float]
    unit: str = ""
    confidence_level: float | None = None
    """Of the two-sided interval whose limit is judged. None where an estimate or a count is."""
    is_endpoint: bool = True
    """Whether it judges the device, and not the study's design."""
    written: standards.Criterion | None = None
    """As the standard's profile has it, if it comes from there."""


@dataclass(frozen=True)
class Assessment:
    """A criterion with what was observed."""

    criterion: Criterion
    observed: Observed
    holds: bool | None
    """Whether the values meet the bounds; None without any."""

    @property
    def status(self) -> EndpointStatus:
        if self.holds is None or self.note:
            return "cannot_be_assessed"
        return "met" if self.holds else "not_met"

    @property
    def note(self) -> str | None:
        """Why it cannot be assessed. A failure stands, however little the data cover."""
        return self.observed.withheld or (None if self.holds is False else self.observed.gap)


def assess(criterion: Criterion, observe: Callable[[], Observed]) -> Assessment:
    try:
        observed = observe()
    except CannotAssess as missing:
        return Assessment(criterion, Observed([], missing.estimate, gap=str(missing)), None)
    if observed.holds is not None:
        return Assessment(criterion, observed, observed.holds)
    holds = all(
        RELATIONS[relation](value, bound)
        for relation, bound in criterion.bounds.items()
        for value in observed.values
    )
    return Assessment(criterion, observed, holds and bool(observed.values))
