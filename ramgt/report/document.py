"""A document as data: headings, paragraphs, tables and figures, in the order of reading.

`writer.write_document` sets it as HTML, PDF and Word. The report is one, and so is the plan.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from ramgt.report.outline import Outline
from ramgt.report.spans import Piece, Span, spans_of
from ramgt.report.table import Table
from ramgt.report.tables.as_text import Listing

Style = Literal[
    "body",
    "lead-in",  # stays on the page of what follows
    "item",
    "note",
    "formula",
    "reference",
    "subheading",
    "kind",  # these five open a document
    "title",
    "synthetic",
    "answer",
    "finding",
    "remark",
    "caution",
]


@dataclass(frozen=True)
class Heading:
    anchor: str
    level: int
    title: str
    appendix: bool = False
    """Whether it is lettered, rather than numbered."""
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    spans: tuple[Span, ...]
    style: Style = "body"


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    caption: str
    svg: str
    png: str
    """Both are data URIs."""


@dataclass(frozen=True)
class Logo:
    png: str
    """A data URI."""


@dataclass(frozen=True)
class Facts:
    """Names with their values, such as the sponsor and the date, under a title."""

    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Contents:
    new_page: bool = True


@dataclass(frozen=True)
class Signatures:
    signatories: Sequence[tuple[str, str]]
    """Each role, with a name or nothing."""


@dataclass(frozen=True)
class OwnText:
    """What the sponsor wrote in Markdown or in a template, as HTML that is safe to print."""

    html: str


@dataclass(frozen=True)
class Box:
    """Blocks that share a look. `look` holds classes of the stylesheet."""

    look: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Section:
    """Blocks that a user's template, sections/NAME.html, can replace."""

    name: str
    blocks: Sequence["Block"]


Block = (
    Heading | Paragraph | Table | Listing | Figure | Logo | Facts | Contents | Signatures | OwnText
    | Box | Section
)  # fmt: skip
Blocks = Iterator[Block | None]
"""What writes a part of a document yields. None stands for what does not apply."""


@dataclass(frozen=True)
class Document:
    """A table or a figure that stands in it twice is printed the first time only."""

    title: str
    blocks: Sequence[Block]
    paper: str = "letter"
    header_right: str = ""
    footer_left: str = ""


def paragraph(*pieces: Piece, style: Style = "body") -> Paragraph:
    """Plain strings are printed as they are, so a user's text stays text."""
    return Paragraph(spans_of(pieces), style)


def present(blocks: Iterable[Block | None]) -> list[Block]:
    return [block for block in blocks if block is not None]


def under_heading(heading: Heading, blocks: Iterable[Block | None]) -> list[Block]:
    """The heading and the blocks, or nothing where the blocks hold nothing."""
    found = present(blocks)
    return [heading, *found] if any(leaves(found)) else found


def walk(blocks: Iterable[Block]) -> Iterator[Block]:
    """Every block, each box and section before what it holds."""
    for block in blocks:
        yield block
        if isinstance(block, Box | Section):
            yield from walk(block.blocks)


def leaves(blocks: Iterable[Block]) -> Iterator[Block]:
    return (block for block in walk(blocks) if not isinstance(block, Box | Section))


def outline_of(blocks: Iterable[Block]) -> Outline:
    """The numbers of the headings, tables and figures."""
    outline = Outline()
    for block in leaves(blocks):
        table = block.table if isinstance(block, Listing) else block
        if isinstance(block, Heading):
            outline.add_heading(block.anchor, block.level, block.title, block.appendix)
        elif isinstance(table, Table) and not outline.has(f"table-{table.name}"):
            outline.add_table(table)
        elif isinstance(block, Figure) and not outline.has(f"figure-{block.name}"):
            outline.add_figure(block.name)
    return outline
