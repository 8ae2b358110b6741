"""Reads sections out of the report's HTML, so that both documents use the same words."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from ramgt.report.word.markup import Run

_END = re.compile(r"<nav\b|<h2\b")
_STYLE_OF_CLASS = {"kind": "Subtitle", "note": "TableNote"}
_STYLE_OF_TAG = {"h1": "Title", "h3": "Heading2", "h4": "Heading3", "li": "ListBullet"}
_INLINE = {"a", "b", "strong", "i", "em", "span", "small", "sub", "sup", "code", "br", "img"}
_FORMATS = {"b": "b", "strong": "b", "small": "b", "i": "i", "em": "i", "sub": "sub", "sup": "sup"}


@dataclass
class Paragraph:
    style: str
    runs: list[Run] = field(default_factory=list)


@dataclass(frozen=True)
class _Element:
    tag: str
    classes: list[str]
    is_placed: bool


Block = Paragraph | str
"""A string is the anchor of a table or figure."""


def page_one(html: str) -> list[Block]:
    return _blocks_before_next_section(html[html.find("<body") :])


def section(html: str, anchor: str) -> list[Block]:
    """What stands under a heading of the first level."""
    return _blocks_before_next_section(
        html.partition(f'<h2 id="{anchor}"')[2].partition("</h2>")[2]
    )


def _blocks_before_next_section(body: str) -> list[Block]:
    reader = _Reader()
    reader.feed(_END.split(body, maxsplit=1)[0])
    reader.close()
    return reader.blocks


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Block] = []
        self._open: list[_Element] = []
        self._paragraph: Paragraph | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        is_placed = given.get("id", "").startswith(("table-", "figure-"))
        if is_placed:
            self.blocks.append(given["id"])
        if tag not in _INLINE or tag in ("br", "small"):  # <small> labels a fact, such as the date
            self._paragraph = None
        if tag not in ("br", "img", "hr", "col"):
            self._open.append(_Element(tag, given.get("class", "").split(), is_placed))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("small", "td", "th"):
            self.handle_data(": " if tag == "small" else " ")
        while any(element.tag == tag for element in self._open) and self._open.pop().tag != tag:
            pass
        if tag not in _INLINE:
            self._paragraph = None

    def handle_data(self, data: str) -> None:
        text = re.sub(r"[ \t\r\n]+", " ", data)
        if any(element.is_placed or element.tag in ("style", "script") for element in self._open):
            return
        if self._paragraph is None:
            if not (text := text.lstrip(" ")):
                return
            self._paragraph = Paragraph(self._style())
            self.blocks.append(self._paragraph)
        formats = frozenset(_FORMATS[e.tag] for e in self._open if e.tag in _FORMATS)
        self._paragraph.runs.append(Run(text, formats))

    def _style(self) -> str:
        classes = [name for element in self._open for name in element.classes]
        tags = [element.tag for element in self._open]
        if "verdict" in classes:
            banner = "AdverseOutcome" if "adverse" in classes else "Outcome"
            kind = "Headline" if "answer" in classes else "Item" if "li" in tags else ""
            return banner + kind
        styles = [*map(_STYLE_OF_TAG.get, tags), *map(_STYLE_OF_CLASS.get, classes)]
        return next(filter(None, styles), "BodyText")
