"""The text within a paragraph: plain, bold, a cross-reference, or mathematics."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

_MATHS = re.compile(r"([_^])(?:\{([^}]*)\}|(.))|([^_^]+)")
_VARIABLE = re.compile(r"(?<![^\W\d_])([A-Za-zα-ορ-ω]|ij|sse)(?![^\W\d_])")


@dataclass(frozen=True)
class Span:
    text: str
    formats: tuple[str, ...] = ()
    """Any of b, i, sub, sup and code."""
    anchor: str = ""
    """For a cross-reference, whose text the writers fill in."""


Piece = str | Span | Iterable["Piece"] | None


def spans_of(piece: Piece) -> tuple[Span, ...]:
    if isinstance(piece, Span):
        return (piece,)
    if isinstance(piece, str):
        return (Span(piece),) if piece else ()
    return tuple(span for part in piece or () for span in spans_of(part))


def bold(text: str) -> Span:
    return Span(text, ("b",))


def italic(text: str) -> Span:
    return Span(text, ("i",))


def ref(anchor: str) -> Span:
    """Reads "Section 2.1", "Table 3" (for table-NAME) or "Figure 4" (for figure-NAME)."""
    return Span("", anchor=anchor)


def maths(text: str) -> list[Span]:
    """For our own sentences, never a user's. Between $ signs, a letter that stands alone is a
    variable, and `_` and `^` lower or raise one character or a {group}: "$ρ_0^2$"."""
    spans: list[Span] = []
    for number, part in enumerate(text.split("$")):
        spans += _formula(part) if number % 2 else spans_of(part)
    return spans


def _formula(text: str) -> Iterator[Span]:
    for sign, group, single, level in _MATHS.findall(text):
        shift = {"_": ("sub",), "^": ("sup",), "": ()}[sign]
        for number, part in enumerate(_VARIABLE.split(group or single or level)):
            if part:
                yield Span(part, (*shift, "i") if number % 2 else shift)
