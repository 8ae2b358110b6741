"""A verdict for each test condition. No number here is pooled over conditions."""

from dataclasses import replace

import pandas as pd

from ramgt.analysis.claims.comparator import against_comparator
from ramgt.analysis.claims.own_pairs import accuracy_of
from ramgt.analysis.claims.rows import condition_tables
from ramgt.analysis.results.claims import Condition
from ramgt.intake.cells import key_text
from ramgt.intake.record import Intake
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
        )
        for position, (name, table) in enumerate(tables.items())
    ]
