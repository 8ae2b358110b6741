"""What is being examined, and what has been found."""

import math
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ramgt import numbers
from ramgt.archive.manifest import Manifest
from ramgt.audit.compare import Leaf

# Even the same software rounds differently on another processor.
SAME_SOFTWARE_TOLERANCE = 1e-7
OTHER_SOFTWARE_TOLERANCE = 1e-5
_NEGLIGIBLE = 1e-4
"""Below this share of the margin, a number is held to the tolerance of that size."""
_MOST_DIFFERENCES_A_FILE = 50
_MOST_LEADING, _MOST_LEADING_A_FILE = 12, 4
_HEADLINES = {
    "verified": "Verified",
    "numbers_only": "Numbers verified, but the report was not checked",
    "not_verified": "Not verified",
}


@dataclass
class Verification:
    """With `problems` the folder is not verified, and with `unchecked` only its numbers are."""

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
    causes: list[str] = field(default_factory=list)
    """The edits from which the problems follow, where they can be traced."""
    remarks: list[str] = field(default_factory=list)
    """What this release would say differently from the one that made the folder."""

    @property
    def answer(self) -> Literal["verified", "numbers_only", "not_verified"]:
        if self.problems:
            return "not_verified"
        return "numbers_only" if self.unchecked else "verified"

    @property
    def headline(self) -> str:
        return _HEADLINES[self.answer]

    def leading_problems(self) -> list[str]:
        """The causes, and as few of their consequences as show what is wrong."""
        seen: Counter[str] = Counter()
        shown = []
        for problem in self.problems:
            kind, _, rest = problem.partition(": ")
            seen[file := rest.partition(" ")[0]] += 1
            if kind != "differs" or (not self.causes and seen[file] <= _MOST_LEADING_A_FILE):
                shown.append(problem)
        shown = shown[:_MOST_LEADING]
        rest_count = len(self.problems) - len(shown)
        more = [f"and {numbers.count(rest_count, 'further difference')}."] if rest_count else []
        return [*self.causes, *shown, *more]

    def details(self) -> list[str]:
        """All that there is to say but the problems and the answer."""
        limits = [*self.remarks, *(f"Not checked: {line}." for line in self.unchecked)]
        return [
            *self.notes,
            *([] if self.problems else limits),
            *(f"Recomputed outcome of {line}" for line in self.outcomes),
        ]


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

    @property
    def is_of_another_release(self) -> bool:
        return "ramgt" in self.changed

    def differs(self, name: str, how: str) -> None:
        self.differences[name] += 1
        if self.differences[name] <= _MOST_DIFFERENCES_A_FILE:
            self.found.problems.append(f"differs: {name} {how}")
        elif self.differences[name] == _MOST_DIFFERENCES_A_FILE + 1:
            self.found.problems.append(f"differs: {name} in further places, which are not listed")

    def skip(self, name: str, what: str) -> None:
        if name not in self.skipped.setdefault(what, []):
            self.skipped[what].append(name)

    def differs_by_rounding(self, leaf: Leaf) -> bool:
        is_measured = leaf.is_number and isinstance(leaf.second, float)  # a count must be exact
        return is_measured and self.is_close(leaf.first, leaf.second)

    def is_close(self, stored: float, recomputed: float) -> bool:
        tolerance = self.found.tolerance
        floor = _NEGLIGIBLE * min(self.margin, 1)
        return math.isclose(stored, recomputed, rel_tol=tolerance, abs_tol=tolerance * floor)
