"""What times that are bare numbers count, by their heading and by their own digits."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

SECOND = 1_000_000
DAY = 86_400 * SECOND
UNITS = {
    "elapsed_seconds": SECOND,
    "elapsed_minutes": 60 * SECOND,
    "elapsed_hours": 3600 * SECOND,
    "elapsed_days": DAY,
    "elapsed_milliseconds": 1000,
}
CLOCKS = ("hh:mm", "hh:mm:ss", "mm:ss")

# The unit, the number at the start of 1970, and the numbers of the years 1990 to 2099.
_CALENDARS = {
    "epoch_seconds": (SECOND, 0, (631_152_000, 4_102_444_800)),
    "epoch_milliseconds": (1000, 0, (631_152_000_000, 4_102_444_800_000)),
    "sas_seconds": (SECOND, 315_619_200, (946_771_200, 4_418_064_000)),
    "spreadsheet": (DAY, 25_569, (32_874, 73_051)),
}
_LATEST = 253_402_300_800 * SECOND  # the year 10000
_LONGEST_ELAPSED_SECONDS = 7 * 86_400
_FEWEST_TO_RULE_OUT_CHANCE = 14
"""So many different numbers all end below 60 by chance once in a thousand times."""

_HOURS, _MINUTES, _SECONDS = (
    "(?:hh?|hrs?|hours?)",
    "(?:mm?|mins?|minutes?)",
    "(?:ss?|secs?|seconds?)",
)
_STATED = {
    "hh:mm:ss": rf"{_HOURS}[:. ]{_MINUTES}[:. ]{_SECONDS}|hh?mmss",
    "hh:mm": rf"{_HOURS}[:. ]{_MINUTES}|hh?mm|military",
    "mm:ss": rf"{_MINUTES}[:. ]{_SECONDS}|mmss",
    "elapsed_milliseconds": "ms|msecs?|millis[a-z]*",
    "elapsed_seconds": "(?<!')s|secs?|seconds|second(?! [a-z])|sek|sekunden",
    "elapsed_minutes": "mins?|minutes?|minuten|minutos",
    "elapsed_hours": r"(?<!24)(?<!12)(?<!24 )(?<!12 )(?:h|hrs?|hours?|stunden)",
    "elapsed_days": r"days|(?<=[(\[])(?:d|day)(?=[)\]])",
}


@lru_cache(maxsize=256)
def stated_format(heading: str) -> str | None:
    """The `time_format` that a heading such as `Time (mm:ss)` or `elapsedMin` states."""
    words = re.sub("[-_]", " ", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading)).casefold()
    # What stands in brackets goes first, as in "Time of hour (s)".
    for text in (*re.findall(r"[(\[][^)\]]*[)\]]", words), words):
        for name, pattern in _STATED.items():
            if re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", text):
                return name
    return None


def is_time_heading(heading: str) -> bool:
    return bool(re.search("time|stamp|zeit|heure|hora|clock|tijd|^tid$", heading, re.IGNORECASE))


def is_date_heading(heading: str) -> bool:
    is_date = re.search("date|datum|fecha|day", heading, re.IGNORECASE)
    return bool(is_date) and not is_time_heading(heading)


@dataclass(frozen=True)
class TimeNumbers:
    sizes: np.ndarray
    digits: int
    """The most that any has before its decimal mark."""
    places: int
    is_padded: bool
    """Some have a leading zero."""

    def format(self, stated: str | None) -> str | None:
        """What they count, by their size and the heading. With no sign of either, seconds."""
        calendars = [name for name in self._calendars() if name != "sas_seconds"]
        if calendars and calendars[0].startswith("epoch"):
            return calendars[0]
        # A spreadsheet that shows a clock holds a day's fraction, whatever the heading says.
        if calendars and self.places >= 5 and stated not in UNITS:
            return "spreadsheet"
        is_doubtful = (calendars and self.places) or self.sizes.max() > _LONGEST_ELAPSED_SECONDS
        return stated or (None if is_doubtful else "elapsed_seconds")

    def formats_that_fit(self) -> list[str]:
        clocks = [name for name in CLOCKS if self._fits(name)]
        # Dates that were shifted for privacy may lie centuries ahead.
        calendars = self._calendars() or (self._calendars(reach=5) if self._is_large else [])
        return [*clocks, *calendars, *(one for one in UNITS if one != "elapsed_days")]

    def contradict(self, name: str | None) -> bool:
        """Whether they are a clock's digits, though taken as a count: they jump at 60."""
        if name not in UNITS or not any(map(self._fits, CLOCKS)):
            return False
        if name == "elapsed_hours" and self.digits == 4:
            return True  # 0908 hrs
        digits = np.unique(self._digits(self.digits < 3 or (self.places == 2 and self.digits < 4)))
        if self.is_padded and digits[0] >= 100 and (self.places == 2 or self.digits in (4, 6)):
            return True
        hundreds, ends = np.divmod(digits, 100)
        if len(np.unique(hundreds)) > 2 and len(np.unique(ends)) >= _FEWEST_TO_RULE_OUT_CHANCE:
            return True
        steps = [np.diff(one) for one in (digits, hundreds * 60 + ends)]
        as_count, as_clock = (np.unique(s, return_counts=True)[1].max(initial=0) for s in steps)
        return bool(as_clock > as_count >= 5)

    def read(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """Microseconds, and whether each number is a time."""
        if name in CLOCKS:
            return self._as_clock(name)
        unit, origin = _CALENDARS[name][:2] if name in _CALENDARS else (UNITS[name], 0)
        step = 1
        if name == "spreadsheet":
            # A day's fraction is rounded to what its digits can tell: 0.375012 is 09:00:01.0.
            step = 10 ** min(max(11 - self.places, 3), 6)
            origin = origin if self.sizes.max() >= 2 else 0
        is_valid = np.abs((self.sizes - origin) * unit) < _LATEST
        steps = np.rint(np.where(is_valid, self.sizes - origin, 0) * (unit / step))
        return steps.astype(np.int64) * step, is_valid

    @property
    def _is_large(self) -> bool:
        return self.places > 1 or self.digits > 8

    def _calendars(self, reach: int = 1) -> list[str]:
        low, high = self.sizes.min(), self.sizes.max()
        found = [
            name
            for name, (*_, span) in _CALENDARS.items()
            if span[0] <= low <= high < reach * span[1]
        ]
        return ["spreadsheet"] if low >= 0 and high < 2 else found

    def _digits(self, is_dotted: bool) -> np.ndarray:
        """908 for 0908 and for 9.08."""
        return (np.rint(self.sizes * 100) if is_dotted else self.sizes).astype(np.int64)

    def _as_clock(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        # A workbook holds 9.00 as 9, and a program may write 908 as 908.0.
        has_fraction = self.places == 2 or bool((self.sizes % 1).any())
        is_dotted = {"hh:mm": self.digits < 3, "mm:ss": has_fraction}.get(name, False)
        digits = self._digits(is_dotted)
        rest = self.sizes - digits / (100 if is_dotted else 1)
        upper, last = np.divmod(digits, 100)
        is_valid = (self.sizes >= 0) & (last < 60) & (digits < 1_000_000)
        if name == "hh:mm:ss":
            hours, minutes = np.divmod(upper, 100)
            is_valid &= (minutes < 60) & (hours <= 24)
            seconds = (hours * 60 + minutes) * 60 + last + rest
        else:
            is_valid &= (np.abs(rest) < 1e-9) & ((upper <= 24) | (name == "mm:ss"))
            seconds = (upper * 60 + last) * (60 if name == "hh:mm" else 1)
        return np.rint(np.where(is_valid, seconds, 0) * SECOND).astype(np.int64), is_valid

    def _fits(self, name: str) -> bool:
        has_length = (self.digits > 4) == (name == "hh:mm:ss") and (self.digits > 2 or self.places)
        return bool(has_length and self._as_clock(name)[1].all())
