"""Figures of the claims: error under each condition, error of pulse rate, and ROC curves."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Results
from ramgt.analysis.results.claims import Accuracy
from ramgt.analysis.rows import pulse_table, rows_under
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import notation_of, under_test
from ramgt.figures import marks, scales
from ramgt.figures.marks import Drawing
from ramgt.figures.style import COLOURS, GREY, INK, RED, label, new_figure

_PANELS_A_SHEET = 12
_DASHES = ("-", "--", "-.", ":")

_Panel = tuple[str, Accuracy, Sample]


def error_by_condition(results: Results, pairs: pd.DataFrame) -> Iterator[Drawing]:
    """One figure for each device under test, in their order."""
    for terms in under_test(results):
        panels: list[_Panel] = [
            (one.condition, one, Sample.of(rows_under(pairs, one.condition), terms.index))
            for one in terms.comparison.conditions
        ]
        if panels and terms.comparison.reference_span:
            title = terms.titled("Error against the reference, by condition", is_of_all=True)
            yield _panels(panels, title, terms, terms.comparison.reference or "")


def error_of_pulse_rate(results: Results, pairs: pd.DataFrame) -> Iterator[Drawing]:
    panels: list[_Panel] = []
    for pulse in (pulse for pulse in results.pulse_rate if pulse.pairs):
        owner, name = pulse.comparisons[0], ", ".join(filter(None, [pulse.device, pulse.condition]))
        table = pulse_table(rows_under(pairs, pulse.condition), owner, pulse.column, pulse.range)
        panels.append((name, pulse, Sample.of(table, owner)))
    for start in range(0, len(panels), _PANELS_A_SHEET):
        sheet, first = panels[start : start + _PANELS_A_SHEET], results.pulse_rate[0]
        yield _panels(sheet, "Error of pulse rate", notation_of(results, first), first.reference)


def _panels(panels: list[_Panel], title: str, shown: Notation, reference: str) -> Drawing:
    columns = 2 if len(panels) == 4 else min(3, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = new_figure(0.4 + 1.75 * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    samples = [sample for _, _, sample in panels]
    subjects = list(dict.fromkeys(name for sample in samples for name in sample.names))
    keyed = subjects if len(subjects) <= marks.SUBJECTS_IN_GREYSCALE else []
    for axes, panel in itertools.zip_longest(grid.flat, panels):
        if panel is None:
            axes.remove()
            continue
        name, found, sample = panel
        _points(axes, sample, keyed, sum(map(len, samples)))
        _lines(axes, found, sample)
        axes.set_title(f"{label(name, 60 // columns)} ({numbers.count(len(sample), 'pair')})")
    of_reference = marks.unit_axis(shown, f"Reference, {label(reference, 40)}", True)
    figure.supxlabel(of_reference, fontsize=9.5)
    grid[0, 0].set_ylabel(marks.unit_axis(shown, f"Device {numbers.MINUS} reference"))
    scales.label_logarithms(grid[0, 0], shown)
    return Drawing(
        figure,
        title,
        "Each panel has its own bias (solid), 95% limits of agreement (dashed) and least-squares "
        f"line (dash-dotted).{' Symbols tell the subjects apart.' * bool(keyed)}",
    )


def _points(axes: Axes, sample: Sample, keyed: list[str], total: int) -> None:
    x, y = sample.scaled_references, sample.differences
    if not keyed:
        marks.dots(axes, x, y, 1.8 if total > marks.MOST_VECTOR_POINTS else 2.8, total)
        return
    for code, name in enumerate(sample.names):
        own, style = sample.codes == code, marks.point_style(keyed.index(name), 2.6)
        axes.plot(x[own], y[own], rasterized=total > marks.MOST_VECTOR_POINTS, **style)


def _lines(axes: Axes, found: Accuracy, sample: Sample) -> None:
    marks.zero_line(axes)
    if (limits := found.limits_of_agreement) and found.bias is not None:
        for value, dashes in ((limits.low, "--"), (found.bias, "-"), (limits.high, "--")):
            axes.axhline(value, color=INK, linestyle=dashes, linewidth=0.9, zorder=3)
    if line := found.regression:
        x = np.array([sample.scaled_references.min(), sample.scaled_references.max()])
        axes.plot(x, line.intercept + line.slope * x, color=RED, lw=1.6, ls="-.", zorder=3.1)


def roc_curves(results: Results, _: pd.DataFrame) -> Iterator[Drawing]:
    for terms in under_test(results):
        detection = terms.comparison.detection
        curves = [at for at in (detection.thresholds if detection else ()) if at.roc]
        if not curves:
            continue
        figure = new_figure(2.5)
        axes = figure.add_subplot(aspect="equal", xlim=(-2, 100), ylim=(0, 102))
        axes.plot([0, 100], [0, 100], color=GREY, linewidth=0.4)
        for at, colour, dashes in zip(curves, COLOURS, itertools.cycle(_DASHES), strict=False):
            assert at.roc is not None
            name = f"Reference below {at.threshold:g}%: area {numbers.beside(at.area, 1, 3)}"
            x, y = 100 * np.array(at.roc.x), 100 * np.array(at.roc.y)
            axes.plot(x, y, color=colour, ls=dashes, label=name, gid=f"roc-{at.threshold:g}")
            found = at.groups[0]
            wrong = 100 - (found.specificity.percent or 0)
            marks.estimates(axes, [wrong], [found.sensitivity.percent], color=colour, gid=None)
        axes.set(xlabel=f"100 {numbers.MINUS} specificity (%)", ylabel="Sensitivity (%)")
        axes.legend(loc="center left", bbox_to_anchor=(1.04, 0.5))
        yield Drawing(
            figure,
            terms.titled("ROC curves for hypoxaemia"),
            "Each curve follows the device's cut-off from the lowest reading to the highest. The "
            "dot is at the cut-off that equals the threshold. The area depends on how many "
            "references lie near the threshold, and so on the study's design.",
        )
