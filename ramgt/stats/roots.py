"""Many bracketed roots at once.

scipy.optimize.elementwise does the same, but its overhead slows the likelihood test and the
planner. docs/performance.md has the figures.
"""

from collections.abc import Callable

import numpy as np

from ramgt.stats.batch import Floats, Indices

_MAX_STEPS = 200


def find_roots(
    function: Callable[[Indices, Floats], Floats],
    ends: tuple[Floats, Floats],
    values: tuple[Floats, Floats],
    tolerance: float,
) -> Floats:
    """Chandrupatla's (1997) method. `function(which, x)` evaluates the problems still open."""
    (a, b), (fa, fb) = ends, values
    roots = np.empty(len(a))
    which = np.arange(len(a))
    with np.errstate(divide="ignore", invalid="ignore"):
        step = np.clip(np.nan_to_num(fa / (fa - fb), nan=0.5), 0.01, 0.99)
    for _ in range(_MAX_STEPS):
        if not which.size:
            return roots
        x = a + step * (b - a)
        fx = function(which, x)
        same_side = (fx > 0) == (fa > 0)
        c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
        b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
        a, fa = x, fx
        roots[which] = np.where(np.abs(fa) < np.abs(fb), a, b)
        is_open = (np.abs(b - a) > 2 * tolerance) & (fa != 0)
        which, a, b, c, fa, fb, fc = (v[is_open] for v in (which, a, b, c, fa, fb, fc))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            place, height = (a - b) / (c - b), (fa - fb) / (fc - fb)
            is_smooth = (height**2 < place) & ((1 - height) ** 2 < 1 - place)
            quadratic = fa / (fb - fa) * fc / (fb - fc)
            quadratic += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        least = tolerance / np.abs(b - a)
        step = np.clip(np.where(is_smooth, quadratic, 0.5), least, 1 - least)
    raise ArithmeticError("a bracketed root search did not converge")
