"""Small synthetic studies, taken through the real stages."""

import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from ramgt.analysis import analyse
from ramgt.analysis.results import Results
from ramgt.intake import read_intake
from ramgt.resources import resource
from ramgt.study import load_study
from ramgt.study.model import Study


@dataclass(frozen=True)
class Analysed:
    study: Study
    pairs: pd.DataFrame
    results: Results

    @property
    def first(self):
        return self.results.comparisons[0]

    @property
    def warning_codes(self):
        return {warning.code for warning in self.results.warnings}


def analysed_file(path):
    """Files of the repository never change, so each is analysed once. Do not alter the result."""
    is_ours = Path(path).is_relative_to(Path(__file__).parents[1])
    return (_analysed_once if is_ours else _analysed_once.__wrapped__)(path)


@functools.cache
def _analysed_once(path):
    study = load_study(path)
    intake = read_intake(study)
    return Analysed(study, intake.pairs, analyse(study, intake))


def example(name):
    return analysed_file(resource("config", "examples", f"{name}.yaml"))


def analysed(folder, table=None, **settings):
    if table is not None:
        table.to_csv(folder / "data.csv", index=False)
        settings["data"] = "data.csv"
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump({"synthetic": True, **settings}), encoding="utf-8")
    return analysed_file(path)


def readings(subjects=10, pairs=12, *, seed=1, bias=0.2, sd_between=0.7, sd_within=1.1):
    """Synthetic pairs that follow the model, on references from 94 down to 72."""
    random = np.random.RandomState(seed)
    size = subjects * pairs
    reference = np.tile(np.linspace(94, 72, pairs), subjects) + random.uniform(-1, 1, size)
    errors = random.normal(bias, sd_between, subjects).repeat(pairs)
    errors += random.normal(0, sd_within, size)
    return pd.DataFrame(
        {
            "Subject": np.repeat([f"S{i + 1}" for i in range(subjects)], pairs),
            "SpO2": (reference + errors).round(1),
            "SaO2": reference.round(1),
        }
    )


def by_subject(table, values):
    """A column that gives the subjects these values, in order of appearance."""
    return np.asarray(values, dtype=object)[pd.factorize(table["Subject"])[0]]
