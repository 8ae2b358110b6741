"""Figures by subject: their means, and an error plot for each."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ramgt import numbers
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.terms import Terms
from ramgt.figures import marks
from ramgt.figures.agreement import require_references
from ramgt.figures.marks import Drawing, NotDrawn
from ramgt.figures.style import GREY, INK, PALE, label, new_figure

MOST_PANELS = 400
_PANEL_WIDTH, _PANEL_HEIGHT = 0.9, 0.76
"""Shares of a grid cell; the rest holds the gap and the subject's name."""


def subject_means(terms: Terms, _: Sample) -> Iterator[Drawing]:
    if not (subjects := terms.comparison.by_subject):
        raise NotDrawn("there are too many subjects to show; summary.json lists their means")
    positions, many = range(1, len(subjects) + 1), len(subjects) > 60
    crowded = len(subjects) > marks.MOST_VECTOR_POINTS
    figure = new_figure(2.7)
    axes = figure.add_subplot()
    marks.zero_line(axes)
    ends = [subject.ci for subject in subjects]
    marks.intervals(
        axes, positions, ends, upright=True, linewidth=0.7 if many else 1.4, rasterized=crowded
    )
    means = [subject.bias for subject in subjects]
    marks.estimates(axes, positions, means, markersize=2 if many else 4, rasterized=crowded)
    axes.axhline(terms.comparison.bias, color=INK, linestyle="--", linewidth=0.9, gid="bias")
    marks.name_subjects(figure, axes, [subject.subject for subject in subjects])
    axes.set_ylabel(marks.unit_axis(terms, "Mean difference"))
    spread = (
        "with its 95% interval from the pooled within-subject variance"
        if ends[0]
        else "without intervals, as there is no scatter within subjects"
    )
    yield Drawing(
        figure,
        "Subject means",
        f"Each subject's mean difference, {spread}. The dashed line is the pooled bias, "
        f"{terms.with_unit(terms.value(terms.comparison.bias))}.",
    )


def subject_panels(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    require_references(sample)
    subjects = len(sample.names)
    if sample.counts.max() == 1:
        raise NotDrawn("each subject has one pair, which the pooled plot already shows")
    if subjects > MOST_PANELS:
        raise NotDrawn(f"they are drawn for at most {MOST_PANELS} subjects")
    columns = min(subjects, 3 if subjects <= 9 else 4 if subjects <= 24 else 5)
    sheets = math.ceil(subjects / 50)
    per_sheet = columns * math.ceil(subjects / sheets / columns)
    for first in range(0, subjects, per_sheet):
        shown = range(first, min(first + per_sheet, subjects))
        part = f" ({shown.start + 1} to {shown.stop} of {subjects})" if sheets > 1 else ""
        yield Drawing(
            _sheet(terms, sample, shown, columns),
            f"Error plot for each subject{part}",
            "Difference against reference, on the same scales throughout. The shaded band "
            "spans the study's 95% limits of agreement; the thin line is zero, and the dashed line "
            "the subject's own mean.",
        )


class _Scale:
    """Maps values to a panel's side, 0 to 1."""

    def __init__(self, values: Floats, ticks: int) -> None:
        pad = 0.06 * float(np.ptp(values)) or 1
        self.low, self.high = values.min() - pad, values.max() + pad
        locator = MaxNLocator(ticks, steps=[1, 2, 3, 4, 5, 10], min_n_ticks=3)
        nice = locator.tick_values(self.low, self.high)
        # A tick at the very edge would run into the next panel's.
        self.ticks = [tick for tick in nice if self.low + pad / 2 <= tick <= self.high - pad / 2]

    def __call__(self, values: Floats | list[float]) -> Floats:
        return np.asarray((np.asarray(values) - self.low) / (self.high - self.low))


def _sheet(terms: Terms, sample: Sample, shown: range, columns: int) -> Figure:
    """All panels share one Axes: fifty real ones would take seconds to lay out."""
    rows = math.ceil(len(shown) / columns)
    figure = new_figure(min(7.7, 0.5 + rows * 4.3 / max(columns, 3)))
    axes = figure.add_subplot(xlim=(0, columns - 1 + _PANEL_WIDTH + 0.01), ylim=(-0.005, rows))
    limits = terms.comparison.limits_of_agreement
    across = _Scale(sample.references, 4)
    up = _Scale(np.append(sample.differences, [limits.low, limits.high, 0]), 4)
    left = np.arange(len(shown)) % columns
    bottom = rows - 1 - np.arange(len(shown)) // columns

    def trace(x: list[float], heights: Floats, **style: Any) -> None:
        """The same outline in every panel, as one line with gaps."""
        xs = left[:, None] + _PANEL_WIDTH * np.array([*x, np.nan])
        ys = bottom[:, None] + _PANEL_HEIGHT * np.insert(heights, len(x), np.nan, axis=-1)
        axes.plot(xs.ravel(), ys.ravel(), **style)

    band = _PANEL_HEIGHT * up([limits.low, limits.high])
    corners = np.stack([left, bottom], axis=1)[:, None] + np.stack(
        [_PANEL_WIDTH * np.array([0, 1, 1, 0]), band.repeat(2)], axis=1
    )
    axes.add_collection(
        PolyCollection(list(corners), facecolor=PALE, edgecolor="none", gid="limits")
    )
    trace([0, 1, 1, 0, 0], np.array([0.0, 0, 1, 1, 0]), color=GREY, linewidth=0.5, clip_on=False)
    trace([0, 1], up([0, 0]), color=GREY, linewidth=0.4)
    own_means = up([terms.comparison.by_subject[i].bias for i in shown])
    trace([0, 1], own_means[:, None].repeat(2, axis=1), color=INK, lw=0.7, ls="--", gid="means")

    here = (sample.codes >= shown.start) & (sample.codes < shown.stop)
    panel = sample.codes[here] - shown.start
    marks.dots(
        axes,
        left[panel] + _PANEL_WIDTH * across(sample.references[here]),
        bottom[panel] + _PANEL_HEIGHT * up(sample.differences[here]),
        2.2 if len(panel) > marks.MOST_VECTOR_POINTS else 2.8,
        len(sample),
    )
    for x, y, index in zip(left.tolist(), bottom.tolist(), shown, strict=True):
        name = label(sample.names[index], 90 // columns)
        axes.text(x, y + _PANEL_HEIGHT + 0.035, name, fontsize=8, in_layout=False)

    # Plain texts, since a hundred tick objects are slow too.
    for row in range(rows):
        for tick, height in zip(up.ticks, _PANEL_HEIGHT * up(up.ticks), strict=True):
            axes.text(
                -0.03,
                row + height,
                numbers.plain(tick),
                fontsize=7.5,
                ha="right",
                va="center",
                in_layout=row == 0,
            )
    lowest = left[bottom == 0]
    positions = lowest[:, None] + _PANEL_WIDTH * across(across.ticks)
    axes.set_xticks(
        positions.ravel(), [numbers.plain(t) for t in across.ticks] * len(lowest), fontsize=7.5
    )
    axes.set_yticks([])
    axes.spines[:].set_visible(False)
    axes.set_xlabel(marks.reference_axis(terms))
    widest = max(len(numbers.plain(tick)) for tick in up.ticks)
    axes.set_ylabel(marks.difference_axis(terms), labelpad=8 + 4 * widest)
    return figure
