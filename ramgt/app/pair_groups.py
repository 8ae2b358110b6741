"""The rows of a report's tables, each with the rule that picks the pairs behind it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ramgt import numbers
from ramgt.analysis.cohorts import NOT_RECORDED, cohort_masks
from ramgt.analysis.results import Stratum
from ramgt.analysis.sample import band_masks, in_band
from ramgt.analysis.terms import Terms, band_label, bands_of
from ramgt.intake.record import INCLUDED, SUBGROUP_PREFIX

_MOST_ROWS = 1_000


@dataclass(frozen=True)
class Group:
    key: str
    label: str
    cells: dict[str, str]
    """By heading, from results.json."""
    selects: Callable[[pd.DataFrame], Any]
    """Gives a mask over the pairs."""


def group_tables(terms: Terms, pairs: pd.DataFrame) -> dict[str, list[Group]]:
    """By the heading of the table's first column."""
    comparison, references = terms.comparison, pairs["reference"].to_numpy()
    bands = bands_of(terms)
    masks = band_masks(references, bands)
    masks |= {band_label(bands.whole): in_band(references, bands.whole)} if bands else {}
    masks[comparison.accuracy[-1].label] = pd.notna(pairs["difference"]).to_numpy()
    tables = {"Reference": _strata(terms, "Reference", comparison.accuracy, masks)}
    tables["Subject"] = [
        Group(
            f"Subject:{one.subject}",
            one.subject,
            _cells(terms, one.pairs, one.bias, one.arms),
            _analysed_with("subject", one.subject),
        )
        for one in comparison.by_subject[:_MOST_ROWS]
    ]
    if comparison.pigment and "mst" in pairs:
        masks = cohort_masks(pairs["mst"].to_numpy(), comparison.pigment.cohort_limits)
        tables["Skin tone"] = _strata(terms, "Skin tone", comparison.pigment.cohorts, masks)
    for split in comparison.subgroups:
        texts = pairs[SUBGROUP_PREFIX + split.column].replace("", NOT_RECORDED)
        levels = {one.label: texts == one.label for one in split.levels}
        title = f"Subgroup {split.column}"
        tables[title] = _strata(terms, title, split.levels, levels)
    tables["What happened"] = [
        Group(
            f"fate:{one.fate}", one.description, {"Pairs": f"{one.pairs:,}"}, _with_fate(one.fate)
        )
        for one in terms.results.data.comparisons[terms.index].fates
        if one.pairs
    ]
    return {title: groups for title, groups in tables.items() if groups}


def _strata(terms: Terms, title: str, strata: Sequence[Stratum], masks: Any) -> list[Group]:
    return [
        Group(
            f"{title}:{one.label}",
            one.label,
            _cells(terms, one.pairs, one.bias, one.arms),
            _analysed_among(masks[one.label]),
        )
        for one in strata
        if one.label in masks
    ]


def _cells(terms: Terms, pairs: int, bias: float | None, arms: float | None) -> dict[str, str]:
    return {"Pairs": numbers.count(pairs), "Bias": terms.value(bias), "Arms": terms.judged(arms)}


def _analysed_among(mask: Any) -> Callable[[pd.DataFrame], Any]:
    return lambda pairs: (pairs["fate"] == INCLUDED) & mask


def _analysed_with(column: str, value: str) -> Callable[[pd.DataFrame], Any]:
    return lambda pairs: (pairs["fate"] == INCLUDED) & (pairs[column] == value)


def _with_fate(fate: str) -> Callable[[pd.DataFrame], Any]:
    return lambda pairs: pairs["fate"] == fate
