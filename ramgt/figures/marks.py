"""Marks that several figures share."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.sample import Floats
from ramgt.analysis.terms import Terms
from ramgt.figures.style import BLUE, COLOURS, GREY, INK, RED, label, text_width

MOST_VECTOR_POINTS = 600
"""More points than this are stored as one picture, which keeps the PDF small and quick."""
MOST_VECTOR_DOTS = 6_000
"""The same for plain discs, which cost far less; see `svg.py`."""

_SHAPES = "os^vDP<>Xp*h"
# Shape and fill tell 24 subjects apart without colour; with it there are 168 styles.
SUBJECTS_IN_GREYSCALE = 2 * len(_SHAPES)
SUBJECT_STYLES = SUBJECTS_IN_GREYSCALE * len(COLOURS)
_Panel = TypeVar("_Panel")


@dataclass(frozen=True)
class Drawing:
    figure: Figure
    title: str
    caption: str


class NotDrawn(Exception):
    """Its message tells the reader why a figure is absent."""


def in_sheets(panels: list[_Panel], most: int) -> list[list[_Panel]]:
    return [panels[start : start + most] for start in range(0, len(panels), most)]


def sheets_of_several(panels: list[_Panel], most: int) -> list[list[_Panel]]:
    """None for a single panel, which has a figure of its own."""
    return in_sheets(panels, most) if len(panels) > 1 else []


def point_style(number: int, size: float = 4) -> dict[str, Any]:
    colour = COLOURS[number % len(COLOURS)]
    filled = number // len(_SHAPES) % 2 == 1
    return {
        "linestyle": "none",
        "marker": _SHAPES[number % len(_SHAPES)],
        "markersize": size,
        "markeredgewidth": 0.6,
        "color": colour,
        "markerfacecolor": colour if filled else "none",
    }


def intervals(
    axes: Axes,
    positions: Sequence[float],
    ends: Sequence[tuple[float, float | None] | None],
    *,
    upright: bool = False,
    **style: Any,
) -> Line2D:
    """All intervals as one line with gaps. An unbounded one is not drawn."""
    along: list[float] = []
    across: list[float] = []
    for position, pair in zip(positions, ends, strict=True):
        if pair is not None:
            along += [pair[0], np.nan if pair[1] is None else pair[1], np.nan]
            across += [position] * 3
    x, y = (across, along) if upright else (along, across)
    style = {"color": BLUE, "linewidth": 1.4, "solid_capstyle": "butt", "gid": "intervals", **style}
    return axes.plot(x, y, **style)[0]


def estimates(
    axes: Axes, x: Sequence[float | None], y: Sequence[float | None], **style: Any
) -> Line2D:
    style = {"marker": "o", "markersize": 4, "color": INK, "gid": "estimates", **style}
    across, up = np.array(x, dtype=float), np.array(y, dtype=float)
    return axes.plot(across, up, linestyle="none", **style)[0]


def dots(axes: Axes, x: Floats, y: Floats, size: float, total: int, **style: Any) -> Line2D:
    """Plain discs. `total` counts those of the whole figure."""
    style = {"color": BLUE, "gid": "pairs", "rasterized": total > MOST_VECTOR_DOTS, **style}
    return axes.plot(x, y, "o", markersize=size, markeredgewidth=0, **style)[0]


def margin_line(axes: Axes, terms: Terms, *, upright: bool = True) -> Line2D:
    draw = axes.axvline if upright else axes.axhline
    text = f"Margin {label(terms.margin)}"
    return draw(terms.bound, color=RED, linestyle="--", gid="margin", label=text)


def zero_line(axes: Axes, *, upright: bool = False) -> None:
    (axes.axvline if upright else axes.axhline)(0, color=GREY, linewidth=0.4, zorder=1)


def name_rows(axes: Axes, names: Sequence[str], longest: int = 30) -> None:
    """Rows 0, 1, ... from the top, each named on the left."""
    axes.set_yticks(range(len(names)), [label(name, longest) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def name_subjects(figure: Figure, axes: Axes, names: Sequence[str], most: int = 40) -> None:
    """Subjects 1, 2, ... along the x axis, by name if there is room."""
    axes.set_xlim(0.3, len(names) + 0.7)
    if len(names) > most:
        axes.set(xticks=[], xlabel="Subjects, in order of appearance")
        return
    shown = [label(name, 20) for name in names]
    widest = max(map(text_width, shown))
    upright = (widest + 1) * len(shown) > 95
    if upright:
        figure.set_figheight(figure.get_figheight() + widest * 4 / 72 - 0.3)
    axes.set_xticks(range(1, len(names) + 1), shown, rotation=90 if upright else 0, fontsize=8)
    axes.set_xlabel("Subject")


def legend_below(figure: Figure, handles: Sequence[Any], columns: int, **options: Any) -> None:
    """Entries read along the rows. Labels are passed apart, so that a leading _ is kept."""
    order = list(itertools.chain(*(range(c, len(handles), columns) for c in range(columns))))
    shown = [handles[i] for i in order]
    names = [f" {handle.get_label()}" for handle in shown]
    figure.legend(shown, names, loc="outside lower center", ncols=columns, **options)


def difference_axis(terms: Terms) -> str:
    device, reference = terms.device, terms.comparison.reference
    if terms.results.scale == "log":
        return "ln(device / reference)"
    named = label(f"{device} {numbers.MINUS} {reference}", 200)
    # After a minus sign, a weighted sum would need brackets.
    fits = reference is not None and text_width(named) <= 32 and not terms.results.reference_weights
    return unit_axis(terms, named if fits else f"Device {numbers.MINUS} reference")


def reference_axis(terms: Terms) -> str:
    return unit_axis(terms, f"Reference, {label(terms.comparison.reference or '', 40)}", True)


def unit_axis(terms: Notation, name: str, is_of_readings: bool = False) -> str:
    unit = label(terms.reading_unit if is_of_readings else terms.unit, 12)
    return f"{name} ({unit})" if unit and f"({unit})" not in name else name
