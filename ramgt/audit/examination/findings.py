"""What is being examined, and what has been found."""

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ramgt.archive.manifest import Manifest

# Even the same software rounds differently on another processor.
SAME_SOFTWARE_TOLERANCE = 1e-7
OTHER_SOFTWARE_TOLERANCE = 1e-5
_NEGLIGIBLE = 1e-4
"""Below this share of the margin, a number is held to the tolerance of that size."""
_MOST_DIFFERENCES_A_FILE = 50


@dataclass
class Verification:
    """The folder verifies when `problems` is empty."""

    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    fingerprint: str = ""
    files: int = 0
    numbers: int = 0
    inexact: int = 0
    """Numbers that agree within the tolerance, but not to the last digit."""
    tolerance: float = SAME_SOFTWARE_TOLERANCE
    unchecked: list[str] = field(default_factory=list)
    """What could not be compared, because other software made the folder."""
    outcomes: list[str] = field(default_factory=list)
    """For each device, the outcome as this release finds it from the stored inputs."""


@dataclass
class Examination:
    folder: Path
    manifest: Manifest
    changed: set[str]
    """The software whose recorded version is not the installed one."""
    found: Verification
    margin: float = 1
    skipped: dict[str, list[str]] = field(default_factory=dict)
    """What was not checked -> the files in which it was not."""
    differences: Counter[str] = field(default_factory=Counter)
    """By file."""

    def differs(self, name: str, how: str) -> None:
        self.differences[name] += 1
        if self.differences[name] <= _MOST_DIFFERENCES_A_FILE:
            self.found.problems.append(f"differs: {name} {how}")
        elif self.differences[name] == _MOST_DIFFERENCES_A_FILE + 1:
            self.found.problems.append(f"differs: {name} in further places, which are not listed")

    def skip(self, name: str, what: str) -> None:
        if name not in self.skipped.setdefault(what, []):
            self.skipped[what].append(name)

    def is_close(self, stored: float, recomputed: float) -> bool:
        tolerance = self.found.tolerance
        floor = _NEGLIGIBLE * min(self.margin, 1)
        return math.isclose(stored, recomputed, rel_tol=tolerance, abs_tol=tolerance * floor)
