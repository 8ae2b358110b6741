"""The pairs of one comparison that an analysis works on, as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ramgt.intake.claim_columns import LOG_REFERENCE, MAIN_CONDITION
from ramgt.intake.record import INCLUDED, SPONSOR_EXCLUDED, SPONSOR_EXCLUDED_INVALID
from ramgt.study.bands import Band, Bands
from ramgt.study.measurands import PULSE, shipped_measurands

if TYPE_CHECKING:
    from ramgt.stats import Summary

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

BY_SPONSOR = (SPONSOR_EXCLUDED, SPONSOR_EXCLUDED_INVALID)

_OF_PULSE_OXIMETERS = shipped_measurands()[PULSE].bands_for(None)
DECADES = _OF_PULSE_OXIMETERS.inside
"""The bands by which the standards count pairs."""


@dataclass(frozen=True)
class Sample:
    """Some rows of a pairs table. Subjects are numbered in order of first appearance."""

    table: pd.DataFrame
    positions: NDArray[np.intp]
    codes: NDArray[np.intp]
    names: NDArray[np.object_]

    @classmethod
    def of(
        cls, table: pd.DataFrame, comparison: int, fates: tuple[str, ...] = (INCLUDED,)
    ) -> "Sample":
        chosen = rows_of(table, comparison) & table["fate"].isin(fates)
        return cls.at(table, np.flatnonzero(chosen & table["difference"].notna()))

    @classmethod
    def at(cls, table: pd.DataFrame, positions: NDArray[np.intp]) -> "Sample":
        codes, names = pd.factorize(table["subject"].iloc[positions])
        return cls(table, positions, codes, np.asarray(names, dtype=object))

    def where(self, mask: Mask) -> "Sample":
        codes, kept = pd.factorize(self.codes[mask])
        return Sample(self.table, self.positions[mask], codes, self.names[kept])

    def within(self, band: Band) -> "Sample":
        return self.where(in_band(self.references, band))

    def by_band(self, bands: Bands) -> dict[str, "Sample"]:
        """From low to high, with what lies beyond the bands if anything does."""
        masks = band_masks(self.references, bands) if self.has_references else {}
        return {label: self.where(mask) for label, mask in masks.items()}

    def __len__(self) -> int:
        return len(self.positions)

    def numbers(self, column: str) -> Floats:
        """NaN where the pair, or the whole table, lacks the column."""
        if column not in self.table:
            return np.full(len(self), np.nan)
        return self.table[column].to_numpy(dtype=float, na_value=np.nan)[self.positions]

    def texts(self, column: str) -> NDArray[np.object_]:
        if column not in self.table:
            return np.full(len(self), "", dtype=object)
        return self.table[column].iloc[self.positions].to_numpy(dtype=object)

    def subject_means(self, values: Floats) -> Floats:
        """Each subject's mean of the values that are there; NaN for a subject with none."""
        known = np.isfinite(values)
        totals = np.bincount(self.codes[known], values[known], len(self.names))
        counts = np.bincount(self.codes[known], minlength=len(self.names))
        means = np.full(len(counts), np.nan)
        np.divide(totals, counts, out=means, where=counts > 0)
        return means

    @cached_property
    def first_rows(self) -> NDArray[np.intp]:
        """Where each subject's first pair is."""
        return np.unique(self.codes, return_index=True)[1]

    @cached_property
    def differences(self) -> Floats:
        return self.numbers("difference")

    @cached_property
    def arms(self) -> float:
        """Pooled. Needs a pair."""
        return float(np.sqrt(np.mean(self.differences**2)))

    @cached_property
    def references(self) -> Floats:
        return self.numbers("reference")

    @cached_property
    def scaled_references(self) -> Floats:
        """On the scale of the differences: with `scale: log`, their logarithms."""
        return self.numbers(LOG_REFERENCE) if LOG_REFERENCE in self.table else self.references

    @property
    def has_references(self) -> bool:
        return len(self) > 0 and bool(np.isfinite(self.references).all())

    @property
    def reference_span(self) -> tuple[float, float] | None:
        return (self.references.min(), self.references.max()) if self.has_references else None

    def empty_decades(self, low: float, high: float) -> list[str]:
        """The decades of a saturation that lie mostly in this range, and have no pair."""
        claimed = _OF_PULSE_OXIMETERS.claimed((low, high))
        return [label for label, band in claimed.items() if not len(self.within(band))]

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.codes)

    def summary(self) -> "Summary":
        # Imported here: figures and reports use samples too, and have no need of SciPy.
        from ramgt.stats import Summary

        return Summary.from_differences(self.differences, self.codes)


def rows_of(table: pd.DataFrame, comparison: int) -> "pd.Series[bool]":
    """Of a study with conditions, only the main one's: conditions are never pooled."""
    own = table["comparison"] == comparison
    return own & table[MAIN_CONDITION] if MAIN_CONDITION in table else own


def percent_true(mask: Mask) -> float:
    # Multiplied first, so that 3 of 10 is exactly 30.
    return 100 * int(mask.sum()) / len(mask) if len(mask) else 0.0


def decade_percents(references: Floats) -> list[float]:
    return [percent_true(in_band(references, band)) for band in DECADES.values()]


def band_masks(references: Floats, bands: Bands) -> dict[str, Mask]:
    inside = {label: in_band(references, band) for label, band in bands.inside.items()}
    beyond = [{label: in_band(references, band)} for label, band in bands.beyond.items()]
    every = beyond[0] | inside | beyond[1] if beyond else {}
    return {label: mask for label, mask in every.items() if label in inside or mask.any()}


def in_band(values: Floats, band: Band) -> Mask:
    above = values >= band.low if band.include_low else values > band.low
    return above & (values <= band.high if band.include_high else values < band.high)
