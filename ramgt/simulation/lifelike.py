"""Synthetic desaturation studies: six plateaus of four samples, which share part of their error.

The device shows whole numbers up to 100.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.random import Generator

from ramgt.stats.batch import Floats

PLATEAUS = (98, 93, 88, 83, 78, 73)
SAMPLES = 4
PAIRS = len(PLATEAUS) * SAMPLES
_POPULATION = 40_000


@dataclass(frozen=True)
class Mix:
    """The parts of the error, before they are scaled to an Arms."""

    bias: float
    subject: float
    slope: float
    """The SD of a subject's own change in bias over 15 points of saturation."""
    plateau: float
    reading: float
    growth: float
    """By this share the last two grow from a saturation of 100 to one of 70."""
    own_sd: float = 0
    """The sigma of a log-normal factor by which they differ between subjects."""


_USUAL = Mix(bias=0.2, subject=0.6, slope=0.35, plateau=0.45, reading=0.5, growth=0.8)
_OF_PLATEAUS = Mix(bias=0.1, subject=0.15, slope=0.1, plateau=0.9, reading=0.3, growth=1.5)
MIXES = {
    "lifelike_usual": _USUAL,
    "lifelike_plateaus": _OF_PLATEAUS,
    "lifelike_slopes": Mix(bias=0.1, subject=0.3, slope=0.8, plateau=0.4, reading=0.4, growth=1),
    "lifelike_usual_own_sd": replace(_USUAL, own_sd=0.3),
    "lifelike_plateaus_own_sd": replace(_OF_PLATEAUS, own_sd=0.3),
}


def mix_called(name: str, growth: float | None = None) -> Mix:
    return MIXES[name] if growth is None else replace(MIXES[name], growth=growth)


def draw_study(random: Generator, subjects: int, mix: Mix, arms: float) -> tuple[Floats, Floats]:
    """Readings and references, each by subject, plateau and sample, with this true Arms."""
    truth, errors, references = _parts(random, subjects, mix)
    return _shown(truth, _population(mix, arms)[0] * errors), references


def true_law(mix: Mix, arms: float) -> tuple[float, float, float]:
    """The bias, and the SDs between and within subjects, that make up this Arms."""
    return _population(mix, arms)[1]


def _parts(random: Generator, subjects: int, mix: Mix) -> tuple[Floats, Floats, Floats]:
    def normal(plateaus: int = 1, samples: int = 1) -> Floats:
        return random.normal(size=(subjects, plateaus, samples))

    count = len(PLATEAUS)
    truth = np.array(PLATEAUS)[:, None] + random.uniform(-1, 1, (subjects, count, 1))
    truth = truth + 0.3 * normal(count, SAMPLES)
    spread = (1 + mix.growth * (100 - truth) / 30) * np.exp(mix.own_sd * normal())
    errors = mix.bias + mix.subject * normal() + mix.slope * normal() * (100 - truth) / 15
    errors += spread * (mix.plateau * normal(count) + mix.reading * normal(count, SAMPLES))
    return truth, errors, np.clip(truth + 0.2 * normal(count, SAMPLES), 70, 100).round(1)


def _shown(truth: Floats, errors: Floats) -> Floats:
    return np.asarray(np.minimum(100, np.round(truth + errors)))


@cache
def _population(mix: Mix, arms: float) -> tuple[float, tuple[float, float, float]]:
    """The scale of the errors that gives this Arms, found on a large fixed sample, and the law."""
    truth, errors, references = _parts(np.random.default_rng(0), _POPULATION, mix)
    scale = 1.0
    for _ in range(12):
        differences = (_shown(truth, scale * errors) - references).reshape(_POPULATION, PAIRS)
        scale *= arms / math.sqrt(np.mean(differences**2))
    within = float(differences.var(axis=1, ddof=1).mean())
    bias = float(differences.mean())
    between = max(arms**2 - bias**2 - within, 0)
    return scale, (bias, math.sqrt(between), math.sqrt(arms**2 - bias**2 - between))
