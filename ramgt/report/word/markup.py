"""Paragraphs and tables as Word's XML. python-docx builds a table cell by cell, far more slowly."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from ramgt import fonts
from ramgt.report.table import Table

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMATS = {
    "b": "<w:b/>",
    "i": "<w:i/>",
    "sub": '<w:vertAlign w:val="subscript"/>',
    "sup": '<w:vertAlign w:val="superscript"/>',
}
_BOLD = ("b",)
_CELL_STYLES = {"l": "TableText", "r": "TableNumber", "m": "TableCode"}
_CHARACTER_WIDTH, _CELL_PADDING = 118, 220
"""In twentieths of a point, as all widths here are. Enough for a wider face than Times."""
_LONGEST_UNBROKEN = 24


class Run(NamedTuple):
    text: str
    formats: frozenset[str] = frozenset()


def legal(text: str) -> str:
    """With the characters that XML cannot hold spelt out, as the PDF spells them."""
    return _NOT_IN_XML.sub(lambda found: f"[{fonts.code_point(found[0])}]", text)


def run(text: str, formats: Iterable[str] = ()) -> str:
    return _run(f'<w:t xml:space="preserve">{escape(legal(text), False)}</w:t>', formats)


def _run(content: str, formats: Iterable[str]) -> str:
    shown = "".join(xml for name, xml in _FORMATS.items() if name in formats)
    return f"<w:r><w:rPr>{shown}</w:rPr>{content}</w:r>" if shown else f"<w:r>{content}</w:r>"


def field(code: str, shown: str, formats: Iterable[str] = ()) -> str:
    begin, separate, end = (
        _run(f'<w:fldChar w:fldCharType="{kind}"/>', formats)
        for kind in ("begin", "separate", "end")
    )
    instruction = _run(f'<w:instrText xml:space="preserve"> {code} </w:instrText>', formats)
    return begin + instruction + separate + run(shown, formats) + end


def paragraph(style: str, content: str, keep_with_next: bool = False) -> str:
    keep = "<w:keepNext/>" if keep_with_next else ""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{keep}</w:pPr>{content}</w:p>'


def caption(label: str, title: str, rest: str = "", keep_with_next: bool = False) -> str:
    """The number is a field, so that Word renumbers a caption that is pasted elsewhere."""
    kind, number = label.split()
    numbered = run(f"{kind} ", _BOLD) + field(rf"SEQ {kind} \* ARABIC", number, _BOLD)
    return paragraph("Caption", numbered + run(f". {title}", _BOLD) + run(rest), keep_with_next)


def table(content: Table, width: int) -> str:
    """The rows that the PDF prints, under a header that Word repeats on every page."""
    rows = content.rows[: content.printed_rows]
    widths = _column_widths(content.header, rows, content.alignments, width)
    styles = [_CELL_STYLES.get(letter, "TableText") for letter in content.alignments]

    def row(cells: Sequence[str], is_header: bool, is_strong: bool, keep: bool) -> str:
        low = '<w:vAlign w:val="bottom"/>' if is_header else ""
        xml = (
            f'<w:tc><w:tcPr><w:tcW w:w="{size}" w:type="dxa"/>{low}</w:tcPr>'
            f"{paragraph(style, run(cell, _BOLD if is_strong else ()), keep)}</w:tc>"
            for cell, size, style in zip(cells, widths, styles, strict=True)
        )
        repeated = "<w:tblHeader/>" if is_header else ""
        return f"<w:tr><w:trPr><w:cantSplit/>{repeated}</w:trPr>{''.join(xml)}</w:tr>"

    kept_together = len(rows) - 1 + bool(content.note) if len(rows) <= 20 else 1
    body = (
        row(cells, False, index in content.strong_rows, index < kept_together)
        for index, cells in enumerate(rows)
    )
    grid = "".join(f'<w:gridCol w:w="{size}"/>' for size in widths)
    return (
        '<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="5000" w:type="pct"/>'
        '<w:tblLook w:val="0420" w:firstRow="1" w:noHBand="0" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>"
        f"{row(content.header, True, True, True)}{''.join(body)}</w:tbl>"
    )


def _column_widths(
    header: Sequence[str], rows: Sequence[Sequence[str]], alignments: str, width: int
) -> list[int]:
    """Each column gets room for what must not break. The rest goes to those with most to wrap."""
    least, most = [], []
    for (heading, *cells), letter in zip(zip(header, *rows, strict=True), alignments, strict=True):
        words = [f"{word} " for word in heading.split()] + " ".join(cells).split()  # bold is wider
        unbroken = max(map(len, [*words, *(cells if letter == "r" else []), " "]))
        least.append(_CELL_PADDING + _CHARACTER_WIDTH * min(unbroken, _LONGEST_UNBROKEN))
        most.append(_CELL_PADDING + _CHARACTER_WIDTH * max(map(len, [heading, *cells, " "])))
    if sum(least) < width < sum(most):
        share = (width - sum(least)) / (sum(most) - sum(least))
        return [int(low + share * (high - low)) for low, high in zip(least, most, strict=True)]
    wanted = most if sum(most) <= width else least
    return [size * width // sum(wanted) for size in wanted]
