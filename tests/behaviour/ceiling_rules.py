"""Looks for a ceiling rule with more power than the robust test's, at the same level.

    python -m tests.behaviour.ceiling_rules

Each family of rules is tuned on the simulator's departures. Its best member is then tried on
departures that played no part in the tuning. A study rejects exactly when its ceiling is below its
tipping ceiling, so that is computed once, and serves every rule.
"""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ramgt.simulation.sampling import draw_differences
from ramgt.simulation.scenario import Truth
from ramgt.simulation.scenario_file import STRENGTHS
from ramgt.stats.dirichlet import upper_tail
from ramgt.stats.roots import find_roots

ALPHA, LEVEL, RUNS = 0.05, 0.065, 6000
SUBJECTS = (10, 12, 24, 60, 150)
POWER_AT = {12: 1.75 / 3, 24: 2.1 / 3, 60: 2.45 / 3, 150: 2.65 / 3}
WITHIN_SHARES = (0.2, 0.5, 0.8)
PAIRS = 24


class Studies(NamedTuple):
    """What the rules may look at. The margin is 1, and all but `subjects` are one value a study."""

    subjects: int
    worst: np.ndarray
    """The largest mean square."""
    top_three: np.ndarray
    mean: np.ndarray
    sd: np.ndarray
    between: np.ndarray
    """The share of the mean square that the subjects' means make up."""
    tipping: np.ndarray
    """The squared tipping ceiling, or 0."""


def studies(means, squares):
    """From each subject's mean and mean square, both (subjects, runs)."""

    def miss(which, log_ceiling):
        values = np.vstack([squares[:, shown[which]], np.exp(log_ceiling)])
        tails = upper_tail(values, np.ones(len(which)))[0]
        return ndtri(np.clip(tails, 1e-300, 1 - 1e-16)) - ndtri(ALPHA)

    worst, shown, tipping = squares.max(axis=0), np.arange(RUNS), np.zeros(RUNS)
    shown = shown[miss(shown, np.log(np.maximum(worst, 1))) < 0]
    which = np.arange(len(shown))
    ends = np.log(np.maximum(worst[shown], 1)), np.full(len(shown), np.log(1 + len(squares)))
    tipping[shown] = np.exp(find_roots(miss, ends, [miss(which, end) for end in ends], 1e-3))
    top_three, mean = np.sort(squares, axis=0)[-3:].mean(axis=0), squares.mean(axis=0)
    between = (means**2).mean(axis=0) / mean
    return Studies(len(squares), worst, top_three, mean, squares.std(axis=0), between, tipping)


