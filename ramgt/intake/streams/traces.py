"""Reduces each log to the few hundred points that a subject's profile can show."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ramgt.intake.cells.times import SECOND, show_time
from ramgt.intake.log_record import Profile, Trace
from ramgt.intake.streams.draws import Draws
from ramgt.study.data_settings import DataSettings

MOST_POINTS = 360
_MARGIN = 120 * SECOND
_PAUSE_BETWEEN_SITTINGS = 2 * 3600 * SECOND


@dataclass(frozen=True)
class Sitting:
    """Samples of one owner with no long pause between them."""

    label: str
    samples: np.ndarray
    seconds: np.ndarray
    """After the first; NaN where `data` gives no time."""


def find_sittings(draws: Draws, settings: DataSettings) -> dict[str, list[Sitting]]:
    """By owner."""
    found = {}
    for owner, own in draws.by_owner.items():
        subject = draws.subjects[own[0]]
        label = owner if owner.startswith(subject) else f"{subject}/{owner}"
        timed = own[draws.has_time[own]]
        if not len(timed):
            found[owner] = [Sitting(label, own, np.full(len(own), np.nan))]
            continue
        line = draws.timeline_of(timed, settings)
        order = np.argsort(line.values, kind="stable")
        pauses = np.diff(line.values[order]) > _PAUSE_BETWEEN_SITTINGS
        groups = np.split(order, np.flatnonzero(pauses) + 1)
        found[owner] = [
            Sitting(
                f"{label}, {show_time(first, line.clock)}" if len(groups) > 1 else label,
                timed[group],
                (line.values[group] - first) / SECOND,
            )
            for group in groups
            for first in [int(line.values[group[0]])]
        ]
    return found


def reduce_trace(
    times: np.ndarray, values: np.ndarray, centres: list[int | None], reach: int
) -> Trace | None:
    """The log around the windows, in seconds from the first of them."""
    placed = [centre for centre in centres if centre is not None]
    if not placed:
        return None
    origin = min(placed)
    low, high = np.searchsorted(times, [origin - reach - _MARGIN, max(placed) + reach + _MARGIN])
    times, values = times[low:high], values[low:high]
    start = int(times[0]) if len(times) else origin
    # A step of two rows is never empty by chance, so that an empty one is a gap.
    steps = np.diff(np.unique(times))
    step = max(2 * np.median(steps), (times[-1] - start) / MOST_POINTS) if len(steps) else SECOND
    bins = ((times - start) // step).astype(int)
    has_reading = ~np.isnan(values)
    rows, readings = np.bincount(bins), np.bincount(bins, has_reading)
    with np.errstate(invalid="ignore"):
        means = np.bincount(bins, np.where(has_reading, values, 0)) / readings
    return Trace(
        channel=0,
        start=(start + step / 2 - origin) / SECOND,
        step=step / SECOND,
        values=rounded(means, 4),
        silent=np.flatnonzero((rows > 0) & (readings == 0)).tolist(),
        centres=[None if centre is None else (centre - origin) / SECOND for centre in centres],
    )


def make_profile(subject: str, sitting: Sitting, traces: list[Trace]) -> Profile:
    """Puts the traces on one axis: that of the samples' times, or else of the first log."""
    seconds, moved = sitting.seconds, []
    for trace in traces:
        centres = np.array(trace.centres, float)
        gaps = seconds - centres
        by = float(np.nanmedian(gaps)) if np.isfinite(gaps).any() else 0.0
        seconds = np.where(np.isnan(seconds), centres + by, seconds)
        changes = {"start": round(trace.start + by, 3), "centres": rounded(centres + by, 7)}
        moved.append(trace.model_copy(update=changes))
    return Profile(
        subject=subject,
        label=sitting.label,
        samples=sitting.samples.tolist(),
        seconds=rounded(seconds, 7),
        traces=moved,
    )


def rounded(values: np.ndarray, digits: int) -> Any:
    """As lists for JSON: to so many digits of the largest value, with None for NaN."""
    largest = np.nanmax(np.abs(values), initial=0)
    places = digits - 1 - int(np.floor(np.log10(largest))) if largest else 0
    cells = np.round(values, places).astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()
