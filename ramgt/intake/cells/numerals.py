"""Turns cells into numbers, and says why where it cannot."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ramgt.intake.cells import Cells

MISSING_WORDS = frozenset([
    "", "na", "n/a", "#n/a", "n.a.", "nd", "n/d", "n.d.", "nan", "null", "#null!",
    ".", "-", "--", "---", "–", "—",
])  # fmt: skip
ALARM_MARK = "*"
_BLOCK = 1000
_DIGITS = 14
_LARGEST = 1e100

_PLAIN = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_LOOKS_NUMERIC = re.compile(r"\s*[-+−]?[.,]?[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?\s*+%?\s*")
NAMED_NUMBER = re.compile(r"(?P<name>[^\W\d_][\w%]{0,15}) ?[=:] ?(?P<number>[-+.0-9][-.,0-9]* ?%?)")
"""As in SPO2=095%, or SPO2=---% for no reading."""
_MARK = r"[^\w\s.,%<>=≤≥()+-]{1,2}|\(?\b(?:[HL]{1,2}|[AC]|LO|HI)\)?"
_MARKED_NUMBER = re.compile(
    rf"(?P<before>{_MARK})? ?[0-9]{{2,}}(?:[.,][0-9]+)? ?%? ?(?P<after>{_MARK}|[HL]{{1,2}})?"
)
_TYPESET = str.maketrans("−–０１２３４５６７８９．％", "--0123456789.%")


class Fault(IntEnum):
    NONE = 0
    NOT_A_NUMBER = 1
    AMBIGUOUS_MARK = 2
    OTHER_MARK = 3
    IMPOSSIBLE = 4
    FRACTION = 5
    NOT_POSITIVE = 6


@dataclass(frozen=True)
class NumberStyle:
    unit: str = ""
    """May follow a number."""
    missing: tuple[str, ...] = ()
    decimal: str | None = None
    below_thousand: bool = False
    """So 97,125 cannot be ninety-seven thousand."""
    delimiter: str | None = None
    """Of the file; None for a workbook, whose numbers reach us with a point."""
    marks: tuple[str, ...] = ()
    """May stand before or after a number. With any, so may the column's one name, as in PR=70."""


@dataclass(frozen=True)
class Numbers:
    values: np.ndarray
    """NaN where the cell is missing or has a fault."""
    faults: np.ndarray
    has_unit: np.ndarray
    has_decimal_comma: bool
    trimmings: tuple[str, ...] = ()
    """The marks and names that were passed over."""

    def select(self, mask: np.ndarray) -> "Numbers":
        values, faults, has_unit = self.values[mask], self.faults[mask], self.has_unit[mask]
        return Numbers(values, faults, has_unit, self.has_decimal_comma, self.trimmings)


def looks_numeric(text: str) -> bool:
    return _LOOKS_NUMERIC.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING_WORDS


def mark_on(text: str) -> str | None:
    """The sign beside a number that an instrument may have put there, as in 86? or 86 L."""
    found = _MARKED_NUMBER.fullmatch(text)
    return found and (found["before"] or found["after"])


def parse_numbers(columns: list[Cells], style: NumberStyle) -> list[Numbers]:
    """The numbers of columns from one file, which together show what a comma means in it."""
    reader = _Reader(style, columns)
    return [reader.read(cells) for cells in columns]


