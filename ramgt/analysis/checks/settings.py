"""Settings that a reader would not expect."""

import math
from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.estimates import Estimates
from ramgt.documents import Notice, Rank
from ramgt.study.planned import departures

_MOST_DEPARTURES_NAMED = 6
_LONGEST_VALUES = 60


def departs_from_plan(found: Estimates) -> Iterator[Notice]:
    study, named = found.claim.study, {}
    for setting, planned, used in departures(study) if study.settings.planned else ():
        values = f" (planned: {planned}; used: {used})"
        is_short = len(values) <= _LONGEST_VALUES and setting != "exclude"
        named[setting] = setting + values if is_short else setting
    if named:
        yield Notice(
            code="departs_from_plan",
            rank=Rank.CHOICE,
            message="The analysis differs from the planned one in "
            f"{numbers.first_few(named.values(), _MOST_DEPARTURES_NAMED)}.",
        )


def wide_log_margin(found: Estimates) -> Iterator[Notice]:
    """A factor of 1.15 that is typed as the margin would be taken for its logarithm."""
    settings = found.claim.settings
    margins = settings.conditions.margins.values() if settings.conditions else ()
    widest = max([found.claim.margin, settings.margin or 0, *margins])
    if settings.scale == "log" and widest >= 1:
        yield Notice(
            code="wide_log_margin",
            rank=Rank.CHOICE,
            numbers={"margin": widest},
            message=f"The margin of {numbers.plain(widest)} is a natural logarithm, and allows "
            f"errors by a factor of {numbers.fixed(math.exp(widest))}.",
        )
