"""The text of a report, in a form that does not depend on how its lines and pages were broken."""

import re
import tempfile
import unicodedata
from dataclasses import dataclass
from html.parser import HTMLParser
from pathlib import Path

import pypdfium2

from ramgt import fonts
from ramgt.report.pdf import write_pdf

_MARGIN = 57
"""In points. The running header and footer lie within this distance of the page's edge."""
_DASHES = str.maketrans(dict.fromkeys("−\x02\ufffe", "-"))  # PDFium marks a hyphen that ends a line
_SPELT_OUT = re.compile(r"\[U\+[0-9A-F]{4,6}\]")
_INLINE = {"a", "b", "i", "em", "strong", "span", "small", "sub", "sup", "code", "td", "th"}


def squeezed(text: str) -> str:
    """Only the letters and digits, and the signs that change what a number means."""
    text = _SPELT_OUT.sub("", text)  # which characters are, depends on the study's own fonts
    return re.sub(
        r"[^a-z0-9.<>-]+", "", unicodedata.normalize("NFKC", text).translate(_DASHES).lower()
    )


@dataclass(frozen=True)
class PdfText:
    pages: list[str]
    """Each page whole, squeezed."""
    bodies: list[str]
    """The same without the running header and footer."""


def read_pdf(path: Path) -> PdfText:
    pages, bodies = [], []
    with pypdfium2.PdfDocument(path.read_bytes()) as document:
        for page in document:
            text = page.get_textpage()
            pages.append(squeezed(text.get_text_bounded()))
            top = page.get_height() - _MARGIN
            bodies.append(squeezed(text.get_text_bounded(bottom=_MARGIN, top=top)))
    return PdfText(pages, bodies)


class HtmlText(HTMLParser):
    """The passages of a page: each paragraph, table row and preformatted line."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.passages = [""]
        self._tag = ""
        self.feed(html[html.find("<body") :])
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in _INLINE:
            self.passages.append("")
        self._tag = tag

    def handle_endtag(self, tag: str) -> None:
        if tag not in _INLINE:
            self.passages.append("")

    def handle_data(self, data: str) -> None:
        first, *others = data.split("\n") if self._tag == "pre" else [data]
        self.passages[-1] += first
        self.passages += others


def passages_not_printed(html: str, pdf: PdfText) -> list[str]:
    """The passages of the HTML that the PDF lacks, although typesetting the HTML prints them."""
    passages = HtmlText(fonts.printable(html)).passages
    if lacking := _lacking(passages, pdf):
        # A stylesheet may hide a passage, or set it in another order.
        with tempfile.TemporaryDirectory() as scratch:
            write_pdf(html, Path(scratch, "again.pdf"))
            never_printed = set(_lacking(lacking, read_pdf(Path(scratch, "again.pdf"))))
        lacking = [passage for passage in lacking if passage not in never_printed]
    return [" ".join(passage.split()) for passage in lacking]


def _lacking(passages: list[str], pdf: PdfText) -> list[str]:
    text, lacking, position = "".join(pdf.bodies), [], 0
    for passage in passages:
        wanted = squeezed(passage)
        if (found := text.find(wanted, position)) >= 0 or (found := text.find(wanted)) >= 0:
            position = found
        else:
            lacking.append(passage)
    return lacking
