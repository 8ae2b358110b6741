"""What the cells of each covariate may hold, and what they mean."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ramgt.intake.cells import Cells, folded
from ramgt.intake.cells.numerals import NumberStyle, is_missing, looks_numeric, parse_numbers
from ramgt.intake.pairs.exclusions import NO, YES
from ramgt.intake.pairs.units import IN_A_YEAR, YEARS

_OLDEST = 125
_SEXES = dict.fromkeys(["f", "female", "w", "woman", "women"], "female") | dict.fromkeys(
    ["m", "male", "man", "men"], "male"
)
_MONK_LETTERS = {letter: str(tone) for tone, letter in enumerate("abcdefghij", start=1)}
_ANSWERS = dict.fromkeys(YES | {"dark"}, "1") | dict.fromkeys(NO | {"light"}, "0")


@dataclass(frozen=True)
class Scale:
    expected: str
    allows: Callable[[np.ndarray], np.ndarray]
    words: dict[str, str] | None = None
    unit: str = ""
    has_missing_codes: bool = True
    """A code such as 0 is meant for measurements, not for a yes-or-no."""

    def read(self, cells: Cells, missing: list[str]) -> tuple[np.ndarray, np.ndarray]:
        """The values, with NaN for none, and which cells are not on the scale."""
        words, codes = self.words or {}, tuple(missing) if self.has_missing_codes else ()
        spelt = cells.map(lambda text: words.get(folded(text), text))
        [numbers] = parse_numbers([spelt], NumberStyle(self.unit, codes, below_thousand=True))
        values = numbers.values
        faulty = (numbers.faults > 0) | (~np.isnan(values) & ~self.allows(values))
        return np.where(faulty, np.nan, values), faulty


_ANGLE = Scale("an angle from -90 to 90", lambda value: np.abs(value) <= 90, unit="°")
SCALES = {
    "mst": Scale(
        "a Monk Skin Tone, 1 to 10 or A to J",
        lambda value: np.isin(value, range(1, 11)),
        _MONK_LETTERS,
    ),
    "ita": _ANGLE,
    "ita_forehead": _ANGLE,
    "l_star": Scale("an L* from 0 to 100", lambda value: (value >= 0) & (value <= 100)),
    "b_star": Scale("a b* above 0 and up to 128", lambda value: (value > 0) & (value <= 128)),
    "dark": Scale("yes or no", lambda v: np.isin(v, [0, 1]), _ANSWERS, has_missing_codes=False),
    "age": Scale(f"an age from 0 to {_OLDEST}", lambda value: (value >= 0) & (value <= _OLDEST)),
}


def scale_of(role: str, age_unit: str = YEARS) -> Scale:
    if role != "age" or age_unit == YEARS:
        return SCALES[role]
    most = _OLDEST * IN_A_YEAR[age_unit]
    return Scale(f"an age in {age_unit}", lambda value: (value >= 0) & (value <= most))


def without_missing(cells: Cells, missing: list[str]) -> Cells:
    """Blanks the words for "none". A numeric code may be a group's number, so it stays."""
    words = {word.casefold() for word in missing if not looks_numeric(word)}
    return cells.map(lambda text: "" if is_missing(text) or text.casefold() in words else text)


def sex_of(text: str) -> str:
    return _SEXES.get(folded(text), text)


def ita_from_lab(lightness: np.ndarray, yellowness: np.ndarray) -> np.ndarray:
    # Rounded, so that the last bit of the platform's arctangent does not reach the results.
    return np.asarray(np.degrees(np.arctan((lightness - 50) / yellowness)).round(10))
