"""Stops for data that can be read in two ways, of which release 0.1.0 took one without asking."""

from collections.abc import Mapping
from typing import Any

from ramgt.errors import Problem
from ramgt.intake.findings import Findings, Place
from ramgt.study.data_settings import DataSettings


def doubt(
    settings: DataSettings,
    findings: Findings,
    code: str,
    place: Place,
    cause: str,
    cure: str,
    keys: Mapping[str, Any] | None = None,
) -> None:
    """A problem; but a warning under `read_as`, so that an old result folder can be recomputed.

    `keys` are the study-file keys that carry out the cure.
    """
    if settings.read_as is None:
        findings.problem(place.problem(cause, cure, settings=keys))
    else:
        start = f"The data were read as release {settings.read_as} read them, but"
        findings.warn(code, f"{start} {cause}")


def table_problem(where: str, cause: str, cure: str, **parts: Any) -> Problem:
    """A problem with a whole table, which `where` names. As a `Place` it gives the file too."""
    if isinstance(where, Place):
        parts = {"file": where.file, "sheet": where.sheet} | parts
    return Problem(f"{where}: {cause} {cure}", cure=cure, **parts)
