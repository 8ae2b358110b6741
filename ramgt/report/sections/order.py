"""The study report as one document. The sections' names are those that templates replace."""

from collections.abc import Callable, Iterable

from ramgt.analysis.terms import SYNTHETIC
from ramgt.report import sponsor
from ramgt.report.document import (
    Block,
    Blocks,
    Contents,
    Document,
    Heading,
    Section,
    present,
    under_heading,
)
from ramgt.report.material import Material
from ramgt.report.methods import chapters
from ramgt.report.methods.scope import found_scope
from ramgt.report.sections import appendices, ending, results, study
from ramgt.report.sections.summary import summary, title_of

SECTIONS_OF_DEVICE: dict[str, Callable[[Material], Blocks]] = {
    "disposition": study.disposition,
    "equivalence": results.endpoints,
    "accuracy": results.agreement,
    "outliers": results.outliers,
    "groups": results.skin_and_subgroups,
    "missing": results.missing_readings,
    "checklist": results.checklist,
    "robustness": results.sensitivity,
    "window_shift": appendices.window_shift,
    "subjects": appendices.each_subject,
    "single-pairs": appendices.single_pairs,
}
"""A user's template for one of these is filled once for each device."""


def study_report(report: Material) -> Document:
    options = report.study.settings.report
    revision = f"revision {options.revision}" if options.revision else None
    marks = [SYNTHETIC if report.results.synthetic else None, options.document, revision]
    return Document(
        title=title_of(report),
        blocks=_blocks(report),
        paper=options.paper,
        header_right=", ".join(filter(None, marks)),
        footer_left=f"Analysis fingerprint {report.provenance.fingerprint}",
    )


def _section(name: str, blocks: Iterable[Block | None]) -> Section:
    return Section(name, present(blocks))


def _blocks(report: Material) -> list[Block]:
    def of_devices(*names: str) -> list[Block]:
        return [_section(name, SECTIONS_OF_DEVICE[name](report)) for name in names]

    scope = found_scope(report.study, report.results)
    page_one, runs_on = summary(report)
    further = Heading("sponsor-tables", 2, "The sponsor's further tables")
    return [
        _section("summary", [page_one]),
        Contents(new_page=not runs_on),
        Heading("study", 1, "The study"),
        _section("objective", study.objective(report, scope)),
        _section("narrative", [*study.sponsors_account(report), *study.not_supplied(report)]),
        _section("data", study.subjects(report)),
        *of_devices("disposition"),
        _section("deviations", study.own_part(report, "deviations")),
        _section("planned", study.planned(report)),
        _section("sponsor-tables", under_heading(further, report.sponsor.other_tables)),
        _section("methods", chapters.methods(scope, study.agreement_of_runs(report))),
        Heading("results", 1, "Results"),
        _section("overview", []),
        *of_devices("equivalence", "accuracy", "outliers", "groups", "missing"),
        _section("claims", results.further_claims(report)),
        _section("comparator", []),
        *of_devices("checklist", "robustness"),
        _section("safety", ending.safety(report)),
        _section("discussion", ending.discussion(report)),
        _section("conclusion", ending.conclusion(report)),
        _section("sponsor-conclusion", ending.sponsors_conclusion(report)),
        _section("signatures", sponsor.signatures(report.study)),
        Heading("support", 1, "Supporting statistics", appendix=True, new_page=True),
        _section("support", appendices.supporting_statistics(report)),
        *of_devices("window_shift"),
        _section("formulas", chapters.formulas(scope)),
        _section("references", chapters.references(scope)),
        Heading("by-subject", 1, "Subject by subject", appendix=True, new_page=report.has_pairs),
        _section("people", appendices.demographics(report)),
        *of_devices("subjects", "single-pairs"),
        _section("profiles", appendices.profiles(report)),
        _section("label", appendices.label(report)),
        _section("listing", appendices.listing(report)),
        _section("provenance", appendices.provenance(report)),
        _section("reading", appendices.reading(report)),
    ]
