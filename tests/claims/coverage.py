"""How often each interval of the claims holds the truth: python -m tests.claims.coverage

docs/behaviour.md sums up its table. Every row draws synthetic studies whose truth is known.
Words after the command choose the rows that begin with them.
"""

import sys
from functools import partial

import numpy as np
from scipy import special

from ramgt import stats
from ramgt.stats import paired
from ramgt.stats.group_gaps import group_gaps
from ramgt.stats.shares import clustered_share
from ramgt.stats.varying_limits import varying_limits

SIZES = (6, 12, 24, 60, 150)
PAIRS = 24
RUNS = {"Ratio": 4000, "Poolability": 500, "Arms": 500}
"""By a row's first word. The others have 1,000."""
BIASES = {
    "normal": lambda random, size: random.normal(size=size),
    "t5": lambda random, size: random.standard_t(5, size) / np.sqrt(5 / 3),
    "exponential": lambda random, size: random.exponential(size=size) - 1,
}


def layout(subjects, is_balanced=True):
    counts = np.full(subjects, PAIRS) if is_balanced else np.linspace(3, 30, subjects).round()
    return np.repeat(np.arange(subjects), counts.astype(int))


def errors(random, codes, between=0.5, biases="normal", spread=0.0):
    """Mean 0 and variance 1. `spread` is the SD of the logarithm of a subject's own SD."""
    size = codes[-1] + 1
    own_sd = np.exp(random.normal(-(spread**2), spread, size)) * np.sqrt(1 - between)
    own_bias = np.sqrt(between) * BIASES[biases](random, size)
    return own_bias[codes] + own_sd[codes] * random.normal(size=len(codes))


def holds(interval, truth):
    return interval[0] <= truth <= interval[1]


def two_devices(random, subjects, is_balanced=True, shared=0.3, other=None, **own):
    """Biases of 0.3 and -0.2, and variances of 1 and 1.44."""
    codes = layout(subjects, is_balanced)
    common = np.sqrt(shared) * errors(random, codes, **own)
    first, second = (
        common + np.sqrt(1 - shared) * errors(random, codes, **law) for law in (own, other or own)
    )
    return 0.3 + first, -0.2 + 1.2 * second, codes


TRUE_RATIO = np.sqrt(1.09 / 1.48)


def ratio(random, subjects, **design):
    return holds(paired.arms_ratio(*two_devices(random, subjects, **design)).interval, TRUE_RATIO)


def false_non_inferiority(random, subjects, **design):
    return paired.arms_ratio(*two_devices(random, subjects, **design)).interval.high < TRUE_RATIO


def bias(random, subjects, **design):
    return holds(paired.bias_difference(*two_devices(random, subjects, **design)).interval, 0.5)


def missing(random, subjects, rates, between):
    codes = layout(subjects)
    common = errors(random, codes, between)
    events = [
        np.sqrt(0.3) * common + np.sqrt(0.7) * errors(random, codes, between) < special.ndtri(rate)
        for rate in rates
    ]
    return holds(paired.share_difference(*events, codes).interval, rates[0] - rates[1])


def detected(random, subjects, kind):
    """References are even from 70 to 100, and errors have an SD of 2.5, half of it by subject."""
    codes, grid = layout(subjects), np.linspace(70, 100, 3001)
    reference = random.uniform(70, 100, len(codes))
    reading = reference + 0.5 + 2.5 * errors(random, codes)
    cut_off = 92 if kind == "missed" else 88
    below = special.ndtr((cut_off - grid - 0.5) / 2.5)
    among, events, truth = {
        "sensitivity": (reference < 88, reading < 88, below[grid < 88].mean()),
        "specificity": (reference >= 88, reading >= 88, 1 - below[grid >= 88].mean()),
        "missed": (reference < 88, reading >= 92, 1 - below[grid < 88].mean()),
    }[kind]
    return holds(clustered_share(events[among], codes[among]).confidence_interval(), truth)


