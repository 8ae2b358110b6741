"""The device against the reference: its changes in four quadrants, and Deming's line."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ramgt import numbers
from ramgt.analysis.changes import DEVICE_CHANGE, REFERENCE_CHANGE, change_table
from ramgt.analysis.results import Line
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.terms import Terms
from ramgt.figures import marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import INK, RED, label, new_figure


def four_quadrant(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    if (trend := terms.comparison.trend) is None or not trend.changes:
        return
    changes = change_table(sample.table.iloc[sample.positions], terms.index, trend.start)
    x, y = changes[REFERENCE_CHANGE].to_numpy(), changes[DEVICE_CHANGE].to_numpy()
    reach = 1.08 * max(np.abs(x).max(), np.abs(y).max(), trend.margin)
    ends = np.array([-reach, reach])
    figure, axes = _square(x, y, ends, "Equal changes")
    marks.zero_line(axes)
    marks.zero_line(axes, upright=True)
    if share := terms.comparison.share_shown:
        name = f"Share of a change shown, {numbers.fixed(share.slope)}"
        axes.plot(ends, share.slope * ends, color=RED, lw=1.6, ls="-.", gid="share", label=name)
    axes.set_xlabel(marks.unit_axis(terms, "Change in the reference"))
    axes.set_ylabel(marks.unit_axis(terms, f"Change in {label(terms.device, 30)}"))
    axes.legend(loc="center left", bbox_to_anchor=(1.04, 0.5))
    start = "the subject's first pair" if trend.start == "baseline" else "the pair before"
    yield Drawing(
        figure,
        "Four-quadrant plot of changes",
        f"Each point is one change from {start}. In the upper left and lower right quadrants, the "
        "device moved against the reference.",
    )


def deming_plot(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    if (line := terms.comparison.deming) is None:
        return
    x = sample.scaled_references
    y = x + sample.differences
    low, high = min(x.min(), y.min()), max(x.max(), y.max())
    ends = np.array([low, high]) + 0.04 * (high - low) * np.array([-1, 1])
    figure, axes = _square(x, y, ends, "Identity")
    seen = np.array([x.min(), x.max()])
    fitted = line.intercept + line.slope * seen
    axes.plot(seen, fitted, color=RED, lw=1.6, ls="-.", gid="deming", label="Deming's line")
    if terms.is_log:
        axes.set(xlabel="ln(reference)", ylabel="ln(device)")
    else:
        axes.set_xlabel(marks.reference_axis(terms))
        axes.set_ylabel(marks.unit_axis(terms, label(terms.device, 30), True))
    axes.legend(loc="center left", bbox_to_anchor=(1.04, 0.5))
    predictor = "ln(reference)" if terms.is_log else "reference"
    equation = terms.equation(Line(intercept=line.intercept, slope=line.slope), predictor)
    yield Drawing(
        figure,
        "Deming regression",
        f"Each point is one pair. The dash-dotted line is {equation}.",
    )


def _square(x: Floats, y: Floats, ends: Floats, diagonal: str) -> tuple[Figure, Axes]:
    figure = new_figure(3.1)
    axes = figure.add_subplot(aspect="equal", xlim=tuple(ends), ylim=tuple(ends))
    marks.dots(axes, x, y, 3.2 if len(x) <= marks.MOST_VECTOR_POINTS else 1.8, len(x))
    axes.plot(ends, ends, color=INK, lw=0.8, gid="identity", label=diagonal)
    return figure, axes
