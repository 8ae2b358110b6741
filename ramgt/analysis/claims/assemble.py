"""Adds the claims that a study asks for to its results."""

import hashlib
from pathlib import PureWindowsPath

from ramgt.analysis.claims import poolability
from ramgt.analysis.claims.comparator import against_comparator, comparator_index
from ramgt.analysis.claims.conditions import by_condition
from ramgt.analysis.claims.detection import detect
from ramgt.analysis.claims.level_limits import limits_by_level
from ramgt.analysis.claims.pulse import pulse_rates
from ramgt.analysis.claims.ratios import as_ratios
from ramgt.analysis.claims.rows import condition_tables
from ramgt.analysis.results import Results
from ramgt.analysis.results.claims import Departure, Planned
from ramgt.intake.record import Intake
from ramgt.study.model import Study
from ramgt.study.planned import departures


def with_claims(results: Results, study: Study, intake: Intake) -> Results:
    """`study` has its own margin, whatever that of the main condition is."""
    conditions = condition_tables(intake.pairs)
    comparisons = []
    for index, comparison in enumerate(results.comparisons):
        claims = {
            "conditions": by_condition(study, intake, conditions, index),
            "comparator": against_comparator(study, intake.record, intake.pairs, index),
            "is_comparator": index == comparator_index(study, intake.record),
            "detection": detect(study, intake.pairs, index),
            "poolability": list(poolability.of_columns(study, intake.pairs, index)),
            "varying_limits": limits_by_level(
                study, intake.pairs, index, comparison.limits_of_agreement
            ),
            "ratios": as_ratios(results, comparison),
        }
        comparisons.append(comparison.model_copy(update=claims))
    of_study = {
        "comparisons": comparisons,
        "pulse_rate": list(pulse_rates(study, intake, conditions)),
        "device_poolability": poolability.of_devices(study, intake),
        "planned": _planned(study),
    }
    return results.model_copy(update=of_study)


def _planned(study: Study) -> Planned | None:
    if (file := study.settings.planned) is None:
        return None
    return Planned(
        file=PureWindowsPath(file).name,
        sha256=hashlib.sha256((study.folder / file).read_bytes()).hexdigest(),
        departures=[
            Departure(setting=setting, planned=planned, used=used)
            for setting, planned, used in departures(study)
        ],
    )
