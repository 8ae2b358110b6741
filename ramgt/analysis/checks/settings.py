"""Settings that a reader would not expect."""

import math
from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.estimates import Estimates
from ramgt.documents import Notice, Rank
from ramgt.study.planned import departures
from ramgt.study.setting_words import in_words

_MOST_DEPARTURES_NAMED = 4

CONCERNS = {
    "departs_from_plan": "The analysis differs from the study file that `planned` names.",
    "wide_log_margin": "On the log scale the margin is 1 or more, as when a factor was typed in "
    "place of its logarithm.",
}


def departs_from_plan(found: Estimates) -> Iterator[Notice]:
    if clauses := in_words(departures(found.claim.study)):
        named, more = clauses[:_MOST_DEPARTURES_NAMED], len(clauses) - _MOST_DEPARTURES_NAMED
        rest = f"; and in {numbers.count(more, 'more respect')}" if more > 0 else ""
        yield Notice(
            code="departs_from_plan",
            rank=Rank.CHOICE,
            numbers={"departures": len(clauses)},
            message=f"The analysis differs from the planned one: {'; '.join(named)}{rest}.",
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
