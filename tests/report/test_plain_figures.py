"""A figure that is written straight into the PDF looks as WeasyPrint would draw it."""

import base64

import pypdfium2
import pytest
from PIL import ImageChops, ImageFilter

from ramgt.figures import draw_figures
from ramgt.report.pdf import lay_out
from ramgt.report.plain_figures import with_plain_figures
from ramgt.report.render import data_uri


def pages(markup):
    document = pypdfium2.PdfDocument(lay_out(markup).write_pdf())
    return [page.render(scale=1.5).to_pil().filter(ImageFilter.BoxBlur(3)) for page in document]


def test_every_figure_of_a_study_looks_the_same(passing, tmp_path):
    draw_figures(passing.results, passing.pairs, tmp_path)
    files = sorted(tmp_path.glob("*.svg"))
    markup = "".join(f'<img src="{data_uri(file.read_bytes())}">' for file in files)
    assert len(with_plain_figures(markup)[1]) >= len(files) - 1 > 8
    by_weasyprint = markup.replace("<img src", '<img alt="" src')
    assert not with_plain_figures(by_weasyprint)[1]
    for fast, usual in zip(pages(markup), pages(by_weasyprint), strict=True):
        assert fast.convert("L").getextrema()[0] < 150
        # Labels are kerned here and not there, which moves their letters a little.
        assert ImageChops.difference(fast, usual).convert("L").getextrema()[1] < 75


@pytest.mark.parametrize(
    ("old", "new"),
    [("<path ", '<path opacity="0.5" '), (' d="M', ' d="(x) Tj M'), ("<defs", "<image/><defs")],
)
def test_anything_else_is_left_to_weasyprint(old, new, paper_folder):
    svg = (paper_folder / "figures" / "verdict.svg").read_text("utf-8")

    def taken(text):
        source = base64.b64encode(text.encode()).decode()
        return len(with_plain_figures(f'<img src="data:image/svg+xml;base64,{source}">')[1])

    assert (taken(svg), taken(svg.replace(old, new, 1))) == (1, 0)
