"""The error for a file or folder that cannot be used as a whole."""

from pathlib import Path

from ramgt.errors import InputError, Problem


def refusal(path: Path | str, cause: str, cure: str) -> InputError:
    """The message reads `PATH CAUSE CURE`, so the cause starts with a verb."""
    return InputError(Problem(f"{path} {cause} {cure}", file=str(path), cure=cure))
