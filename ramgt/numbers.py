"""Numbers as printed. Rounding never moves a value onto or across the limit it is judged by."""

import math
from collections.abc import Iterable
from decimal import Decimal

MINUS = "−"
ABSENT = "–"
SMALLEST_PVALUE = 1e-6


def fixed(value: float | None, decimals: int = 2) -> str:
    return ABSENT if value is None else f"{value:z.{decimals}f}".replace("-", MINUS)


def plain(value: float | None) -> str:
    """A setting or reading as its author would write it: 3, 0.025, 97.4."""
    if value is None:
        return ABSENT
    return f"{Decimal(f'{value:z.12g}'):f}".replace("-", MINUS)


def plain_range(ends: Iterable[float]) -> str:
    """'70 to 100', as its author would write it."""
    return " to ".join(map(plain, ends))


def aligned(values: Iterable[float | None], most_decimals: int) -> list[str]:
    """A column of readings, with the decimals that it needs. NaN is absent, like None."""
    cells = [None if value is None or math.isnan(value) else value for value in values]
    known = {value for value in cells if value is not None}

    def suffice(decimals: int) -> bool:
        return all(math.isclose(round(value, decimals), value, rel_tol=1e-12) for value in known)

    decimals = next(filter(suffice, range(most_decimals)), most_decimals)
    return [fixed(value, decimals) for value in cells]


def count(value: int, noun: str = "") -> str:
    """'3,000', or with a noun '1 pair' and '3,000 pairs'."""
    return f"{value:,} {noun}{'' if value == 1 else 's'}" if noun else f"{value:,}"


def percent(share: float) -> str:
    return plain(round(100 * share, 8)) + "%"


def decimals_for(scale: float, digits: int = 3) -> int:
    """The decimals that show `scale` to so many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(abs(scale)))) if scale else digits - 1


def beside(value: float | None, limits: float | Iterable[float], decimals: int = 2) -> str:
    """Like `fixed`, with more decimals where needed to keep the value on its side of each limit."""
    if value is None:
        return ABSENT
    limits = [limits] if isinstance(limits, int | float) else list(limits)

    def sides(number: float) -> list[int]:
        return [int(number > limit) - int(number < limit) for limit in limits]

    while sides(round(value, decimals)) != sides(value):
        decimals += 1
    return fixed(value, decimals)


def precise(value: float, limit: float, decimals: int) -> str:
    """For checking a calculation. A value that is half-way, to within numerical error, keeps its 5,
    since another program could as rightly round it the other way."""
    scaled = abs(value) * 10**decimals
    half_way = math.isclose(scaled, math.floor(scaled) + 0.5, rel_tol=3e-9)
    return beside(value, limit, decimals + 1 if half_way else decimals)


def pvalue(value: float | None, alpha: float, digits: int = 2) -> str:
    """'0.0062' or '< 0.000001'; never rounded up to 1, or onto alpha."""
    if value is None:
        return ABSENT
    if value < SMALLEST_PVALUE:
        return f"< {plain(SMALLEST_PVALUE)}"
    if value > 1 - 10**-digits:
        return f"> {fixed(1 - 10**-digits, digits)}"
    return beside(value, alpha, decimals_for(value, digits))


def p_equals(value: float, alpha: float, digits: int = 2) -> str:
    """'p = 0.0062' or 'p < 0.000001'."""
    printed = pvalue(value, alpha, digits)
    return f"p {printed}" if printed[0] in "<>" else f"p = {printed}"


def interval(
    ends: tuple[float | None, float | None] | None,
    decimals: int = 2,
    limits: float | Iterable[float] = (),
) -> str:
    if ends is None:
        return ABSENT
    low, high = ("no limit" if end is None else beside(end, limits, decimals) for end in ends)
    return f"{low} to {high}"


def with_unit(number: str, unit: str) -> str:
    return f"{number}{unit}" if unit in ("%", "°", "") else f"{number} {unit}"


def listed(words: Iterable[str]) -> str:
    """'a', 'a and b', 'a, b and c'."""
    *first, last = list(words) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def first_few(words: Iterable[str], most: int = 3) -> str:
    """Like `listed`, but 'a, b, c and 2 more'."""
    words = list(words)
    return listed([*words[:most], f"{len(words) - most} more"] if len(words) > most else words)
