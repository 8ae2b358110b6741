"""The look of every figure: print-sized, legible in greyscale, and the same bytes every time.

Draw and save inside `with house_style():`.
"""

import contextlib
import functools
import hashlib
import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, fontManager, get_font, ttfFontProperty
from matplotlib.ft2font import LoadFlags

from ramgt import fonts
from ramgt.figures import svg

WIDTH = 6.6
"""Inches: the text width of a page."""

INK, GREY, PALE = "#111111", "#666666", "#dde3ea"
# Okabe and Ito's colours, which the colour-blind can tell apart, less the pale yellow.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9")
BLUE, RED = COLOURS[:2]

_FAMILIES = ["STIXGeneral", "DejaVu Sans"]
_SETTINGS: dict[Any, Any] = {
    "font.family": _FAMILIES,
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
    defaults: dict[Any, Any] = {
        k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"
    }
    families: dict[Any, Any] = {"font.family": [*_FAMILIES, *map(_family_of, fonts.added_files())]}
    with matplotlib.rc_context({**defaults, **_SETTINGS, **families}):
        yield


def _family_of(file: Path) -> str:
    """A name of our own, so that no system font of the same name is taken for the user's."""
    name = f"Added {hashlib.sha256(bytes(file)).hexdigest()[:12]}"
    if name not in fontManager.get_font_names():
        fontManager.ttflist.append(replace(ttfFontProperty(get_font(file)), name=name))
    return name


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


@functools.cache
def _character_width(character: str) -> float:
    face = get_font(findfont(_FAMILIES[0]))
    if not face.get_char_index(ord(character)):
        return 2.0
    glyph = face.load_char(ord(character), flags=LoadFlags.NO_SCALE)
    return 2 * glyph.horiAdvance / face.units_per_EM


def text_width(text: str) -> float:
    """In digits, which are half as wide as the font size."""
    return sum(map(_character_width, text))


def label(text: str, widest: float = 24) -> str:
    """A user's text, cut in the middle to a width in digits; tables print it whole."""
    text = shown = fonts.printable(" ".join(text.split()))
    kept = min(len(text) // 2, int(widest))
    while kept > 1 and text_width(shown) > widest:
        kept -= 1
        shown = f"{text[:kept]}…{text[-kept:]}"
    return shown


def svg_bytes(figure: Figure) -> bytes:
    """Text stays text, set in the report's own face."""
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", dpi=300, metadata={"Date": None, "Creator": None})
    return svg.compact(buffer.getvalue())


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="png", dpi=200, metadata={"Software": None}, pil_kwargs={"compress_level": 3}
    )
    return buffer.getvalue()
