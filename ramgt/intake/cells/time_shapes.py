"""Finds the fields of a written time in its shape: the text with a 9 for every digit.

A log of a million times has only a few shapes, so each is examined once.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

Span = tuple[int, int]

# English, German, French, Spanish, Italian, Portuguese and Dutch; never the machine's locale.
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
_WEEKDAY = re.compile(
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b|(?<=9)(?:st|nd|rd|th)\b"
)
_ZONE = r"(?: ?(?P<utc>z|utc|gmt))?(?: ?(?P<sign>[-+])(?P<zone>99:?99|99?)(?![-/.9]))?"
_CLOCK = re.compile(
    r"(?<!9)(?P<hour>9{1,3}):(?P<minute>99)(?::(?P<second>99)(?::(?P<milli>999))?)?"
    rf"(?:[.,](?P<fraction>9+))?(?!9)(?: ?(?P<half>[ap])\.? ?m\b\.?)?{_ZONE}"
)
_COMPACT_CLOCK = re.compile(
    r"(?<=9{8})[t _]?(?P<hour>99)(?P<minute>99)(?P<second>99)"
    rf"(?:[.,](?P<fraction>9+))?(?!9){_ZONE}"
)
_SAS_DATE = re.compile(r"(?<=[a-z]{3}9999):")  # 06MAR2025:22:20:56
_NUMBER = re.compile(r" *(?P<sign>[-+]?)(?P<whole>9{1,13})(?:[.,](?P<fraction>9*))?(?: ?s)? *")
_DAYS = re.compile(r" *(9{1,3}) days?,? *")
_NUMERIC_DATE = re.compile(r" *(9{1,4})([-/.]) ?(99?)\2 ?(9{1,4})\.?[-t_, ]*")
_COMPACT_DATE = re.compile(r" *(9{8})[t_ ]*")


@dataclass(frozen=True)
class NumberShape:
    is_negative: bool
    whole: Span
    fraction: Span | None


@dataclass(frozen=True)
class DateShape:
    numbers: tuple[Span, ...]
    """As written: three, or two beside the name of a month."""
    month: int | None = None


@dataclass(frozen=True)
class TimeShape:
    clock: dict[str, Span]
    """By field: hour, minute, second, fraction, zone. Empty for a date alone."""
    date: DateShape | None
    half: str | None = None
    """a or p, for AM or PM."""
    zone_sign: int | None = None
    """None where no offset from UTC is stated."""
    days: Span | None = None
    """Of a duration, as in `1 day, 0:00:05`."""


@lru_cache(maxsize=4096)
def analyse_shape(shape: str) -> NumberShape | TimeShape | None:
    """Where the fields stand; None if the shape is not that of a time."""
    # Whatever is passed over becomes spaces, so that the fields keep their places.
    text = "".join(char.lower()[0] for char in re.sub(r"[][()\"']", " ", shape))
    if number := _NUMBER.fullmatch(text):
        fraction = number.span("fraction") if number["fraction"] else None
        return NumberShape(number["sign"] == "-", number.span("whole"), fraction)
    text = _SAS_DATE.sub(" ", _WEEKDAY.sub(lambda found: " " * len(found[0]), text))
    clock = _CLOCK.search(text) or _COMPACT_CLOCK.search(text)
    if not clock:
        date = _date(text)
        return TimeShape({}, date) if date else None
    rest = text[: clock.start()] + " " * len(clock[0]) + text[clock.end() :]
    parts = {name: value for name, value in clock.groupdict().items() if value}
    spans = {name.replace("milli", "fraction"): clock.span(name) for name in parts}
    sign = -1 if parts.get("sign") == "-" else 1 if {"sign", "utc"} & set(parts) else None
    if days := _DAYS.fullmatch(rest):
        return TimeShape(spans, None, days=days.span(1))
    date = _date(rest)
    if date is None and rest.strip(" t"):
        return None
    return TimeShape(spans, date, parts.get("half"), sign)


def _date(text: str) -> DateShape | None:
    text = re.sub(r"^[, ]+", lambda found: " " * len(found[0]), text)
    if numeric := _NUMERIC_DATE.fullmatch(text):
        spans = tuple(numeric.span(group) for group in (1, 3, 4))
        sizes = [end - start for start, end in spans]
        return DateShape(spans) if 3 not in sizes and sizes.count(4) < 2 else None
    if compact := _COMPACT_DATE.fullmatch(text):
        at = compact.start(1)
        return DateShape(((at, at + 4), (at + 4, at + 6), (at + 6, at + 8)))
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in ("at", "de", "t")]
    spans = tuple(found.span() for found in re.finditer("9+", text))
    sizes = sorted(end - start for start, end in spans)
    is_date = len(words) == 1 and sizes in ([1, 2], [2, 2], [1, 4], [2, 4])
    month = _month(words[0]) if is_date and re.fullmatch(r"[-/., \w]+", text) else None
    return DateShape(spans, month) if month else None


def _month(word: str) -> int | None:
    fits = [
        number
        for number, names in enumerate(_MONTHS, start=1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return fits[0] if len(fits) == 1 else None