def pooled(random, subjects, measure, groups, is_crossed=False, sds=(1, 1, 1)):
    """The groups are alike in the measure, so the interval should hold 0."""
    codes = layout(subjects)
    group = np.arange(len(codes)) % groups if is_crossed else codes % groups
    differences = errors(random, codes) * np.array(sds)[group]
    cells, cell = np.unique(codes * groups + group, return_inverse=True)
    means = np.bincount(cell, differences ** (1 if measure == "bias" else 2)) / np.bincount(cell)
    values = means if measure == "bias" else np.sqrt(means)
    return holds(group_gaps(values, cells % groups, cells // groups).interval, 0)


def inside_varying_limits(random, subjects):
    """The share of a new study's differences, where the SD grows fourfold with the level."""

    def study(size):
        codes = layout(size)
        levels = random.uniform(50, 200, len(codes))
        return 0.02 * levels + 0.05 * levels * errors(random, codes), levels

    limits = varying_limits(*study(subjects))
    differences, levels = study(20)
    low, _, high = limits.at(levels)
    return np.mean((low <= differences) & (differences <= high))


def arms(random, subjects, is_rounded=False, **law):
    """Nine pairs a subject, as under one condition. Pulse rates are whole numbers."""
    codes = np.repeat(np.arange(subjects), 9)
    differences = 0.3 + 1.5 * errors(random, codes, **law)
    truth = np.sqrt(0.09 + 2.25 + is_rounded / 12)
    summary = stats.Summary.from_differences(differences.round(0 if is_rounded else 12), codes)
    return holds(stats.generalized_test(summary, margin=3).confidence_interval(0.95), truth)


UNLIKE = {"between": 0.7, "other": {"between": 0.05}, "shared": 0}
ROWS = {
    "Ratio of Arms, under the model": ratio,
    "Ratio of Arms, 3 to 30 pairs a subject": partial(ratio, is_balanced=False),
    "Ratio of Arms, each subject with an SD of their own": partial(ratio, spread=0.4),
    "Ratio of Arms, heavy-tailed biases (t5)": partial(ratio, biases="t5"),
    "Ratio of Arms, skewed biases (exponential)": partial(ratio, biases="exponential"),
    "Ratio of Arms, subject biases in the device alone": partial(ratio, **UNLIKE),
    "Ratio of Arms, skewed biases in the device alone": partial(
        ratio, biases="exponential", **UNLIKE
    ),
    "Difference in bias, under the model": bias,
    "Difference in bias, skewed and unbalanced": partial(
        bias, biases="exponential", is_balanced=False
    ),
    "Difference in missing readings, 2% and 1%": partial(missing, rates=(0.02, 0.01), between=0.2),
    "Difference in missing readings, 15% and 5%, clustered": partial(
        missing, rates=(0.15, 0.05), between=0.6
    ),
    "Sensitivity at 88": partial(detected, kind="sensitivity"),
    "Specificity at 88": partial(detected, kind="specificity"),
    "Missed hypoxaemia": partial(detected, kind="missed"),
    "Poolability of bias, 3 sites, one twice as variable": partial(
        pooled, measure="bias", groups=3, sds=(1, 1, 2)
    ),
    "Poolability of Arms, 3 sites": partial(pooled, measure="arms", groups=3),
    "Poolability of bias, 2 sensors on each subject": partial(
        pooled, measure="bias", groups=2, is_crossed=True
    ),
    "Poolability of Arms, 2 sensors on each subject": partial(
        pooled, measure="arms", groups=2, is_crossed=True
    ),
    "Arms under a condition or on the log scale": arms,
    "Arms of pulse rate, whole numbers": partial(arms, is_rounded=True, between=0.2),
    "Arms of pulse rate, each subject with an SD of their own": partial(
        arms, is_rounded=True, between=0.2, spread=0.4
    ),
    "New differences inside the varying limits": inside_varying_limits,
    "False non-inferiority, under the model": false_non_inferiority,
    "False non-inferiority, subject biases in the device alone": partial(
        false_non_inferiority, **UNLIKE
    ),
    "False non-inferiority, skewed biases in the device alone": partial(
        false_non_inferiority, biases="exponential", **UNLIKE
    ),
}


def percent(row, subjects, runs):
    random = np.random.RandomState(subjects)
    return 100 * np.mean([ROWS[row](random, subjects) for _ in range(runs)])


if __name__ == "__main__":
    print(f"| Subjects | {' | '.join(map(str, SIZES))} |\n|---|{'--:|' * len(SIZES)}")
    for row in ROWS:
        if row.startswith(tuple(sys.argv[1:]) or ""):
            runs = RUNS.get(row.split()[0], 1000)
            cells = " | ".join(f"{percent(row, size, runs):.1f}" for size in SIZES)
            print(f"| {row} | {cells} |", flush=True)
