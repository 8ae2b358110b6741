"""What the report's templates can print."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ramgt.analysis import terms, thresholds
from ramgt.analysis.results import Results
from ramgt.documents import Notice
from ramgt.figures.catalogue import CATALOGUE_FILE, Catalogue, FigureEntry
from ramgt.report import sponsor, words
from ramgt.report.banner import banner
from ramgt.report.conclusion import conclusion, objective
from ramgt.report.page_one import plan_page_one
from ramgt.report.provenance import Provenance
from ramgt.report.remarks import remarks, standard_source
from ramgt.report.render import data_uri
from ramgt.report.tables import study as whole_study
from ramgt.report.tables.as_text import Listing, in_stripes
from ramgt.report.tables.pairs import MOST_PAIRS_LISTED, PairTables
from ramgt.report.tables.register import COMPARISON_TABLES, PAIR_TABLES, STUDY_TABLES
from ramgt.study.model import Study

_TEXT_WIDTH = 487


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


def report_context(
    study: Study,
    results: Results,
    pairs: pd.DataFrame,
    figures_folder: Path,
    provenance: Provenance,
) -> dict[str, Any]:
    options = study.settings.report
    catalogue = Catalogue.read(figures_folder / CATALOGUE_FILE)
    revision = f"revision {options.revision}" if options.revision else None
    marks = [terms.SYNTHETIC if results.synthetic else None, options.document, revision]
    context: dict[str, Any] = {
        "title": study.settings.title or study.name,
        "paper": options.paper,
        "header_right": ", ".join(filter(None, marks)),
        "footer_left": f"Analysis fingerprint {provenance.fingerprint}",
        "options": options,
        "has_label": study.settings.label,
        "logo": sponsor.logo_uri(study),
        "narrative": sponsor.narrative_sections(study),
        "results": results,
        "summary_sse": study.settings.summary.sse if study.settings.summary else None,
        "provenance": provenance,
        "tables": _study_tables(results, provenance),
        "chapters": [_chapter(own, pairs) for own in terms.each_comparison(results)],
        "gallery": Gallery(catalogue),
        "images": {
            entry.name: data_uri((figures_folder / f"{entry.name}.svg").read_bytes())
            for entry in catalogue.figures
        },
        "most_pairs_listed": MOST_PAIRS_LISTED,
        # The model checks and sensitivity analyses have places of their own.
        "warnings": [w for w in results.warnings if w.code not in terms.CHECK_NAMES],
        "names": terms,
        "rules": thresholds,
        "words": words,
        "banner": banner(results),
        "objective": objective(results),
        "standard_source": results.standard and standard_source(results.standard, options),
    }
    long = [context["tables"]["people"], *(c.tables["subjects"] for c in context["chapters"])]
    context["as_text"] = {text.table.name: text for text in map(in_stripes, long) if text}
    return with_warnings(context, [])


def with_warnings(context: dict[str, Any], further: Sequence[Notice]) -> dict[str, Any]:
    """The context with these warnings too, and page one planned to hold them."""
    warnings = [*context["warnings"], *further]
    unwritten = sum(section.html is None for section in context["narrative"])
    said = remarks(context["results"], context["options"], unwritten, warnings)
    page_one = plan_page_one(
        context["title"],
        context["options"],
        context["banner"],
        context["tables"]["endpoints"],
        _height(context["images"]["verdict"]),
        said,
    )
    return {**context, "warnings": warnings, "page_one": page_one}


def _height(image: str) -> float:
    """Of an SVG given as a data URI, in points, when it is as wide as the text."""
    start = base64.b64decode(image.partition(",")[2][:800])
    size = re.search(rb'viewBox="0 0 ([\d.]+) ([\d.]+)"', start)
    assert size is not None
    return _TEXT_WIDTH * float(size[2]) / float(size[1])
