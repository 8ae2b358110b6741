"""Figures of the logs: each subject's desaturation profile, and Arms against a shift."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.terms import Terms
from ramgt.figures import marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import BLUE, COLOURS, GREY, INK, PALE, label, new_figure
from ramgt.intake.log_record import Logs, Profile
from ramgt.intake.record import INCLUDED

MOST_PROFILES = 300
_WIDTH, _HEIGHT, _BOTTOM = 0.96, 0.66, 0.18
"""Shares of a grid cell; the rest holds the name above the panel and the minutes below it."""
_TRACE_COLOURS = [colour for colour in COLOURS if colour != "#000000"]
_DASHES = ("-", (0, (3, 1)), (0, (1, 1)), (0, (4, 1, 1, 1)))
_SAMPLES: dict[str, dict[str, Any]] = {
    "Sample": {"marker": "o", "markersize": 2.4, "markeredgewidth": 0},
    "Left out for some devices": {"marker": "o", "markersize": 4, "markerfacecolor": "none"},
    "Left out": {"marker": "x", "markersize": 4},
}


def arms_against_shift(terms: Terms, _: Sample) -> Iterator[Drawing]:
    if not (shift := terms.comparison.window_shift):
        return
    figure = new_figure(2.4)
    axes = figure.add_subplot()
    seconds, arms = zip(*((point.seconds, point.arms) for point in shift.curve), strict=True)
    handles = [
        *axes.plot(seconds, arms, color=BLUE, marker=".", label="Window moved", gid="arms"),
        marks.estimates(axes, [0], [terms.comparison.arms], markersize=6, label="As analysed"),
        marks.margin_line(axes, terms, upright=False),
    ]
    axes.margins(y=0.12)
    axes.set_xlabel("Shift of the window (s); positive is later in the log")
    axes.set_ylabel(marks.unit_axis(terms, "Pooled Arms"))
    marks.legend_below(figure, handles, 3)
    fewest, most = min(point.pairs for point in shift.curve), terms.comparison.pairs
    caption = (
        f"Pooled Arms of the analysed samples when every window in the logs of {shift.moved} is "
        "moved by the same time."
    )
    if fewest < most:
        caption += (
            f" A moved window may hold no reading, so a point rests on {fewest:,} to {most:,} "
            "pairs."
        )
    yield Drawing(figure, "Arms against a shift of the window", caption)


def desaturation_profiles(results: Results, pairs: pd.DataFrame, logs: Logs) -> Iterator[Drawing]:
    sheet = _Sheets(results, pairs, logs)
    profiles = _chosen(results, logs.profiles)
    columns, most_rows = (2, 6) if len(profiles) <= 24 else (3, 10)
    sheets = math.ceil(len(profiles) / (columns * most_rows))
    per_sheet = columns * math.ceil(len(profiles) / sheets / columns)
    name = "Desaturation profiles" if results.quantity.is_saturation else "Profiles"
    for first in range(0, len(profiles), per_sheet):
        shown = profiles[first : first + per_sheet]
        part = f" ({first + 1} to {first + len(shown)} of {len(logs.profiles)})"
        yield Drawing(
            sheet.draw(shown, columns),
            name + part if sheets > 1 else name,
            "Each sample is drawn at its reference value, or at the top where it has none. A bar "
            "at the foot shows that the device gave no reading; a break in a line without one is "
            "a gap in the recording.",
        )


def _chosen(results: Results, profiles: list[Profile]) -> list[Profile]:
    """Of very many, those with a suspect clock and then the first."""
    shifts = [one.window_shift for one in results.comparisons if one.window_shift]
    suspects = {clock.sitting for shift in shifts for clock in shift.suspect_clocks}
    if len(profiles) > MOST_PROFILES:
        profiles = sorted(profiles, key=lambda profile: profile.label not in suspects)
    return profiles[:MOST_PROFILES]


class _Sheets:
    """All the panels of a sheet share one Axes, since real ones take too long to lay out."""

    def __init__(self, results: Results, pairs: pd.DataFrame, logs: Logs) -> None:
        self.logs, self.terms = logs, Terms(results, 0)
        comparisons = pairs["comparison"].nunique()
        self.references = pairs["reference"].to_numpy().reshape(comparisons, -1)[0]
        is_out = (pairs["fate"] != INCLUDED).to_numpy().reshape(comparisons, -1)
        self.kinds = is_out.any(axis=0).astype(int) + is_out.all(axis=0)
        drawn = self.references[[at for profile in logs.profiles for at in profile.samples]]
        traces = [np.array(t.values, float) for profile in logs.profiles for t in profile.traces]
        # The odd artefact is cut off, so that it does not flatten every panel.
        ends = np.nanquantile(np.concatenate([drawn, *traces]), [0.001, 0.999])
        low, high = min(ends[0], np.nanmin(drawn)), max(ends[1], np.nanmax(drawn))
        pad = (high - low) or 1
        self.low, self.high = low - (0.05 + 0.04 * len(logs.channels)) * pad, high + 0.07 * pad
        ticks = MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(self.low, self.high)
        self.ticks = ticks[(ticks >= self.low) & (ticks <= self.high)]

    def draw(self, profiles: Sequence[Profile], columns: int) -> Figure:
        rows = math.ceil(len(profiles) / columns)
        figure = new_figure(min(7.7, 0.8 + rows * 2.5 / columns))
        axes = figure.add_subplot(xlim=(0, columns - 1 + _WIDTH + 0.005), ylim=(0, rows))
        self.lines: dict[object, list[Floats]] = defaultdict(list)
        self.windows: list[Floats] = []
        for at, profile in enumerate(profiles):
            corner = np.array([at % columns, rows - 1 - at // columns + _BOTTOM])
            self._panel(axes, profile, corner)
            axes.text(
                corner[0],
                corner[1] + _HEIGHT + 0.03,
                label(profile.label, 100 // columns),
                fontsize=8,
                in_layout=False,
            )
        for row in range(rows):
            for tick, height in zip(self.ticks, self._up(self.ticks), strict=True):
                y, text = row + _BOTTOM + _HEIGHT * height, numbers.plain(tick)
                axes.text(-0.015, y, text, fontsize=7, ha="right", va="center", in_layout=row == 0)
        handles = self._plot(axes, is_crowded=columns > 2)
        axes.set(xticks=[], yticks=[], xlabel="Minutes from the first sample")
        axes.spines[:].set_visible(False)
        widest = max(len(numbers.plain(tick)) for tick in self.ticks)
        axes.set_ylabel(
            marks.unit_axis(self.terms, self.terms.results.quantity.name, is_of_readings=True),
            labelpad=8 + 4 * widest,
        )
        marks.legend_below(
            figure, handles, min(len(handles), 6 if len(self.logs.channels) < 3 else 4)
        )
        return figure

    def _up(self, values: Floats) -> Floats:
        return np.asarray(np.clip((values - self.low) / (self.high - self.low), 0, 1))

    def _panel(self, axes: Axes, profile: Profile, corner: Floats) -> None:
        seconds = np.array(profile.seconds, float)
        times = [
            trace.start + trace.step * np.arange(len(trace.values)) for trace in profile.traces
        ]
        known = np.concatenate([seconds[np.isfinite(seconds)], *times, [0]])
        start, end = known.min() - 10, known.max() + 10

        def place(x: Any, y: Any) -> Any:
            across = (np.asarray(x) - start) / (end - start)
            return (
                np.stack(np.broadcast_arrays(_WIDTH * across, _HEIGHT * np.asarray(y)), -1) + corner
            )

        def add(key: object, x: Any, y: Any) -> None:
            self.lines[key] += [place(x, y).reshape(-1, 2), np.full((1, 2), np.nan)]

        add("frame", [start, end, end, start, start], [0, 0, 1, 1, 0])
        for height in self._up(self.ticks):
            add("grid", [start, end], height)
        minutes = np.array(MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(start / 60, end / 60))
        for minute in minutes[(minutes * 60 > start) & (minutes * 60 < end)]:
            add("frame", 60 * minute, [0, -0.03])
            axes.text(
                place(60 * minute, 0)[0],
                corner[1] - 0.05 * _HEIGHT,
                numbers.plain(minute),
                fontsize=7,
                ha="center",
                va="top",
                in_layout=False,
            )
        shaded = set()
        for trace, x in zip(profile.traces, times, strict=True):
            add(trace.channel, x, self._up(np.array(trace.values, float)))
            silent = x[trace.silent, None] + trace.step * np.array([-0.5, 0.5, np.nan])
            add(("silent", trace.channel), silent, 0.03 + 0.04 * trace.channel)
            low, high = self.logs.streams[self.logs.channels[trace.channel].stream].window
            shaded |= {(at + low, at + high) for at in trace.centres if at is not None}
        self.windows += [
            place([a, b, b, a], [0, 0, 1, 1]) for a, b in sorted(shaded) if start <= a and b <= end
        ]
        heights = np.nan_to_num(self._up(self.references[profile.samples]), nan=0.96)
        for kind, name in enumerate(_SAMPLES):
            if (own := self.kinds[profile.samples] == kind).any():
                add(name, seconds[own], heights[own])

    def _plot(self, axes: Axes, *, is_crowded: bool) -> list[Artist]:
        def plot(key: object, **style: Any) -> Line2D:
            x, y = np.concatenate([*self.lines[key], np.empty((0, 2))]).T
            return axes.plot(x, y, clip_on=False, gid=str(key), **style)[0]

        # Everything below the frames is one picture where there are many panels.
        if is_crowded:
            axes.set_rasterization_zorder(2.5)
        axes.add_collection(PolyCollection(self.windows, color=PALE, linewidth=0.5, gid="windows"))
        plot("grid", color=GREY, linewidth=0.2)
        handles: list[Artist] = []
        for at, channel in enumerate(self.logs.channels):
            colour = INK if channel.comparison is None else _TRACE_COLOURS[at % len(_TRACE_COLOURS)]
            dashes = _DASHES[at % len(_DASHES)]
            handles.append(plot(at, color=colour, lw=0.7, ls=dashes, label=label(channel.name)))
            plot(("silent", at), color=colour, linewidth=2, solid_capstyle="butt")
        handles.append(Patch(facecolor=PALE, label="Window"))
        for name, style in _SAMPLES.items():
            if name in self.lines:
                style = {"markeredgewidth": 0.8} | style
                handles.append(plot(name, color=INK, linestyle="none", label=name, **style))
        plot("frame", color=GREY, linewidth=0.5, zorder=3)
        return handles
