"""Tells the rows of data from empty rows, units, repeated headers, notes and footers.

A row with a reading is always data, unless the study file says otherwise.
"""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ramgt.intake.cells import Cells, folded
from ramgt.intake.names import simplify
from ramgt.intake.numbers import Fault, Numbers, is_missing

_UNIT = re.compile(
    r"[(\[].*[)\]]|[^0-9]*%.*|[^\W\d_]+/[^\W\d_]+[23]?|units?|per ?cent|pct|fraction|bpm|mmhg|kpa",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(?:(?:grand|overall|sub) ?)?(?:totals?|sum|mean|average|avg|median|std\.? ?dev\w*|"
    r"standard deviation|minimum|maximum|count|overall|bias|arms|mittelwert|summe|gesamt|moyenne)"
    r"(?:[ :(].*)?|.+ (?:total|mean|average):?",
    re.IGNORECASE,
)
_SHORT_SUMMARY = re.compile(r"(?:sd|std|min|max|n|all|rows|records):?", re.IGNORECASE)
_SHAPES_SAMPLED = 2000


class Kind(IntEnum):
    DATA = 0
    DEVICE_READING = 1
    REFERENCE_READING = 2
    OTHER_METHOD = 3
    JOINED = 4
    STRAY_RUN = 5
    REPEAT = 6
    NOT_JOINED = 7
    EMPTY = 8
    UNITS = 9
    REPEATED_HEADER = 10
    NOTE = 11
    FOOTER = 12
    NOT_DATA = 13
    AFTER_LAST_ROW = 14


DESCRIPTIONS = {
    Kind.DATA: "Rows of data",
    Kind.DEVICE_READING: "Device readings",
    Kind.REFERENCE_READING: "Reference readings",
    Kind.OTHER_METHOD: "Readings of a method that is not compared",
    Kind.JOINED: "Rows joined to readings",
    Kind.STRAY_RUN: "Runs too far from their sample's median",
    Kind.REPEAT: "Rows that repeat a joined row",
    Kind.NOT_JOINED: "Rows that match no reading",
    Kind.EMPTY: "Empty rows",
    Kind.UNITS: "Rows of units",
    Kind.REPEATED_HEADER: "Repeats of the header",
    Kind.NOTE: "Notes with no reading",
    Kind.FOOTER: "Footer rows with no reading",
    Kind.NOT_DATA: "Rows that the study file marks as not data",
    Kind.AFTER_LAST_ROW: "Rows below the study file's last row",
}


@dataclass(frozen=True)
class RowClues:
    columns: list[tuple[str, Cells]]
    """Heading and cells of every column read."""
    readings: list[tuple[Cells, Numbers]]
    lead: Cells
    """The column that says whose row it is; else the first."""
    first: Cells
    has_other_cells: np.ndarray


def classify(clues: RowClues, not_data: list[str], unit: str) -> np.ndarray:
    """The Kind of each row."""
    size = len(clues.lead)
    filled = sum((~cells.blank for _, cells in clues.columns), clues.has_other_cells.astype(int))
    has_reading = _has_reading(clues) if clues.readings else filled > 1
    kinds = np.where(filled == 0, Kind.EMPTY, Kind.DATA).astype(np.int8)
    if labels := set(map(folded, not_data)):
        for cells in (clues.lead, clues.first):
            kinds[cells.each(lambda text: bool(text) and folded(text) in labels)] = Kind.NOT_DATA
    kinds[_repeats_header(clues, has_reading) & (filled > 0)] = Kind.REPEATED_HEADER
    has_reading &= kinds == Kind.DATA

    doubtful = np.flatnonzero(~has_reading & (kinds == Kind.DATA))
    if not len(doubtful):
        return kinds
    last = np.flatnonzero(has_reading).max(initial=-1)
    has_text = np.zeros(size, bool)
    is_units = np.ones(len(doubtful), bool)
    says_missing = np.zeros(len(doubtful), bool)
    for cells, numbers in clues.readings:
        has_text |= numbers.faults > 0
        own = cells.take(doubtful)
        says_missing |= ~own.blank & (numbers.faults[doubtful] == 0)
        is_units &= ~(numbers.faults[doubtful] > 0) | _among(own, unit)
    # Units stand right under a header, with nothing but empty rows between.
    before = np.maximum.accumulate(np.where(kinds != Kind.EMPTY, np.arange(size), -1))
    above = np.where(doubtful > 0, before[doubtful - 1], -1)
    is_units &= has_text[doubtful] & ((above < 0) | (kinds[above] == Kind.REPEATED_HEADER))

    lead = clues.lead.take(doubtful)
    is_like_data = _is_like(clues.lead, has_reading, doubtful) | (
        lead.blank & (_is_like(clues.first, has_reading, doubtful) | has_text[doubtful])
    )
    is_aside = ~is_like_data & ~(says_missing & ~has_text[doubtful]) & (last >= 0)
    is_comment = clues.first.take(doubtful).each(lambda text: text.startswith(("#", "//")))
    kinds[doubtful[is_aside & (~has_text[doubtful] | is_comment)]] = Kind.NOTE
    kinds[doubtful[is_aside & (doubtful > last)]] = Kind.FOOTER
    kinds[doubtful[is_units]] = Kind.UNITS
    return kinds


def _has_reading(clues: RowClues) -> np.ndarray:
    """A cell such as 9o or <70 is a reading too, though a faulty one."""
    found = np.zeros(len(clues.lead), bool)
    for cells, numbers in clues.readings:
        found |= ~np.isnan(numbers.values) | (numbers.faults > Fault.NOT_A_NUMBER)
        if numbers.faults.any():
            found |= (numbers.faults > 0) & cells.each(_is_nearly_a_number)
    return found


def _is_nearly_a_number(text: str) -> bool:
    return re.fullmatch(r"\W{0,3}\w?[0-9][0-9.,]{0,8}\W?\w?\W?", text) is not None


def _among(cells: Cells, unit: str) -> np.ndarray:
    return cells.each(lambda text: text == unit or _UNIT.fullmatch(text) is not None)


def _repeats_header(clues: RowClues, has_reading: np.ndarray) -> np.ndarray:
    columns = [(heading, cells) for heading, cells in clues.columns if heading]
    # Only a row without readings is compared loosely: a heading may be a number.
    loose = ~has_reading if clues.readings else np.ones(len(has_reading), bool)
    exact = np.full(len(has_reading), bool(columns))
    for heading, cells in columns:
        exact &= cells.equals(heading)
        codes = np.unique(cells.codes[loose]).tolist()
        same = [code for code in codes if simplify(cells.texts[code]) == simplify(heading)]
        loose &= np.isin(cells.codes, same)
    return np.asarray(exact | (loose & bool(columns)))


def _shape(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"[0-9]+", "9", text))


