"""Checks a result folder against its manifest, and its numbers against its own inputs."""

import csv
import json
import math
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ramgt.analysis import analyse
from ramgt.analysis.summary import summarise
from ramgt.archive.gate import admit
from ramgt.archive.hashing import hash_file, holds
from ramgt.archive.inputs import load_stored
from ramgt.archive.manifest import (
    INPUTS,
    MANIFEST,
    Manifest,
    find_damage,
    find_manifest,
    fingerprint,
)
from ramgt.archive.ownership import is_ours
from ramgt.archive.software import versions
from ramgt.audit.compare import ABSENT, Leaf, leaves, read_rows, show_both
from ramgt.errors import InputError
from ramgt.intake import read_intake, write_intake
from ramgt.pipeline.code import code_fingerprint
from ramgt.pipeline.job import STAGES

# Even the same software rounds differently on another processor.
SAME_SOFTWARE_TOLERANCE = 1e-7
OTHER_SOFTWARE_TOLERANCE = 1e-5
_NEGLIGIBLE = 1e-4
"""Below this share of the margin, a number is held to the tolerance of that size."""

_FACTS_IN_WORDS = frozenset(
    {"study", "device", "reference", "subject", "subjects", "file", "sheet", "column", "fate"}
    | {"status", "test", "estimation", "scale", "sex", "duplicate"}
)
"""Text that no release may reword. Under other software, all other text may differ."""
_ONLY_DRAWN = ".rho_density"
"""The points of a plotted curve, which another release may place differently."""
_TEXT_COLUMNS = ("subject", "file", "sheet", "reason", "other_rows")
_ALWAYS_THERE = ("report.pdf", "report.html", "results.json", "summary.json", "pairs.csv")


@dataclass
class Verification:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    fingerprint: str = ""
    files: int = 0
    numbers: int = 0
    inexact: int = 0
    """Numbers that agree within the tolerance, but not to the last digit."""
    tolerance: float = SAME_SOFTWARE_TOLERANCE


def verify(folder: Path) -> Verification:
    """Raises InputError for what is no result folder at all. Changes nothing."""
    if find_manifest(folder) is None and is_ours(folder):
        state = "changed" if (folder / MANIFEST).exists() else "missing"
        return Verification(problems=[f"{state}: {MANIFEST}"])
    manifest = admit(folder)
    found = Verification(fingerprint=manifest.fingerprint, files=len(manifest.files))
    found.problems += find_damage(folder, manifest).lines()
    found.problems += _inconsistencies(folder, manifest)
    if changes := _software_changes(manifest):
        found.tolerance = OTHER_SOFTWARE_TOLERANCE
        found.notes.append(
            f"The folder was made with other software ({'; '.join(changes)}). Numbers are "
            f"compared within a relative {found.tolerance:g}, and wording is not compared."
        )
    try:
        _recompute(folder, manifest, found, is_same_software=not changes)
    except InputError as error:
        found.problems.append(f"cannot be recomputed from {INPUTS}/: {error}")
    return found


def _inconsistencies(folder: Path, manifest: Manifest) -> Iterator[str]:
    for name in _ALWAYS_THERE:
        if name not in manifest.outputs:
            yield f"changed: {MANIFEST} does not list {name}"
    results = manifest.outputs.get("results.json", "")
    expected = fingerprint(manifest.study, manifest.inputs, results, manifest.versions)
    report = folder / "report.html"
    # A sponsor's template may leave the fingerprint out.
    prints_it = not any(name.startswith(f"{INPUTS}/templates/") for name in manifest.inputs)
    if manifest.fingerprint != expected:
        yield f"changed: {MANIFEST} does not give its own fingerprint"
    elif prints_it and report.is_file() and expected.encode() not in report.read_bytes():
        yield f"changed: report.html does not carry the fingerprint of {MANIFEST}"


