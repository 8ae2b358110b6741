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
_HALF = r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
_CLOCK = re.compile(
    r"(?<!9)(?P<hour>9{1,3}):(?P<minute>99)(?::(?P<second>99)(?::(?P<milli>999))?)?"
    rf"(?:[.,](?P<fraction>9+))?(?!9){_HALF}{_ZONE}"
)
_COMPACT_CLOCK = re.compile(
    r"(?:(?<=9{8})|(?<=9[t _]))(?P<hour>99)(?P<minute>99)(?P<second>99)"
    rf"(?:[.,](?P<fraction>9+))?(?!9){_ZONE}"
)
_SHORT_COMPACT_CLOCK = re.compile(rf"(?<=9[t _])(?P<hour>99)(?P<minute>99){_ZONE} *$")
# 22.20.56, 22-20-56 and 22h20. Only what stands beside them tells such a clock from a date.
_DOTTED_CLOCK = re.compile(
    r"(?<![^ t_])(?P<hour>99?)(?P<mark>[-.h])(?P<minute>99)"
    r"(?:(?:(?P=mark)|m|min)(?:(?P<second>99)(?:[.,](?P<fraction>9+))?s?)?)?"
    rf"{_HALF}{_ZONE} *$"
)
_DURATION = re.compile(
    r" *p(?:(?P<days>9{1,3})d)?t(?P<hour>9{1,4})h(?P<minute>99?)m(?P<second>99?)"
    r"(?:[.,](?P<fraction>9+))?s *"
)  # PT24H00M00S, as an ods workbook holds a clock past midnight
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
def analyse_shape(shape: str, is_time: bool = False) -> NumberShape | TimeShape | None:
    """Where the fields stand; None if the shape is not that of a time.

    99.99.99 is a date, unless the column `is_time`.
    """
    # Whatever is passed over becomes spaces, so that the fields keep their places.
    text = "".join(char.lower()[0] for char in re.sub(r"[][()\"']", " ", shape))
    if number := _NUMBER.fullmatch(text):
        fraction = number.span("fraction") if number["fraction"] else None
        return NumberShape(number["sign"] == "-", number.span("whole"), fraction)
    if duration := _DURATION.fullmatch(text):
        spans = _spans(duration)
        return TimeShape(spans, None, days=spans.get("days"))
    text = _SAS_DATE.sub(" ", _WEEKDAY.sub(lambda found: " " * len(found[0]), text))
    if clock := _CLOCK.search(text):
        return _around(clock)
    date = _date(text)
    if date and not (is_time and re.fullmatch(r" *99?\.99\.99 *", text)):
        return TimeShape({}, date)
    clocks = (one.search(text) for one in (_COMPACT_CLOCK, _DOTTED_CLOCK, _SHORT_COMPACT_CLOCK))
    return next(filter(None, map(_around, filter(None, clocks))), None)


def _spans(clock: re.Match[str]) -> dict[str, Span]:
    written = (name for name, value in clock.groupdict().items() if value)
    return {name.replace("milli", "fraction"): clock.span(name) for name in written}


def _around(clock: re.Match[str]) -> TimeShape | None:
    """The clock, with the date or the days that stand beside it."""
    text, parts, spans = clock.string, clock.groupdict(), _spans(clock)
    rest = text[: clock.start()] + " " * len(clock[0]) + text[clock.end() :]
    sign = -1 if parts["sign"] == "-" else 1 if parts["sign"] or parts["utc"] else None
    if days := _DAYS.fullmatch(rest):
        return TimeShape(spans, None, days=days.span(1))
    date = _date(rest)
    if date is None and rest.strip() not in ("", "t", "h", "hr", "hrs", "uhr"):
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
