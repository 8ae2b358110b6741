"""How many subjects it takes to meet every endpoint of a standard at once."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from ramgt.analysis import thresholds
from ramgt.analysis.terms import band_label
from ramgt.documents import Document
from ramgt.planning.endpoint_power import RUNS, Aim, PlannedStudy
from ramgt.planning.power import fewest_enough
from ramgt.study.standards import Standard

MOST_SIMULATED = 2_000
_CURVE_POINTS = 6
_LABELS = {
    "arms": "Pooled Arms",
    "arms_upper_limit": "Arms, upper 95% limit",
    "mst_bias_upper_limit": "Bias between MST cohorts",
    "ita_bias_upper_limit": "Bias over 100° of ITA",
}


class PlannedEndpoint(Document):
    label: str
    bound: float
    true_value: float


class Chances(Document):
    subjects: int
    cohorts: list[int]
    each: list[float]
    """In the order of the endpoints."""
    together: float


class OtherBias(Document):
    differential_bias: float
    """At every reference."""
    together: float


class WholeStandard(Document):
    runs: int
    endpoints: list[PlannedEndpoint]
    for_power: int | None
    """The fewest subjects that meet them all with the target power; null if too many to compute."""
    analysed: int | None
    """At least that, and at least the standard's minimum."""
    enrolled: int | None
    supposed: Chances
    """With the cohort sizes that were given, or else with the standard's minimum."""
    planned: Chances | None
    """With `analysed` subjects."""
    curve: list[Chances]
    other_biases: list[OtherBias]
    """With `analysed` subjects, or else with the supposed sizes."""


def has_pigment_endpoints(standard: Standard) -> bool:
    return any(c.is_endpoint and c.band and (c.below or c.at_most) for c in standard.criteria)


def aims_of(standard: Standard, sensor: str | None, margin: float, alpha: float) -> tuple[Aim, ...]:
    """The study's own test of Arms, and each endpoint of the standard that differs from it."""
    aims = [Aim("Arms", "arms_upper_limit", margin, alpha=alpha)]
    for criterion in standard.criteria:
        bounds = [
            (standard.margin_for(sensor) or margin) if limit == "margin" else float(limit)
            for limit in (criterion.below, criterion.at_most)
            if limit is not None
        ]
        if criterion.is_endpoint and bounds:
            where = f", reference {band_label(criterion.band)}" if criterion.band else ""
            label = _LABELS[criterion.measure] + where
            aim = Aim(label, criterion.measure, min(bounds), criterion.band)
            if aim[1:] != aims[0][1:]:
                aims.append(aim)
    return tuple(aims)


def plan_whole_standard(
    study: PlannedStudy, target: float, at_least: int, enrolment: Callable[[int], int]
) -> WholeStandard:
    """`at_least` is what the standard's counts and the test of Arms ask for by themselves."""
    skin = study.skin

    @cache
    def chances(subjects: int) -> Chances:
        *each, together = study.chances(subjects).tolist()
        cohorts = np.bincount(skin.cohort_of_subjects(subjects)).tolist()
        return Chances(subjects=subjects, cohorts=cohorts, each=each, together=together)

    endpoints = [
        PlannedEndpoint(label=aim.label, bound=aim.bound, true_value=study.true_value(aim))
        for aim in study.aims
    ]
    fewest = math.ceil(thresholds.FEWEST_SUBJECTS_IN_COHORT * sum(skin.cohorts) / min(skin.cohorts))
    for_power = analysed = None
    if at_least <= MOST_SIMULATED and not out_of_reach(endpoints):
        # To within 1%, which is finer than the simulation's own error.
        for_power = fewest_enough(
            lambda subjects: chances(subjects).together,
            target,
            (fewest, MOST_SIMULATED),
            guess=sum(skin.cohorts),
            slope=3 / math.sqrt(sum(skin.cohorts)),
            precision=0.01,
        )
    if for_power:
        analysed = max(for_power, at_least)
    shown = analysed or sum(skin.cohorts)
    ends = max(fewest, min(for_power or shown, shown // 2) // 2), min(1.5 * shown, MOST_SIMULATED)
    grid = {round(size) for size in np.geomspace(*ends, _CURVE_POINTS)} | {shown}
    return WholeStandard(
        runs=RUNS,
        endpoints=endpoints,
        for_power=for_power,
        analysed=analysed,
        enrolled=analysed and enrolment(analysed),
        supposed=chances(sum(skin.cohorts)),
        planned=chances(analysed) if analysed else None,
        curve=[chances(size) for size in sorted(grid)],
        other_biases=_other_biases(study, shown),
    )


def out_of_reach(endpoints: list[PlannedEndpoint]) -> list[PlannedEndpoint]:
    """Those whose supposed true value is not below their bound."""
    return [one for one in endpoints if one.true_value >= one.bound * (1 - 1e-9)]


def _other_biases(study: PlannedStudy, subjects: int) -> list[OtherBias]:
    """From none to five sixths of the tightest bound, as far as the assumed SDs allow."""
    tightest = min(aim.bound for aim in study.aims if aim.band)
    found = []
    for share in 0, 1 / 3, 1 / 2, 2 / 3, 5 / 6:
        bias = float(f"{share * tightest:.2g}")
        changes = {"differential_bias": bias, "differential_bias_low": bias}
        other = replace(study, skin=study.skin.model_copy(update=changes))
        if other.is_possible:
            found.append(OtherBias(differential_bias=bias, together=other.chances(subjects)[-1]))
    return found