class _Reader:
    def __init__(self, style: NumberStyle, columns: list[Cells]) -> None:
        self.style = style
        self.missing = MISSING_WORDS | {word.strip().casefold() for word in style.missing}
        plain = (word.replace(",", ".") for word in style.missing)
        self.missing_numbers = [float(word) for word in plain if _PLAIN.fullmatch(word)]
        self.marks = {mark for mark in ".," if any(_shows_decimal(mark, c) for c in columns)}
        self.point_is_decimal = (
            style.delimiter is None
            or (style.decimal != "," and style.below_thousand)
            or self._decimal_mark() == "."
        )

    def _decimal_mark(self) -> str | None:
        if self.style.decimal:
            return self.style.decimal
        if not self.marks:
            return None if self.style.delimiter == ";" else "."
        return next(iter(self.marks)) if len(self.marks) == 1 else None

    def read(self, cells: Cells) -> Numbers:
        texts = cells.texts
        values = np.full(len(texts), np.nan)
        for start in range(0, len(texts), _BLOCK):
            values[start : start + _BLOCK] = self._plain_numbers(texts[start : start + _BLOCK])
        faults, has_unit = np.zeros(len(texts), np.int8), np.zeros(len(texts), bool)
        has_comma, trimmings = False, set[str]()
        odd = np.flatnonzero(np.isnan(values)).tolist()
        name = _usual_name(cells, odd) if self.style.marks else ""
        for index in odd:
            text = texts[index]
            if text.casefold() in self.missing:
                continue
            bare, trimmed = self._trimmed(text.translate(_TYPESET), name)
            if self.style.unit and bare.casefold().endswith(self.style.unit.casefold()):
                bare, has_unit[index] = bare[: -len(self.style.unit)].rstrip(), True
            if trimmed and (bare.casefold() in self.missing or not bare.strip("-.")) and bare:
                continue
            number = self._spelt_plainly(bare)
            if isinstance(number, Fault):
                faults[index] = number
            else:
                trimmings.update(trimmed)
                values[index] = float(number)
                has_comma |= "." in number and bare.rfind(",") > bare.rfind(".")
        values[np.isin(values, self.missing_numbers)] = np.nan
        faults[np.abs(values) > _LARGEST] = Fault.NOT_A_NUMBER
        values[faults > 0] = np.nan
        values += 0.0  # no negative zero
        return Numbers(values, faults, has_unit, has_comma, tuple(sorted(trimmings))).select(
            cells.codes
        )

    def _trimmed(self, text: str, name: str) -> tuple[str, list[str]]:
        """The text without the column's name and the marks, and which of them it had."""
        trimmed: list[str] = []
        for mark in sorted(self.style.marks, key=len, reverse=True):
            if mark and (bare := text.removeprefix(mark).removesuffix(mark).strip()) != text:
                text, trimmed = bare, [*trimmed, mark]
        if (named := NAMED_NUMBER.fullmatch(text)) and named["name"] == name:
            text, trimmed = named["number"], [*trimmed, text[: named.start("number")].strip()]
        return text, trimmed

    def _plain_numbers(self, texts: list[str]) -> list[float]:
        """Converts a block at one go; all NaN if any of it needs a closer look."""
        allowed = b"0123456789+-eE." if self.point_is_decimal else b"0123456789+-eE"
        if not "".join(texts).encode().translate(None, allowed):
            with suppress(ValueError):
                return [float(text or "nan") for text in texts]
        return [np.nan] * len(texts)

    def _spelt_plainly(self, text: str) -> str | Fault:
        style = self.style
        mark = "," if "," in text else "." if "." in text else None
        if mark == "." and self.point_is_decimal and _PLAIN.fullmatch(text):
            return text
        if _EITHER_WAY.fullmatch(text) and not style.below_thousand:
            if style.decimal:
                return text.replace(",", ".") if mark == style.decimal else re.sub("[.,]", "", text)
            return text.replace(",", ".") if self.marks == {mark} else Fault.AMBIGUOUS_MARK
        if _PLAIN.fullmatch(pointed := text.replace(",", ".")):
            return Fault.OTHER_MARK if mark and style.decimal not in (None, mark) else pointed
        if (grouped := _GROUPED.fullmatch(text)) and not style.below_thousand:
            return text.replace(grouped[1], "").replace(",", ".")
        return Fault.NOT_A_NUMBER


def _usual_name(cells: Cells, odd: list[int]) -> str:
    """The name before nearly all of a column's numbers. Any other shows that a row has slipped."""
    names: Counter[str] = Counter()
    named = [(at, found) for at in odd if (found := NAMED_NUMBER.match(cells.texts[at]))]
    uses = np.bincount(cells.codes, minlength=len(cells.texts)) if named else np.zeros(0)
    for at, found in named:
        names[found["name"]] += int(uses[at])
    return next((name for name, count in names.items() if count > 0.75 * (~cells.blank).sum()), "")


def _shows_decimal(mark: str, cells: Cells) -> bool:
    """Whether some number has the mark where it cannot be grouping thousands."""
    return mark in "".join(cells.texts) and any(
        mark in text
        and text.count(".") + text.count(",") == 1
        and looks_numeric(text)
        and not _EITHER_WAY.fullmatch(text)
        for text in cells.texts
    )


def exact_difference(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """left - right as decimal arithmetic gives it: 97.3 - 96.3 and 81.1 - 80.1 are both 1.

    Both are counted in whole units of the larger's 14th significant digit. A double holds such
    counts exactly, so the only rounding is the last division.
    """
    size = np.maximum(np.abs(left), np.abs(right))
    with np.errstate(divide="ignore", invalid="ignore"):
        places = np.where(size > 0, _DIGITS - 1 - np.floor(np.log10(size)), 0).clip(max=300)
    scale = 10.0**places
    units = np.rint(left * scale) - np.rint(right * scale)
    difference: np.ndarray = units / scale
    # Only the powers of ten from 1 to 1e22 are exact doubles.
    inexact = np.flatnonzero((places < 0) | (places > 22))
    spelt = zip(units[inexact].tolist(), places[inexact].tolist(), strict=True)
    difference[inexact] = [float(f"{count:.0f}e{-int(place)}") for count, place in spelt]
    difference += 0.0  # no negative zero
    return difference


def without_dust(values: np.ndarray) -> np.ndarray:
    """The values to 14 significant digits: 0.57 * 100 is 57."""
    return exact_difference(values, np.zeros_like(values))
