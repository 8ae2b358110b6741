"""The error for a file or folder that cannot be used as a whole, and lists of files."""

from pathlib import Path

from ramgt.errors import InputError, Problem
from ramgt.numbers import listed

_MOST_NAMED = 6


def refusal(path: Path | str, cause: str, cure: str) -> InputError:
    """The message reads `PATH CAUSE CURE`, so the cause starts with a verb."""
    return InputError(Problem(f"{path} {cause} {cure}", file=str(path), cure=cure))


def first_few(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], *([f"{more} more"] if more > 0 else [])])
