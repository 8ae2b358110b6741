"""Tells the rows of data from empty rows, units, repeated headers, notes and footers.

A row with a reading is always data, unless the study file says otherwise.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.cells.names import simplify
from ramgt.intake.cells.numerals import Fault, Numbers

COMMENT_STARTS = ("#", "//")

_UNIT = re.compile(
    r"[(\[].*[)\]]|(?:[^0-9]|o2)*%.*|[^\W\d_]+/[^\W\d_]+[23]?|"
    r"units?|per ?cent|pct|fraction|bpm|mmhg|kpa",
    re.IGNORECASE,
)
_STATUS = re.compile(r"\W*(?:lo|low|hi|high|err|error|off|fail|failed|invalid)\W*", re.IGNORECASE)
_NEARLY_A_NUMBER = re.compile(r"\W{0,3}\w?[0-9][0-9.,]{0,8}\W?\w?\W?")
_RULED_LINE = re.compile(r"[-=_*]{4,}")
_LONGEST_SLIP = 7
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
    NOT_SELECTED = 15
    MERGED = 16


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
    Kind.NOT_SELECTED: "Rows that `only` does not select",
    Kind.MERGED: "Rows merged into another row of their sample",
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
    is_log: bool = False
    """Then a row with a time is data, even with words such as "Probe off" for its reading."""

    @property
    def first_is_reading(self) -> bool:
        return any(cells is self.first for cells, _ in self.readings)


def classify(clues: RowClues, is_not_data: np.ndarray, unit: str) -> np.ndarray:
    """The Kind of each row."""
    filled = sum((~cells.blank for _, cells in clues.columns), clues.has_other_cells.astype(int))
    has_reading = _has_reading(clues) if clues.readings else filled > 1
    kinds = np.where(filled == 0, Kind.EMPTY, Kind.DATA).astype(np.int8)
    kinds[is_not_data] = Kind.NOT_DATA
    kinds[_repeats_header(clues, has_reading) & (filled > 0)] = Kind.REPEATED_HEADER
    has_reading &= kinds == Kind.DATA

    rows = np.flatnonzero(~has_reading & (kinds == Kind.DATA))
    if len(rows) and has_reading.any():
        kinds[rows] = _without_readings(clues, rows, has_reading, filled[rows] == 1)
    if len(rows):
        kinds[rows[_are_units(clues, rows, kinds, unit)]] = Kind.UNITS
    return kinds


def _without_readings(
    clues: RowClues, rows: np.ndarray, has_reading: np.ndarray, has_one_cell: np.ndarray
) -> np.ndarray:
    """Whether each of these rows is a note, a footer, or data with its readings missing."""
    has_text = _any_text(clues, rows, lambda text: True)
    has_phrase = _any_text(clues, rows, lambda text: " " in text or len(text) > _LONGEST_SLIP)
    says_missing = np.zeros(len(rows), bool)
    for cells, _ in clues.readings:
        says_missing |= ~cells.blank[rows] & ~has_text

    is_known, is_similar = _resemblance(clues.lead, has_reading, rows)
    is_data = is_known | (is_similar & (clues.is_log | ~has_phrase)) | says_missing
    if (has_no_lead := clues.lead.blank[rows]).any():
        is_data |= has_no_lead & (_resemblance(clues.first, has_reading, rows)[1] | has_text)
    firsts = clues.first.select(rows).compact()
    is_ruled = firsts.each(lambda text: _RULED_LINE.fullmatch(text) is not None)
    is_comment = firsts.each(lambda text: text.startswith(COMMENT_STARTS))
    is_note = is_ruled | (~is_data & (~has_text | is_comment))
    # A footer starts in the first column, even where that holds readings.
    is_sentence = clues.first_is_reading & has_one_cell & firsts.each(lambda text: " " in text)
    is_footer = (~is_data | is_sentence) & (rows > np.flatnonzero(has_reading)[-1])
    return np.select([is_footer, is_note], [Kind.FOOTER, Kind.NOTE], Kind.DATA)


def _are_units(clues: RowClues, rows: np.ndarray, kinds: np.ndarray, unit: str) -> np.ndarray:
    """Units stand right under a header, with nothing but empty rows between."""

    latest = np.maximum.accumulate(np.where(kinds != Kind.EMPTY, np.arange(len(kinds)), -1))
    above = np.where(rows > 0, latest[rows - 1], -1)
    is_under_header = (above < 0) | (kinds[above] == Kind.REPEATED_HEADER)
    has_other_text = _any_text(clues, rows, lambda text: not is_unit(text, unit))
    has_unit = _any_text(clues, rows, lambda text: is_unit(text, unit))
    return np.asarray(is_under_header & has_unit & ~has_other_text)


def starts_with_dashes(clues: RowClues) -> bool:
    """Whether the first row is one of units that has no id, and a dash for "no unit"."""
    if not (len(clues.lead) and clues.readings) or clues.lead[0]:
        return False
    return all(cells[0] and not cells[0].strip("-–—") for cells, _ in clues.readings)


def is_unit(text: str, unit: str) -> bool:
    """Whether the text is the study's unit, or looks like some other."""
    return text == unit or _UNIT.fullmatch(text) is not None


def _any_text(clues: RowClues, rows: np.ndarray, test: Callable[[str], bool]) -> np.ndarray:
    """Which of the rows have, in place of a reading, text that passes the test."""
    found = np.zeros(len(rows), bool)
    for cells, numbers in clues.readings:
        found |= (numbers.faults[rows] > 0) & cells.select(rows).compact().each(test)
    return found


def _has_reading(clues: RowClues) -> np.ndarray:
    """A cell such as 9o, <70 or LOW is a reading too, though a faulty one."""
    found = np.zeros(len(clues.lead), bool)
    for cells, numbers in clues.readings:
        found |= ~np.isnan(numbers.values) | (numbers.faults > Fault.NOT_A_NUMBER)
        faulty = numbers.faults > 0
        texts = cells.select(faulty).compact()
        found[faulty] |= texts.each(
            lambda t: bool(_NEARLY_A_NUMBER.fullmatch(t) or _STATUS.fullmatch(t))
        )
    return found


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


def shape_of(text: str) -> str:
    return re.sub(r"[^\W\d]+", "a", re.sub(r"[0-9]+", "9", text))


def _resemblance(
    cells: Cells, has_reading: np.ndarray, rows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Whether each row's cell also stands beside a reading, and whether it is built like those.

    S12 is built like S01.
    """
    in_use = np.flatnonzero(np.bincount(cells.codes[has_reading]))
    models = [cells.texts[code] for code in in_use[:_SHAPES_SAMPLED].tolist()]
    shapes = set(map(shape_of, filter(None, models)))
    is_known = np.zeros(len(cells.texts), bool)
    is_known[in_use] = True
    is_similar, codes, is_filled = is_known.copy(), cells.codes[rows], ~cells.blank[rows]
    for code in np.unique(codes[~is_known[codes]]).tolist():
        is_similar[code] = not shapes or shape_of(cells.texts[code]) in shapes
    return is_known[codes] & is_filled, is_similar[codes] & is_filled
