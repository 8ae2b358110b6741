"""Whether page one has room for its figure.

Heights are estimated from the lengths of the texts, in points on letter paper, a little too high.
They follow the sizes in page-one.css.
"""

import base64
import math
import re

from ramgt.report.document import Block, Box, Facts, Figure, Logo, Paragraph, leaves
from ramgt.report.table import Table

_PAGE, _TEXT_WIDTH, _BANNER_FRAME = 700, 487, 26
_TYPE = {
    "kind": (80, 15),
    "title": (58, 22),
    "answer": (58, 20),
    "remark": (122, 11),
    "note": (130, 10.5),
}
"""By style: the characters of a line, and its height."""


def fits(page: Box) -> bool:
    return _BANNER_FRAME + sum(map(_height, leaves(page.blocks))) <= _PAGE


def _lines(text: str, characters: int) -> int:
    return math.ceil(len(text) / characters)


def _height(block: Block) -> float:
    match block:
        case Paragraph(spans, style):
            characters, height = _TYPE.get(style, (104, 12.2))
            text = "".join(span.text or "Appendix A" for span in spans)
            return 3 + height * _lines(text, characters)
        case Logo():
            return 24  # beside the title, which it narrows
        case Facts(facts):
            rows = ([value for _, value in facts[start : start + 3]] for start in (0, 3))
            return sum(15 + 11 * _lines(max(row, key=len), 33) for row in rows if row)
        case Table():
            first, *others = zip(*block.rows, strict=True)
            room = max(20, 122 - sum(max(map(len, column)) + 3 for column in others))
            lines = sum(_lines(cell, room) for cell in first if cell) + first.count("")
            return 42 + 10.7 * lines + 2.6 * len(first) + 10 * _lines(block.note, 130)
        case Figure():
            start = base64.b64decode(block.svg.partition(",")[2][:800])
            size = re.search(rb'viewBox="0 0 ([\d.]+) ([\d.]+)"', start)
            assert size is not None
            caption = _lines(f"Figure 1. {block.title}. {block.caption}", 120)
            return 14 + _TEXT_WIDTH * float(size[2]) / float(size[1]) + 11 * caption
    return 0
