"""Which of a layout's columns lie in one table, and what each is for."""

from collections.abc import Iterable
from dataclasses import dataclass

from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.tables.merged_rows import MergeRoles
from ramgt.study.data_settings import COVARIATES, DataSettings


@dataclass(frozen=True)
class Wanted:
    headings: list[str]
    readings: list[str]
    identifying: list[str]
    optional: set[str]
    """Those that only some of the table's files need have."""
    merge: MergeRoles
    ids: list[str]
    """Of subjects, and those by which tables and logs are matched."""


def wanted_columns(table: int, layout: Layout, settings: DataSettings) -> Wanted:
    def mine(*labels: Iterable[Column]) -> list[str]:
        return list(dict.fromkeys(c.heading for label in labels for c in label if c.table == table))

    def of_roles(*roles: str) -> list[str]:
        return mine(*(layout.labels.get(role, []) for role in roles))

    readings, identifying = mine(layout.reading_columns()), mine(layout.identifying_columns())
    subject = of_roles("subject") + mine(*layout.subject_prefixes)
    covariates = of_roles(*COVARIATES)
    unused = set(mine(layout.idle_columns())) - set(mine(*layout.named.values()))
    sample = identifying if table else of_roles("device_id", "method") + mine(*layout.pair)
    sample = [heading for heading in sample if heading not in subject]
    merge = MergeRoles(
        subject, sample, covariates, unused, settings.similar_ids in ("same", "by_number")
    )
    optional = {*covariates, *mine(layout.idle_columns())} - {*identifying, *readings}
    keys = mine(*([*before, own] for keys in layout.keys for before, own in keys))
    matched = of_roles(*(role for role in layout.labels if role.startswith("match")))
    ids = list(dict.fromkeys([*subject, *keys, *matched]))
    return Wanted(mine(layout.columns()), readings, identifying, optional, merge, ids)
