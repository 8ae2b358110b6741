"""Figures of the verdict: the distribution of Q, and intervals against the margin."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ramgt.analysis.results import Outcome, Results
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import TEST_NAMES, Terms, under_test
from ramgt.figures import marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import BLUE, GREY, INK, PALE, RED, label, new_figure

_PANELS_A_SHEET = 12
_RHO = "Root mean square difference, ρ"


def q_distribution(terms: Terms, _: Sample) -> Iterator[Drawing]:
    figure = new_figure(1.9)
    axes = figure.add_subplot()
    test, margin = terms.comparison.tests["generalized"], _density(axes, terms)
    interval = f"{terms.level} interval {terms.judged_span(test.ci)}"
    tail = f"Tail beyond the margin, {terms.p_equals(test.pvalue)}"
    axes.set_xlabel(marks.unit_axis(terms, _RHO))
    axes.set_ylabel("Density")
    yield _with_key(figure, terms, interval, margin, tail)


def q_side_by_side(results: Results, _: pd.DataFrame) -> Iterator[Drawing]:
    for sheet in marks.sheets_of_several(under_test(results), _PANELS_A_SHEET):
        columns = 2 if len(sheet) == 4 else min(3, len(sheet))
        rows = math.ceil(len(sheet) / columns)
        figure = new_figure(0.55 + 1.4 * rows)
        for place, terms in enumerate(sheet):
            axes = figure.add_subplot(rows, columns, place + 1, yticks=[])
            margin = _density(axes, terms)
            p = terms.p_equals(terms.comparison.tests["generalized"].pvalue)
            axes.set_title(f"{label(terms.device, 54 // columns)}, {p}")
            axes.set(
                xlabel=marks.unit_axis(terms, "ρ"), ylabel="" if place % columns else "Density"
            )
        margin = Line2D([], [], color=margin.get_color(), linestyle="--", label="Margin")
        interval = f"{sheet[0].level} interval"
        yield _with_key(figure, sheet[0], interval, margin, "Tail beyond the margin")


def _density(axes: Axes, terms: Terms) -> Line2D:
    """Returns the line of the margin."""
    test, curve = terms.comparison.tests["generalized"], terms.comparison.rho_density
    rho, density = np.array(curve.x), np.array(curve.y)
    low, high = test.ci[0], test.ci[1] or rho[-1]
    inside, beyond = (rho >= low) & (rho <= high), rho >= terms.bound
    axes.fill_between(rho[inside], density[inside], color=PALE, linewidth=0, gid="interval")
    axes.vlines([low, high], 0, np.interp([low, high], rho, density), color=GREY, linewidth=1)
    axes.fill_between(rho[beyond], density[beyond], color=RED, alpha=0.6, linewidth=0, gid="tail")
    axes.plot(rho, density, color=INK, gid="density")
    margin = marks.margin_line(axes, terms)
    axes.set_ylim(bottom=0)
    return margin


def _with_key(figure: Figure, terms: Terms, interval: str, margin: Line2D, tail: str) -> Drawing:
    handles = [
        Patch(facecolor=PALE, edgecolor=GREY, lw=0.6, label=interval),
        margin,
        Patch(color=RED, alpha=0.6, lw=0, label=tail),
    ]
    marks.legend_below(figure, handles, 3)
    return Drawing(
        figure,
        "Distribution of the generalized pivotal quantity",
        "The density of √Q, which is on the scale of ρ. The area to the right of the margin is the "
        f"p-value of the generalized test; the grey lines bound its central {terms.level}.",
    )


def intervals_of_tests(terms: Terms, _: Sample) -> Iterator[Drawing]:
    tests, deciding = dict(terms.comparison.tests), terms.results.test
    if terms.comparison.robust:
        tests.setdefault("robust", terms.comparison.robust)
    names = sorted(tests, key=lambda name: name != deciding)
    decides = terms.results.test_decides
    rows = [TEST_NAMES[n] + (", decides" if decides and n == deciding else "") for n in names]
    meaning = (
        "Equivalence is shown when the deciding test's whole interval lies to the left of the "
        "margin."
        if decides
        else "No test decides in this study."
    )
    arms = [terms.comparison.arms] * len(names)
    yield Drawing(
        _against_margin(terms, rows, [tests[name] for name in names], arms),
        "The tests' intervals against the margin",
        f"Two-sided {terms.level} intervals for ρ. {meaning}",
    )


def verdicts(results: Results) -> Drawing:
    """The devices must have one margin."""
    devices = under_test(results)
    terms, comparisons = devices[0], [one.comparison for one in devices]
    figure = _against_margin(
        terms,
        [one.device for one in devices],
        [comparison.tests[results.test] for comparison in comparisons],
        [comparison.arms for comparison in comparisons],
    )
    return Drawing(
        figure,
        "Arms against the margin",
        f"Pooled Arms, and the deciding test's two-sided {terms.level} interval for its true "
        "value ρ. Equivalence is shown when the whole interval lies to the left of the margin.",
    )


def _against_margin(
    terms: Terms, names: Sequence[str], outcomes: Sequence[Outcome], arms: Sequence[float]
) -> Figure:
    figure = new_figure(min(7.5, 1.05 + 0.2 * len(names)))
    axes = figure.add_subplot()
    rows = range(len(names))
    ends = [outcome.ci for outcome in outcomes]
    handles = [
        marks.intervals(
            axes, rows, ends, color=BLUE, linewidth=2.4, label=f"{terms.level} interval"
        ),
        marks.estimates(axes, arms, rows, label="Pooled Arms", markersize=5),
        marks.margin_line(axes, terms),
    ]
    marks.name_rows(axes, names)
    axes.set_xlim(left=0)
    for row, pair in enumerate(ends):
        axes.text(
            1.02,
            row,
            label(terms.judged_span(pair), 40),
            transform=axes.get_yaxis_transform(),
            va="center",
            fontsize=9,
        )
    axes.set_xlabel(marks.unit_axis(terms, _RHO))
    marks.legend_below(figure, handles, 3)
    return figure
