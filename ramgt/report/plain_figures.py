"""Writes our own figures straight into the PDF.

WeasyPrint's general SVG renderer parses each number and lays out each letter by itself. The
figures that `ramgt.figures.svg` writes need only paths, rectangular clips and one-line labels,
and their paths are PDF's own with the operators moved. Any other picture is left to WeasyPrint.
"""

import base64
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ramgt import fonts

_SOURCE = re.compile(r'(?<=<img src=")data:image/svg\+xml;base64,([A-Za-z0-9+/=]+)(?=")')
_N = r"-?\d*\.?\d+"
_COLOUR = "#[0-9a-f]{6}|none"
_CLIP = {"clip-path": r"url\(#\w+\)"}
_KNOWN: dict[str, dict[str, str]] = {
    "svg": {
        **dict.fromkeys(("width", "height"), f"{_N}pt"),
        "viewBox": f"0 0 {_N} {_N}",
        "version": ".*",
        "font-family": re.escape(fonts.SERIF_STACK),
        "stroke-linejoin": "round",
    },
    "defs": {},
    "clipPath": {"id": r"\w+"},
    "rect": dict.fromkeys(("x", "y", "width", "height"), _N),
    "g": _CLIP,
    "path": {
        **_CLIP,
        **dict.fromkeys(("fill", "stroke"), _COLOUR),
        **dict.fromkeys(("stroke-width", "stroke-dashoffset"), _N),
        "d": rf"(?:(?:M {_N} {_N}(?: h\.01)?|L {_N} {_N}|C(?: {_N}){{6}}|z) ?)*+",
        "stroke-linecap": "butt|round|square",
        "stroke-linejoin": "miter|round|bevel",
        "stroke-dasharray": rf"{_N}(?:,{_N})*",
    },
    "text": {
        **dict.fromkeys(("x", "y"), _N),
        "fill": "#[0-9a-f]{6}",
        "font-size": f"{_N}px",
        "font-style": "italic",
        "font-weight": "700",
        "text-anchor": "start|middle|end",
        "transform": rf"rotate\({_N} {_N} {_N}\)|translate\({_N} {_N}\)(?: rotate\({_N}\))?",
    },
}
"""The elements that are drawn here, with their attributes and the values that each may have."""


class _Style(dict[str, Any]):
    font_config: Any


@dataclass(frozen=True)
class PlainFigure:
    """Has the two methods that WeasyPrint calls on a picture."""

    root: Element

    def _size(self) -> list[float]:
        return _numbers(self.root.attrib["viewBox"])[2:]

    def get_intrinsic_size(self, *_: Any) -> tuple[float, float, float]:
        width, height = self._size()
        return width * 4 / 3, height * 4 / 3, width / height

    def draw(self, stream: Any, width: float, height: float, style: Any) -> None:
        own_width, own_height = self._size()
        stream.transform(a=width / own_width, d=height / own_height)
        stream.stream.append(f"0 0 {own_width} {own_height} re W n")
        clips = {
            f"url(#{clip.get('id')})": " ".join(clip[0].attrib[key] for key in _KNOWN["rect"])
            for clip in self.root.iter("clipPath")
        }
        for element, clip in _shown(self.root, None):
            with stream.stacked():
                if clip:
                    stream.stream.append(f"{clips[clip]} re W n")
                if element.tag == "path":
                    stream.stream.append(_path(element))
                else:
                    _draw_text(stream, element, style.font_config)


def with_plain_figures(markup: str) -> tuple[str, dict[str, PlainFigure]]:
    """The markup with short addresses for the figures drawn here, and those by their addresses."""
    figures: dict[str, PlainFigure] = {}

    def address_of(source: re.Match[str]) -> str:
        try:
            root = ElementTree.fromstring(base64.b64decode(source[1]))
        except (ValueError, ElementTree.ParseError):
            return source[0]
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
        if set(root.attrib) != set(_KNOWN["svg"]) or not all(map(_is_known, root.iter())):
            return source[0]
        figures[address := f"data:,figure-{len(figures)}"] = PlainFigure(root)
        return address

    return _SOURCE.sub(address_of, markup), figures


