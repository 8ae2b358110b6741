"""Compares two JSON documents, or two listings of pairs, value by value."""

import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any


class Absent(Enum):
    ABSENT = "absent"


ABSENT = Absent.ABSENT
_NAMING_KEYS = ("code", "fate", "kind")
"""A list whose items carry one of these is matched by it, and any other list by position."""


@dataclass(frozen=True)
class Leaf:
    """One place in both documents."""

    path: str
    key: str
    """The last name in the path."""
    first: Any
    second: Any

    @property
    def is_number(self) -> bool:
        return all(type(value) in (int, float) for value in (self.first, self.second))

    @property
    def is_same(self) -> bool:
        is_alike = self.is_number or type(self.first) is type(self.second)
        return is_alike and bool(self.first == self.second)


def show(value: Any, digits: int = 12) -> str:
    if value is ABSENT:
        return "absent"
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    if value is None or isinstance(value, bool):
        return {None: "none", True: "true", False: "false"}[value]
    text = repr(value)
    return text if len(text) <= 160 else f"{text[:157]}..."


def show_both(first: Any, second: Any, digits: int = 6) -> tuple[str, str]:
    """With as many digits as it takes to tell them apart."""
    while digits < 17 and show(first, digits) == show(second, digits):
        digits += 1
    return show(first, digits), show(second, digits)


def leaves(first: Any, second: Any, path: str = "", key: str = "") -> Iterator[Leaf]:
    if isinstance(first, dict) and isinstance(second, dict):
        for name in {**first, **second}:
            inner = f"{path}.{name}" if path else name
            yield from leaves(first.get(name, ABSENT), second.get(name, ABSENT), inner, name)
    elif isinstance(first, list) and isinstance(second, list):
        ones, others = _labelled(first), _labelled(second)
        for label in {**ones, **others}:
            one, other = ones.get(label, ABSENT), others.get(label, ABSENT)
            yield from leaves(one, other, f"{path}[{label}]", key)
    else:
        yield Leaf(path, key, first, second)


def _labelled(items: list[Any]) -> dict[str, Any]:
    labelled, seen = {}, Counter[str]()
    for position, item in enumerate(items):
        names = (item[k] for k in _NAMING_KEYS if isinstance(item, dict) and k in item)
        label = str(next(names, position))
        seen[label] += 1
        labelled[label if seen[label] == 1 else f"{label} {seen[label]}"] = item
    return labelled


def comparison_label(comparison: dict[str, Any]) -> str:
    return " against ".join(filter(None, [comparison["device"], comparison["reference"]]))


def read_rows(path: Path) -> list[dict[str, str]]:
    """The rows of a pairs.csv, as text."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return list(csv.DictReader(file, restval="", restkey="further cells"))
