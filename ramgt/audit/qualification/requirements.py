"""A requirement, and the comparisons of observed with expected values that test it."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    name: str
    expected: str
    observed: str
    passed: bool


@dataclass(frozen=True)
class Requirement:
    title: str
    statement: str
    origin: str
    """Where the expected values come from."""
    checks: list[Check]


def near(name: str, expected: float, observe: Callable[[], float], allowed: float) -> Check:
    try:
        observed = float(observe())
    except Exception as error:  # a crash is a failed check, and belongs in the evidence
        return Check(name, f"{expected:.9g}", _described(error), passed=False)
    return Check(name, f"{expected:.9g}", f"{observed:.9g}", abs(observed - expected) <= allowed)


def equal(name: str, expected: object, observe: Callable[[], object]) -> Check:
    try:
        observed = observe()
    except Exception as error:
        return Check(name, _text(expected), _described(error), passed=False)
    return Check(name, _text(expected), _text(observed), observed == expected)


def _text(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"[:200]
