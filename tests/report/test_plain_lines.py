"""The lines that are written straight into the PDF stand where WeasyPrint would put them."""

import pypdfium2
import pytest

from ramgt.report.pdf import lay_out
from ramgt.report.plain_lines import with_plain_lines

TEXT = "Zoë &lt;i&gt;   96.5  −1.2 │ S2  X\n\n  S10  100.0    – │ fi"


def characters(markup):
    text = pypdfium2.PdfDocument(lay_out(markup).write_pdf())[0].get_textpage()
    found = [(text.get_text_range(n, 1), text.get_charbox(n)) for n in range(text.count_chars())]
    return [(character, box) for character, box in found if character.strip()]


@pytest.mark.parametrize("fonts", ["'Report Mono'", "'Report Serif', 'Report Fallback'"])
def test_every_character_is_there_and_in_its_place(fonts):
    style = f"<style>pre {{ font: 8pt/11pt {fonts}; font-kerning: none }}</style>"
    style += "<style>pre { font-variant-ligatures: none }</style>"
    fast = characters(f'{style}<pre class="lines">{TEXT}</pre><pre>End</pre>')
    usual = characters(f"{style}<pre>{TEXT}</pre><pre>End</pre>")
    assert "".join(c for c, _ in fast) == "Zoë<i>96.5−1.2│S2XS10100.0–│fiEnd"
    for (_, box), (_, expected) in zip(fast, usual, strict=True):
        assert box == pytest.approx(expected, abs=0.3 if "Mono" in fonts else 1.5)


def test_text_that_needs_shaping_is_left_to_weasyprint():
    assert len(with_plain_lines(f'<pre class="lines">{TEXT}</pre>')[1]) == 1
    markup = '<pre class="lines">مريض 1</pre>'
    assert with_plain_lines(markup) == (markup, {})
