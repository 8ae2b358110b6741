"""Figures of the verdict: the distribution of Q, and intervals against the margin."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ramgt.analysis.results import Outcome, Results
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import TEST_NAMES, Terms, under_test
from ramgt.figures import marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import BLUE, GREY, INK, PALE, RED, label, new_figure


def q_distribution(terms: Terms, _: Sample) -> Iterator[Drawing]:
    test, margin = terms.comparison.tests["generalized"], terms.bound
    rho, density = (
        np.array(terms.comparison.rho_density.x),
        np.array(terms.comparison.rho_density.y),
    )
    low, high = test.ci[0], test.ci[1] or rho[-1]
    figure = new_figure(2.2)
    axes = figure.add_subplot()
    inside, beyond = (rho >= low) & (rho <= high), rho >= margin
    axes.fill_between(rho[inside], density[inside], color=PALE, linewidth=0, gid="interval")
    axes.vlines([low, high], 0, np.interp([low, high], rho, density), color=GREY, linewidth=1)
    axes.fill_between(rho[beyond], density[beyond], color=RED, alpha=0.6, linewidth=0, gid="tail")
    axes.plot(rho, density, color=INK, gid="density")
    handles = [
        Patch(
            facecolor=PALE,
            edgecolor=GREY,
            lw=0.6,
            label=f"{terms.level} interval {terms.judged_span(test.ci)}",
        ),
        marks.margin_line(axes, terms),
        Patch(
            color=RED,
            alpha=0.6,
            lw=0,
            label=f"Tail beyond the margin, {terms.p_equals(test.pvalue)}",
        ),
    ]
    axes.set_ylim(bottom=0)
    axes.set_xlabel(marks.unit_axis(terms, "Root mean square difference, ρ"))
    axes.set_ylabel("Density")
    marks.legend_below(figure, handles, 3)
    yield Drawing(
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
    axes.set_xlabel(marks.unit_axis(terms, "Root mean square difference, ρ"))
    marks.legend_below(figure, handles, 3)
    return figure
