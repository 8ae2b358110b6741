"""Writes a document as HTML, PDF and Word, and the report with its tables as CSV too."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from ramgt import fonts, numbers
from ramgt.analysis.results import Results
from ramgt.documents import Notice
from ramgt.errors import InputError
from ramgt.report import own_templates
from ramgt.report.document import Document, outline_of
from ramgt.report.material import Material
from ramgt.report.own_templates import Filled
from ramgt.report.pdf import ExternalResourceError, write_pdf
from ramgt.report.provenance import Provenance
from ramgt.report.render import html_of
from ramgt.report.sections.order import study_report
from ramgt.report.word.background import meanwhile
from ramgt.report.word.document import write_word
from ramgt.study.model import Study

_MOST_CHARACTERS_NAMED = 10


def write_document(document: Document, stem: Path) -> list[Notice]:
    """Writes STEM.pdf and STEM.docx, and returns the warnings that printing raised."""
    filled = _as_shipped(document)
    _write(filled, stem)
    return _lacking_characters(filled.html)


def write_report(
    study: Study,
    results: Results,
    pairs: pd.DataFrame,
    figures_folder: Path,
    provenance: Provenance,
    folder: Path,
) -> list[Notice]:
    report = Material(study, results, pairs, figures_folder, provenance)
    options = study.settings.report
    with fonts.added([study.folder / name for name in options.fonts]):
        filled = _filled(report)
        if notices := _lacking_characters(filled.html):
            filled = _filled(replace(report, printing_warnings=notices))
        (folder / "tables").mkdir(parents=True, exist_ok=True)
        for table in filled.outline.tables:
            table.write_csv(folder / "tables")
        (folder / "report.html").write_bytes(filled.html.encode())
        try:
            _write(filled, folder / "report")
        except ExternalResourceError as error:
            raise InputError(
                f"{options.templates}: a template refers to a file or address, and a report reads "
                f"none ({error}). Embed it as a data: URI, or use report.logo."
            ) from error
    return notices


def _filled(report: Material) -> Filled:
    document = study_report(report)
    if templates := report.study.settings.report.templates:
        return own_templates.fill(report, document, report.study.folder / templates)
    return _as_shipped(document)


def _as_shipped(document: Document) -> Filled:
    return Filled(html_of(document), outline_of(document.blocks), document, {})


def _write(filled: Filled, stem: Path) -> None:
    word, pdf = (stem.with_name(f"{stem.name}.{ending}") for ending in ("docx", "pdf"))
    with meanwhile(partial(write_word, filled.document, word, filled.outline, filled.printable)):
        write_pdf(filled.html, pdf)


def _lacking_characters(html: str) -> list[Notice]:
    if not (lacking := fonts.lacking(html)):
        return []
    named = ", ".join(map(fonts.code_point, lacking[:_MOST_CHARACTERS_NAMED]))
    more = " and others" if len(lacking) > _MOST_CHARACTERS_NAMED else ""
    message = (
        f"The report's fonts lack {numbers.count(len(lacking), 'character')} ({named}{more}). The "
        "PDF and the figures print each as its Unicode number in square brackets. Name a font "
        "that has them under report.fonts."
    )
    return [Notice(code="missing_glyphs", message=message)]
