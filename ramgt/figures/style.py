"""The look of every figure: print-sized, legible in greyscale, and the same bytes every time.

Draw and save inside `with house_style():`.
"""

import contextlib
import io
import re
from collections.abc import Iterator
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ramgt import fonts

WIDTH = 6.6
"""Inches: the text width of a page."""

INK, GREY, PALE = "#111111", "#666666", "#dde3ea"
# Okabe and Ito's colours, which the colour-blind can tell apart, less the pale yellow.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
BLUE, RED = COLOURS[:2]

_SETTINGS: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9.5,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9.5,
    "axes.formatter.useoffset": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 1.1,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "svg.fonttype": "none",
    "svg.hashsalt": "ramgt",
}


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Our settings over matplotlib's defaults, whatever the user's matplotlibrc says."""
    defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
    with matplotlib.rc_context({**defaults, **_SETTINGS}):
        yield


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def label(text: str, longest: int = 24) -> str:
    """A user's text, cut in the middle to fit a figure; tables print it whole."""
    text = fonts.printable(" ".join(text.split()))
    half = longest // 2
    return text if len(text) <= longest else f"{text[: half - 1]}…{text[-half:]}"


def svg_bytes(figure: Figure) -> bytes:
    """Text stays text, set in the report's own face."""
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", dpi=300, metadata={"Date": None, "Creator": None})
    family = re.compile(r"""(<text [^>]*?font-family: )[^;"]*""")
    return family.sub(lambda found: found[1] + fonts.SERIF_STACK, buffer.getvalue()).encode()


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="png", dpi=200, metadata={"Software": None}, pil_kwargs={"compress_level": 3}
    )
    return buffer.getvalue()
