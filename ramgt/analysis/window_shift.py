"""The differences with the logs' windows moved, and whether a subject's clock seems to be off."""

from typing import NamedTuple

import numpy as np

from ramgt.analysis.claim import Claim
from ramgt.analysis.clock_check import FEWEST_PAIRS, Series, find_suspects
from ramgt.analysis.put_back import is_unstable
from ramgt.analysis.results.logs import SuspectClock
from ramgt.analysis.sample import Floats, Sample, rows_of
from ramgt.intake.log_record import Channel
from ramgt.intake.record import INCLUDED, UNSTABLE_WINDOW, Intake


class Clocks(NamedTuple):
    checked: int
    suspects: list[SuspectClock]


def channel_of(intake: Intake, claim: Claim) -> Channel | None:
    """The device's, or else the reference's. None unless one of them comes from a log."""
    channels = {one.comparison: one for one in intake.logs.channels} if intake.logs else {}
    return channels.get(claim.comparison) or channels.get(None)


def shifted_differences(intake: Intake, channel: Channel, claim: Claim) -> tuple[Sample, Floats]:
    """All the device's samples, with a row of differences for each and a column for each shift."""
    assert intake.logs is not None
    own = Sample.at(intake.pairs, np.flatnonzero(intake.pairs["comparison"] == claim.comparison))
    device, reference = own.numbers("device")[:, None], own.references[:, None]
    if channel.comparison is None:
        reference = np.array(channel.shifted, float)
    else:
        device = np.array(channel.shifted, float)
    is_log = claim.settings.scale == "log"
    differences = np.log(device / reference) if is_log else device - reference
    differences[:, intake.logs.shifts.index(0)] = own.differences  # the others are stored rounded
    return own, np.asarray(differences)


def in_unstable_window(intake: Intake, claim: Claim) -> np.ndarray:
    """By row of the pairs."""
    pairs = intake.pairs
    is_own = rows_of(pairs, claim.comparison) & pairs["fate"].str.endswith(UNSTABLE_WINDOW)
    return (is_own & is_unstable(pairs, claim)).to_numpy()


def check_clocks(intake: Intake, claim: Claim) -> Clocks:
    logs, channel, pairs = intake.logs, channel_of(intake, claim), intake.pairs
    if not logs or not channel:
        return Clocks(0, [])
    shares_a_clock = channel.comparison is not None and any(
        other.comparison is None and other.stream == channel.stream for other in logs.channels
    )
    if shares_a_clock or logs.streams[channel.stream].marker:
        return Clocks(0, [])
    own, differences = shifted_differences(intake, channel, claim)
    # A wrong clock puts windows on the slopes, where `max_spread` would hide it.
    is_included = (rows_of(pairs, claim.comparison) & (pairs["fate"] == INCLUDED)).to_numpy()
    usable = (is_included | in_unstable_window(intake, claim))[own.positions]
    sittings = [
        (profile, Series(differences[rows], own.scaled_references[rows]))
        for profile in logs.profiles
        if len(rows := [at for at in profile.samples if usable[at]]) >= FEWEST_PAIRS
    ]
    found = (
        find_suspects([one for _, one in sittings], logs.shifts, claim.margin) if sittings else []
    )
    suspects = [
        SuspectClock(
            subject=sittings[one.series][0].subject,
            sitting=sittings[one.series][0].label,
            seconds=one.seconds,
            arms=one.arms,
            shifted_arms=one.shifted_arms,
        )
        for one in found
    ]
    return Clocks(len(sittings), suspects)
