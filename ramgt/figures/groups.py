"""Figures that compare groups of subjects: skin pigment, and subgroups."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ramgt import numbers
from ramgt.analysis.cohorts import cohort_masks
from ramgt.analysis.results import DifferentialBias, Results, Stratum
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import Terms, band_label, under_test
from ramgt.figures import marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import COLOURS, INK, RED, label, new_figure

_FOREST_ROWS_A_SHEET = 32


def _band_panels(terms: Terms, bands: list[DifferentialBias]) -> tuple[Figure, list[Axes]]:
    columns = min(3, len(bands))
    rows = math.ceil(len(bands) / columns)
    figure = new_figure(min(7.5, 1.8 * rows))
    panels: list[Axes] = []
    for position, found in enumerate(bands):
        axes = figure.add_subplot(rows, columns, position + 1, sharey=panels[0] if panels else None)
        axes.set_title(marks.unit_axis(terms, f"Reference {band_label(found.band)}"))
        marks.zero_line(axes)
        if position % columns == 0:
            axes.set_ylabel(marks.unit_axis(terms, "Bias"))
        panels.append(axes)
    return figure, panels


def _differential(terms: Terms) -> list[DifferentialBias]:
    return terms.comparison.pigment.differential if terms.comparison.pigment else []


def error_by_cohort(terms: Terms, sample: Sample) -> Iterator[Drawing]:
    pigment = terms.comparison.pigment
    if not (pigment and pigment.cohorts and sample.has_references):
        return
    masks = cohort_masks(sample.numbers("mst"), pigment.cohort_limits)
    cohorts = [cohort for cohort in pigment.cohorts if cohort.label in masks]
    columns = min(3, len(cohorts))
    figure = new_figure(2.2 * math.ceil(len(cohorts) / columns))
    grid = figure.subplots(
        math.ceil(len(cohorts) / columns), columns, sharex=True, sharey=True, squeeze=False
    )
    for axes, cohort in itertools.zip_longest(grid.flat, cohorts):
        if cohort is None:
            axes.remove()
            continue
        own, size = masks[cohort.label], 1.8 if len(sample) > marks.MOST_VECTOR_POINTS else 2.8
        marks.dots(axes, sample.references[own], sample.differences[own], size, len(sample))
        marks.zero_line(axes)
        if cohort.bias is not None:
            axes.axhline(cohort.bias, color=INK, linewidth=1.1, gid="bias", zorder=3)
        for limit in cohort.limits or ():
            axes.axhline(limit, color=INK, linewidth=0.9, linestyle="--", zorder=3)
        axes.set_title(f"{cohort.label} ({numbers.count(cohort.subjects, 'subject')})")
    grid[-1, columns // 2 if len(grid) == 1 else 0].set_xlabel(marks.reference_axis(terms))
    grid[0, 0].set_ylabel(marks.difference_axis(terms))
    yield Drawing(
        figure,
        "Error against the reference, by Monk Skin Tone cohort",
        "Each cohort's pairs, with its own bias (solid) and 95% limits of agreement (dashed).",
    )


def bias_by_mst(terms: Terms, _: Sample) -> Iterator[Drawing]:
    return _bias_by_mst([terms])


def bias_by_mst_side_by_side(results: Results, _: pd.DataFrame) -> Iterator[Drawing]:
    for sheet in marks.sheets_of_several(under_test(results), len(COLOURS)):
        yield from _bias_by_mst(sheet, is_keyed=True)


def _bias_by_mst(devices: list[Terms], is_keyed: bool = False) -> Iterator[Drawing]:
    models = [{m.band: m for m in _differential(t) if m.cohort_biases} for t in devices]
    if not (bands := {band: model for own in models for band, model in own.items()}):
        return
    figure, panels = _band_panels(devices[0], list(bands.values()))
    every = [cohort for own in models for model in own.values() for cohort in model.cohort_biases]
    pigments = (t.comparison.pigment for t in devices if t.comparison.pigment)
    order = [cohort.label for pigment in pigments for cohort in pigment.cohorts]
    names = list(dict.fromkeys([*order, *(cohort.label for cohort in every)]))
    looks: list[dict[str, Any]] = [
        {"color": COLOURS[n], "marker": "os^vDPX"[n]} for n in range(len(devices))
    ]
    for axes, band in zip(panels, bands, strict=True):
        for number, own in enumerate(models):
            cohorts = own[band].cohort_biases if band in own else []
            aside = 0.6 * (number - (len(devices) - 1) / 2) / len(devices)
            positions = [names.index(cohort.label) + aside for cohort in cohorts]
            ends = [cohort.robust_ci or cohort.ci for cohort in cohorts]
            marks.intervals(axes, positions, ends, upright=True, color=COLOURS[number])
            look = looks[number] if is_keyed else {}
            marks.estimates(axes, positions, [cohort.estimate for cohort in cohorts], **look)
        axes.set_xticks(range(len(names)), names)
        axes.set_xlim(-0.5, len(names) - 0.5)
    if is_keyed:
        keys = zip(devices, looks, strict=True)
        handles = [Line2D([], [], label=label(t.device), **look) for t, look in keys]
        marks.legend_below(figure, handles, min(4, len(handles)))
    robust = "robust " if all(cohort.robust_ci for cohort in every) else ""
    yield Drawing(
        figure,
        "Bias by Monk Skin Tone cohort",
        f"Mixed-model estimates with {robust}95% intervals, at the mean reference value of each "
        "band.",
    )


def bias_against_ita(terms: Terms, _: Sample) -> Iterator[Drawing]:
    bands = [found for found in _differential(terms) if found.line]
    if not bands:
        return
    figure, panels = _band_panels(terms, bands)
    for axes, found in zip(panels, bands, strict=True):
        assert found.line and found.subject_biases
        points = found.subject_biases
        x, y = np.array(points.x), np.array(points.y)
        marks.dots(axes, x, y, 3, len(x) * len(bands), gid="estimates")
        if band := found.line_band:
            axes.fill_between(band.x, band.low, band.high, color="#f3c3a0", lw=0, gid="band")
        ita = np.array([min(points.x), max(points.x)])
        axes.plot(ita, found.line.intercept + found.line.slope * ita, color=RED, lw=1.2, gid="fit")
        axes.set_xlabel("ITA (°), dark to light")
    yield Drawing(
        figure,
        "Bias against the individual typology angle",
        "Each point is one subject's mean difference in the band. The line is the mixed model's, "
        "at the band's mean reference value, with its pointwise 95% confidence band (robust).",
    )


def subgroup_forest(terms: Terms, _: Sample) -> Iterator[Drawing]:
    rows = [
        (f"{label(subgroups.column, 16)}: {label(level.label, 22)}", level)
        for subgroups in terms.comparison.subgroups
        for level in subgroups.levels
    ]
    sheets = marks.in_sheets(rows, _FOREST_ROWS_A_SHEET)
    for number, shown in enumerate(sheets, start=1):
        yield Drawing(
            _forest(terms, shown),
            "Subgroups" + (f" ({number} of {len(sheets)})" if len(sheets) > 1 else ""),
            f"Left: pooled bias, with the 95% interval of the model's mean. Right: pooled Arms, "
            f"with the generalized {terms.level} interval for ρ; the dashed line is the margin. "
            "Numbers of subjects are in brackets. Subgroups describe, and do not decide.",
        )


def _forest(terms: Terms, rows: list[tuple[str, Stratum]]) -> Figure:
    figure = new_figure(0.75 + 0.21 * len(rows))
    bias, arms = figure.subplots(1, 2, gridspec_kw={"wspace": 0.08})
    positions, strata = range(len(rows)), [stratum for _, stratum in rows]
    marks.zero_line(bias, upright=True)
    marks.intervals(bias, positions, [stratum.bias_ci for stratum in strata])
    marks.estimates(bias, [s.bias if s.ci else None for s in strata], positions)
    marks.intervals(arms, positions, [stratum.ci for stratum in strata])
    marks.estimates(arms, [s.arms if s.ci else None for s in strata], positions)
    marks.margin_line(arms, terms)
    marks.name_rows(bias, [f"{name} ({stratum.subjects})" for name, stratum in rows], 60)
    marks.name_rows(arms, [""] * len(rows))
    for row, stratum in enumerate(strata):
        if stratum.ci is None:
            for axes in (bias, arms):
                axes.text(
                    0.5, row, "too small to estimate", transform=axes.get_yaxis_transform(),
                    ha="center", va="center", fontsize=8.5, style="italic",
                    bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
                )  # fmt: skip
    bias.set_xlabel(marks.unit_axis(terms, "Bias"))
    arms.set_xlabel(marks.unit_axis(terms, "Arms"))
    return figure
