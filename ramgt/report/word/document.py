"""Assembles the Word file, with the same bytes on every run."""

import datetime
import io
import zipfile
from collections.abc import Mapping, Sequence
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
from ramgt.report.word import markup, prose
from ramgt.report.word.styles import STYLES

_PAPERS = {"letter": (12240, 15840), "a4": (11906, 16838)}
_MARGIN = Mm(22)
_NO_DATE = datetime.datetime(2000, 1, 1)
_SECTIONS_WITH_THEIR_TEXT = ("claims", "label", "conclusion", "label")
_ABOUT = (
    "This file holds the summary, the tables and the figures of report.pdf, with the same numbers. "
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
    writer.write(prose.page_one(html), placed)
    writer.add(markup.paragraph("TableNote", markup.run(_ABOUT)))
    waiting: list[Heading] = []  # a heading is written once something stands under it
    for part in parts:
        blocks: list[prose.Block] = []
        if isinstance(part, Heading):
            waiting = [*(outer for outer in waiting if outer.level < part.level), part]
            if part.level == 1 and part.anchor.endswith(_SECTIONS_WITH_THEIR_TEXT):
                blocks = prose.section(html, part.anchor)
        elif _anchor(part) in placed and not part.name.endswith("line-listing"):
            blocks = [_anchor(part)]
        if blocks:
            for heading in waiting:
                title = markup.run(f"{heading.number}\u2002{heading.title}")
                writer.add(markup.paragraph(f"Heading{min(heading.level, 3)}", title))
            waiting = []
            writer.write(blocks, placed)
    _save(document, path)


def _anchor(part: Placed) -> str:
    return f"{'table' if part.table else 'figure'}-{part.name}"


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

    def write(self, blocks: list[prose.Block], unwritten: dict[str, Placed]) -> None:
        """Takes each table and figure that it writes out of `unwritten`."""
        for block in blocks:
            if isinstance(block, prose.Paragraph):
                self.add(markup.paragraph(block.style, "".join(markup.run(*r) for r in block.runs)))
            elif block in unwritten:
                self._place(unwritten.pop(block))

    def _place(self, part: Placed) -> None:
        drawn = part.name.removeprefix("label-")  # the label's page prints a figure again
        if part.table:
            self._table(part.label, part.table)
        # A template can make up a figure's name, so only the catalogue's names become paths.
        elif entry := next((e for e in self.catalogue.figures if e.name == drawn), None):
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
