"""The compact SVG is the picture that matplotlib wrote."""

import io

import numpy as np
import pypdfium2
from matplotlib.figure import Figure

from ramgt.figures import svg
from ramgt.figures.style import house_style
from ramgt.report.pdf import lay_out
from ramgt.report.render import data_uri


def pixels(content):
    document = lay_out(f'<img alt="" src="{data_uri(content)}">').write_pdf()
    return pypdfium2.PdfDocument(document)[0].render(scale=2).to_numpy().astype(int)


def test_the_same_pixels_from_a_fraction_of_the_elements():
    random = np.random.RandomState(0)
    with house_style():
        figure = Figure(figsize=(5, 3))
        axes = figure.add_subplot(xlim=(0, 0.9))
        axes.plot(*random.rand(2, 60), "o", markersize=5, markeredgewidth=0)
        axes.plot(*random.rand(2, 20), "o", markersize=7, markerfacecolor="none")
        axes.plot(*random.rand(2, 20), "^", markersize=6)
        axes.plot(*random.rand(2, 20), "s", markersize=9, alpha=0.4)
        axes.scatter(*random.rand(2, 9), s=30 + 90 * random.rand(9))
        axes.plot(*random.rand(2, 30), "o", rasterized=True)
        axes.fill_between([0, 1], 0.1, 0.2, alpha=0.5)
        axes.axhline(0.5, linestyle="--")
        axes.set(xticklabels=[], yticklabels=[])
        figure.savefig(buffer := io.StringIO(), format="svg")
    original = buffer.getvalue()
    compact = svg.compact(original)
    assert compact.count(b"<") < original.count("<") / 3
    before, after = pixels(original.encode()), pixels(compact)
    assert (before < 200).any(axis=2).sum() > 20_000
    assert (abs(before - after) > 90).any(axis=2).sum() < 60
