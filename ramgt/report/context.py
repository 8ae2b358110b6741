"""What a user's own templates can print."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ramgt.analysis import terms, thresholds
from ramgt.analysis.results import Results
from ramgt.figures.catalogue import Catalogue, FigureEntry
from ramgt.report import sponsor, words
from ramgt.report.banner import banner
from ramgt.report.conclusion import conclusion
from ramgt.report.document import Document, Section, present, walk
from ramgt.report.material import Material
from ramgt.report.methods.analysis import objective
from ramgt.report.methods.scope import found_scope
from ramgt.report.provenance import Provenance
from ramgt.report.remarks import Remark, remarks, standard_source
from ramgt.report.sections.order import SECTIONS_OF_DEVICE, study_report
from ramgt.report.statements import Statement
from ramgt.report.tables import study as whole_study
from ramgt.report.tables.as_text import Listing, in_stripes
from ramgt.report.tables.pairs import MOST_PAIRS_LISTED, PairTables
from ramgt.report.tables.register import COMPARISON_TABLES, PAIR_TABLES, STUDY_TABLES
from ramgt.study.model import Study


@dataclass(frozen=True)
class Chapter:
    """One comparison, as the templates see it."""

    terms: terms.Terms
    tables: dict[str, Any]
    listing: Listing | None
    conclusion: str = ""
    tipping: str = ""


def _chapter(own: terms.Terms, pairs: pd.DataFrame) -> Chapter:
    of_pairs = PairTables(own, pairs)
    tables = {name: make(own) for name, make in COMPARISON_TABLES.items()}
    tables |= {name: make(of_pairs) for name, make in PAIR_TABLES.items()}
    return Chapter(own, tables, of_pairs.listing(), conclusion(own), words.tipping_sentence(own))


def _study_tables(results: Results, provenance: Provenance) -> dict[str, Any]:
    return {
        **{name: make(results) for name, make in STUDY_TABLES.items()},
        "input_hashes": whole_study.input_hashes(provenance),
        "versions": whole_study.versions(provenance),
    }


@dataclass(frozen=True)
class Gallery:
    catalogue: Catalogue

    def entries(self, kind: str, comparison: int | None) -> list[FigureEntry]:
        return [e for e in self.catalogue.figures if (e.kind, e.comparison) == (kind, comparison)]

    def why_absent(self, kind: str, comparison: int) -> str | None:
        reasons = {(a.kind, a.comparison): a.reason for a in self.catalogue.absent}
        return reasons.get((kind, comparison))


@dataclass(frozen=True)
class PageOne:
    """What a summary.html or conclusion.html copied from release 0.2.0 asks of page one."""

    findings: list[Statement]
    remarks: list[Remark]
    further_findings: int = 0
    further_remarks: tuple[Remark, ...] = ()
    has_table: bool = True
    has_figure: bool = True
    is_roomy: bool = False


def report_context(
    study: Study,
    results: Results,
    pairs: pd.DataFrame,
    figures_folder: Path,
    provenance: Provenance,
) -> dict[str, Any]:
    report = Material(study, results, pairs, figures_folder, provenance)
    return template_context(report, study_report(report))


def template_context(report: Material, document: Document) -> dict[str, Any]:
    results, study = report.results, report.study
    options, outcome = study.settings.report, banner(results)
    lacking = len(report.sponsor.not_supplied)
    # The model checks and sensitivity analyses have places of their own.
    warnings = [w for w in results.warnings if w.code not in terms.CHECK_NAMES]
    context: dict[str, Any] = {
        **vars(document),
        **_of_sections(report, document),
        "options": options,
        "has_label": study.settings.label,
        "logo": sponsor.logo_uri(study),
        "narrative": sponsor.narrative_sections(study),
        "results": results,
        "summary_sse": study.settings.summary.sse if study.settings.summary else None,
        "provenance": report.provenance,
        "tables": _study_tables(results, report.provenance),
        "chapters": [_chapter(own, report.pairs) for own in report.devices],
        "gallery": Gallery(report.catalogue),
        "images": {entry.name: report.figure(entry).svg for entry in report.catalogue.figures},
        "most_pairs_listed": MOST_PAIRS_LISTED,
        "warnings": [*warnings, *report.printing_warnings],
        "names": terms,
        "rules": thresholds,
        "words": words,
        "banner": outcome,
        "page_one": PageOne(
            outcome.findings, remarks(results, options, lacking, report.printing_warnings)
        ),
        "objective": objective(found_scope(study, results)),
        "standard_source": results.standard and standard_source(results.standard, options),
    }
    long = [context["tables"]["people"], *(c.tables["subjects"] for c in context["chapters"])]
    context["as_text"] = {text.table.name: text for text in map(in_stripes, long) if text}
    return context


def _of_sections(report: Material, document: Document) -> dict[str, Any]:
    """What section.html and blocks.html need."""
    views = (replace(report, only=one.index) for one in report.devices)
    alone = [{n: present(make(view)) for n, make in SECTIONS_OF_DEVICE.items()} for view in views]
    of_devices = (block for own in alone for blocks in own.values() for block in blocks)
    return {
        "sections": {b.name: b.blocks for b in walk(document.blocks) if isinstance(b, Section)},
        "sections_alone": alone,
        "sections_of_device": list(SECTIONS_OF_DEVICE),
        "every_block": list(walk([*document.blocks, *of_devices])),
        "has_own_templates": True,
    }
