"""The claims' tables for a user's own templates, where they are `tables.claims`."""

from dataclasses import dataclass

from ramgt.analysis import thresholds
from ramgt.analysis.results import Results
from ramgt.report.claims import accuracy, comparisons
from ramgt.report.claims.detection import hypoxaemia
from ramgt.report.claims.label import LabelPage, label_pages
from ramgt.report.table import Table


@dataclass(frozen=True)
class ClaimTables:
    conditions: list[Table]
    pulse_rate: list[Table]
    comparator: list[Table]
    hypoxaemia: list[Table]
    poolability: list[Table]
    departures: Table | None
    label: list[LabelPage]
    pooling_level: float = thresholds.POOLING_LEVEL
    many_missed_percent: int = thresholds.MANY_MISSED_PERCENT


def claim_tables(results: Results) -> ClaimTables:
    conditions = [accuracy.condition_verdicts(results), *accuracy.condition_details(results)]
    pulse_rate = [accuracy.pulse_verdicts(results), accuracy.pulse_details(results)]
    return ClaimTables(
        conditions=list(filter(None, conditions)),
        pulse_rate=list(filter(None, pulse_rate)),
        comparator=comparisons.against_comparator(results),
        hypoxaemia=hypoxaemia(results),
        poolability=comparisons.poolability(results),
        departures=comparisons.departures(results),
        label=label_pages(results),
    )
