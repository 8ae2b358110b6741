"""Synthetic studies, as batches of sufficient statistics."""

import hashlib
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ramgt.simulation.scenario import Scenario, Truth
from ramgt.stats.batch import Batch, Floats

# Batches this small stay in the cache. Changing either limit changes every scenario's draws.
_GROUP_CELLS = 1_000
_PAIR_CELLS = 1_000_000


def batches(scenario: Scenario) -> Iterator[Batch]:
    """The draws depend on the seed, design and truth alone: not on other scenarios or on cores."""
    identity = f"{scenario.design}{scenario.truth.model_dump()}".encode()
    random = np.random.default_rng([scenario.seed, *hashlib.sha256(identity).digest()[:16]])
    sizes, members = np.array(scenario.design).T
    at_once = max(_GROUP_CELLS // (len(sizes) + 1), 8)
    is_normal = scenario.truth.departure == "none"
    if not is_normal:
        at_once = int(np.clip(_PAIR_CELLS // (sizes @ members), 1, at_once))
    for done in range(0, scenario.runs, at_once):
        runs = min(at_once, scenario.runs - done)
        if is_normal:
            yield _from_the_model(random, scenario.truth, sizes * 1.0, members * 1.0, runs)
        else:
            counts = np.repeat(sizes, members)
            yield _summarise(draw_differences(random, scenario.truth, counts, runs), counts)


def _from_the_model(
    random: Generator, truth: Truth, sizes: Floats, members: Floats, runs: int
) -> Batch:
    shape = (len(sizes), runs)
    variance = (truth.sd_between**2 + truth.sd_within**2 / sizes)[:, None]
    centres = random.normal(truth.mu, np.sqrt(variance / members[:, None]), shape)
    # Gamma variables, since NumPy's chi-square refuses zero degrees of freedom.
    spreads = 2 * variance * random.standard_gamma((members[:, None] - 1) / 2, shape)
    sse = 2 * truth.sd_within**2 * random.standard_gamma(members @ (sizes - 1) / 2, runs)
    return Batch(sizes, members, centres, spreads, sse)


def draw_differences(
    random: Generator, truth: Truth, counts: NDArray[np.int64], runs: int
) -> Floats:
    """Pairs in order of subject, (runs, pairs), with the mean and mean square of `truth`."""
    subject = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(subject)) - (np.cumsum(counts) - counts)[subject]
    biases = random.standard_normal((runs, len(counts)))
    errors = random.standard_normal((runs, len(subject)))
    growth: Floats = np.ones(len(subject))
    strength = truth.strength or 0.0
    match truth.departure:
        case "saturation_trend":
            growth += (strength - 1) * place / np.maximum(counts[subject] - 1, 1)
            growth /= np.sqrt(np.bincount(subject, growth**2) / counts)[subject]
        case "t_errors":
            errors *= np.sqrt((strength - 2) / random.chisquare(strength, errors.shape))
        case "unequal_scatter":
            errors *= random.lognormal(-(strength**2), strength, biases.shape)[:, subject]
        case "skewed_biases":
            shape = 4 / strength**2
            biases = (random.standard_gamma(shape, biases.shape) - shape) * strength / 2
        case "serial_correlation":
            for step in range(1, counts.max()):
                now = np.flatnonzero(place == step)
                errors[:, now] *= np.sqrt(1 - strength**2)
                errors[:, now] += strength * errors[:, now - 1]
    return truth.mu + growth * (truth.sd_between * biases[:, subject] + truth.sd_within * errors)


def _summarise(differences: Floats, counts: NDArray[np.int64]) -> Batch:
    starts = np.cumsum(counts) - counts
    # As in Summary.from_differences: identical values must leave no scatter.
    shifted = differences - np.repeat(differences[:, starts], counts, axis=1)
    offsets = np.add.reduceat(shifted, starts, axis=1) / counts
    sse = ((shifted - np.repeat(offsets, counts, axis=1)) ** 2).sum(axis=1)
    return Batch.from_means(counts, differences[:, starts] + offsets, sse)
