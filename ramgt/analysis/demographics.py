"""Who was studied. Each subject counts once, however many pairs and devices there are."""

import numpy as np
import pandas as pd

from ramgt.analysis.accuracy import NOT_RECORDED, level_order
from ramgt.analysis.pigment import cohort_masks
from ramgt.analysis.results import Demographics, Level, Spread
from ramgt.errors import InputError
from ramgt.intake.record import INCLUDED
from ramgt.study.model import Study

_WORDS = {"sex": "Sex", "race": "Race", "ethnicity": "Ethnicity"}
_MEASURES = {
    "age": "Age (years)",
    "ita": "ITA, sensor site (°)",
    "ita_forehead": "ITA, forehead (°)",
}


def mark_dark_subjects(pairs: pd.DataFrame, study: Study) -> pd.DataFrame:
    """The pairs, with a `dark` column from the study file's rule if it has one."""
    if (rule := study.settings.darkly_pigmented) is None:
        return pairs
    where = f"{study.name}: darkly_pigmented"
    if "dark" in pairs:
        raise InputError(f"{where}: the data have a column that says this too. Keep one of them.")
    if rule.subjects is not None:
        if unknown := sorted(set(rule.subjects) - set(pairs["subject"].unique())):
            raise InputError(
                *(f"{where}: the data have no subject {name!r}. Check the id." for name in unknown)
            )
        return pairs.assign(dark=pairs["subject"].isin(rule.subjects).astype(float))
    column = "ita" if rule.mst_at_least is None else "mst"
    if column not in pairs:
        raise InputError(f"{where}: the data have no {column} column. Name it under columns.")
    values = pairs[column].groupby(pairs["subject"]).transform("mean")
    dark = values <= rule.ita_at_most if column == "ita" else values >= rule.mst_at_least
    return pairs.assign(dark=dark.astype(float).where(values.notna()))


def describe_subjects(pairs: pd.DataFrame, study: Study) -> Demographics | None:
    if pairs.empty:
        return None
    pairs = pairs[pairs["subject"] != ""]
    codes, names = pd.factorize(pairs["subject"])
    analysed = np.bincount(codes, pairs["fate"] == INCLUDED) > 0

    def first_known(column: str) -> "pd.Series[str]":
        values = pairs[column].astype(object)
        return values.mask(values == "").groupby(codes).first()

    categories = {title: first_known(name) for name, title in _WORDS.items() if name in pairs}
    if "mst" in pairs:
        cohorts = pd.Series([None] * len(names), dtype=object)
        for label, mask in cohort_masks(first_known("mst").to_numpy(dtype=float)).items():
            cohorts[mask] = label
        categories["Monk Skin Tone"] = cohorts
    if "dark" in pairs:
        rule = study.settings.darkly_pigmented
        title = f"Darkly pigmented ({rule.describe()})" if rule else "Darkly pigmented"
        categories[title] = first_known("dark").map({1: "yes", 0: "no"})

    levels = []
    for title, values in categories.items():
        labels = values.to_numpy(dtype=object, na_value="")
        for level in sorted(set(labels), key=level_order):
            count = int(((labels == level) & analysed).sum())
            levels.append(
                Level(
                    characteristic=title,
                    level=level or NOT_RECORDED,
                    enrolled=int((labels == level).sum()),
                    analysed=count,
                    percent=100 * count / analysed.sum(),
                )
            )
    spreads = []
    for name, title in _MEASURES.items():
        if name in pairs and len(known := pairs[name].groupby(codes).mean()[analysed].dropna()):
            spreads.append(
                Spread(
                    characteristic=title,
                    subjects=len(known),
                    median=known.median(),
                    low=known.min(),
                    high=known.max(),
                )
            )
    return Demographics(
        enrolled=len(names), analysed=int(analysed.sum()), levels=levels, spreads=spreads
    )
