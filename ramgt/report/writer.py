"""Writes the report's files, through the user's templates where there are any."""

import difflib
import traceback
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ramgt import fonts, numbers
from ramgt.analysis.results import Results
from ramgt.documents import Notice
from ramgt.errors import InputError
from ramgt.report.context import report_context, with_warnings
from ramgt.report.outline import Outline
from ramgt.report.pdf import ExternalResourceError, write_pdf
from ramgt.report.provenance import Provenance
from ramgt.report.render import render_document
from ramgt.report.word import WORD_FILE
from ramgt.report.word.background import meanwhile
from ramgt.report.word.document import write_word
from ramgt.resources import resource
from ramgt.study.model import Study

_MOST_CHARACTERS_NAMED = 10


def write_report(
    study: Study,
    results: Results,
    pairs: pd.DataFrame,
    figures_folder: Path,
    provenance: Provenance,
    folder: Path,
) -> list[Notice]:
    options = study.settings.report
    overrides = study.folder / options.templates if options.templates else None
    context = report_context(study, results, pairs, figures_folder, provenance)
    html, outline = _render(context, overrides)
    notices = _lacking_characters(html)
    if notices:
        html, outline = _render(with_warnings(context, notices), overrides)
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    for table in outline.tables:
        table.write_csv(folder / "tables")
    (folder / "report.html").write_bytes(html.encode())
    word = partial(write_word, html, outline.parts, figures_folder, context, folder / WORD_FILE)
    try:
        with meanwhile(word):
            write_pdf(html, folder / "report.pdf")
    except ExternalResourceError as error:
        raise InputError(
            f"{options.templates}: a template refers to a file or address, and a report reads "
            f"none ({error}). Embed it as a data: URI, or use report.logo."
        ) from error
    return notices


def _render(context: dict[str, Any], overrides: Path | None) -> tuple[str, Outline]:
    if overrides is None:
        return render_document("report.html", context)
    _refuse_strays(overrides)
    try:
        return render_document("report.html", context, overrides)
    except Exception as error:
        # A user's template can raise anything; Jinja puts its file and line into the traceback.
        frames = [(Path(f.filename), f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        places = [
            f"{p.relative_to(overrides.parent)}, line {n}"
            for p, n in frames
            if p.is_relative_to(overrides)
        ]
        raise InputError(
            f"{places[-1] if places else overrides.name}: the template cannot be used: {error}. "
            "Correct it (it must be UTF-8 text), or remove it to get the standard one."
        ) from error


def _refuse_strays(overrides: Path) -> None:
    """A misnamed override would otherwise be ignored without a word."""

    def templates(folder: Path) -> list[str]:
        found = (p for p in folder.rglob("*") if p.suffix in (".html", ".css"))
        return sorted(p.relative_to(folder).as_posix() for p in found if p.name[0] not in "._")

    shipped, problems = templates(resource("templates")), []
    for name in templates(overrides):
        if name not in shipped:
            closest = difflib.get_close_matches(name, shipped, n=1, cutoff=0)[0]
            problems.append(
                f"{overrides.name}/{name} replaces no part of the report. Did you mean {closest}? "
                "Begin the name with _ if it is a file that your own templates include."
            )
    if problems:
        raise InputError(*problems)


def _lacking_characters(html: str) -> list[Notice]:
    if not (lacking := fonts.lacking(html)):
        return []
    named = ", ".join(map(fonts.code_point, lacking[:_MOST_CHARACTERS_NAMED]))
    more = " and others" if len(lacking) > _MOST_CHARACTERS_NAMED else ""
    message = (
        f"The report's fonts lack {numbers.count(len(lacking), 'character')} ({named}{more}). The "
        "PDF and the figures print each as its Unicode number in square brackets."
    )
    return [Notice(code="missing_glyphs", message=message)]
