"""Groups of subjects by skin pigment."""

from collections.abc import Callable, Sequence

import numpy as np

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.results.skin import Cohort
from ramgt.analysis.sample import Floats, Mask
from ramgt.study.model import Study
from ramgt.study.standards import DEFAULT_COHORTS

NOT_RECORDED = "Not recorded"


def in_words(label: str) -> str:
    """A skin group's label, to follow "in"."""
    if label == NOT_RECORDED:
        return "subjects with no skin tone recorded"
    return label if label.startswith(("MST", "ITA")) else f"{label.lower()} subjects"


def _cohorts(limits: Sequence[tuple[int, int]]) -> list[Cohort]:
    return [
        Cohort(label=f"MST {low}" + f"–{high}" * (high > low), low=low, high=high)
        for low, high in limits
    ]


def cohorts_of(study: Study) -> list[Cohort]:
    return _cohorts(study.standard.cohorts if study.standard else DEFAULT_COHORTS)


def cohort_masks(mst: Floats, cohorts: Sequence[Cohort] | None = None) -> dict[str, Mask]:
    """From light to dark. The default cohorts are those of FDA's 2025 draft."""
    cohorts = cohorts or _cohorts(DEFAULT_COHORTS)
    return {cohort.label: (mst >= cohort.low) & (mst <= cohort.high) for cohort in cohorts}


def skin_groups(values_of: Callable[[str], Floats], study: Study) -> dict[str, Mask]:
    """By Monk Skin Tone; without it by `dark`, and without that by ITA. Empty without any.

    `values_of` gives a column of the pairs, with NaN where it is not recorded.
    """
    dark, light = thresholds.DARK_ITA, thresholds.LIGHT_ITA
    if np.isfinite(values := values_of("mst")).any():
        groups = cohort_masks(values, cohorts_of(study))
    elif np.isfinite(values := values_of("dark")).any():
        groups = {"Not darkly pigmented": values == 0, "Darkly pigmented": values == 1}
    elif np.isfinite(values := values_of("ita")).any():
        low, high = numbers.plain(dark), numbers.plain(light)
        groups = {
            f"ITA {high}° or more": values >= light,
            f"ITA between {low}° and {high}°": (values > dark) & (values < light),
            f"ITA {low}° or less": values <= dark,
        }
    else:
        return {}
    return groups | ({NOT_RECORDED: np.isnan(values)} if np.isnan(values).any() else {})
