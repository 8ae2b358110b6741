"""Tells the rows of data from empty rows, units, repeated headers, notes and footers.

A row with a reading is always data, unless the study file says otherwise.
"""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.names import simplify
from ramgt.intake.numbers import Fault, Numbers

_UNIT = re.compile(
    r"[(\[].*[)\]]|(?:[^0-9]|o2)*%.*|[^\W\d_]+/[^\W\d_]+[23]?|"
    r"units?|per ?cent|pct|fraction|bpm|mmhg|kpa",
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


def classify(clues: RowClues, is_not_data: np.ndarray, unit: str) -> np.ndarray:
    """The Kind of each row."""
    size = len(clues.lead)
    filled = sum((~cells.blank for _, cells in clues.columns), clues.has_other_cells.astype(int))
    has_reading = _has_reading(clues) if clues.readings else filled > 1
    kinds = np.where(filled == 0, Kind.EMPTY, Kind.DATA).astype(np.int8)
    kinds[is_not_data] = Kind.NOT_DATA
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
        own = cells.select(doubtful).compact()
        says_missing |= ~own.blank & (numbers.faults[doubtful] == 0)
        is_units &= ~(numbers.faults[doubtful] > 0) | _among(own, unit)
    # Units stand right under a header, with nothing but empty rows between.
    before = np.maximum.accumulate(np.where(kinds != Kind.EMPTY, np.arange(size), -1))
    above = np.where(doubtful > 0, before[doubtful - 1], -1)
    is_units &= has_text[doubtful] & ((above < 0) | (kinds[above] == Kind.REPEATED_HEADER))

    is_like_data = _is_like(clues.lead, has_reading, doubtful) | (
        clues.lead.blank[doubtful]
        & (_is_like(clues.first, has_reading, doubtful) | has_text[doubtful])
    )
    is_aside = ~is_like_data & ~(says_missing & ~has_text[doubtful]) & (last >= 0)
    firsts = clues.first.select(doubtful).compact()
    is_comment = firsts.each(lambda text: text.startswith(("#", "//")))
    kinds[doubtful[is_aside & (~has_text[doubtful] | is_comment)]] = Kind.NOTE
    kinds[doubtful[is_aside & (doubtful > last)]] = Kind.FOOTER
    # A footer starts in the first column, even where that holds readings.
    is_sentence = firsts.each(lambda text: " " in text) & (filled[doubtful] == 1) & (last >= 0)
    is_among_readings = any(cells is clues.first for cells, _ in clues.readings)
    kinds[doubtful[is_sentence & is_among_readings & (doubtful > last)]] = Kind.FOOTER
    kinds[doubtful[is_units]] = Kind.UNITS
    return kinds


def _has_reading(clues: RowClues) -> np.ndarray:
    """A cell such as 9o or <70 is a reading too, though a faulty one."""
    found = np.zeros(len(clues.lead), bool)
    for cells, numbers in clues.readings:
        found |= ~np.isnan(numbers.values) | (numbers.faults > Fault.NOT_A_NUMBER)
        faulty = numbers.faults > 0
        found[faulty] |= cells.select(faulty).compact().each(_is_nearly_a_number)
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
        exact &= exact.any() and cells.equals(heading)
        codes = np.unique(cells.codes[loose]).tolist()
        same = [code for code in codes if simplify(cells.texts[code]) == simplify(heading)]
        loose &= np.isin(cells.codes, same)
    return np.asarray(exact | (loose & bool(columns)))


def _shape(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"[0-9]+", "9", text))


def _is_like(cells: Cells, has_reading: np.ndarray, doubtful: np.ndarray) -> np.ndarray:
    """Whether each doubtful cell is built like those beside readings: S12 is like S01."""
    in_use = np.flatnonzero(np.bincount(cells.codes[has_reading]))
    models = [cells.texts[code] for code in in_use[:_SHAPES_SAMPLED].tolist()]
    shapes = set(map(_shape, filter(None, models)))
    is_like = np.zeros(len(cells.texts), bool)
    is_like[in_use] = True
    codes = cells.codes[doubtful]
    for code in np.unique(codes[~is_like[codes]]).tolist():
        is_like[code] = not shapes or _shape(cells.texts[code]) in shapes
    return np.asarray(is_like[codes] & ~cells.blank[doubtful])


def summary_labels(cells: Cells) -> np.ndarray:
    """Rows labelled Mean, Total and the like, or commented out, which are nobody's readings."""
    words = [text for text in cells.texts if text[:1].isalpha() or not text[-1:].isdigit()]
    # Among ids that are initials, SD is a subject.
    are_initials = sum(text.isalpha() for text in words) > len(cells.texts) / 2
    labels = {text for text in words if _SUMMARY.fullmatch(text)}
    labels |= {text for text in words if _SHORT_SUMMARY.fullmatch(text) and not are_initials}
    comments = {text for text in cells.texts if text.startswith(("#", "//"))}
    labels |= comments if len(comments) < len(cells.texts) / 2 else set()
    return cells.each(labels.__contains__) if labels else np.zeros(len(cells), bool)
