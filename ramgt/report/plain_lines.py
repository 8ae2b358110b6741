"""Writes the lines of a listing straight into the PDF, as searchable text.

WeasyPrint shapes and places every line and glyph by itself, which for 3,000 pairs takes a fifth
of the typesetting. Lines of digits in a fixed-width font need none of that. So each
`<pre class="lines">` is handed to WeasyPrint as a picture of its height, which draws itself.
"""

import html
import math
import re
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

_BLOCK = re.compile(r'(<pre class="lines">)([^<]+)(</pre>)')
_NEEDS_NO_SHAPING = re.compile(r"[\n -~\xa1-\xac\xae-\u017f−–│…]+")


@dataclass(frozen=True)
class PlainLines:
    """Has the two methods that WeasyPrint calls on a picture."""

    text: str

    def get_intrinsic_size(self, *_: Any) -> tuple[None, None, None]:
        return None, None, None

    def draw(self, stream: Any, _width: float, height: float, style: Any) -> None:
        from weasyprint.draw.text import draw_first_line
        from weasyprint.matrix import Matrix
        from weasyprint.text.line_break import split_first_line

        def draw_slowly(target: Any, line: str, top: float) -> tuple[Any, float]:
            layout, _, _, _, own_height, baseline = split_first_line(line, style, None, math.inf, 0)
            layout.reactivate(style)
            box = SimpleNamespace(text=line, style=style, pango_layout=layout, baseline=baseline)
            y = top + baseline + (step - own_height) / 2
            draw_first_line(target, box, "clip", "none", Matrix(d=-1, f=y))
            return layout, y

        lines = self.text.split("\n")
        step = height / len(lines)
        # Drawn once off the page, the characters are entered in the embedded font.
        alphabet = "|".join(["", *sorted(set(self.text) - {"\n"}), ""])
        layout, first_baseline = draw_slowly(stream.clone(), alphabet, 0)
        run = layout.get_first_line()[0].runs[0]
        font, size = stream.add_font(run.data.item.analysis.font)
        glyphs = {ord(c): f"{glyph:04x}" for glyph, c in font.to_unicode.items() if len(c) == 1}
        stream.set_color(style["color"])
        stream.begin_text()
        for number, line in enumerate(lines):
            if all(ord(character) in glyphs for character in set(line)):
                stream.set_font_size(font.hash, size)
                stream.set_text_matrix(1, 0, 0, -1, 0, first_baseline + number * step)
                stream.show_text(f"<{line.translate(glyphs)}>")
            else:  # the user's stylesheet has chosen a font that lacks one
                draw_slowly(stream, line, number * step)
        stream.end_text()


def with_plain_lines(markup: str) -> tuple[str, dict[str, PlainLines]]:
    """The markup with pictures for its blocks of lines, and the pictures by their addresses."""
    pictures: dict[str, PlainLines] = {}

    def picture(block: re.Match[str]) -> str:
        text = html.unescape(block[2])
        if not _NEEDS_NO_SHAPING.fullmatch(text):
            return block[0]
        pictures[address := f"data:,lines-{len(pictures)}"] = PlainLines(text)
        height = text.count("\n") + 1
        # Without `overflow` it would be drawn last, and so be out of order for a screen reader.
        style = f"display: block; overflow: visible; width: 100%; height: {height}lh"
        return f'{block[1]}<img src="{address}" style="{style}">{block[3]}'

    return _BLOCK.sub(picture, markup), pictures
