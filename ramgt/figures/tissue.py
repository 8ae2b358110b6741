"""The device against the reference: its changes in four quadrants, and Deming's line."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ramgt.analysis.changes import DEVICE_CHANGE, REFERENCE_CHANGE, change_table
from ramgt.analysis.results import Results
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.terms import Terms, under_test
from ramgt.figures import marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import INK, RED, label, new_figure

_PANELS_A_SHEET = 9
_Draw = Callable[[Axes, Terms, Sample], str]
"""Draws one device, and returns the caption."""


def four_quadrant(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    if _has_changes(terms):
        yield _drawn("Four-quadrant plot of changes", _changes, [(terms, sample)])


def deming_plot(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    if terms.comparison.deming:
        yield _drawn("Deming regression", _deming, [(terms, sample)])


def four_quadrant_side_by_side(results: Results, pairs: pd.DataFrame) -> Iterator[Drawing]:
    devices = list(filter(_has_changes, under_test(results)))
    return _side_by_side("Four-quadrant plots of changes", _changes, devices, pairs)


def deming_side_by_side(results: Results, pairs: pd.DataFrame) -> Iterator[Drawing]:
    devices = [terms for terms in under_test(results) if terms.comparison.deming]
    return _side_by_side("Deming regression", _deming, devices, pairs)


def _has_changes(terms: Terms) -> bool:
    return bool(terms.comparison.trend and terms.comparison.trend.changes)


def _side_by_side(
    title: str, draw: _Draw, devices: list[Terms], pairs: pd.DataFrame
) -> Iterator[Drawing]:
    for sheet in marks.sheets_of_several(devices, _PANELS_A_SHEET):
        yield _drawn(title, draw, [(terms, Sample.of(pairs, terms.index)) for terms in sheet])


def _drawn(title: str, draw: _Draw, devices: list[tuple[Terms, Sample]]) -> Drawing:
    columns = min(3, len(devices))
    rows = math.ceil(len(devices) / columns)
    figure = new_figure(2.6 if columns == 1 else 0.3 + 2.2 * rows)
    for place, (terms, sample) in enumerate(devices, start=1):
        axes = figure.add_subplot(rows, columns, place, aspect="equal")
        caption = draw(axes, terms, sample)
    if columns == 1:
        axes.legend(loc="center left", bbox_to_anchor=(1.04, 0.5))
    else:
        marks.legend_below(figure, axes.get_legend_handles_labels()[0], 2)
    return Drawing(figure, title, caption)


def _changes(axes: Axes, terms: Terms, sample: Sample) -> str:
    trend = terms.comparison.trend
    assert trend is not None
    changes = change_table(sample.table.iloc[sample.positions], terms.index, trend.start)
    x, y = changes[REFERENCE_CHANGE].to_numpy(), changes[DEVICE_CHANGE].to_numpy()
    reach = 1.08 * max(np.abs(x).max(), np.abs(y).max(), trend.margin)
    ends = np.array([-reach, reach])
    _square(axes, x, y, ends, "Equal changes")
    marks.zero_line(axes)
    marks.zero_line(axes, upright=True)
    if share := terms.comparison.share_shown:
        name = "Share of a change shown"
        axes.plot(ends, share.slope * ends, color=RED, lw=1.6, ls="-.", gid="share", label=name)
    axes.set_xlabel(marks.unit_axis(terms, "Change in the reference"))
    axes.set_ylabel(marks.unit_axis(terms, f"Change in {label(terms.device, 16)}"))
    start = "the subject's first pair" if trend.start == "baseline" else "the pair before"
    return (
        f"Each point is one change from {start}. In the upper left and lower right quadrants, the "
        "device moved against the reference."
    )


def _deming(axes: Axes, terms: Terms, sample: Sample) -> str:
    line = terms.comparison.deming
    assert line is not None
    x = sample.scaled_references
    y = x + sample.differences
    low, high = min(x.min(), y.min()), max(x.max(), y.max())
    _square(axes, x, y, np.array([low, high]) + 0.04 * (high - low) * np.array([-1, 1]), "Identity")
    seen = np.array([x.min(), x.max()])
    fitted = line.intercept + line.slope * seen
    axes.plot(seen, fitted, color=RED, lw=1.6, ls="-.", gid="deming", label="Deming's line")
    device = label(terms.device, 24)
    if terms.is_log:
        axes.set(xlabel="ln(reference)", ylabel=f"ln({device})")
    else:
        axes.set_xlabel(marks.unit_axis(terms, "Reference", True))
        axes.set_ylabel(marks.unit_axis(terms, device, True))
    return "Each point is one pair."


def _square(axes: Axes, x: Floats, y: Floats, ends: Floats, diagonal: str) -> None:
    axes.set(xlim=tuple(ends), ylim=tuple(ends))
    marks.dots(axes, x, y, 3.2 if len(x) <= marks.MOST_VECTOR_POINTS else 1.8, len(x))
    axes.plot(ends, ends, color=INK, lw=0.8, gid="identity", label=diagonal)
