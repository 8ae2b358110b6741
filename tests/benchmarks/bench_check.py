"""How often `ramgt check` queries a clean study, what it finds, and what it costs.

The studies are synthetic and lifelike. It also times ten further analyses.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

import ramgt
from ramgt.simulation.lifelike import MIXES
from tests.interim.studies import clean

RUNS = 20


def queries_of_clean_studies():
    counts = [
        len(ramgt.check(clean(24, seed, mix, arms=2.5)).queries)
        for mix in MIXES
        for seed in range(RUNS)
    ]
    print(f"Of {len(counts)} clean studies, those with 0, 1, 2... queries: {np.bincount(counts)}")


def swaps_found(column):
    """Every third subject has one reading whose first two digits are swapped."""
    found = made = 0
    for seed in range(RUNS // 2):
        table, random = clean(24, seed), np.random.default_rng(seed)
        rows = np.arange(0, 24, 3) * 24 + random.integers(24, size=8)
        tens, ones = np.divmod(table[column].to_numpy()[rows], 10)
        swapped = 10 * (ones // 1) + tens + ones % 1
        is_swap = (tens < 10) & (tens != ones // 1)
        table.loc[rows[is_swap], column] = swapped[is_swap].round(1)
        asked = {query.row - 2 for query in ramgt.check(table).queries}
        found, made = found + len(asked & set(rows[is_swap])), made + is_swap.sum()
    print(f"Swapped digits found in {column}: {found} of {made}")


def seconds(call, *arguments, **settings):
    start = time.process_time()
    call(*arguments, **settings)
    return time.process_time() - start


def costs():
    with tempfile.TemporaryDirectory() as folder:
        clean(150).to_csv(path := Path(folder, "data.csv"), index=False)
        settings = {"standard": "fda-2025-draft"}
        analyses = {f"From {low}": {"range": [low, 100]} for low in range(72, 82)}
        ramgt.analyze(path, **settings)  # for the imports
        plain = seconds(ramgt.analyze, path, **settings)
        print(f"check over analyze: {seconds(ramgt.check, path, **settings) / plain:.2f}")
        more = seconds(ramgt.analyze, path, analyses=analyses, **settings) - plain
        print(f"Ten further analyses add {more:.1f} s to the {plain:.1f} s of analyze")


if __name__ == "__main__":
    queries_of_clean_studies()
    swaps_found("SaO2")
    swaps_found("SpO2")
    costs()
