"""Writes the synthetic example data. No person was measured: every value is drawn from a seed.

Run it as `python config/examples/generate.py [FOLDER]`.
"""

import csv
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

HEADER = ["Subject", "Sample", "SaO2", "SpO2", "Sex", "Age", "MST", "ITA", "ITA forehead", "Site"]
COHORTS = ((1, 4), (5, 7), (8, 10))
RACES = (
    ("White", "White", "White", "White", "Asian"),
    ("Asian", "Asian", "White", "Black or African American", "More than one race"),
    ("Black or African American",) * 4 + ("Asian",),
)
"""For each cohort, the values that its subjects take in turn."""


@dataclass(frozen=True)
class Recipe:
    seed: int
    subjects: int
    pairs: int
    bias: float
    sd_between: float
    sd_within: float
    bias_per_100_degrees: float = 0.0
    """How much higher the device reads on skin with an ITA lower by 100 degrees."""
    has_race: bool = False
    """Adds columns for race and ethnicity."""


RECIPES = {
    "synthetic-pass": Recipe(
        seed=1, subjects=12, pairs=24, bias=0.3, sd_between=0.9, sd_within=1.3
    ),
    "synthetic-fail": Recipe(
        seed=4, subjects=12, pairs=24, bias=-1.6, sd_between=1.7, sd_within=1.8
    ),
    "synthetic-pivotal": Recipe(
        seed=3,
        subjects=150,
        pairs=21,
        bias=0.0,
        sd_between=1.0,
        sd_within=1.4,
        bias_per_100_degrees=0.5,
        has_race=True,
    ),
}


def desaturation_study(recipe: Recipe) -> list[list[str]]:
    """Rows under HEADER: a descent from about 97% to about 72%, a third in each decade."""
    random = np.random.RandomState(recipe.seed)
    decades = ((96.5, 91.5), (88.5, 81.5), (78.5, 71.5))
    levels = np.concatenate([np.linspace(*ends, recipe.pairs // 3) for ends in decades])
    rows = []
    for number in range(recipe.subjects):
        low, high = COHORTS[number % 3]
        mst = random.randint(low, high + 1)
        forehead = np.clip(72 - 14.5 * mst + random.normal(0, 6), -80, 65)
        ita = forehead + 8 + random.normal(0, 5)
        sex = "female" if number // 3 % 2 else "male"
        person = [sex, str(random.randint(18, 51)), str(mst), f"{ita:.1f}", f"{forehead:.1f}"]
        ethnicity = "Not Hispanic" if number % 7 else "Hispanic"
        origin = [RACES[number % 3][number // 3 % 5], ethnicity] if recipe.has_race else []
        own_bias = recipe.bias - recipe.bias_per_100_degrees * ita / 100
        own_bias += random.normal(0, recipe.sd_between)
        for sample, level in enumerate(levels, start=1):
            reference = np.clip(level + random.normal(0, 0.6), 70, 100)
            device = min(100, reference + own_bias + random.normal(0, recipe.sd_within))
            readings = [f"{reference:.1f}", f"{device:.0f}" if random.rand() > 0.01 else ""]
            site = "Site A" if number % 5 < 3 else "Site B"
            rows.append([f"SYN-{number + 1:03}", str(sample), *readings, *person, site, *origin])
    return rows


def write_study(recipe: Recipe, path: Path) -> None:
    header = HEADER + ["Race", "Ethnicity"] * recipe.has_race
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *desaturation_study(recipe)])


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for name, recipe in RECIPES.items():
        write_study(recipe, folder / f"{name}.csv")
