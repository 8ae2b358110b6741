"""How Arms depends on where the windows lie in the logs, and whether a clock seems to be off."""

from collections.abc import Iterator

import numpy as np

from ramgt import numbers
from ramgt.analysis.clock_check import FEWEST_PAIRS, Series, find_suspects
from ramgt.analysis.results.logs import ShiftedWindow, SuspectClock, WindowShift
from ramgt.analysis.sample import Floats, Mask, Sample, rows_of
from ramgt.analysis.terms import Terms
from ramgt.documents import Notice
from ramgt.intake.log_record import Channel, Logs
from ramgt.intake.record import INCLUDED, UNSTABLE_WINDOW, Intake
from ramgt.study.model import Study

LONGEST_SHIFT_SHOWN = 60
NEARBY_SECONDS = 15
_MOST_NAMED = 3


def window_shift(intake: Intake, comparison: int, study: Study) -> WindowShift | None:
    """None unless the device or the reference comes from a log."""
    logs = intake.logs
    channels = {channel.comparison: channel for channel in logs.channels} if logs else {}
    channel = channels.get(comparison) or channels.get(None)
    if not logs or not channel:
        return None
    positions = np.flatnonzero(intake.pairs["comparison"] == comparison)
    own = Sample.at(intake.pairs, positions)
    differences = _shifted_differences(own, channel, logs, study)
    fates = np.where(rows_of(intake.pairs, comparison).iloc[positions], own.texts("fate"), "")
    is_included = fates == INCLUDED
    is_unstable = np.array([fate.endswith(UNSTABLE_WINDOW) for fate in fates])
    low, high = study.range or (-np.inf, np.inf)
    is_unstable &= np.isfinite(own.differences) & (own.references >= low) & (own.references <= high)
    curve = [
        _summary(seconds, differences[is_included, at])
        for at, seconds in enumerate(logs.shifts)
        if abs(seconds) <= LONGEST_SHIFT_SHOWN and np.isfinite(differences[is_included, at]).any()
    ]
    nearby = [point for point in curve if abs(point.seconds) <= NEARBY_SECONDS]
    shares_a_clock = channel.comparison is not None and any(
        other.comparison is None and other.stream == channel.stream for other in logs.channels
    )
    checked, suspects = 0, list[SuspectClock]()
    if not (shares_a_clock or logs.streams[channel.stream].marker):
        # A wrong clock puts windows on the slopes, where `max_spread` would hide it.
        usable = is_included | is_unstable
        checked, suspects = _check_clocks(differences, own, usable, logs, study)
    return WindowShift(
        moved=channel.name,
        curve=curve,
        lowest=min(curve, key=lambda point: (point.arms, abs(point.seconds))),
        highest_nearby=max(nearby, key=lambda point: (point.arms, -abs(point.seconds))),
        nearby_seconds=NEARBY_SECONDS,
        clocks_checked=checked,
        suspect_clocks=suspects,
        unstable_pairs=int(is_unstable.sum()),
        arms_with_unstable=(
            _summary(0, own.differences[is_included | is_unstable]).arms
            if is_unstable.any()
            else None
        ),
    )


def suspect_clocks(terms: Terms, _: Study) -> Iterator[Notice]:
    """The concern for page one."""
    shift = terms.comparison.window_shift
    if not shift or not (suspects := shift.suspect_clocks):
        return
    named = [
        f"{one.sitting} seems about {abs(one.seconds)} s "
        f"{'ahead' if one.seconds > 0 else 'behind'} (which would change that subject's Arms from "
        f"{terms.value(one.arms)} to {terms.value(one.shifted_arms)})"
        for one in suspects[:_MOST_NAMED]
    ]
    more = [f"{len(suspects) - _MOST_NAMED} more"] * (len(suspects) > _MOST_NAMED)
    yield Notice(
        code="clock_may_be_off",
        message=f"The clock may be off in {numbers.count(len(suspects), 'log')} of {shift.moved}: "
        f"{numbers.listed(named + more)}. No shift was applied; check the lab's records.",
    )


def _shifted_differences(own: Sample, channel: Channel, logs: Logs, study: Study) -> Floats:
    """A row for each sample, and a column for each shift."""
    device, reference = own.numbers("device")[:, None], own.references[:, None]
    if channel.comparison is None:
        reference = np.array(channel.shifted, float)
    else:
        device = np.array(channel.shifted, float)
    differences = (
        np.log(device / reference) if study.settings.scale == "log" else device - reference
    )
    differences[:, logs.shifts.index(0)] = own.differences  # the others are stored rounded
    return np.asarray(differences)


def _summary(seconds: int, differences: Floats) -> ShiftedWindow:
    known = differences[np.isfinite(differences)]
    arms = np.sqrt(np.mean(known**2))
    return ShiftedWindow(seconds=seconds, pairs=len(known), bias=known.mean(), arms=arms)


def _check_clocks(
    differences: Floats, own: Sample, usable: Mask, logs: Logs, study: Study
) -> tuple[int, list[SuspectClock]]:
    sittings = [
        (profile, Series(differences[rows], own.scaled_references[rows]))
        for profile in logs.profiles
        if len(rows := [at for at in profile.samples if usable[at]]) >= FEWEST_PAIRS
    ]
    if not sittings:
        return 0, []
    found = find_suspects([one for _, one in sittings], logs.shifts, study.margin)
    return len(sittings), [
        SuspectClock(
            subject=sittings[one.series][0].subject,
            sitting=sittings[one.series][0].label,
            seconds=one.seconds,
            arms=one.arms,
            shifted_arms=one.shifted_arms,
        )
        for one in found
    ]
