"""Limits of agreement that vary with the level, and how well they and the constant ones fit."""

import numpy as np

from ramgt.analysis.results import Limits, Line
from ramgt.analysis.results.claims import LevelLimits, LimitsAtLevel
from ramgt.analysis.sample import Floats, Mask, Sample, percent_true
from ramgt.errors import InputError
from ramgt.stats.varying_limits import varying_limits
from ramgt.study.model import Study

_POINTS = 5


def limits_by_level(sample: Sample, constant: Limits, study: Study) -> LevelLimits | None:
    if not study.settings.varying_limits:
        return None
    differences = sample.differences
    levels = sample.scaled_references + differences / 2
    try:
        fit = varying_limits(differences, levels)
    except ValueError as error:
        raise InputError(f"{study.name}: varying_limits: {error}. Remove the key.") from None
    grid = np.linspace(levels.min(), levels.max(), _POINTS)
    shown = np.exp(grid) if study.settings.scale == "log" else grid
    low, _, high = fit.at(levels)
    return LevelLimits(
        bias=Line(intercept=fit.bias[0], slope=fit.bias[1]),
        sd=Line(intercept=fit.sd[0], slope=fit.sd[1]),
        points=[
            LimitsAtLevel(level=level, low=lower, bias=bias, high=upper)
            for level, lower, bias, upper in zip(shown, *fit.at(grid), strict=True)
        ],
        percent_inside=_by_third(levels, (low <= differences) & (differences <= high)),
        constant_percent_inside=_by_third(
            levels, (constant.low <= differences) & (differences <= constant.high)
        ),
        reaches_zero=bool((fit.sd[0] + fit.sd[1] * grid).min() <= 0),
    )


def _by_third(levels: Floats, is_inside: Mask) -> list[float]:
    return list(map(percent_true, np.array_split(is_inside[np.argsort(levels, kind="stable")], 3)))
