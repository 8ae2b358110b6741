"""`judge`, the only code that decides anything, with the lists of all that it applies."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ramgt.analysis import checklist, endpoints
from ramgt.analysis.checks import (
    accuracy,
    changes,
    comparisons,
    copies,
    coverage,
    data,
    design,
    losses,
    model,
    readings,
    settings,
    skin,
)
from ramgt.analysis.claim import Claim
from ramgt.analysis.criteria import Assessment, Criterion, assess
from ramgt.analysis.estimates import Estimates
from ramgt.documents import Notice
from ramgt.intake.record import Intake

Check = Callable[[Estimates], Iterable[Notice]]

ENDPOINTS: list[Callable[[Claim], Iterable[Criterion]]] = [
    endpoints.of_arms,
    checklist.of_standard,
    endpoints.of_comparator,
]
DEVICE_CHECKS: list[Check] = [
    losses.missing_readings,
    accuracy.arms_above_margin,
    skin.pigment_bias,
    accuracy.missed_hypoxaemia,
    changes.changes_not_followed,
    model.depends_on_model,
]
"""These find fault with the device. They are made of every claim, and with each choice undone."""
CHECKS: list[Check] = [
    copies.copied_subjects,
    copies.copied_claims,
    copies.repeated_rows,
    readings.device_follows_reference,
    readings.subjects_too_alike,
    readings.readings_pile_up,
    losses.lost_samples,
    accuracy.not_judged,
    coverage.claim_beyond_data,
    coverage.bands_of_few_subjects,
    coverage.few_subjects,
    coverage.absent_skin_groups,
    skin.groups_short_of_bands,
    skin.omitted_from_endpoints,
    skin.site_follows_skin,
    model.growing_scatter,
    design.few_repeats,
    comparisons.against_comparator,
    comparisons.not_poolable,
]
"""These find fault with the evidence, and are made of every claim."""
STUDY_CHECKS: list[Check] = [
    data.doubtful_data,
    data.suspect_clocks,
    copies.visits_as_subjects,
    readings.reference_not_blood,
    settings.departs_from_plan,
    settings.wide_log_margin,
    design.one_sensor_type,
    design.subjects_alike,
    coverage.people_without_pairs,
    comparisons.devices_not_poolable,
]
"""These would say the same of each of a device's claims, and are made of the main one."""


@dataclass(frozen=True)
class Finding:
    """What the pairs show of a claim. Nothing in it changes; each part is worked out when read."""

    estimates: Estimates

    @property
    def claim(self) -> Claim:
        return self.estimates.claim

    @cached_property
    def criteria(self) -> list[Assessment]:
        listed = _numbered(criterion for source in ENDPOINTS for criterion in source(self.claim))
        return [assess(one, partial(one.measure, self.estimates)) for one in listed]

    @cached_property
    def of_device(self) -> list[Notice]:
        """The notices of `DEVICE_CHECKS`."""
        return [notice for check in DEVICE_CHECKS for notice in check(self.estimates)]

    @cached_property
    def notices(self) -> list[Notice]:
        checks = [*STUDY_CHECKS, *CHECKS] if self.claim.is_main else CHECKS
        return [*self.of_device, *(notice for check in checks for notice in check(self.estimates))]


def judge(pairs: Intake, claim: Claim) -> Finding:
    """`pairs` are the whole study's. The claim picks its own."""
    return Finding(Estimates(pairs, claim))


def _numbered(criteria: Iterable[Criterion]) -> Iterable[Criterion]:
    """A profile may hold one measure to two bounds, and each criterion needs a code of its own."""
    seen: Counter[str] = Counter()
    for one in criteria:
        seen[one.code] += 1
        yield one if seen[one.code] == 1 else replace(one, code=f"{one.code}_{seen[one.code]}")
