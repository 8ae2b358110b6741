"""Draws every figure that a study supports, and saves it with its caption."""

import multiprocessing
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from ramgt.analysis.results import Results
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import SYNTHETIC, Terms
from ramgt.figures import agreement, groups, inference, robustness, subjects
from ramgt.figures.catalogue import CATALOGUE_FILE, AbsentFigure, Catalogue, FigureEntry
from ramgt.figures.marks import Drawing, NotDrawn
from ramgt.figures.style import GREY, house_style, png_bytes, svg_bytes

KINDS: dict[str, Callable[[Terms, Sample], Iterator[Drawing]]] = {
    "test-intervals": inference.intervals_of_tests,
    "q-distribution": inference.q_distribution,
    "error-plot": agreement.error_plot,
    "bland-altman": agreement.bland_altman,
    "subject-means": subjects.subject_means,
    "subject-panels": subjects.subject_panels,
    "bias-by-mst": groups.bias_by_mst,
    "bias-against-ita": groups.bias_against_ita,
    "subgroups": groups.subgroup_forest,
    "normal-qq": robustness.normal_qq,
    "leave-one-out": robustness.leave_one_out,
}

_Task = tuple[Terms, Sample, str, Path]
_Outcome = list[FigureEntry] | AbsentFigure


def draw_figures(results: Results, pairs: pd.DataFrame, folder: Path, workers: int = 1) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    tasks: list[_Task] = []
    for index in range(len(results.comparisons)):
        sample = Sample.of(pairs, index)
        tasks += [(Terms(results, index), sample, kind, folder) for kind in KINDS]
    # Only a forked worker is worth having: a fresh one would import the libraries again.
    if workers > 1 and sys.platform == "linux":
        with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
            outcomes = list(pool.map(_draw, tasks))
    else:
        outcomes = list(map(_draw, tasks))
    entries = [entry for found in outcomes if isinstance(found, list) for entry in found]
    with house_style():
        overview = inference.verdicts(results)
        _save(overview, folder / "verdict", results)
    entries.insert(0, _entry("verdict", "verdict", None, overview.title, overview, results))
    absent = [found for found in outcomes if isinstance(found, AbsentFigure)]
    Catalogue(figures=entries, absent=absent).write(folder / CATALOGUE_FILE)


def _draw(task: _Task) -> _Outcome:
    terms, sample, kind, folder = task
    entries = []
    with house_style():
        try:
            drawings = list(KINDS[kind](terms, sample))
        except NotDrawn as why:
            return AbsentFigure(kind=kind, comparison=terms.index, reason=str(why))
        for sheet, drawing in enumerate(drawings, start=1):
            name = terms.stem(kind if len(drawings) == 1 else f"{kind}-{sheet}")
            _save(drawing, folder / name, terms.results)
            title = terms.titled(drawing.title)
            entries.append(_entry(name, kind, terms.index, title, drawing, terms.results))
    return entries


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
