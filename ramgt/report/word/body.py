"""Writes a document's blocks into the body of a Word file."""

import base64
import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from docx.document import Document as WordFile
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Twips
from docx.text.paragraph import Paragraph as WordParagraph

from ramgt.report import document as model
from ramgt.report.outline import Outline
from ramgt.report.spans import Span
from ramgt.report.table import Table
from ramgt.report.tables.as_text import Listing
from ramgt.report.word import markup, own_text

_STYLES = {
    "body": "BodyText",
    "lead-in": "BodyText",
    "item": "ListBullet",
    "note": "TableNote",
    "formula": "Formula",
    "reference": "Bibliography",
    "subheading": "Heading3",
    "kind": "Subtitle",
    "title": "Title",
    "synthetic": "Subtitle",
    "answer": "BodyText",
    "finding": "ListBullet",
    "remark": "Remark",
    "caution": "AdverseOutcome",
}
_IN_BANNER = {"answer": "Headline", "finding": "Item"}
_LOGO_SIZE = Mm(45), Mm(17)


def elements(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


@dataclass
class Body:
    file: WordFile
    outline: Outline
    printable: Mapping[str, model.Block]
    """By anchor, what a user's template may have printed."""
    width: int
    _written: set[str] = field(default_factory=set)
    _bookmarks: int = 0

    def write(self, blocks: Iterable[model.Block], banner: str = "") -> None:
        """`banner` is the style of the box of the outcome, within that."""
        for block in blocks:
            match block:
                case model.Heading():
                    self._heading(block)
                case model.Paragraph(spans, style):
                    name = banner + _IN_BANNER.get(style, "") if banner else _STYLES[style]
                    self._add(markup.paragraph(name, self._runs(spans), style == "lead-in"))
                case Table() | Listing():
                    self._table(block)
                case model.Figure():
                    self._figure(block)
                case model.Logo(png):
                    self._logo(png)
                case model.Facts(facts):
                    named = (markup.run(f"{n}: ", ["b"]) + markup.run(v) for n, v in facts)
                    self._add(markup.paragraph("Remark", markup.run(" \u2003").join(named)))
                case model.Contents(new_page):
                    self._contents(new_page)
                case model.Signatures(signatories):
                    self._add(markup.signatures(signatories, self.width))
                case model.OwnText(html):
                    self._own_text(html)
                case model.Box(look, inner) if "verdict" in look.split():
                    self.write(inner, "AdverseOutcome" if "adverse" in look.split() else "Outcome")
                case model.Box(_, inner) | model.Section(_, inner):
                    self.write(inner, banner)

    def _add(self, xml: str) -> Any:
        """Returns the last element added."""
        end = self.file.element.body[-1]  # the page's set-up stays last
        for element in (added := elements(xml)):
            end.addprevious(element)
        return added[-1]

    def _runs(self, spans: Iterable[Span]) -> str:
        return "".join(
            self._link(span) if span.anchor else markup.run(span.text, span.formats)
            for span in spans
        )

    def _link(self, span: Span) -> str:
        if (label := self.outline.labels.get(span.anchor)) is None:
            return markup.run("the result folder", span.formats)
        return markup.link(span.anchor, markup.run(label.replace(" ", "\xa0"), span.formats))

    def _marked(self, anchor: str, content: str) -> str:
        self._bookmarks += 1
        return markup.bookmark(anchor, self._bookmarks, content) if anchor else content

    def _is_new(self, anchor: str) -> bool:
        is_new = anchor in self.outline.labels and anchor not in self._written
        self._written.add(anchor)
        return is_new

    def _heading(self, heading: model.Heading) -> None:
        number = self.outline.labels.get(heading.anchor, "").rpartition(" ")[2]
        title = self._marked(heading.anchor, markup.run(f"{number}\u2002{heading.title}"))
        self._add(markup.paragraph(f"Heading{heading.level}", title, new_page=heading.new_page))

    def _contents(self, new_page: bool) -> None:
        self._add(markup.paragraph("TocHeading", markup.run("Contents"), new_page=new_page))
        if self.outline.headings:
            self._add(markup.contents(self.outline.headings))

    def _caption(self, anchor: str, title: str, rest: str = "") -> str:
        content = self._marked(anchor, markup.caption(self.outline.labels[anchor], title, rest))
        return markup.paragraph("Caption", content, keep_with_next=anchor.startswith("table-"))

    def _table(self, block: Table | Listing) -> None:
        table = block.table if isinstance(block, Listing) else block
        if not self._is_new(anchor := f"table-{table.name}"):
            return
        note = table.whole_note
        if isinstance(block, Listing) and block.is_paged:
            # As cells, thousands of pairs would fill four times the pages.
            content = markup.lines(block.header, block.blocks, self.width)
            note = " ".join(filter(None, [note, block.key]))
        else:
            content = markup.table(table, self.width)
        ending = markup.paragraph("TableNote", markup.run(note))
        self._add(self._caption(anchor, table.caption) + content + ending)

    def _figure(self, figure: model.Figure) -> None:
        if self._is_new(anchor := f"figure-{figure.name}"):
            self._picture(figure.png, figure.title, Twips(self.width))
            self._add(self._caption(anchor, f"{figure.title}.", f" {figure.caption}"))

    def _logo(self, png: str) -> None:
        shape = self._picture(png, "Logo", _LOGO_SIZE[0])
        if (scale := _LOGO_SIZE[1] / shape.height) < 1:
            shape.width, shape.height = int(scale * shape.width), _LOGO_SIZE[1]

    def _picture(self, png: str, description: str, width: int) -> Any:
        holder = WordParagraph(self._add(markup.paragraph("Figure", "")), self.file)
        content = io.BytesIO(base64.b64decode(png.partition(",")[2]))
        shape = holder.add_run().add_picture(content, width=width)
        next(holder._p.iter(qn("wp:docPr"))).set("descr", markup.legal(description))
        return shape

    def _own_text(self, html: str) -> None:
        for part in own_text.read_own_text(html):
            if isinstance(part, own_text.Text):
                content = self._marked(part.anchor, self._runs(part.spans))
                self._add(markup.paragraph(part.style, content))
            elif isinstance(part, own_text.Printed):
                self.write(filter(None, [self.printable.get(part.anchor)]))
            elif columns := max(map(len, part.rows), default=0):
                header, *rows = ([*row, *[""] * (columns - len(row))] for row in part.rows)
                grid = markup.table(Table("", "", header, rows, "l" * columns), self.width)
                self._add(grid + markup.paragraph("TableNote", ""))