def from_the_simulator(subjects, within, departure="none", rho=1.0):
    mu, sd_between, sd_within = rho * np.sqrt([0.1, 0.9 * (1 - within), 0.9 * within])
    strength = STRENGTHS.get(departure, [None])[0]
    truth = Truth(
        mu=mu, sd_between=sd_between, sd_within=sd_within, departure=departure, strength=strength
    )
    random, counts, parts = np.random.default_rng(1), np.full(subjects, PAIRS), []
    for _ in range(RUNS // 200):
        drawn = draw_differences(random, truth, counts, 200).reshape(200, subjects, PAIRS)
        parts.append([drawn.mean(axis=2).T, (drawn**2).mean(axis=2).T])
    return studies(*np.concatenate(parts, axis=2))


def _rare(random, shape, share):
    return random.random(shape) < share


# Each gives the subjects' biases and SDs, which are then scaled to put rho on the margin.
UNTUNED = {
    "log-normal biases": lambda r, s: (r.lognormal(0, 0.5, s), np.ones(s)),
    "Laplace biases": lambda r, s: (r.laplace(size=s), np.ones(s)),
    "a tenth shifted by 3 SD": lambda r, s: (r.normal(size=s) + 3 * _rare(r, s, 0.1), np.ones(s)),
    "a tenth with 3 times the scatter": lambda r, s: (r.normal(size=s), 1 + 2 * _rare(r, s, 0.1)),
    "exponential SDs": lambda r, s: (r.normal(size=s), r.exponential(size=s)),
    "scatter that grows with the bias": lambda r, s: (b := r.gamma(2, size=s), 1 + b),
}


def untuned(subjects, within, name):
    random = np.random.default_rng(2)
    biases, sds = UNTUNED[name](random, (subjects, RUNS))
    many_biases, many_sds = UNTUNED[name](random, 2_000_000)
    biases = (biases - many_biases.mean()) / many_biases.std() * np.sqrt(0.9 * (1 - within))
    variances = sds**2 / np.mean(many_sds**2) * 0.9 * within / PAIRS
    means = random.normal(np.sqrt(0.1) + biases, np.sqrt(variances))
    return studies(means, means**2 + variances * random.chisquare(PAIRS - 1, means.shape))


def given_rule(s):
    return s.worst * (1 + 36 / s.subjects)


# Squared ceilings, each with two constants.
FAMILIES = {
    "worst subject, other constants": (
        lambda s, a, b: s.worst * (1 + a * (12 / s.subjects) ** b),
        np.arange(1, 5, 0.1),
        np.arange(0.6, 2.1, 0.1),
    ),
    "the three worst subjects": (
        lambda s, a, b: s.worst + s.top_three * a * (12 / s.subjects) ** b,
        np.arange(1, 8, 0.2),
        np.arange(0.6, 2.1, 0.1),
    ),
    "the spread of the mean squares": (
        lambda s, a, b: s.worst + s.sd * a * (12 / s.subjects) ** b,
        np.arange(4, 20, 0.4),
        np.arange(0.2, 2.1, 0.1),
    ),
    "a multiple of the margin": (
        lambda s, a, b: np.maximum(s.worst, a * (s.subjects / 12) ** b),
        np.arange(2, 6, 0.1),
        np.arange(0.1, 1, 0.05),
    ),
    "the share of the subjects' means": (
        lambda s, a, b: s.worst * (1 + a * s.between**b * 12 / s.subjects),
        np.arange(2, 10, 0.2),
        np.arange(0.2, 2.1, 0.1),
    ),
}


def rates(rule, scenarios):
    return np.array([np.mean(rule(s) < s.tipping) for s in scenarios])


def best_of(family, level, nulls, alternatives):
    """The member with the most power on average, of those that hold the level."""
    formula, *constants = family
    members = {
        (round(float(a), 2), round(float(b), 2)): lambda s, a=a, b=b: formula(s, a, b)
        for a, b in itertools.product(*constants)
    }
    held = [
        (constants, rule)
        for constants, rule in members.items()
        if all(np.mean(rule(s) < s.tipping) <= level for s in nulls)
    ]
    return max(held, key=lambda item: rates(item[1], alternatives).mean())


def scenarios():
    grid = list(itertools.product(SUBJECTS, WITHIN_SHARES))
    nulls = [from_the_simulator(*cell, name) for name in ("none", *STRENGTHS) for cell in grid]
    alternatives = [
        from_the_simulator(n, within, rho=rho)
        for within in WITHIN_SHARES
        for n, rho in POWER_AT.items()
    ]
    return nulls, alternatives, {name: [untuned(*cell, name) for cell in grid] for name in UNTUNED}


def run(nulls, alternatives, others):
    rules = {"the given rule": given_rule}
    levels = rates(given_rule, nulls).max(), LEVEL
    for level, (name, family) in itertools.product(levels, FAMILIES.items()):
        constants, rule = best_of(family, level, nulls, alternatives)
        rules[f"{name} {constants}, held to {level:.3f}"] = rule
    for name, rule in rules.items():
        power = rates(rule, alternatives)
        print(f"{name}\n  largest type I error in tuning: {rates(rule, nulls).max():.3f}")
        print(f"  mean power {power.mean():.3f}; by within share and subjects: {power.round(2)}")
        for departure, found in others.items():
            print(f"  largest type I error, {departure}: {rates(rule, found).max():.3f}")


if __name__ == "__main__":
    run(*scenarios())
