"""From the options of `ramgt plan` about skin pigment to checked assumptions."""

import math
from collections.abc import Mapping
from typing import Any

from ramgt.analysis.thresholds import FEWEST_SUBJECTS_IN_COHORT
from ramgt.errors import InputError
from ramgt.planning.endpoint_power import Skin
from ramgt.planning.whole_standard import MOST_SIMULATED, has_pigment_endpoints
from ramgt.study.standards import Standard

_OPTIONS = ("differential_bias", "differential_bias_low", "cohorts", "cohort_ita", "ita_sd")
_USUAL_ITA_SD = 15


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def build_skin(given: Mapping[str, Any], standard: Standard | None, minimum: int) -> Skin | None:
    """None unless the standard has pigment endpoints. `minimum` is its fewest subjects."""
    if standard is None or not has_pigment_endpoints(standard):
        if unused := [flag(name) for name in _OPTIONS if name in given]:
            raise InputError(
                f"{', '.join(unused)}: only a standard with endpoints for skin pigment uses this. "
                "Give one, as in --standard fda-2025-draft."
            )
        return None
    count = len(standard.cohorts)
    each = min(max(math.ceil(minimum / count), FEWEST_SUBJECTS_IN_COHORT), MOST_SIMULATED // count)
    cohorts = _by_cohort(given, "cohorts", standard) or [each] * count
    if any(size % 1 or size < FEWEST_SUBJECTS_IN_COHORT for size in cohorts) or (
        sum(cohorts) > MOST_SIMULATED
    ):
        raise InputError(
            f"--cohorts is {given['cohorts']}. Give whole numbers of subjects, at least "
            f"{FEWEST_SUBJECTS_IN_COHORT} in each cohort and at most {MOST_SIMULATED:,} in all."
        )
    # Without a study's own figures, ITA is supposed to fall by 14.5 degrees for each step of MST.
    usual_ita = [5 * round((80 - 14.5 * (low + high) / 2) / 5) for low, high in standard.cohorts]
    ita = _by_cohort(given, "cohort_ita", standard) or usual_ita
    if list(ita) != sorted(set(ita), reverse=True) or max(map(abs, ita)) > 90:
        raise InputError(
            f"--cohort-ita is {given['cohort_ita']}. Give angles from 90 to -90 that fall from "
            "the lightest cohort to the darkest."
        )
    bias = given.get("differential_bias", 0)
    return Skin(
        cohorts=tuple(map(int, cohorts)),
        cohort_ita=tuple(ita),
        ita_sd=given.get("ita_sd", _USUAL_ITA_SD),
        differential_bias=bias,
        differential_bias_low=given.get("differential_bias_low", bias),
    )


def _by_cohort(given: Mapping[str, Any], name: str, standard: Standard) -> list[float] | None:
    if name not in given:
        return None
    try:
        values = [float(part) for part in given[name].split(",")]
    except ValueError:
        values = []
    if len(values) != len(standard.cohorts) or not all(map(math.isfinite, values)):
        cohorts = ", ".join(f"MST {low}–{high}" for low, high in standard.cohorts)
        raise InputError(
            f"{flag(name)} is {given[name]!r}. Give {len(standard.cohorts)} numbers with commas "
            f"between them, for {cohorts}."
        )
    return values
