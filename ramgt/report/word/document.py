"""Assembles the Word file, with the same bytes on every run."""

import datetime
import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import docx
from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Twips
from docx.text.paragraph import Paragraph

from ramgt import numbers
from ramgt.figures.catalogue import CATALOGUE_FILE, Catalogue
from ramgt.report.outline import Heading, Placed
from ramgt.report.table import Table
from ramgt.report.word import markup
from ramgt.report.word.page_one import page_one
from ramgt.report.word.styles import STYLES

_PAPERS = {"letter": (12240, 15840), "a4": (11906, 16838)}
_MARGIN = Mm(22)
_NO_DATE = datetime.datetime(2000, 1, 1)
_ABOUT = (
    "This file holds page one, the tables and the figures of report.pdf, under the same numbers. "
    "The methods, the rest of the text and the line listing are in the PDF only."
)


def write_word(
    html: str,
    parts: Sequence[Heading | Placed],
    figures_folder: Path,
    frame: Mapping[str, Any],
    path: Path,
) -> None:
    """`html` and `parts` are the rendered report and its outline.

    `frame` has the `title`, `paper`, `header_right` and `footer_left` that its template was given.
    """
    document = _blank(frame)
    width = _PAPERS[frame["paper"]][0] - 2 * _MARGIN.twips
    writer = _Writer(
        document, figures_folder, Catalogue.read(figures_folder / CATALOGUE_FILE), width
    )
    placed = {_anchor(part): part for part in parts if isinstance(part, Placed)}
    on_page_one = []
    for block in page_one(html):
        if not isinstance(block, str):
            writer.add(markup.paragraph(block.style, "".join(markup.run(*r) for r in block.runs)))
        elif block in placed:
            on_page_one.append(placed[block])
            writer.place(placed[block])
    writer.add(markup.paragraph("TableNote", markup.run(_ABOUT)))
    for part in _without_empty_sections([part for part in parts if part not in on_page_one]):
        if isinstance(part, Placed):
            writer.place(part)
        else:
            title = markup.run(f"{part.number}\u2002{part.title}")
            writer.add(markup.paragraph(f"Heading{min(part.level, 3)}", title))
    _save(document, path)


def _anchor(part: Placed) -> str:
    return f"{'table' if part.table else 'figure'}-{part.name}"


def _without_empty_sections(parts: list[Heading | Placed]) -> Iterator[Heading | Placed]:
    waiting: list[Heading] = []
    for part in parts:
        if isinstance(part, Heading):
            waiting = [*(outer for outer in waiting if outer.level < part.level), part]
        elif not part.name.endswith("line-listing"):
            yield from waiting
            yield part
            waiting = []


def _elements(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


@dataclass(frozen=True)
class _Writer:
    document: Document
    figures_folder: Path
    catalogue: Catalogue
    width: int

    def add(self, xml: str) -> Any:
        """Returns the last element added."""
        for element in (elements := _elements(xml)):
            self.document.element.body[-1].addprevious(element)  # the page's set-up stays last
        return elements[-1]

    def place(self, part: Placed) -> None:
        if part.table:
            self._table(part.label, part.table)
        # A template can make up a figure's name, so only the catalogue's names become paths.
        elif entry := next((e for e in self.catalogue.figures if e.name == part.name), None):
            holder = Paragraph(self.add(markup.paragraph("Figure", "")), self.document)
            picture = str(self.figures_folder / f"{entry.name}.png")
            holder.add_run().add_picture(picture, width=Twips(self.width))
            next(holder._p.iter(qn("wp:docPr"))).set("descr", markup.legal(entry.title))
            self.add(markup.caption(part.label, f"{entry.title}.", f" {entry.caption}"))

    def _table(self, label: str, table: Table) -> None:
        note, printed = table.note, len(table.rows[: table.printed_rows])
        if printed < len(table.rows):
            note = (
                f"The first {numbers.count(printed)} of {numbers.count(len(table.rows), 'row')} "
                f"are printed; all are in tables/{table.name}.csv. {note}"
            )
        self.add(
            markup.caption(label, table.caption, keep_with_next=True)
            + markup.table(table, self.width)
            + (markup.paragraph("TableNote", markup.run(note)) if note else "")
        )


def _blank(frame: Mapping[str, Any]) -> Document:
    document = docx.Document()
    document.styles.element[:] = _elements(STYLES)
    # python-docx's template has a preview picture and a second set of styles, for Word 2010.
    for relations in (document.part.package.rels, document.part.rels):
        for key, relation in list(relations.items()):
            if relation.reltype.endswith((RELATIONSHIP_TYPE.THUMBNAIL, "stylesWithEffects")):
                del relations[key]
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    about = document.core_properties
    about.title, about.author, about.comments = markup.legal(frame["title"])[:255], "", ""
    about.created = about.modified = _NO_DATE

    [section] = document.sections
    section.page_width, section.page_height = map(Twips, _PAPERS[frame["paper"]])
    section.left_margin = section.right_margin = section.top_margin = _MARGIN
    section.bottom_margin = _MARGIN
    heading = " · ".join(filter(None, [frame["title"][:100], frame["header_right"]]))
    footing = markup.run(f"{frame['footer_left']} · Page ") + markup.field("PAGE", "1")
    section.header.part.element[:] = _elements(markup.paragraph("Header", markup.run(heading)))
    section.footer.part.element[:] = _elements(markup.paragraph("Footer", footing))
    return document


def _save(document: Document, path: Path) -> None:
    """python-docx stamps each member of the zip file with the time, so they are zipped again."""
    document.save(stamped := io.BytesIO())
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            target.writestr(zipfile.ZipInfo(name), source.read(name), method)
