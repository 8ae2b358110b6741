"""What `scale: log` and `varying_limits` change in the plots of the pairs."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from ramgt import numbers
from ramgt.analysis.notation import Notation
from ramgt.analysis.terms import Terms
from ramgt.figures.style import RED

_MOST_TICKS = 9


def label_logarithms(axes: Axes, terms: Notation) -> None:
    """With `scale: log` both axes hold logarithms. Their ticks get the readings and the ratios."""
    if not terms.is_log:
        return
    for axis in (axes.xaxis, axes.yaxis):
        _ticks_of_logs(axis)
    axes.set_ylabel("Ratio, device / reference")


def _ticks_of_logs(axis: Axis) -> None:
    low, high = np.exp(axis.get_view_interval())
    if high / low < 5:
        ticks = list(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high))
    else:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        steps = (1, 2, 5) if high / low < 500 else (1,)
        ticks = [step * 10.0**power for power in powers for step in steps]
    ticks = [tick for tick in ticks if low <= tick <= high]
    ticks = ticks[:: max(1, math.ceil(len(ticks) / _MOST_TICKS))]
    axis.set_ticks(np.log(ticks), [numbers.plain(tick) for tick in ticks])


def varying_limits(axes: Axes, terms: Terms) -> str:
    """Draws them if the study asks for them, and returns a sentence for the caption."""
    if (found := terms.comparison.varying_limits) is None:
        return ""
    levels = np.array([point.level for point in found.points])
    x = np.log(levels) if terms.results.scale == "log" else levels
    for name in ("low", "bias", "high"):
        y = [getattr(point, name) for point in found.points]
        axes.plot(x, y, color="white", lw=3, zorder=3.1)  # keeps it visible among many points
        axes.plot(x, y, color=RED, lw=1.6, ls="-.", zorder=3.2, gid=f"varying-{name}")
    return " The dash-dotted lines are the bias and the limits that vary with the level."
