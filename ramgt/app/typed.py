"""Between a setting and the text in its box. Checking it is left to the study file's models."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from ramgt.app.shapes import Shape

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_TO = r"(?:to|through|thru|until|till|\.{2,}|…|[-–—:])"
_SPAN = re.compile(
    rf"(?:from|between)? *({_NUMBER}?) *[%s]? *(?:{_TO}|and|[,;]| ) *({_NUMBER}) *[%s]?", re.I
)
_NO_TEXT = '""'
"""Such as a unit of none. An empty box means that the key is not set."""
_ROWS = re.compile(r"(\d{1,9})(?: *[-–] *(\d{1,9}))?")


def parsed(typed: str, shape: Shape, is_rows: bool = False) -> Any:
    text = typed.strip()
    if shape.is_number or shape.is_span or is_rows:
        text = text if shape.is_text and not is_rows else text.replace("−", "-").strip("[]() ")
    if not text:
        return None
    if text == _NO_TEXT:
        return ""
    if shape.is_span:
        apart = re.fullmatch(rf"({_NUMBER}) +({_NUMBER})", text)
        if apart and float(apart[1]) < float(apart[2]):  # so that no minus is taken for a dash
            return list(apart.groups())
        return list(ends.groups()) if (ends := _SPAN.fullmatch(text)) else text
    if is_rows:
        items = _row_items(text)
        if shape.is_number and not shape.is_text:  # a header's rows are listed one by one
            few = [span for span in row_numbers(items) if len(span) < 10]
            items = [str(row) for span in few for row in span] if len(few) == len(items) else items
    elif shape.is_list:
        items = _split(text, shape)
    else:
        return text
    must_be_list = shape.is_number and not shape.is_text and not is_rows
    return items[0] if len(items) == 1 and not must_be_list else items or None


def as_text(value: Any, shape: Shape | None = None) -> str:
    """A setting as its box shows it."""
    if value == "" and shape:
        return _NO_TEXT
    if isinstance(value, dict):
        return "; ".join(f"{key} = {as_text(inner)}" for key, inner in value.items())
    if isinstance(value, list):
        return (" to " if shape and shape.is_span else "; ").join(map(as_text, value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def is_on(value: Any) -> bool:
    return value is not None and as_text(value).casefold() not in ("false", "no", "off", "0")


def row_numbers(items: Iterable[Any]) -> list[range]:
    """Of those items that are a row or a rising span of rows."""
    found = filter(None, (_ROWS.fullmatch(str(item).strip()) for item in items))
    return list(filter(None, (range(int(one[1]), int(one[2] or one[1]) + 1) for one in found)))


def as_spans(rows: Iterable[int]) -> list[str]:
    """17, 40, 41 and 42 as 17 and 40-42."""
    runs = groupby(enumerate(sorted(set(rows))), key=lambda pair: pair[1] - pair[0])
    spans = ([row for _, row in run] for _, run in runs)
    return [f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans]


def _row_items(text: str) -> list[str]:
    text = re.sub(r"(?i)between +(\d+) +and +(\d+)", r"\1-\2", text)
    text = re.sub(r"(?i)\b(?:rows?|from)\b|#", " ", text)
    text = re.sub(rf"(?i)(?<=\d) *{_TO} *(?=\d)", "-", text)
    return [item for item in re.split(r"(?i)[\s,;&+]+|\band\b", text) if item]


def _split(text: str, shape: Shape) -> list[str]:
    """A comma with no space after it may be a decimal mark, and so never divides two numbers."""
    is_numbers = shape.is_number and not shape.is_text
    separator = r";|,\s|\band\b|\s" if is_numbers else ";" if ";" in text else r",\s"
    return [item.strip() for item in re.split(separator, text) if item.strip()]