def _is_like(cells: Cells, has_reading: np.ndarray, doubtful: np.ndarray) -> np.ndarray:
    """Whether each doubtful cell is built like those beside readings: S12 is like S01."""
    models = cells.select(has_reading).distinct()
    shapes = set(map(_shape, models[:_SHAPES_SAMPLED]))
    codes = np.unique(cells.codes[doubtful]).tolist()
    texts = {code: cells.texts[code] for code in codes if cells.texts[code]}
    alike = [code for code, text in texts.items() if not models or _shape(text) in shapes]
    alike += np.unique(cells.codes[has_reading]).tolist()
    return np.asarray(np.isin(cells.codes[doubtful], alike) & ~cells.blank[doubtful])


def summary_labels(cells: Cells) -> np.ndarray:
    """Rows labelled Mean, Total and the like, or commented out, which are nobody's readings."""
    words = [text for text in cells.texts if text[:1].isalpha() or not text[-1:].isdigit()]
    words = [text for text in words if not is_missing(text)]
    # Among ids that are initials, SD is a subject.
    are_initials = sum(text.isalpha() for text in words) > len(cells.texts) / 2
    labels = {text for text in words if _SUMMARY.fullmatch(text)}
    labels |= {text for text in words if _SHORT_SUMMARY.fullmatch(text) and not are_initials}
    comments = {text for text in cells.texts if text.startswith(("#", "//"))}
    labels |= comments if len(comments) < len(cells.texts) / 2 else set()
    return cells.each(labels.__contains__)
