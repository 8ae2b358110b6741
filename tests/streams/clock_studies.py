"""Synthetic studies for the check of the clocks, as the differences that it is given."""

import runpy

import numpy as np

from ramgt.analysis.clock_check import Series, find_suspects
from ramgt.intake.streams.stream import SHIFTS
from ramgt.resources import resource

LAB_DAY = runpy.run_path(str(resource("config", "examples", "lab-day", "generate.py")))
LENGTH, wander = LAB_DAY["LENGTH"], LAB_DAY["wander"]
SECONDS = np.arange(LENGTH)


def plateaus(random):
    return LAB_DAY["saturation"](random)


def flat_plateaus(random):
    """Without any drift, so that many shifts are as good as the right one."""
    course = 97 - 5 * np.clip(SECONDS // 170 + np.minimum(SECONDS % 170 / 40, 1) - 1, 0, 5)
    return course, plateaus(random)[1]


def swings(random):
    course = 85 + 12 * np.cos(2 * np.pi * SECONDS / random.uniform(400, 700))
    return course, np.linspace(40, LENGTH - 60, 24).astype(int)


def few_samples(random):
    course, draws = plateaus(random)
    return course, draws[::3]


def steady(random):
    return np.full(LENGTH, 90.0), plateaus(random)[1]


COURSES = {
    f.__name__.replace("_", " "): f for f in (plateaus, flat_plateaus, swings, few_samples, steady)
}
ERRORS = {
    "normal": lambda random: wander(random, 1.1, 8),
    "own SD": lambda random: wander(random, random.lognormal(0, 0.4), 8),
    "heavy tails": lambda random: 0.9 * random.standard_t(4, LENGTH // 10).repeat(10),
    "artefacts": lambda random: (
        wander(random, 0.9, 8) - 8 * (random.rand(LENGTH // 10) < 0.02).repeat(10)
    ),
    "slow drift": lambda random: wander(random, 1.1, 90),
}


def subject(random, course, error, clock_ahead=0):
    """The device lags by 5 to 20 s, and the window is the ten seconds around the draw."""
    truth, draws = course(random)
    shown = np.interp(SECONDS - random.uniform(5, 20), SECONDS, truth)
    sums = np.cumsum(np.rint(shown + random.normal(0, 1) + error(random)))
    centres = np.add.outer(draws, SHIFTS) - clock_ahead
    inside = np.clip(centres, 6, LENGTH - 5)
    means = np.where(centres == inside, (sums[inside + 4] - sums[inside - 6]) / 10, np.nan)
    references = truth[draws] + random.normal(0, 0.15, len(draws))
    is_paired = np.isfinite(means[:, SHIFTS.index(0)])
    return Series((means - references[:, None])[is_paired], references[is_paired])


def suspects(random, course, error, subjects=12, first_clock_ahead=0):
    series = [subject(random, course, error, first_clock_ahead * (not n)) for n in range(subjects)]
    return find_suspects(series, SHIFTS, margin=3)
