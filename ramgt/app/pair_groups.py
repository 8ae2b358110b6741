"""The rows of a report's tables, each with the rule that picks the pairs behind it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from ramgt import numbers
from ramgt.analysis.cohorts import NOT_RECORDED, cohort_masks
from ramgt.analysis.results import Stratum
from ramgt.analysis.rows import rows_under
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
    pairs: Callable[[], "pd.Index[int]"]
    """Gives its rows of the table of all pairs."""


def group_tables(
    terms: Terms, every_pair: pd.DataFrame, condition: str = ""
) -> dict[str, list[Group]]:
    """By the heading of the table's first column. The default condition is the main one."""
    comparison, condition = terms.comparison, condition or terms.condition
    other = next(
        (c for c in comparison.conditions if c.condition == condition and not c.is_main), None
    )
    pairs = rows_under(every_pair, condition or None)
    pairs = pairs[(pairs["comparison"] == terms.index) & (pairs["fate"] == INCLUDED)]

    def strata(title: str, rows: Sequence[Stratum], masks: Mapping[str, Any]) -> list[Group]:
        return [
            Group(
                f"{title}:{one.label}",
                one.label,
                _cells(terms, one.pairs, one.bias, one.arms),
                partial(pairs.index.__getitem__, masks[one.label]),
            )
            for one in rows
            if one.label in masks
        ]

    references, bands = pairs["reference"].to_numpy(), bands_of(terms)
    accuracy, masks = (other or comparison).accuracy, band_masks(references, bands)
    masks |= {band_label(bands.whole): in_band(references, bands.whole)} if bands else {}
    masks |= {one.label: pd.notna(pairs["difference"]).to_numpy() for one in accuracy[-1:]}
    tables = {"Reference": strata("Reference", accuracy, masks)}
    tables["Subject"] = [
        Group(
            f"Subject:{one.subject}",
            one.subject,
            _cells(terms, one.pairs, one.bias, one.arms),
            partial(_having, pairs, "subject", one.subject),
        )
        for one in ([] if other else comparison.by_subject[:_MOST_ROWS])
    ]
    if comparison.pigment and "mst" in pairs:
        masks = cohort_masks(pairs["mst"].to_numpy(), comparison.pigment.cohort_limits)
        tables["Skin tone"] = strata("Skin tone", (other or comparison.pigment).cohorts, masks)
    splits = other.subgroups if other else {one.column: one.levels for one in comparison.subgroups}
    for column, levels in splits.items():
        if SUBGROUP_PREFIX + column in pairs:
            texts = pairs[SUBGROUP_PREFIX + column].replace("", NOT_RECORDED)
            masks = {one.label: (texts == one.label).to_numpy() for one in levels}
            tables[f"Subgroup {column}"] = strata(f"Subgroup {column}", levels, masks)
    own = every_pair[every_pair["comparison"] == terms.index]
    tables["What happened, under any condition" if condition else "What happened"] = [
        Group(
            f"fate:{one.fate}",
            one.description,
            {"Pairs": f"{one.pairs:,}"},
            partial(_having, own, "fate", one.fate),
        )
        for one in terms.results.data.comparisons[terms.index].fates
        if one.pairs
    ]
    return {title: groups for title, groups in tables.items() if groups}


def _cells(terms: Terms, pairs: int, bias: float | None, arms: float | None) -> dict[str, str]:
    return {"Pairs": numbers.count(pairs), "Bias": terms.value(bias), "Arms": terms.judged(arms)}


def _having(pairs: pd.DataFrame, column: str, value: str) -> "pd.Index[int]":
    return pairs.index[pairs[column] == value]
