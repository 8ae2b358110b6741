"""A column of text, held as codes into its distinct values, so that each is examined once."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_ODD_SPACE = re.compile("[\x00-\x1f\x7f-\xa0\u2007\u2009\u2028\u2029\u202f]+")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_DITTO = re.compile(r"""[-"'`,^.…‘’“”„«»″〃–—↓↑ ]+|ditto|same|as above""", re.IGNORECASE)
_PLACEHOLDER = re.compile(rf"{_DITTO.pattern}|[?*_/]+|n/[ad]|unknown", re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def clean(text: str) -> str:
    """The text that a person sees in the cell."""
    if not (text.isascii() and text.isprintable()):
        text = _ODD_SPACE.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text)))
    text = text.strip()
    # Exporters write ="007" to make a spreadsheet keep the zeros.
    if text[:1] == "=" and (formula := _TEXT_FORMULA.fullmatch(text)):
        return formula[1].strip()
    return text


def folded(text: str) -> str:
    """The text without its case and spaces, and with one kind of dash."""
    return "".join((text if text.isascii() else text.translate(_DASHES)).casefold().split())


def key_text(text: str) -> str:
    """One spelling of a key: programs that hold 3 as a decimal write 3.0."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", folded(text))


def is_ditto(text: str) -> bool:
    """Whether the cell could say "as above"."""
    return _DITTO.fullmatch(text) is not None


def is_placeholder(text: str) -> bool:
    """Whether the cell stands in for an id. NA is somebody's initials."""
    return _PLACEHOLDER.fullmatch(text) is not None


@dataclass(frozen=True)
class Cells:
    """Some `texts` may be unused. They are distinct in any column that rows are grouped by."""

    codes: np.ndarray
    texts: list[str]

    @staticmethod
    def merging(codes: np.ndarray, texts: Iterable[str]) -> "Cells":
        """From texts that may repeat."""
        index: dict[str, int] = {}
        recode = np.array([index.setdefault(text, len(index)) for text in texts], dtype=np.int32)
        return Cells(recode[codes], list(index))

    @staticmethod
    def filled(text: str, size: int) -> "Cells":
        return Cells(np.zeros(size, np.int32), [text])

    @staticmethod
    def concat(pieces: Sequence["Cells"]) -> "Cells":
        if len(pieces) == 1:
            return pieces[0]
        starts = np.cumsum([0, *(len(piece.texts) for piece in pieces[:-1])])
        codes = [piece.codes + start for piece, start in zip(pieces, starts, strict=True)]
        return Cells.merging(np.concatenate(codes), (t for piece in pieces for t in piece.texts))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, index: int) -> str:
        return self.texts[int(self.codes[index])]

    @cached_property
    def blank(self) -> np.ndarray:
        return self.equals("")

    def equals(self, text: str) -> np.ndarray:
        return self.each(text.__eq__) if text in self.texts else np.zeros(len(self), bool)

    def each(self, function: Callable[[str], Any], dtype: type = bool) -> np.ndarray:
        """The function's value for every cell."""
        values: np.ndarray = np.fromiter(map(function, self.texts), dtype, len(self.texts))
        return values.take(self.codes)

    def map(self, function: Callable[[str], str]) -> "Cells":
        texts = [function(text) for text in self.texts]
        return self if texts == self.texts else Cells.merging(self.codes, texts)

    def cleaned(self) -> "Cells":
        """As map(clean), but quick when there is nothing to clean."""
        whole = '"'.join(["", *self.texts, ""])
        is_plain = whole.isascii() and whole.isprintable()
        has_trimmings = any(sign in whole for sign in (' "', '" ', '="'))
        return self if is_plain and not has_trimmings else self.map(clean)

    def select(self, mask: np.ndarray) -> "Cells":
        return Cells(self.codes[mask], self.texts)

    def compact(self) -> "Cells":
        """Without the texts that no cell has."""
        used, codes = np.unique(self.codes, return_inverse=True)
        return Cells(codes, [self.texts[code] for code in used.tolist()])

    def take(self, indices: np.ndarray) -> "Cells":
        """The cells at these indices; a blank for -1."""
        texts = self.texts if "" in self.texts else [*self.texts, ""]
        return Cells(np.append(self.codes, np.int32(texts.index("")))[indices], texts)

    def or_else(self, other: "Cells") -> "Cells":
        """These cells, with the other's where these are blank."""
        codes = np.where(self.blank, other.codes + len(self.texts), self.codes)
        return Cells.merging(codes, self.texts + other.texts)

    def distinct(self) -> list[str]:
        """The texts in use, in order of appearance, without the blank."""
        return [text for code in pd.unique(self.codes).tolist() if (text := self.texts[code])]

    def to_array(self) -> pd.api.extensions.ExtensionArray:
        return pd.array(self.texts, dtype="str").take(self.codes)


def group_codes(*keys: np.ndarray) -> np.ndarray:
    """Numbers the distinct combinations of codes (-1 or more) from 0, in order of appearance."""
    combined, span = np.zeros(len(keys[0]), np.int64), 1
    for key in keys:
        size = int(key.max(initial=0)) + 2
        if span * size >= 2**62:
            combined, span = pd.factorize(combined)[0], len(combined)
        combined, span = combined * size + key + 1, span * size
    return pd.factorize(combined)[0]


def first_rows(groups: np.ndarray, size: int, among: np.ndarray | None = None) -> np.ndarray:
    """Each group's first row, or -1 where it has none. Rows of group -1 belong to none."""
    rows = np.flatnonzero(groups >= 0 if among is None else (groups >= 0) & among)
    first = np.full(size, len(groups))
    np.minimum.at(first, groups[rows], rows)
    return np.where(first < len(groups), first, -1)


def first_in_group(groups: np.ndarray, among: np.ndarray | None = None) -> np.ndarray:
    """For each row, the first of its group's rows that is in the mask, or -1."""
    return pick(first_rows(groups, group_count(groups), among), groups, -1)


def turns(groups: np.ndarray) -> np.ndarray:
    """For each row, how many earlier rows its group has."""
    return pd.Series(groups).groupby(groups).cumcount().to_numpy()


def split_by(codes: np.ndarray, rows: np.ndarray) -> list[np.ndarray]:
    """These rows, in a group for each code. Within a group they keep their order."""
    rows = rows[np.argsort(codes[rows], kind="stable")]
    return np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1) if len(rows) else []


def combinations(columns: Sequence[Cells]) -> tuple[np.ndarray, list[tuple[str, ...]]]:
    """Each row's number among the distinct combinations of cells, and the texts of each."""
    groups = group_codes(*(column.codes for column in columns))
    models = first_rows(groups, group_count(groups))
    texts = [[one.texts[code] for code in one.codes[models].tolist()] for one in columns]
    return groups, list(zip(*texts, strict=True))


def group_count(groups: np.ndarray) -> int:
    return int(groups.max(initial=-1)) + 1


def pick(values: np.ndarray, indices: np.ndarray, absent: float) -> np.ndarray:
    """The values at these indices; `absent` for -1."""
    return np.append(values, np.array(absent, values.dtype)).take(indices)
