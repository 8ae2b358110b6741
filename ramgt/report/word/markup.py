"""Paragraphs and tables as Word's XML. python-docx builds a table cell by cell, far more slowly."""

import hashlib
from collections.abc import Iterable, Sequence
from html import escape

from ramgt import fonts
from ramgt.report.outline import Heading
from ramgt.report.table import Table
from ramgt.text import NOT_IN_XML

_FORMATS = {
    "code": '<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>',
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


def legal(text: str) -> str:
    """With the characters that XML cannot hold spelt out, as the PDF spells them."""
    return NOT_IN_XML.sub(lambda found: f"[{fonts.code_point(found[0])}]", text)


def run(text: str, formats: Iterable[str] = ()) -> str:
    lines = escape(legal(text), False).split("\n")
    return _run("<w:br/>".join(f'<w:t xml:space="preserve">{n}</w:t>' for n in lines), formats)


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


def _name(anchor: str) -> str:
    """A bookmark's name has at most 40 letters and digits."""
    return "_Ref" + hashlib.sha256(anchor.encode(errors="replace")).hexdigest()[:16]


def bookmark(anchor: str, number: int, content: str) -> str:
    start = f'<w:bookmarkStart w:id="{number}" w:name="{_name(anchor)}"/>'
    return f'{start}{content}<w:bookmarkEnd w:id="{number}"/>'


def link(anchor: str, content: str) -> str:
    return f'<w:hyperlink w:anchor="{_name(anchor)}">{content}</w:hyperlink>'


def contents(headings: Sequence[Heading]) -> str:
    """Only Word knows the pages, and it fills them in when it opens the file."""
    tab = "<w:r><w:tab/></w:r>"
    entries = [
        link(one.anchor, run(f"{one.number}\u2002{one.title}"))
        + tab
        + field(rf"PAGEREF {_name(one.anchor)} \h", "")
        for one in headings
    ]
    styles = ("Toc1" if one.level == 1 else "Toc2" for one in headings)
    return "".join(map(paragraph, styles, entries))


def paragraph(
    style: str, content: str, keep_with_next: bool = False, new_page: bool = False
) -> str:
    keep = "<w:keepNext/>" if keep_with_next else ""
    keep += "<w:pageBreakBefore/>" if new_page else ""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{keep}</w:pPr>{content}</w:p>'


def caption(label: str, title: str, rest: str = "") -> str:
    """The number is a field, so that Word renumbers a caption that is pasted elsewhere."""
    kind, number = label.split()
    numbered = run(f"{kind} ", _BOLD) + field(rf"SEQ {kind} \* ARABIC", number, _BOLD)
    return numbered + run(f". {title}", _BOLD) + run(rest)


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
    return _table(widths, row(content.header, True, True, True) + "".join(body))


def lines(header: str, blocks: Sequence[str], width: int) -> str:
    """A listing that is set as text, under a header that Word repeats on every page."""

    def row(text: str, properties: str = "") -> str:
        cell = f'<w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>{paragraph("Code", run(text))}'
        return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr><w:tc>{cell}</w:tc></w:tr>"

    return _table([width], row(header, "<w:tblHeader/>") + "".join(map(row, blocks)), bands=False)


def signatures(signatories: Sequence[tuple[str, str]], width: int) -> str:
    widths, header = [width // 4] * 4, ("Role", "Name", "Signature", "Date")
    rule = '<w:tcBorders><w:bottom w:val="single" w:sz="4" w:color="666666"/></w:tcBorders>'

    def row(cells: Sequence[str], style: str, formats: Sequence[str] = ()) -> str:
        start = f'<w:tc><w:tcPr><w:tcW w:w="{widths[0]}" w:type="dxa"/>{rule}</w:tcPr>'
        xml = (f"{start}{paragraph(style, run(cell, formats), True)}</w:tc>" for cell in cells)
        return f"<w:tr>{''.join(xml)}</w:tr>"

    rows = "".join(row([role, name, "", ""], "Signature") for role, name in signatories)
    block = _table(widths, row(header, "TableText", _BOLD) + rows, bands=False)
    return block + paragraph("TableNote", "")


def _table(widths: Sequence[int], rows: str, bands: bool = True) -> str:
    look = 'w:val="0420" w:noHBand="0"' if bands else 'w:val="0620" w:noHBand="1"'
    grid = "".join(f'<w:gridCol w:w="{size}"/>' for size in widths)
    return (
        '<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="5000" w:type="pct"/>'
        f'<w:tblLook {look} w:firstRow="1" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{rows}</w:tbl>"
    )


def _column_widths(
    header: Sequence[str], rows: Sequence[Sequence[str]], alignments: str, width: int
) -> list[int]:
    """Room goes first to whole words, then to whole intervals, then to what has most to wrap."""

    def room(texts: Sequence[str], longest: int = 200) -> int:
        return _CELL_PADDING + _CHARACTER_WIDTH * min(longest, max(map(len, [*texts, " "])))

    least, tidy, most = [], [], []
    for (heading, *cells), letter in zip(zip(header, *rows, strict=True), alignments, strict=True):
        words = [f"{word} " for word in heading.split()] + " ".join(cells).split()  # bold is wider
        least.append(room(words, _LONGEST_UNBROKEN))
        tidy.append(room([*words, *cells] if letter == "r" else words, _LONGEST_UNBROKEN))
        most.append(room([f"{heading} ", *cells]))
    for narrow, wide in ((least, tidy), (tidy, most)):
        if sum(narrow) <= width < sum(wide):
            share = (width - sum(narrow)) / (sum(wide) - sum(narrow))
            return [int(low + share * (high - low)) for low, high in zip(narrow, wide, strict=True)]
    wanted = most if sum(most) <= width else least
    return [size * width // sum(wanted) for size in wanted]