def _is_known(element: Element) -> bool:
    if (known := _KNOWN.get(element.tag)) is None:
        return False
    if element.tag == "clipPath" and [child.tag for child in element] != ["rect"]:
        return False
    return all(name in known and re.fullmatch(known[name], v) for name, v in element.items())


def _shown(group: Element, clip: str | None) -> Iterator[tuple[Element, str | None]]:
    for element in group:
        if element.tag == "g":
            yield from _shown(element, element.get("clip-path", clip))
        elif element.get("d") or (element.tag == "text" and element.text):
            yield element, element.get("clip-path", clip)


def _numbers(text: str) -> list[float]:
    return list(map(float, re.findall(_N, text)))


def _rgb(colour: str) -> str:
    return " ".join(f"{part / 255:.4f}" for part in bytes.fromhex(colour[1:]))


def _path(path: Element) -> str:
    outline = re.sub(
        r"M (\S+) (\S+) h\.01",
        lambda dot: f"{dot[1]} {dot[2]} m {float(dot[1]) + 0.01:.2f} {dot[2]} l",
        path.attrib["d"],
    )
    for letter, count in ("M", 2), ("L", 2), ("C", 6):
        outline = re.sub(rf"{letter} ((?:\S+ ?){{{count}}})", rf"\1 {letter.lower()} ", outline)
    fill, stroke = path.get("fill", "#000000"), path.get("stroke", "none")
    width = path.get("stroke-width", "1")
    is_filled, is_stroked = fill != "none", stroke != "none" and float(width) > 0
    state = [f"{_rgb(fill)} rg"] if is_filled else []
    if is_stroked:
        cap = ("butt", "round", "square").index(path.get("stroke-linecap", "butt"))
        join = ("miter", "round", "bevel").index(path.get("stroke-linejoin", "round"))
        dashes = path.get("stroke-dasharray", "").replace(",", " ")
        state.append(f"{_rgb(stroke)} RG {width} w {cap} J {join} j")
        state.append(f"[{dashes}] {path.get('stroke-dashoffset', '0')} d")
    paint = ("B" if is_stroked else "f") if is_filled else ("S" if is_stroked else "n")
    return " ".join([*state, outline.replace("z", "h"), paint])


def _draw_text(stream: Any, label: Element, font_config: Any) -> None:
    from weasyprint.css.properties import INITIAL_VALUES
    from weasyprint.draw.text import draw_first_line
    from weasyprint.matrix import Matrix
    from weasyprint.text.line_break import split_first_line

    style = _Style(
        INITIAL_VALUES,
        font_family=[name.strip(" '") for name in fonts.SERIF_STACK.split(",")],
        font_size=_numbers(label.get("font-size", "16"))[0],
        font_style=label.get("font-style", "normal"),
        font_weight=int(label.get("font-weight", 400)),
        font_variant_ligatures="none",
    )
    style.font_config = font_config
    text = " ".join((label.text or "").split())
    layout, _, _, width, _, baseline = split_first_line(text, style, None, math.inf, 0)
    x, y, degrees = float(label.get("x", 0)), float(label.get("y", 0)), 0.0
    # matplotlib turns a label about its own anchor, or moves it there first.
    if (transform := label.get("transform", "")).startswith("rotate"):
        degrees, x, y = _numbers(transform)
    elif transform:
        x, y, degrees = [*_numbers(transform), 0][:3]
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    shift = width * {"middle": 0.5, "end": 1}.get(label.get("text-anchor", ""), 0)
    stream.stream.append(f"{_rgb(label.get('fill', '#000000'))} rg")
    stream.begin_text()
    layout.reactivate(style)
    box = SimpleNamespace(text=text, style=style, pango_layout=layout, baseline=baseline)
    place = Matrix(cos, sin, sin, -cos, x - shift * cos, y - shift * sin)
    draw_first_line(stream, box, "clip", "none", place)
    stream.end_text()
