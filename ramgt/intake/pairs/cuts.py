"""Holds a column of numbers against a threshold, or cuts it at edges."""

import operator
from collections.abc import Callable

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.cells.numerals import NumberStyle, parse_numbers
from ramgt.intake.findings import Findings, Place, quote
from ramgt.study.cuts import Subgroup, Threshold
from ramgt.study.data_settings import DataSettings

_RELATIONS = {
    "above": operator.gt,
    "at_least": operator.ge,
    "below": operator.lt,
    "at_most": operator.le,
}


def numbers_in(
    cells: Cells,
    key: str,
    place: Callable[[int], Place],
    among: np.ndarray,
    settings: DataSettings,
    findings: Findings,
) -> np.ndarray:
    """NaN where a cell is empty. `key` is the one that needs numbers, in the rows `among`."""
    [found] = parse_numbers([cells], NumberStyle("%", tuple(settings.missing), settings.decimal))
    findings.problems_at(
        (found.faults > 0) & among,
        lambda row: place(row).problem(
            f"{quote(cells[row])} cannot be read as a number, which `{key}` needs.",
            "Correct it, give its number under `codes`, or list it under `missing`. If its comma "
            "or point is the doubt, set `decimal`.",
            value=cells[row],
        ),
    )
    return found.values


def meets(values: np.ndarray, threshold: Threshold) -> np.ndarray:
    each = [_RELATIONS[how](values, bound) for how, bound in threshold.bounds.items()]
    return np.asarray(np.logical_and.reduce(each))


def cut(values: np.ndarray, subgroup: Subgroup, unit: str = "") -> Cells:
    """Each number's group; blank for NaN."""
    labels = [f"{label} ({unit})" if unit else label for label in subgroup.labels]
    groups = np.searchsorted(subgroup.edges, values, side="right")
    return Cells.merging(np.where(np.isnan(values), len(labels), groups), [*labels, ""])
