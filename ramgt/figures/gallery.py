"""Draws every figure that a study supports, and saves it with its caption."""

import multiprocessing
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

from ramgt.analysis.results import Results
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import SYNTHETIC, Terms, each_comparison
from ramgt.figures import (
    agreement,
    claims,
    endpoints,
    groups,
    inference,
    profiles,
    robustness,
    subjects,
    tissue,
)
from ramgt.figures.catalogue import CATALOGUE_FILE, AbsentFigure, Catalogue, FigureEntry
from ramgt.figures.marks import Drawing, NotDrawn
from ramgt.figures.style import GREY, house_style, png_bytes, svg_bytes
from ramgt.intake.log_record import Logs

KINDS: dict[str, Callable[[Terms, Sample], Iterator[Drawing]]] = {
    "test-intervals": inference.intervals_of_tests,
    "q-distribution": inference.q_distribution,
    "error-plot": agreement.error_plot,
    "bland-altman": agreement.bland_altman,
    "four-quadrant": tissue.four_quadrant,
    "deming": tissue.deming_plot,
    "subject-means": subjects.subject_means,
    "subject-panels": subjects.subject_panels,
    "error-by-cohort": groups.error_by_cohort,
    "bias-by-mst": groups.bias_by_mst,
    "bias-against-ita": groups.bias_against_ita,
    "subgroups": groups.subgroup_forest,
    "normal-qq": robustness.normal_qq,
    "leave-one-out": robustness.leave_one_out,
    "window-shift": profiles.arms_against_shift,
}
"""The figures of each comparison. A function yields none, one, or several sheets."""

STUDY_KINDS: dict[str, Callable[[Results, pd.DataFrame], Iterator[Drawing]]] = {
    "verdict": endpoints.against_bounds,
    "further-analyses": endpoints.of_further_analyses,
    "conditions": claims.error_by_condition,
    "pulse-rate": claims.error_of_pulse_rate,
    "roc": claims.roc_curves,
    "error-plot-panels": claims.errors_side_by_side,
    "bland-altman-panels": claims.bland_altman_side_by_side,
    "q-distribution-panels": inference.q_side_by_side,
    "four-quadrant-panels": tissue.four_quadrant_side_by_side,
    "deming-panels": tissue.deming_side_by_side,
    "bias-by-mst-panels": groups.bias_by_mst_side_by_side,
}
"""The figures of the whole study, drawn from the results and all the pairs."""

_Outcome = list[FigureEntry] | AbsentFigure


def draw_figures(
    results: Results, pairs: pd.DataFrame, folder: Path, workers: int = 1, logs: Logs | None = None
) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tasks = [partial(_draw_study, results, pairs, kind, folder) for kind in STUDY_KINDS]
    if logs:
        tasks.insert(0, partial(_draw_profiles, results, pairs, logs, folder))  # the slowest first
    for terms in each_comparison(results):
        sample = Sample.of(pairs, terms.index)
        kinds = ["error-plot"] if terms.comparison.is_comparator else KINDS
        tasks += [partial(_draw_comparison, terms, sample, kind, folder) for kind in kinds]
    outcomes = _run(tasks, workers)
    entries = [entry for found in outcomes if isinstance(found, list) for entry in found]
    absent = [found for found in outcomes if isinstance(found, AbsentFigure)]
    Catalogue(figures=entries, absent=absent).write(folder / CATALOGUE_FILE)


def _run(tasks: Sequence[Callable[[], _Outcome]], workers: int) -> list[_Outcome]:
    # Only a forked worker is worth having: a fresh one would import the libraries again.
    if workers > 1 and sys.platform == "linux":
        with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
            return list(pool.map(operator.call, tasks))
    return [task() for task in tasks]


def _draw_study(results: Results, pairs: pd.DataFrame, kind: str, folder: Path) -> _Outcome:
    return _save_all(partial(STUDY_KINDS[kind], results, pairs), kind, results, folder)


def _draw_profiles(results: Results, pairs: pd.DataFrame, logs: Logs, folder: Path) -> _Outcome:
    draw = partial(profiles.desaturation_profiles, results, pairs, logs)
    return _save_all(draw, "profiles", results, folder)


def _save_all(
    draw: Callable[[], Iterator[Drawing]], kind: str, results: Results, folder: Path
) -> _Outcome:
    entries = []
    with house_style():
        for name, drawing in _named(kind, list(draw())):
            _save(drawing, folder / name, results)
            entries.append(_entry(name, kind, None, drawing.title, drawing, results))
    return entries


def _draw_comparison(terms: Terms, sample: Sample, kind: str, folder: Path) -> _Outcome:
    entries = []
    with house_style():
        try:
            drawings = list(KINDS[kind](terms, sample))
        except NotDrawn as why:
            return AbsentFigure(kind=kind, comparison=terms.index, reason=str(why))
        for name, drawing in _named(terms.stem(kind), drawings):
            _save(drawing, folder / name, terms.results)
            title = terms.titled(drawing.title)
            entries.append(_entry(name, kind, terms.index, title, drawing, terms.results))
    return entries


def _named(stem: str, drawings: list[Drawing]) -> Iterator[tuple[str, Drawing]]:
    for sheet, drawing in enumerate(drawings, start=1):
        yield (stem if len(drawings) == 1 else f"{stem}-{sheet}"), drawing


def _entry(
    name: str, kind: str, comparison: int | None, title: str, drawing: Drawing, results: Results
) -> FigureEntry:
    caption = f"{drawing.caption} {SYNTHETIC}." if results.synthetic else drawing.caption
    return FigureEntry(name=name, kind=kind, comparison=comparison, title=title, caption=caption)


def _save(drawing: Drawing, stem: Path, results: Results) -> None:
    figure = drawing.figure
    if results.synthetic:
        figure.suptitle(SYNTHETIC, x=0.995, ha="right", fontsize=7.5, color=GREY, style="italic")
    # Laid out once, rather than again for each format.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    stem.with_suffix(".svg").write_bytes(svg_bytes(figure))
    stem.with_suffix(".png").write_bytes(png_bytes(figure))
