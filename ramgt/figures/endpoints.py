"""The forest plot: every endpoint against its bound."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ramgt.analysis.results import Endpoint, Results
from ramgt.figures import inference, marks
from ramgt.figures.marks import Drawing
from ramgt.figures.style import BLUE, GREY, INK, RED, label, new_figure

_WIDEST = 3
"""In bounds. A line that goes further runs off the axes."""
_ROWS_A_SHEET = 44
_CAPTION = "Each line runs from the estimate to the value judged, in multiples of the bound."
_LOOKS = {
    "met": ("met", BLUE, "o"),
    "not_met": ("NOT MET", RED, "s"),
    "cannot_be_assessed": ("not assessed", GREY, "o"),
}


def against_bounds(results: Results, _: pd.DataFrame) -> Iterator[Drawing]:
    tested = [found for found in results.comparisons if not found.is_comparator]
    several = len(tested) > 1
    named = [
        (
            (f"{label(found.label or found.device, 14)}: " if several else "") + endpoint.label,
            endpoint,
        )
        for found in tested
        for endpoint in (found.outcome.endpoints if found.outcome else [])
    ]
    order = list(dict.fromkeys(endpoint.code for _, endpoint in named))
    named.sort(key=lambda row: order.index(row[1].code))
    is_plain = all(e.code == "arms" and e.status != "cannot_be_assessed" for _, e in named)
    if is_plain and len({e.bound for _, e in named}) < 2:
        yield inference.verdicts(results)
        return
    yield Drawing(_forest(named), "The endpoints against their bounds", _CAPTION)


def of_further_analyses(results: Results, _: pd.DataFrame) -> Iterator[Drawing]:
    """Of each analysis, the endpoint for Arms and any other that it does not meet."""
    if not results.analyses:
        return
    tested = [one for one in results.comparisons if not one.is_comparator]
    outcomes = [("Main analysis", one.label or one.device, one.outcome) for one in tested]
    for analysis in results.analyses:
        # A long name gives way, so that "post hoc" is never cut off.
        title = analysis.model_copy(update={"name": _shortened(analysis.name, 24)}).title
        outcomes += [(title, own.name, own.outcome) for own in analysis.under_test]
    several = len({device for _, device, _ in outcomes}) > 1
    named = [
        (f"{title}{f', {_shortened(device, 14)}' if several else ''}: {endpoint.label}", endpoint)
        for title, device, outcome in outcomes
        for at, endpoint in enumerate(outcome.endpoints if outcome else [])
        if at == 0 or endpoint.status != "met"
    ]
    caption = f"{_CAPTION} Beside Arms, only the endpoints that are not met are drawn."
    for sheet in marks.in_sheets(named, _ROWS_A_SHEET):
        yield Drawing(_forest(sheet, 80), "The further analyses beside the main one", caption)


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _forest(named: list[tuple[str, Endpoint]], widest_name: int = 58) -> Figure:
    figure = new_figure(min(8, 0.58 + 0.16 * len(named)))
    axes = figure.add_subplot()
    endpoints = [endpoint for _, endpoint in named]
    shares = np.array([_as_shares(endpoint) for endpoint in endpoints])
    rows, right = np.arange(len(named)), min(_WIDEST, np.nanmax(shares, initial=1.1)) * 1.05
    for status, (word, colour, marker) in _LOOKS.items():
        own = np.array([endpoint.status == status for endpoint in endpoints])
        estimates, limits = np.minimum(shares[own], right).T
        ends = list(zip(estimates.tolist(), limits.tolist(), strict=True))
        marks.intervals(axes, rows[own].tolist(), ends, color=colour, linewidth=2.2, gid=status)
        marks.estimates(
            axes, estimates, rows[own].tolist(), color=colour, marker=marker, markersize=5, gid=None
        )
        for row in rows[own]:
            axes.text(
                1.02, row, word, transform=axes.get_yaxis_transform(), fontsize=8.5,
                va="center_baseline", color=INK, weight="normal" if status == "met" else "bold",
            )  # fmt: skip
    axes.axvline(1, color=INK, linestyle="--", linewidth=0.9, gid="bound")
    marks.name_rows(axes, [name for name, _ in named], widest_name)
    ticks = np.arange(0, right, 0.5)
    axes.set_xticks(
        ticks, [{0: "0", 1: "bound"}.get(tick, f"{tick:g}×") for tick in ticks.tolist()]
    )
    axes.set_xlim(min(0, np.nanmin(shares, initial=0)), right)
    axes.set_ylim(len(named) - 0.2, -0.6)
    axes.tick_params(labelsize=8.5)
    axes.tick_params(axis="y", pad=7)
    return figure


def _as_shares(endpoint: Endpoint) -> tuple[float, float]:
    """The estimate and the limit. A limit that is unbounded is infinite."""
    if endpoint.status == "cannot_be_assessed" or endpoint.estimate is None or not endpoint.bound:
        return np.nan, np.nan
    limit = np.inf if endpoint.limit is None else endpoint.limit
    return endpoint.estimate / endpoint.bound, limit / endpoint.bound
