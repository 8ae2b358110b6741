"""The claims and criteria that a study will have, made by the code that will judge it."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ramgt.analysis import outcome
from ramgt.analysis.checklist import checklist_item
from ramgt.analysis.claim import claims_of
from ramgt.analysis.criteria import Assessment, Observed
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.judge import ENDPOINTS, Finding
from ramgt.analysis.results import ChecklistItem, Endpoint
from ramgt.intake import claim_columns
from ramgt.intake.cells import folded
from ramgt.intake.record import INCLUDED, ComparisonSource, Intake, IntakeRecord
from ramgt.report.methods.scope import planned_devices
from ramgt.study.model import Study

AT_REST = "at rest"
"""For the main condition, where the plan leaves its name to the data."""


class _Unjudged(Finding):
    @cached_property
    def criteria(self) -> list[Assessment]:
        listed = (criterion for source in ENDPOINTS for criterion in source(self.claim))
        return [Assessment(criterion, Observed([]), None) for criterion in listed]


@dataclass(frozen=True)
class Foreseen:
    """One device under test."""

    name: str
    endpoints: list[Endpoint]
    design: list[ChecklistItem]
    bands: list[str]


def foresee(study: Study) -> list[Foreseen]:
    intake = _without_readings(study)
    findings = [_Unjudged(Estimates(intake, claim)) for claim in claims_of(study, intake)]
    found = []
    for index in range(len(intake.record.comparisons)):
        own = outcome.of_device(findings, index)
        if not (claim := own[0].claim).is_comparator:
            design = [
                checklist_item(one) for one in own[0].criteria if not one.criterion.is_endpoint
            ]
            name, bands = claim.own.label or claim.device, list(claim.bands.inside)
            found.append(Foreseen(name, outcome.endpoints_of(own), design, bands))
    return found


def conditions_of(study: Study) -> list[str]:
    """Those that the plan names. The main one is first."""
    if (asked := study.settings.conditions) is None:
        return []
    pulse = study.settings.pulse_rate
    names = [asked.main or AT_REST, *asked.margins, *(pulse.margins if pulse else ())]
    return list({folded(name): name for name in names}.values())


def _without_readings(study: Study) -> Intake:
    """One empty pair for each device and condition, from which the claims follow."""
    devices, conditions = planned_devices(study), conditions_of(study)
    rows = [(at, name) for at in range(len(devices)) for name in conditions or [""]]
    pairs = pd.DataFrame(rows, columns=["comparison", "name"])
    pairs = pairs.assign(fate=INCLUDED, file="", row=0, reference=float("nan"))
    if conditions:
        pairs[claim_columns.CONDITION] = pairs["name"]
        pairs[claim_columns.MAIN_CONDITION] = pairs["name"] == conditions[0]
    if pulse := study.settings.pulse_rate:
        columns = [claim_columns.PULSE_PREFIX + heading for heading in pulse.devices]
        pairs[[*columns, claim_columns.PULSE_REFERENCE]] = float("nan")
    sources = [
        ComparisonSource(device=name, reference=None, rows_read=0, fates=[], duplicates=0)
        for name in devices
    ]
    return Intake(IntakeRecord(files=[], columns=[], comparisons=sources, warnings=[]), pairs)
