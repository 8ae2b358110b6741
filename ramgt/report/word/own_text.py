"""Reads the sponsor's own text, which is HTML, into what the Word writer can set."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from ramgt.report.spans import Span

_STYLE_OF_CLASS = {"kind": "Subtitle", "note": "TableNote", "formula": "Formula"}
_STYLE_OF_TAG = {"h1": "Title", "h2": "Heading1", "h3": "Heading2", "pre": "Code"}
_STYLE_OF_TAG |= dict.fromkeys(("h4", "h5", "h6"), "Heading3")
_FORMATS = {"b": "b", "strong": "b", "small": "b", "i": "i", "em": "i"}
_FORMATS |= {tag: tag for tag in ("sub", "sup", "code")}
_INLINE = {*_FORMATS, "a", "span", "br", "img", "u", "s"}
_EMPTY = ("br", "img", "hr", "col", "meta", "link")


@dataclass
class Text:
    style: str
    spans: list[Span] = field(default_factory=list)
    anchor: str = ""


@dataclass
class Grid:
    rows: list[list[str]] = field(default_factory=list)


@dataclass(frozen=True)
class Printed:
    """A table, a figure, the contents or the logo, which the template printed from ours."""

    anchor: str


@dataclass
class _Element:
    tag: str
    classes: list[str]
    anchor: str
    is_skipped: bool
    address: str = ""
    """For a link."""
    items: int = 0
    """For a numbered list: the number of its last item."""


def read_own_text(html: str) -> list[Text | Grid | Printed]:
    reader = _Reader()
    reader.feed(html)
    reader.close()
    return reader.found


def _printed_part(tag: str, anchor: str, classes: list[str]) -> str:
    """The anchor of the block of ours that this element is, if it is one."""
    if anchor.startswith(("table-", "figure-")):
        return anchor
    if tag == "nav":
        return "contents"
    return "logo" if "logo" in classes else ""


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[Text | Grid | Printed] = []
        self._open: list[_Element] = []
        self._text: Text | None = None
        self._grid: Grid | None = None
        self._number = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        anchor, classes = given.get("id", ""), given.get("class", "").split()
        if printed := _printed_part(tag, anchor, classes):
            self.found.append(Printed(printed))
        if tag not in _INLINE or tag == "small":  # <small> labels a fact, such as the date
            self._text = None
        if tag == "br" and self._text:
            self._text.spans.append(Span("\n"))
        elif tag == "br":
            self.handle_data(" ")
        if tag in _EMPTY:
            return
        is_skipped = bool(printed) or tag in ("head", "style", "script") or self._is_skipping()
        element = _Element(tag, classes, anchor, is_skipped)
        if not is_skipped:
            self._begin(element, given)
        self._open.append(element)

    def _begin(self, element: _Element, given: dict[str, str]) -> None:
        tag = element.tag
        if tag == "table":
            self._grid = Grid()
            self.found.append(self._grid)
        elif self._grid and tag == "tr":
            self._grid.rows.append([])
        elif self._grid and self._grid.rows and tag in ("td", "th"):
            self._grid.rows[-1].append("")
        elif tag == "a" and not given.get("href", "#").startswith("#"):
            element.address = given["href"]
        elif tag == "ol" and given.get("start", "").isdecimal():
            element.items = int(given["start"]) - 1
        elif tag == "li" and self._open and self._open[-1].tag == "ol":
            self._open[-1].items += 1
            self._number = f"{self._open[-1].items}. "

    def handle_endtag(self, tag: str) -> None:
        if tag == "small":
            self.handle_data(": ")
        if tag == "a" and self._text and (address := self._open[-1].address if self._open else ""):
            self.handle_data("" if self._text.spans[-1].text == address else f" ({address})")
        while any(element.tag == tag for element in self._open) and self._open.pop().tag != tag:
            pass
        if tag == "table":
            self._grid = None
        if tag not in _INLINE:
            self._text = None

    def _is_skipping(self) -> bool:
        return bool(self._open) and self._open[-1].is_skipped

    def handle_data(self, data: str) -> None:
        if self._is_skipping():
            return
        tags = [element.tag for element in self._open]
        text = data if "pre" in tags else re.sub(r"[ \t\r\n]+", " ", data)
        if self._grid and any(self._grid.rows[-1:]) and {"td", "th"} & set(tags):
            self._grid.rows[-1][-1] += text
            return
        if self._text is None:
            if not text.strip():
                return
            anchor = next((e.anchor for e in self._open if e.tag in ("h2", "h3")), "")
            self._text = Text(self._style(tags), anchor=anchor)
            self.found.append(self._text)
            text, self._number = self._number + text.lstrip(" "), ""
        elif self._text.spans[-1].text == "\n":
            text = text.lstrip(" ")
        self._text.spans.append(Span(text, tuple(_FORMATS[t] for t in tags if t in _FORMATS)))

    def _style(self, tags: list[str]) -> str:
        classes = [name for element in self._open for name in element.classes]
        if "verdict" in classes:
            banner = "AdverseOutcome" if "adverse" in classes else "Outcome"
            return f"{banner}Headline" if "answer" in classes else banner
        if "li" in tags:
            return "ListNumber" if self._number else "ListBullet"
        styles = [*map(_STYLE_OF_TAG.get, tags), *map(_STYLE_OF_CLASS.get, classes)]
        return next(filter(None, styles), "BodyText")
