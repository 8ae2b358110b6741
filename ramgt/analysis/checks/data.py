"""Data that may not be what they seem."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.window_shift import channel_of
from ramgt.documents import Notice, Rank

CONCERNS = {
    "clock_may_be_off": "A subject's log follows the reference far better at another time, up to "
    "five minutes away. No shift is applied. If the lab's records confirm a wrong clock, correct "
    "it with `clock_offset`. Logs that are paired by marker, or that hold the reference too, are "
    "not checked.",
}


def doubtful_data(found: Estimates) -> Iterator[Notice]:
    """The warnings of intake that can mean a false pass."""
    yield from (one for one in found.intake.record.warnings if one.rank < Rank.WARNING)


def suspect_clocks(found: Estimates) -> Iterator[Notice]:
    suspects, shown = found.clocks.suspects, found.notation
    if not suspects or not (channel := channel_of(found.intake, found.claim)):
        return
    named = [
        f"{one.sitting} seems about {abs(one.seconds)} s "
        f"{'ahead' if one.seconds > 0 else 'behind'} (which would change that subject's Arms from "
        f"{shown.value(one.arms)} to {shown.value(one.shifted_arms)})"
        for one in suspects
    ]
    yield Notice(
        code="clock_may_be_off",
        rank=Rank.DATA,
        numbers={one.sitting: one.seconds for one in suspects},
        message=f"The clock may be off in {numbers.count(len(suspects), 'log')} of {channel.name}: "
        f"{numbers.first_few(named)}. No shift was applied.",
    )
