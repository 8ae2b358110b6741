"""The HTML of a simulation's PDF. It computes no statistic."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ramgt.figures import style
from ramgt.report.render import data_uri, render_html
from ramgt.simulation import paper, tables
from ramgt.simulation.results import SimulationResults
from ramgt.simulation.scenario import TEST_NAMES, Metric, Test

MARKS: dict[Test, tuple[str, str]] = {
    test: (marker, colour)
    for test, marker, colour in zip(TEST_NAMES, cycle("os^xDv"), cycle(style.COLOURS))
}


def render(results: SimulationResults) -> str:
    with style.house_style():
        figure = distance_figure(results) if results.comparisons else rejection_figure(results)
        picture = data_uri(style.svg_bytes(figure))
    context = {
        "title": results.title,
        "header_right": "Synthetic data",
        "footer_left": ", ".join(f"{name} {number}" for name, number in results.versions.items()),
        "first": results.outcomes[0].scenario,
        "results": results,
        "figure": picture,
    }
    if results.comparisons:
        sizes = np.abs([c.distance for c in results.comparisons])
        context |= {
            "agreement": tables.agreement(results.comparisons),
            "within_two": int(np.sum(sizes <= 2)),
            "far": tables.far_table(results.comparisons),
            "notes": tables.note_letters(results.comparisons),
            "tables": list(tables.published_tables(results.comparisons)),
        }
        return render_html("simulation/paper.html", context)
    context |= {
        "tables": list(tables.measure_tables(results)),
        "departures": {outcome.scenario.truth.departure for outcome in results.outcomes},
        "degenerate": [
            (number, outcome.degenerate_share)
            for number, outcome in enumerate(results.outcomes, 1)
            if (outcome.degenerate_share or 0) >= 0.01
        ],
    }
    return render_html("simulation/simulation.html", context)


def rejection_figure(results: SimulationResults) -> Figure:
    """Type I error and power at the first alpha, by scenario."""
    first = results.outcomes[0].scenario
    alpha = first.alphas[0]
    kinds = {outcome.scenario.is_null for outcome in results.outcomes}
    metrics: list[Metric] = ["type1" if is_null else "power" for is_null in sorted(kinds)[::-1]]
    figure = style.new_figure(0.6 + 1.9 * len(metrics))
    panels = figure.subplots(len(metrics), sharex=True, squeeze=False)[:, 0]
    for metric, axes in zip(metrics, panels, strict=True):
        for place, test in enumerate(first.tests):
            points = [
                (number, found.value, found.standard_error)
                for number, outcome in enumerate(results.outcomes, 1)
                if (found := outcome.find(test, metric, alpha))
            ]
            x, y, errors = np.array(points).T
            marker, colour = MARKS[test]
            axes.errorbar(
                x + 0.12 * (place - (len(first.tests) - 1) / 2),
                y,
                2 * errors if len(results.outcomes) <= 60 else None,
                fmt=marker,
                color=colour,
                markersize=4 if len(results.outcomes) <= 60 else 2.2,
                linewidth=0.7,
                label=TEST_NAMES[test],
            )
        if metric == "type1":
            axes.axhline(alpha, color=style.GREY, linestyle="--", linewidth=0.8)
        axes.set_ylim(0, 1.03 if metric == "power" else None)
        axes.set_ylabel(tables.METRIC_NAMES[metric])
    panels[-1].set_xlabel("Scenario")
    panels[-1].set_xlim(0.4, len(results.outcomes) + 0.6)
    panels[-1].xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def distance_figure(results: SimulationResults) -> Figure:
    figure = style.new_figure(2.4)
    axes = figure.subplots()
    distances = np.clip([c.distance for c in results.comparisons], -5.9, 5.9)
    axes.hist(distances, 48, range=(-6, 6), color=style.PALE, edgecolor=style.GREY, lw=0.5)
    grid = np.linspace(-6, 6, 241)
    axes.plot(grid, len(distances) / 4 * np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), style.BLUE)
    for side in (-paper.FAR, paper.FAR):
        axes.axvline(side, color=style.INK, linestyle="--", linewidth=0.8)
    axes.set_xlabel("Ours less the published value, in standard errors of the difference")
    axes.set_ylabel("Cells")
    return figure
