"""Holds a plan against whole synthetic studies, put through the analysis of a report.

python -m tests.behaviour.whole_studies
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from ramgt.planning.request import build_request
from ramgt.planning.sample_size import planned_study
from tests.helpers import analysed

MST_OF_COHORT = np.array([2, 6, 9])
RUNS = 300
# Chosen so that every endpoint is in doubt.
OPTIONS = {
    "mu": -0.6,
    "sd_between": 1.2,
    "sd_within": 2.35,
    "pairs": 22,
    "standard": "fda-2025-draft",
    "differential_bias": 0.3,
    "differential_bias_low": 2.2,
    "cohorts": "22,22,16",
}


def draw(request, cohorts, random):
    """A study as `request` supposes it, written without the planner's own formulas."""
    skin, truth, pairs = request.skin, request.truth, request.pairs
    cohort = np.repeat(np.arange(len(cohorts)), cohorts)
    centres = np.array(skin.cohort_ita)[cohort]
    ita = random.normal(centres, skin.ita_sd)
    references = 70 + 30 * (np.arange(pairs) + 0.5) / pairs
    # Only a pair's band matters. Squeezing the upper one keeps every reading a possible saturation.
    references = np.minimum(references, 85 + 0.4 * (references - 85))
    biases = np.where(references <= 85, skin.differential_bias_low, skin.differential_bias)
    slopes = biases / (skin.cohort_ita[-1] - skin.cohort_ita[0])
    ita_variance = centres.var() + skin.ita_sd**2
    sd_between = np.sqrt(truth.sd_between**2 - ita_variance * slopes.mean() ** 2)
    sd_within = np.sqrt(truth.sd_within**2 - ita_variance * slopes.var())
    differences = random.normal(truth.mu, sd_between, (len(ita), 1))
    differences = differences + np.outer(ita - centres.mean(), slopes)
    differences += random.normal(0, sd_within, differences.shape)
    return pd.DataFrame(
        {
            "Subject": np.repeat(np.arange(len(ita)), pairs),
            "SaO2": np.tile(references, len(ita)),
            "Difference": differences.ravel(),
            "MST": np.repeat(MST_OF_COHORT[cohort], pairs),
            "ITA": np.repeat(ita.clip(-90, 90), pairs),
        }
    ).assign(SpO2=lambda table: table["SaO2"] + table.pop("Difference"))


def analyse(table, standard, folder):
    return analysed(folder, table, standard=standard, synthetic=True).results.comparisons[0]


def run():
    request, random, met = build_request(OPTIONS), np.random.default_rng(1), []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(RUNS):
            table = draw(request, request.skin.cohorts, random)
            outcome = analyse(table, OPTIONS["standard"], Path(folder)).outcome
            met.append([one.status == "met" for one in (*outcome.endpoints, outcome)])
    labels = [*(endpoint.label for endpoint in outcome.endpoints), "All together"]
    planned = planned_study(request).chances(sum(request.skin.cohorts))
    for label, ours, theirs in zip(labels, planned, np.mean(met, axis=0), strict=True):
        print(f"{label}: planned {ours:.3f}, analysed {theirs:.3f}")


if __name__ == "__main__":
    run()
