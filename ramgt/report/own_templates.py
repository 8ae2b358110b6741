"""Fills a user's templates, and finds what they made of the document, for Word."""

import difflib
import re
import traceback
from dataclasses import dataclass, replace
from pathlib import Path

from ramgt.errors import InputError
from ramgt.report.context import template_context
from ramgt.report.document import (
    Block,
    Contents,
    Document,
    Figure,
    Logo,
    OwnText,
)
from ramgt.report.material import Material
from ramgt.report.outline import Outline
from ramgt.report.render import render_document
from ramgt.resources import resource

_SINCE_0_3 = (
    *("objective", "deviations", "sponsor-tables", "safety", "discussion", "sponsor-conclusion"),
    *("support", "formulas", "reading"),
)
"""A report.html from before does not know these sections, and gets them at its end."""
_MARKED = re.compile(r"<!--block (\d+)-->.*?<!--/block-->", re.DOTALL)


@dataclass(frozen=True)
class Filled:
    html: str
    outline: Outline
    document: Document
    """Our blocks, with the templates' own text between them."""
    printable: dict[str, Block]
    """By anchor, what that text can hold of ours."""


def fill(report: Material, document: Document, folder: Path) -> Filled:
    context = template_context(report, document)
    sections, ours = context["sections"], context["every_block"]
    _refuse_strays(folder, [f"sections/{name}.html" for name in sections])
    used: set[str] = set()
    try:
        html, outline = render_document("report.html", context, folder, used)
        if rest := [n for n in _SINCE_0_3 if sections[n] and f"sections/{n}.html" not in used]:
            html, outline = render_document("further-parts.html", context | {"rest": rest}, folder)
    except Exception as error:
        raise _refusal(error, folder) from error
    parts = _MARKED.split(html[max(0, html.find("<body")) :])
    blocks = [
        OwnText(part) if at % 2 == 0 else ours[int(part) % len(ours)]
        for at, part in enumerate(parts)
    ]
    printable = _printable(report, ours, outline)
    return Filled(html, outline, replace(document, blocks=blocks), printable)


def _printable(report: Material, ours: list[Block], outline: Outline) -> dict[str, Block]:
    found: dict[str, Block] = {f"table-{table.name}": table for table in outline.tables}
    figures: list[Figure] = list(map(report.figure, report.catalogue.figures))
    figures += [replace(one, name=f"label-{one.name}") for one in figures]
    found |= {f"figure-{one.name}": one for one in figures}
    if logos := [block for block in ours if isinstance(block, Logo)]:
        found["logo"] = logos[0]
    return found | {"contents": Contents()}


def _refusal(error: Exception, folder: Path) -> InputError:
    """A user's template can raise anything. Jinja puts its file and line into the traceback."""
    frames = [(Path(f.filename), f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    places = [
        f"{path.relative_to(folder.parent)}, line {line}"
        for path, line in frames
        if path.is_relative_to(folder)
    ]
    return InputError(
        f"{places[-1] if places else folder.name}: the template cannot be used: {error}. "
        "Correct it (it must be UTF-8 text), or remove it to get the standard one."
    )


def _refuse_strays(overrides: Path, sections: list[str]) -> None:
    """A misnamed override would otherwise be ignored without a word."""

    def templates(folder: Path) -> list[str]:
        found = (p for p in folder.rglob("*") if p.suffix in (".html", ".css"))
        return sorted(p.relative_to(folder).as_posix() for p in found if p.name[0] not in "._")

    shipped, problems = [*templates(resource("templates")), *sections], []
    for name in templates(overrides):
        if name not in shipped:
            closest = difflib.get_close_matches(name, shipped, n=1, cutoff=0)[0]
            problems.append(
                f"{overrides.name}/{name} replaces no part of the report. Did you mean {closest}? "
                "Begin the name with _ if it is a file that your own templates include."
            )
    if problems:
        raise InputError(*problems)
