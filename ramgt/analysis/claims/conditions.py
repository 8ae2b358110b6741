"""A verdict for each test condition. No number here is pooled over conditions."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ramgt.analysis.accuracy import level_order, stratum_without_intervals
from ramgt.analysis.claims.comparator import against_comparator
from ramgt.analysis.claims.detection import missed_in
from ramgt.analysis.claims.own_pairs import accuracy_of
from ramgt.analysis.claims.rows import condition_tables
from ramgt.analysis.cohorts import NOT_RECORDED
from ramgt.analysis.pigment import SCALE_OF_MEASURE, analyse_pigment
from ramgt.analysis.results import DifferentialBias, Stratum
from ramgt.analysis.results.claims import Condition
from ramgt.analysis.sample import Sample
from ramgt.intake.cells import key_text
from ramgt.intake.claim_columns import POOL_PREFIX
from ramgt.intake.record import SUBGROUP_PREFIX, Intake
from ramgt.study.model import Study


def margin_under(condition: str | None, margins: dict[str, float]) -> float | None:
    """The condition's own margin, however the study file spells its name."""
    return {key_text(name): own for name, own in margins.items()}.get(key_text(condition or ""))


def at_main_margin(study: Study, pairs: pd.DataFrame) -> Study:
    """The study as the main analysis sees it, where the main condition has a margin of its own."""
    if (asked := study.settings.conditions) is None:
        return study
    own = margin_under(next(iter(condition_tables(pairs))), asked.margins)
    return replace(study, margin=own or study.margin)


def by_condition(
    study: Study, intake: Intake, tables: dict[str, pd.DataFrame], comparison: int
) -> list[Condition]:
    margins = study.settings.conditions.margins if study.settings.conditions else {}
    return [
        Condition(
            **dict(
                accuracy_of(table, comparison, study, margin_under(name, margins) or study.margin)
            ),
            condition=name,
            is_main=position == 0,
            comparator=against_comparator(study, intake.record, table, comparison),
            **(_checks(Sample.of(table, comparison), study) if position else {}),
        )
        for position, (name, table) in enumerate(tables.items())
    ]


def _checks(sample: Sample, study: Study) -> dict[str, Any]:
    """What the main analysis looks for in the main condition, and one Arms would hide."""
    if not len(sample):
        return {}
    return {
        "differential": _judged_bias(sample, study),
        "missed": missed_in(sample, study),
        "subgroups": _subgroups(sample),
    }


def _judged_bias(sample: Sample, study: Study) -> list[DifferentialBias]:
    criteria = study.standard.criteria if study.standard else []
    is_judged = any(criterion.measure in SCALE_OF_MEASURE for criterion in criteria)
    pigment = analyse_pigment(sample, study) if is_judged else None
    return [model for model in pigment.differential if model.endpoint] if pigment else []


def _subgroups(sample: Sample) -> dict[str, list[Stratum]]:
    columns = {
        column.removeprefix(prefix): sample.texts(column)
        for prefix in (POOL_PREFIX, SUBGROUP_PREFIX)
        for column in sample.table.columns
        if column.startswith(prefix)
    }
    return {
        name: [
            stratum_without_intervals(level or NOT_RECORDED, sample.where(values == level))
            for level in sorted(set(values), key=level_order)
        ]
        for name, values in columns.items()
    }
