"""The error plot as SVG whose points can be picked. The report's own figures are pictures."""

from collections.abc import Callable, Iterable

import pandas as pd
from htmltools import HTML, Tag, TagChild, tags
from matplotlib.ticker import MaxNLocator

from ramgt import numbers
from ramgt.analysis.terms import Terms
from ramgt.app.widgets import Attributes
from ramgt.intake.record import INCLUDED

MOST_POINTS = 5_000
_WIDTH, _HEIGHT = 560, 340
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 548, 10, 296


def error_plot(
    terms: Terms, pairs: pd.DataFrame, listed: pd.DataFrame | None, chosen: int | None
) -> TagChild:
    """The analysed pairs. Those `listed` stand out, and so does the `chosen` one."""
    analysed = pairs[pairs["fate"] == INCLUDED]
    has_references = bool(analysed["reference"].notna().all())
    points = pd.DataFrame(
        {"x": analysed["reference" if has_references else "row"], "y": analysed["difference"]}
    )
    x_ticks, to_x = _axis(points["x"], _LEFT, _RIGHT)
    y_ticks, to_y = _axis([*points["y"], 0], _BOTTOM, _TOP)
    parts = [_line(to_y(tick), "zero" if tick == 0 else "rule") for tick in y_ticks]
    parts += [_text(numbers.plain(tick), _LEFT - 8, to_y(tick) + 4, "end") for tick in y_ticks]
    parts += [_text(numbers.plain(tick), to_x(tick), _BOTTOM + 18) for tick in x_ticks]
    unit = terms.results.quantity.unit  # not that of the differences, which may be logarithms
    across = f"Reference ({unit})" if unit else "Reference"
    parts.append(_text(across if has_references else "Row", 300, _HEIGHT - 4))
    label = _text(terms.axis("Device minus reference"), -150, 14)
    label.attrs["transform"] = "rotate(-90)"
    shown = points.loc[points["y"].abs().nlargest(MOST_POINTS).index].sort_values(["x", "y"])
    looks = dict.fromkeys([] if listed is None else listed.index, "listed") | {chosen: "picked"}
    circles = "".join(  # numbers only, and too many to build as tags
        f'<circle cx="{to_x(x):.1f}" cy="{to_y(y):.1f}" r="4" data-pair="{int(at)}" '
        f'class="{looks.get(at, "")}"/>'
        for at, x, y in zip(shown.index, shown["x"], shown["y"], strict=True)
    )
    description = "Error plot. The left and right arrow keys go from pair to pair."
    attributes: Attributes = {"viewBox": f"0 0 {_WIDTH} {_HEIGHT}", "aria-label": description}
    look = "plot" + " faded" * (listed is not None)
    plot = tags.svg(
        attributes, *parts, label, HTML(circles), id="plot", class_=look, tabindex="0", role="img"
    )
    cut = f"Only the {MOST_POINTS:,} largest errors are drawn." if len(points) > MOST_POINTS else ""
    return tags.div(plot, tags.small(cut))


def _axis(
    values: Iterable[float], start: float, end: float
) -> tuple[list[float], Callable[[float], float]]:
    """Round ticks that span the values, and the position of a value."""
    found = list(values)
    locator = MaxNLocator(7, steps=[1, 2, 5, 10])
    ticks = [float(f"{tick:.12g}") for tick in locator.tick_values(min(found), max(found))]
    low, span = ticks[0], ticks[-1] - ticks[0] or 1
    return ticks, lambda value: start + (end - start) * (value - low) / span


def _line(y: float, look: str) -> Tag:
    return Tag("line", x1=str(_LEFT), x2=str(_RIGHT), y1=f"{y:.1f}", y2=f"{y:.1f}", class_=look)


def _text(text: str, x: float, y: float, anchor: str = "middle") -> Tag:
    return Tag("text", text, {"text-anchor": anchor}, x=f"{x:.1f}", y=f"{y:.1f}")
