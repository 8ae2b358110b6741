"""How Arms depends on where the windows lie in the logs. No shift is applied to the results."""

from dataclasses import replace
from typing import Any

import numpy as np

from ramgt.analysis.estimates import Estimates
from ramgt.analysis.judge import judge
from ramgt.analysis.results.logs import ShiftedWindow, WindowShift
from ramgt.analysis.window_shift import channel_of, in_unstable_window, shifted_differences
from ramgt.intake.record import INCLUDED

LONGEST_SHIFT_SHOWN = 60
NEARBY_SECONDS = 15


def window_shift(found: Estimates) -> WindowShift | None:
    """None unless the device or the reference comes from a log."""
    intake, claim = found.intake, found.claim
    if not intake.logs or not (channel := channel_of(intake, claim)):
        return None

    def judged(**changes: Any) -> Estimates:
        return judge(replace(intake, pairs=intake.pairs.assign(**changes)), claim).estimates

    own, differences = shifted_differences(intake, channel, claim)
    curve = []
    for seconds, shifted in zip(intake.logs.shifts, differences.T, strict=True):
        if abs(seconds) > LONGEST_SHIFT_SHOWN:
            continue
        column = np.full(len(intake.pairs), np.nan)
        column[own.positions] = np.where(np.isfinite(shifted), shifted, np.nan)
        if (at := judged(difference=column).pooled).pairs:
            curve.append(ShiftedWindow(seconds=seconds, pairs=at.pairs, bias=at.bias, arms=at.arms))
    nearby = [point for point in curve if abs(point.seconds) <= NEARBY_SECONDS]
    unstable = in_unstable_window(intake, claim)
    with_unstable = judged(fate=intake.pairs["fate"].mask(unstable, INCLUDED))
    return WindowShift(
        moved=channel.name,
        curve=curve,
        lowest=min(curve, key=lambda point: (point.arms, abs(point.seconds))),
        highest_nearby=max(nearby, key=lambda point: (point.arms, -abs(point.seconds))),
        nearby_seconds=NEARBY_SECONDS,
        clocks_checked=found.clocks.checked,
        suspect_clocks=found.clocks.suspects,
        unstable_pairs=int(unstable.sum()),
        arms_with_unstable=with_unstable.pooled.arms if unstable.any() else None,
    )
