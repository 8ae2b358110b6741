"""Checks of the arguments that the tests share. Each names the argument and its bad value."""

import math
from collections.abc import Collection
from numbers import Integral, Real


def check_number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def check_margin(margin: float, name: str = "margin") -> float:
    if not 1e-60 < check_number(name, margin) < 1e60:
        problem = "positive" if margin <= 0 else "between 1e-60 and 1e60"
        raise ValueError(f"{name} must be {problem}, not {margin!r}")
    return float(margin)


def tail_probability(confidence_level: float) -> float:
    """The probability that a two-sided interval leaves on each side."""
    if not 0 < check_number("confidence_level", confidence_level) < 1:
        raise ValueError(
            f"confidence_level must lie between 0 and 1, as 0.90 does, not {confidence_level!r}"
        )
    return (1 - float(confidence_level)) / 2


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


def check_whole(name: str, value: int, minimum: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value!r}")
    return int(value)