def _software_changes(manifest: Manifest) -> list[str]:
    changes = [
        f"{name} {manifest.versions[name]}, here {version}"
        for name, version in versions().items()
        if manifest.versions.get(name, version) != version
    ]
    is_same_release = manifest.versions.get("ramgt") == versions()["ramgt"]
    if is_same_release and manifest.code != code_fingerprint([*STAGES, "publish"]):
        changes.append("another build of the same ramgt version")
    return changes


def _recompute(
    folder: Path, manifest: Manifest, found: Verification, is_same_software: bool
) -> None:
    study = load_stored(folder / INPUTS, manifest.study)
    for name in study.files():
        if f"{INPUTS}/{name}" not in manifest.inputs:
            raise InputError(f"the settings name {name}, which is not among the stored inputs.")
    intake = read_intake(study)
    summary = summarise(study, intake)
    judge = _Judge(found, is_same_software, floor=_NEGLIGIBLE * min(study.margin, 1))
    documents = {"results.json": analyse(study, intake, summary), "summary.json": summary}
    for name, document in documents.items():
        if (stored := _read_json(folder / name)) is not None:
            judge.compare(name, leaves(stored, json.loads(document.to_json())))
    with tempfile.TemporaryDirectory() as scratch:
        write_intake(intake, Path(scratch))
        stored_pairs, pairs = folder / "pairs.csv", Path(scratch, "pairs.csv")
        if stored_pairs.is_file() and not holds(stored_pairs, hash_file(pairs)):
            judge.compare("pairs.csv", _cells(stored_pairs, pairs))


def _read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None  # its hash has already told


def _cells(stored: Path, recomputed: Path) -> Iterator[Leaf]:
    try:
        first, second = read_rows(stored), read_rows(recomputed)
    except csv.Error:
        yield Leaf("rows", "rows", None, "readable")
        return
    if len(first) != len(second):
        yield Leaf("rows", "rows", len(first), len(second))
        return
    for line, (one, other) in enumerate(zip(first, second, strict=True), start=2):
        for column, cell in one.items():
            if cell != other.get(column):
                values = (_cell_value(column, row.get(column, ABSENT)) for row in (one, other))
                yield Leaf(f"row {line}, {column}", column, *values)


def _cell_value(column: str, cell: Any) -> Any:
    try:
        return cell if column in _TEXT_COLUMNS else float(cell)
    except (TypeError, ValueError):
        return cell or None


@dataclass(frozen=True)
class _Judge:
    found: Verification
    is_same_software: bool
    floor: float

    def compare(self, file: str, places: Iterable[Leaf]) -> None:
        for leaf in places:
            if not self.is_same_software and _ONLY_DRAWN in leaf.path:
                continue
            self.found.numbers += leaf.is_number
            if leaf.is_same:
                continue
            if leaf.is_number and self._is_close(leaf.first, leaf.second):
                self.found.inexact += 1
            elif self.is_same_software or self._matters_across_releases(leaf):
                stored, recomputed = show_both(leaf.first, leaf.second)
                self.found.problems.append(
                    f"differs: {file} {leaf.path}: stored {stored}, recomputed {recomputed}"
                )
            elif leaf.key == "warnings" and leaf.path.startswith("warnings"):
                change = "also raises" if leaf.first is ABSENT else "does not raise"
                self.found.notes.append(f"This release {change} {leaf.path}.")

    def _is_close(self, stored: float, recomputed: float) -> bool:
        if isinstance(stored, int) and isinstance(recomputed, int):
            return False
        tolerance = self.found.tolerance
        return math.isclose(stored, recomputed, rel_tol=tolerance, abs_tol=tolerance * self.floor)

    @staticmethod
    def _matters_across_releases(leaf: Leaf) -> bool:
        """A later release may add keys and named items, reword text, and warn differently."""
        if leaf.key == "warnings":
            return False
        if leaf.first is ABSENT:
            return leaf.path.rpartition("[")[2].removesuffix("]").isdigit()  # a longer list
        values = (leaf.first, leaf.second)
        is_text = any(isinstance(value, str) for value in values) and all(
            value is None or value is ABSENT or isinstance(value, str) for value in values
        )
        return not is_text or leaf.key in _FACTS_IN_WORDS
