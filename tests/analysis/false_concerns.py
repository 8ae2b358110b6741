"""How often a sound study raises a concern: python -m tests.analysis.false_concerns [RUNS [ARMS]]

The studies are synthetic, follow the model, and go through the whole analysis.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from ramgt.analysis import thresholds
from tests.helpers import analysed

# Subjects, and pairs in each decade, that give each standard's size.
SIZES = {
    "fda-2013": (10, 7),
    "iso-2017": (10, 7),
    "iso-2026": (24, 7),
    "fda-2025-draft": (150, 7),
}


def clean_study(subjects, each_decade, arms, seed):
    """A tenth of Arms squared is bias, three tenths lie between subjects, and 1% is missing."""
    random = np.random.RandomState(seed)
    pairs = 3 * each_decade
    starts = np.tile(np.repeat([90, 80, 70], each_decade), subjects)
    reference = starts + random.uniform(0, np.where(starts == 90, 7, 9.9))
    errors = random.normal(-(0.1**0.5), 0.3**0.5, subjects).repeat(pairs)
    errors = arms * (errors + random.normal(0, 0.6**0.5, subjects * pairs))
    cohort = np.arange(subjects) % 3
    people = {
        "Subject": [f"S{number}" for number in range(subjects)],
        "MST": np.array([2, 6, 9])[cohort],
        "ITA": (np.array([45, 0, -55])[cohort] + random.normal(0, 5, subjects)).round(1),
        "Sex": np.array(["female", "male"])[np.arange(subjects) // 3 % 2],
    }
    table = pd.DataFrame({name: np.repeat(values, pairs) for name, values in people.items()})
    device = np.minimum(reference + errors, 100).round(1)
    device[random.uniform(size=len(table)) < 0.01] = np.nan
    return table.assign(SpO2=device, SaO2=reference.round(1))


def count_concerns(standard, arms, runs):
    """The number of studies with any concern, and with each."""
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(runs):
            table = clean_study(*SIZES[standard], arms, seed)
            found = analysed(Path(folder), table, standard=standard, subgroups=["Sex"]).first
            codes = [concern.code for concern in found.outcome.concerns]
            counts.update([*codes, *["any"] * bool(codes)])
    return counts


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 400
    arms = float(sys.argv[2]) if sys.argv[2:] else 1.75
    # The bootstrap and leaving subjects out take most of the time, and no concern reads them.
    thresholds.MOST_SUBJECTS_TO_RESAMPLE = thresholds.MOST_SUBJECTS_LEFT_OUT = 0
    thresholds.EXTREME_SUBJECTS_LEFT_OUT = 1
    for standard in SIZES:
        print(standard, f"Arms {arms}", f"{runs} runs", dict(count_concerns(standard, arms, runs)))
