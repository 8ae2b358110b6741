"""Synthetic studies, as batches of sufficient statistics."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ramgt.simulation import lifelike
from ramgt.simulation.scenario import Scenario, Truth
from ramgt.stats.batch import Batch, Floats

# Batches this small stay in the cache. Changing either limit changes every scenario's draws.
_GROUP_CELLS = 1_000
_PAIR_CELLS = 1_000_000
_MINORITY = 0.2
_MINORITY_SCATTER = 1.5


def batches(scenario: Scenario) -> Iterator[Batch]:
    """The draws depend on the seed, design and truth alone: not on other scenarios or on cores."""
    identity = f"{scenario.design}{scenario.truth.model_dump()}".encode()
    random = np.random.default_rng([scenario.seed, *hashlib.sha256(identity).digest()[:16]])
    # A stream of its own, so that adding a test that needs the pairs changes no other's studies.
    for_subjects = random.spawn(1)[0]
    sizes, members = np.array(scenario.design).T
    at_once = max(_GROUP_CELLS // (len(sizes) + 1), 8)
    is_normal = scenario.truth.departure == "none"
    if not is_normal:
        at_once = int(np.clip(_PAIR_CELLS // (sizes @ members), 1, at_once))
    for done in range(0, scenario.runs, at_once):
        runs = min(at_once, scenario.runs - done)
        if is_normal:
            batch = _from_the_model(random, scenario.truth, sizes * 1.0, members * 1.0, runs)
            yield _with_subjects(for_subjects, batch) if scenario.needs_pairs else batch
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


def _with_subjects(random: Generator, batch: Batch) -> Batch:
    """Draws each subject's mean square, given the sufficient statistics of the normal model."""
    group = np.repeat(np.arange(len(batch.sizes)), batch.members.astype(int))
    counts, shape = batch.sizes[group, None], (len(group), len(batch))
    # Given their centre and spread, a group's means point in a uniformly random direction.
    directions = random.standard_normal(shape)
    drawn = Batch.from_means(counts[:, 0].astype(np.int64), directions.T, batch.sse)
    stretch = np.sqrt(batch.spreads / np.maximum(drawn.spreads, 1e-300))
    means = batch.centres[group] + (directions - drawn.centres[group]) * stretch[group]
    shares = random.standard_gamma((counts - 1) / 2, shape)
    parts = batch.sse * (shares / np.maximum(shares.sum(axis=0), 1e-300))
    return replace(batch, mean_squares=means**2 + parts / counts)


def draw_differences(
    random: Generator, truth: Truth, counts: NDArray[np.int64], runs: int
) -> Floats:
    """Pairs in order of subject, (runs, pairs), with the mean and mean square of `truth`."""
    if truth.departure in lifelike.MIXES:
        mix = lifelike.mix_called(truth.departure, truth.strength)
        shown, references = lifelike.draw_study(
            random, runs * len(counts), mix, round(truth.rho, 9)
        )
        return (shown - references).reshape(runs, -1)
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
        case "heavy_tailed_biases":
            biases *= np.sqrt((strength - 2) / random.chisquare(strength, biases.shape))
        case "shifted_minority":
            is_shifted = random.random(biases.shape) < _MINORITY
            biases += strength * (is_shifted - _MINORITY)
            biases /= np.sqrt(1 + strength**2 * _MINORITY * (1 - _MINORITY))
            errors *= np.where(is_shifted, _MINORITY_SCATTER, 1)[:, subject]
            errors /= np.sqrt(1 + _MINORITY * (_MINORITY_SCATTER**2 - 1))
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
    squares = (shifted - np.repeat(offsets, counts, axis=1)) ** 2
    means = differences[:, starts] + offsets
    own = means**2 + np.add.reduceat(squares, starts, axis=1) / counts
    return replace(Batch.from_means(counts, means, squares.sum(axis=1)), mean_squares=own.T)
