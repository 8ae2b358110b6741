"""Figures with a panel for each device, condition or pulse rate, and ROC curves."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.results import Comparison, Results
from ramgt.analysis.results.claims import Accuracy
from ramgt.analysis.rows import pulse_table, rows_under
from ramgt.analysis.sample import Floats, Sample
from ramgt.analysis.terms import each_comparison, notation_of, under_test
from ramgt.figures import marks, scales
from ramgt.figures.marks import Drawing
from ramgt.figures.style import COLOURS, GREY, INK, RED, label, new_figure

_PANELS_A_SHEET = 12
_DASHES = ("-", "--", "-.", ":")

_Found = Accuracy | Comparison
_Panel = tuple[str, _Found, Sample]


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


def errors_side_by_side(results: Results, pairs: pd.DataFrame) -> Iterator[Drawing]:
    return _side_by_side(results, pairs, "Error against the reference", against_mean=False)


def bland_altman_side_by_side(results: Results, pairs: pd.DataFrame) -> Iterator[Drawing]:
    return _side_by_side(results, pairs, "Bland–Altman plots", against_mean=True)


def _side_by_side(
    results: Results, pairs: pd.DataFrame, title: str, against_mean: bool
) -> Iterator[Drawing]:
    """A panel for each device and condition, where there are several."""
    devices = each_comparison(results)
    panels: list[_Panel] = []
    for terms in (one for one in devices if one.comparison.reference_span):
        device = terms.device if len(devices) > 1 else ""
        claims: list[tuple[str, _Found]] = [(c.condition, c) for c in terms.comparison.conditions]
        for condition, found in claims or [("", terms.comparison)]:
            sample = Sample.of(rows_under(pairs, condition or None), terms.index)
            panels.append((", ".join(filter(None, [device, condition])), found, sample))
    reference = devices[0].comparison.reference
    for sheet in marks.sheets_of_several(panels, _PANELS_A_SHEET):
        yield _panels(sheet, title, devices[0], reference or "", against_mean)


def error_of_pulse_rate(results: Results, pairs: pd.DataFrame) -> Iterator[Drawing]:
    panels: list[_Panel] = []
    for pulse in (pulse for pulse in results.pulse_rate if pulse.pairs):
        owner, name = pulse.comparisons[0], ", ".join(filter(None, [pulse.device, pulse.condition]))
        table = pulse_table(rows_under(pairs, pulse.condition), owner, pulse.column, pulse.range)
        panels.append((name, pulse, Sample.of(table, owner)))
    for sheet in marks.in_sheets(panels, _PANELS_A_SHEET):
        first = results.pulse_rate[0]
        yield _panels(sheet, "Error of pulse rate", notation_of(results, first), first.reference)


def _panels(
    panels: list[_Panel], title: str, shown: Notation, reference: str, against_mean: bool = False
) -> Drawing:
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
        x = sample.scaled_references + (sample.differences / 2 if against_mean else 0)
        _points(axes, x, sample, keyed, sum(map(len, samples)))
        _lines(axes, found, None if against_mean else sample)
        axes.set_title(f"{label(name, 60 // columns)} ({numbers.count(len(sample), 'pair')})")
    mean = f"{'Geometric mean' if shown.is_log else 'Mean'} of device and reference"
    across = mean if against_mean else f"Reference, {label(reference, 40)}"
    figure.supxlabel(marks.unit_axis(shown, across, True), fontsize=9.5)
    grid[0, 0].set_ylabel(marks.unit_axis(shown, f"Device {numbers.MINUS} reference"))
    scales.label_logarithms(grid[0, 0], shown)
    lines = ["bias (solid)", "95% limits of agreement (dashed)"]
    lines += [] if against_mean else ["least-squares line (dash-dotted)"]
    symbols = " Symbols tell the subjects apart." if keyed else ""
    return Drawing(figure, title, f"Each panel has its own {numbers.listed(lines)}.{symbols}")


def _points(axes: Axes, x: Floats, sample: Sample, keyed: list[str], total: int) -> None:
    y = sample.differences
    if not keyed:
        marks.dots(axes, x, y, 1.8 if total > marks.MOST_VECTOR_POINTS else 2.8, total)
        return
    for code, name in enumerate(sample.names):
        own, style = sample.codes == code, marks.point_style(keyed.index(name), 2.6)
        axes.plot(x[own], y[own], rasterized=total > marks.MOST_VECTOR_POINTS, **style)


def _lines(axes: Axes, found: _Found, sample: Sample | None) -> None:
    """With the sample, its regression too."""
    marks.zero_line(axes)
    if (limits := found.limits_of_agreement) and found.bias is not None:
        for value, dashes in ((limits.low, "--"), (found.bias, "-"), (limits.high, "--")):
            axes.axhline(value, color=INK, linestyle=dashes, linewidth=0.9, zorder=3)
    if sample is not None and (line := found.regression):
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
