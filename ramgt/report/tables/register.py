"""The tables that a user's own templates can print, under the names that they know them by.

A function gives a Table, None where it does not apply, or plain data that hold Tables, such as
a list. A table is numbered and written as a CSV file when a template prints it with doc.table.
"""

from collections.abc import Callable

from ramgt.analysis.results import Results
from ramgt.analysis.terms import Terms
from ramgt.report.claims import scales
from ramgt.report.claims.tables import claim_tables
from ramgt.report.tables import (
    accuracy,
    endpoints,
    equivalence,
    groups,
    logs,
    missing,
    people,
    study,
)
from ramgt.report.tables.pairs import PairTables

STUDY_TABLES: dict[str, Callable[[Results], object]] = {
    "endpoints": endpoints.endpoints,
    "verdicts": study.verdicts,
    "overview": study.overview,
    "sources": study.sources,
    "columns": study.columns,
    "log_files": logs.log_files,
    "pairing_rules": logs.pairing_rules,
    "demographics": study.demographics,
    "people": people.each_person,
    "unrecorded": people.unrecorded,
    "claims": claim_tables,
}
"""In a template: tables.NAME."""

COMPARISON_TABLES: dict[str, Callable[[Terms], object]] = {
    "tests": equivalence.tests,
    "estimates": equivalence.estimates,
    "checks": equivalence.checks,
    "sensitivity": equivalence.sensitivity,
    "shift_findings": logs.shift_findings,
    "checklist": equivalence.checklist,
    "accuracy": accuracy.by_decade,
    "agreement": accuracy.agreement,
    "ratios": scales.ratios,
    "varying_limits": scales.varying_limits,
    "subjects": accuracy.by_subject,
    "cohorts": groups.cohorts,
    "cohorts_by_decade": groups.by_cohort_and_decade,
    "decade_shares": groups.decade_shares,
    "differential_bias": groups.differential_bias,
    "subgroups": groups.subgroups,
    "flow": people.flow,
    "missing": missing.missing_readings,
}
"""In a template: chapter.tables.NAME."""

PAIR_TABLES: dict[str, Callable[[PairTables], object]] = {
    "disposition": PairTables.disposition,
    "exclusions": PairTables.exclusions,
    "outliers": PairTables.outliers,
}
"""Likewise, for those that need the pairs as well as the results."""
