"""The pairs themselves: Bland-Altman plot, and error against the reference."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ramgt import numbers
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.terms import Terms
from ramgt.figures import marks, scales
from ramgt.figures.marks import Drawing, NotDrawn
from ramgt.figures.style import INK, RED, label, new_figure, text_width

_FEWEST_FOR_DENSITY = 300
_SHADES = ("#8fbfe0", "#5a9fd0", "#2878b5", "#0b4a80")


def require_references(sample: Sample) -> None:
    if not len(sample):
        raise NotDrawn("the study is given as a summary, which does not hold the single pairs")
    if not sample.has_references:
        raise NotDrawn("the data hold differences only, without reference values")


def bland_altman(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    require_references(sample)
    figure, axes, key = _differences_against(
        sample.scaled_references + sample.differences / 2, terms, sample
    )
    is_log, varying = terms.results.scale == "log", scales.varying_limits(axes, terms)
    mean = "Geometric mean" if is_log else "Mean"
    axes.set_xlabel(marks.unit_axis(terms, f"{mean} of device and reference", True))
    scales.label_logarithms(axes, terms)
    yield Drawing(
        figure,
        "Bland–Altman plot",
        f"Each pair's {'ratio' if is_log else 'difference'} against the {mean.lower()} of its two "
        "readings, with the bias (solid) and the 95% limits of agreement for repeated measures "
        f"(dashed).{varying} {key}",
    )


def error_plot(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    require_references(sample)
    figure, axes, key = _differences_against(sample.scaled_references, terms, sample)
    axes.set_xlabel(marks.reference_axis(terms))
    fit, is_log = "", terms.results.scale == "log"
    if line := terms.comparison.regression:
        x = np.array([sample.scaled_references.min(), sample.scaled_references.max()])
        y = line.intercept + line.slope * x
        axes.plot(x, y, color="white", lw=3.4, zorder=2.4)  # keeps it visible among many points
        axes.plot(x, y, color=RED, lw=2, ls="-.", zorder=2.5, gid="regression")
        equation = terms.equation(line, "ln(reference)" if is_log else "reference")
        if is_log:
            equation = f"ln(ratio) = {equation}"
        fit = f" The dash-dotted line is the least-squares fit, {equation}."
    scales.label_logarithms(axes, terms)
    yield Drawing(
        figure,
        "Error against the reference",
        f"Each pair's {'ratio' if is_log else 'difference'} against its reference value, with the "
        f"bias (solid) and the 95% limits of agreement (dashed).{fit} {key}",
    )


def _differences_against(x: Floats, terms: Terms, sample: Sample) -> tuple[Figure, Axes, str]:
    """The text is a sentence on the symbols."""
    figure = new_figure(2.6)
    axes = figure.add_subplot()
    if sample.counts.max() > 1 and len(sample.names) <= marks.SUBJECTS_IN_GREYSCALE:
        key = _by_subject(figure, axes, x, sample)
    elif len(sample) > _FEWEST_FOR_DENSITY:
        key = _by_density(figure, axes, x, terms, sample)
    else:
        marks.dots(axes, x, sample.differences, 3.5, len(sample))
        key = "Each point is one pair."
    if len(sample.names) > marks.SUBJECTS_IN_GREYSCALE:
        most = marks.SUBJECTS_IN_GREYSCALE
        key += f" With more than {most} subjects, the plot no longer tells subjects apart."
    marks.zero_line(axes)
    _agreement_lines(axes, terms)
    axes.set_ylabel(marks.difference_axis(terms))
    return figure, axes, key


def _by_subject(figure: Figure, axes: Axes, x: Floats, sample: Sample) -> str:
    crowded = len(sample) > marks.MOST_VECTOR_POINTS
    for number in range(len(sample.names)):
        own, style = sample.codes == number, marks.point_style(number, 2.8 if crowded else 4)
        axes.plot(
            x[own], sample.differences[own], rasterized=crowded, gid=f"pairs-{number}", **style
        )
    names = [label(name, 20) for name in sample.names]
    handles = [Line2D([], [], label=n, **marks.point_style(i)) for i, n in enumerate(names)]
    columns = min(len(names), 12, int(104 // (max(map(text_width, names)) + 6)))
    figure.set_figheight(figure.get_figheight() + 0.18 * math.ceil(len(names) / columns))
    marks.legend_below(figure, handles, columns, handletextpad=0, columnspacing=0.6)
    return "Symbols tell the subjects apart."


def _by_density(figure: Figure, axes: Axes, x: Floats, terms: Terms, sample: Sample) -> str:
    """Too many subjects for a key, so each pair is shaded by how many share its cell of a grid."""
    y = sample.differences
    steps = [
        np.diff(MaxNLocator(cells, steps=[1, 2, 5, 10]).tick_values(v.min(), v.max()))[0]
        for v, cells in ((x, 40), (y, 25))
    ]
    cells = np.floor(x / steps[0]) + 1j * np.floor(y / steps[1])
    _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
    edges = np.unique(np.ceil(np.linspace(0, counts.max(), len(_SHADES) + 1)).astype(int))
    handles = []
    for shade, (low, high) in enumerate(itertools.pairwise(edges)):
        own = (counts[cell] > low) & (counts[cell] <= high)
        span = f"{low + 1:,} to {high:,}" if high > low + 1 else f"{low + 1:,}"
        look = {"color": _SHADES[shade], "gid": f"density-{shade}", "label": span}
        handles.append(marks.dots(axes, x[own], y[own], 2.6, len(sample), **look))
    handles.insert(0, Line2D([], [], linestyle="none", label="Pairs in the same cell:"))
    figure.set_figheight(figure.get_figheight() + 0.18)
    marks.legend_below(figure, handles, len(handles), markerscale=2, handletextpad=0)
    cell_size = " by ".join(terms.with_unit(numbers.plain(round(step, 12))) for step in steps)
    return (
        f"The pairs of all {numbers.count(len(sample.names))} subjects are drawn, darker where "
        f"more of them share a cell of {cell_size}."
    )


def _agreement_lines(axes: Axes, terms: Terms) -> None:
    limits = terms.comparison.limits_of_agreement
    lines = (
        ("upper", "Upper limit", limits.high, "--"),
        ("bias", "Bias", terms.comparison.bias, "-"),
        ("lower", "Lower limit", limits.low, "--"),
    )
    for name, _, value, dashes in lines:
        axes.axhline(value, color=INK, linestyle=dashes, linewidth=0.9, gid=name, zorder=3)
    axes.margins(y=0.07)
    bottom, top = axes.get_ylim()
    # A far outlier squeezes the lines together; their labels must stay apart.
    gap = max(0.06 * (top - bottom), limits.high - terms.comparison.bias)
    for side, (_, words, value, _) in zip((1, 0, -1), lines, strict=True):
        axes.text(
            1.01,
            terms.comparison.bias + side * gap,
            f"{words} {terms.value(math.exp(value) if terms.results.scale == 'log' else value)}",
            transform=axes.get_yaxis_transform(),
            va="center",
            fontsize=8.5,
        )
