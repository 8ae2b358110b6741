"""Rewrites matplotlib's SVG as the same picture in far fewer elements.

WeasyPrint's time goes by the element, and matplotlib writes several for each marker and tick.
"""

import functools
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ramgt import fonts

_SVG, _XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
_HREF = f"{{{_XLINK}}}href"
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_LONG_FRACTION = re.compile(r"(\.\d\d)\d+")
_POINT = re.compile(f"({_NUMBER.pattern}) ({_NUMBER.pattern})")

_Attributes = tuple[tuple[str, str], ...]


def compact(svg: str) -> bytes:
    root = ElementTree.fromstring(svg)
    for element in root.iter():
        element.tag = element.tag.removeprefix(f"{{{_SVG}}}")
    markers = {f"#{path.get('id')}": path for path in root.iterfind(".//defs/path")}
    shown = list(_flattened(root, markers))
    named = {use.get(_HREF) for element in shown for use in element.iter("use")}
    definitions = Element("defs")
    for found in root.iterfind(".//defs/*"):
        if found.tag != "style" and (found.tag != "path" or f"#{found.get('id')}" in named):
            definitions.append(found)
    root[:] = [definitions, *shown]
    root.attrib |= {"xmlns": _SVG, "font-family": fonts.SERIF_STACK, "stroke-linejoin": "round"}
    for element in root.iter():
        element.tail = "\n"
        if _HREF in element.attrib:
            element.set("xlink:href", element.attrib.pop(_HREF))
            root.set("xmlns:xlink", _XLINK)
    return ElementTree.tostring(root, encoding="unicode").encode()


def _flattened(group: Element, markers: dict[str, Element]) -> Iterator[Element]:
    """The group's contents, with each run of alike strokes or markers as one path."""
    last: tuple[Element, _Attributes, list[str]] | None = None
    runs = []
    for element in _leaves(group, markers):
        if (stroke := _as_stroke(element, markers)) is None:
            # A tick's label stands between it and the next tick, and covers neither.
            last = last if element.tag == "text" else None
            yield _tidied(element)
        elif last and last[1] == stroke[0]:
            last[2].append(stroke[1])
        else:
            last = Element("path", dict(stroke[0])), stroke[0], [stroke[1]]
            runs.append(last)
            yield last[0]
    for path, _, outlines in runs:
        path.set("d", " ".join(dict.fromkeys(outlines)))  # equal readings give the same mark


def _leaves(group: Element, markers: dict[str, Element]) -> Iterator[Element]:
    for child in group:
        if child.tag == "g" and set(child.attrib) <= {"id"}:
            yield from _leaves(child, markers)
        elif child.tag == "g":
            child[:] = list(_flattened(child, markers))
            yield child
        elif child.tag not in ("defs", "metadata"):
            yield child


def _as_stroke(element: Element, markers: dict[str, Element]) -> tuple[_Attributes, str] | None:
    """The attributes and outline of what can share a path with its like."""
    style = re.sub(r"fill-opacity: 0(?=;|$)", "fill: none", element.get("style", ""))
    if "opacity" in style or "transform" in element.attrib:  # translucent marks add up
        return None
    if element.tag == "use":
        marker = markers[element.attrib[_HREF]]
        attributes, outline = _marker(marker.attrib["d"], f"{marker.get('style', '')};{style}")
        x, y = float(element.get("x", 0)), float(element.get("y", 0))
        return attributes, _POINT.sub(
            lambda point: f"{float(point[1]) + x:.2f} {float(point[2]) + y:.2f}", outline
        )
    if element.tag == "path" and "fill: none" in style:
        clip = [(name, value) for name, value in element.items() if name == "clip-path"]
        return (*_declarations(style), *clip), _shortened(element.get("d", ""))
    return None


@functools.cache
def _marker(outline: str, style: str) -> tuple[_Attributes, str]:
    """A disc becomes a very short line with round ends, in place of eight curves."""
    given = dict(_declarations(style))
    colour = given.get("fill", "#000000")
    edge = float(given.get("stroke-width", 1)) if "stroke" in given else 0
    is_plain = colour != "none" and given.get("stroke", colour) == colour
    if not (is_plain and outline.count("C") == 8 and "L" not in outline):
        return tuple(given.items()), " ".join(outline.split())
    diameter = 2 * max(map(float, _NUMBER.findall(outline))) + edge
    dot = {"fill": "none", "stroke": colour, "stroke-width": f"{diameter:g}"}
    return (*dot.items(), ("stroke-linecap", "round")), "M 0 0 h.01"


def _tidied(element: Element) -> Element:
    element.attrib |= dict(_declarations(element.attrib.pop("style", "")))
    element.attrib.pop("font-family", None)
    if re.fullmatch(r"rotate\(-?0 [^)]*\)", element.get("transform", "")):
        del element.attrib["transform"]
    if element.tag == "path":
        element.set("d", _shortened(element.get("d", "")))
    return element


@functools.cache
def _declarations(style: str) -> _Attributes:
    parts = (declaration.partition(":") for declaration in style.split(";"))
    return tuple((name.strip(), value.strip()) for name, _, value in parts if value)


def _shortened(outline: str) -> str:
    return _LONG_FRACTION.sub(r"\1", " ".join(outline.split()))
