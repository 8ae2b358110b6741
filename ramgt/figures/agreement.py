"""The pairs themselves: Bland-Altman plot, and error against the reference."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ramgt import numbers
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.terms import Terms
from ramgt.figures import marks
from ramgt.figures.marks import Drawing, NotDrawn
from ramgt.figures.style import INK, RED, label, new_figure, text_width


def require_references(sample: Sample) -> None:
    if not len(sample):
        raise NotDrawn("the study is given as a summary, which does not hold the single pairs")
    if not sample.has_references:
        raise NotDrawn("the data hold differences only, without reference values")


def bland_altman(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    require_references(sample)
    figure, axes, key = _differences_against(
        sample.references + sample.differences / 2, terms, sample
    )
    axes.set_xlabel(marks.unit_axis(terms, "Mean of device and reference"))
    yield Drawing(
        figure,
        "Bland–Altman plot",
        "Each pair's difference against the mean of its two readings, with the bias (solid) and "
        f"the 95% limits of agreement for repeated measures (dashed). {key}",
    )


def error_plot(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    require_references(sample)
    figure, axes, key = _differences_against(sample.references, terms, sample)
    axes.set_xlabel(marks.reference_axis(terms))
    fit = ""
    if line := terms.comparison.regression:
        x = np.array([sample.references.min(), sample.references.max()])
        y = line.intercept + line.slope * x
        axes.plot(x, y, color="white", lw=3.4, zorder=2.4)  # keeps it visible among many points
        axes.plot(x, y, color=RED, lw=2, ls="-.", zorder=2.5, gid="regression")
        fit = (
            f" The dash-dotted line is the least-squares fit, {terms.equation(line, 'reference')}."
        )
    yield Drawing(
        figure,
        "Error against the reference",
        "Each pair's difference against its reference value, with the bias (solid) and the 95% "
        f"limits of agreement (dashed).{fit} {key}",
    )


def _differences_against(x: Floats, terms: Terms, sample: Sample) -> tuple[Figure, Axes, str]:
    """The text is a sentence on the symbols."""
    subjects, crowded = len(sample.names), len(sample) > marks.MOST_VECTOR_POINTS
    figure = new_figure(3.15)
    axes = figure.add_subplot()
    one_each = sample.counts.max() == 1
    styles = np.zeros_like(sample.codes) if one_each else sample.codes % marks.SUBJECT_STYLES
    for style in range(styles.max() + 1):
        axes.plot(
            x[styles == style],
            sample.differences[styles == style],
            rasterized=crowded,
            gid=f"pairs-{style}",
            **marks.point_style(style, 2.8 if crowded else 4),
        )
    marks.zero_line(axes)
    _agreement_lines(axes, terms)
    axes.set_ylabel(marks.difference_axis(terms))
    if one_each:
        return figure, axes, "Each point is another subject."
    if subjects <= marks.SUBJECTS_IN_GREYSCALE:
        names = [label(name, 20) for name in sample.names]
        handles = [Line2D([], [], label=n, **marks.point_style(i)) for i, n in enumerate(names)]
        columns = min(subjects, 12, int(104 // (max(map(text_width, names)) + 6)))
        figure.set_figheight(figure.get_figheight() + 0.18 * math.ceil(subjects / columns))
        marks.legend_below(figure, handles, columns, handletextpad=0, columnspacing=0.6)
        return figure, axes, "Symbols tell the subjects apart."
    reused = ", reused in turn" if subjects > marks.SUBJECT_STYLES else ""
    return (
        figure,
        axes,
        f"The {numbers.count(subjects)} subjects differ in symbol and colour{reused}.",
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
            f"{words} {terms.value(value)}",
            transform=axes.get_yaxis_transform(),
            va="center",
            fontsize=8.5,
        )
