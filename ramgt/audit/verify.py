"""Checks a result folder against its manifest, and every file of it against its own inputs."""

import dataclasses
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ramgt.archive.arrival import opened
from ramgt.archive.gate import UnsafeFolderError, admit, check_entries
from ramgt.archive.manifest import (
    FORMAT,
    MANIFEST,
    Manifest,
    find_damage,
    find_manifest,
    fingerprint,
)
from ramgt.archive.ownership import is_ours
from ramgt.audit.examination.verification import (
    OTHER_SOFTWARE_TOLERANCE,
    SAME_SOFTWARE_TOLERANCE,
    Verification,
)
from ramgt.pipeline.environment import STAGE_ENVIRONMENT

__all__ = ["OTHER_SOFTWARE_TOLERANCE", "SAME_SOFTWARE_TOLERANCE", "Verification", "verify"]

_ALWAYS_THERE = (
    *("report.pdf", "report.html", "results.json", "summary.json", "pairs.csv", "intake.json"),
    "figures/figures.json",
)


def verify(folder: Path) -> Verification:
    """Checks a result folder, or a zip of one. It changes nothing, prints nothing, and may be
    called in a thread.

    Raises InputError for what is no result folder at all.
    """
    try:
        with opened(folder) as arrival:
            found = _verify(arrival.folder)
    except UnsafeFolderError as error:
        return Verification(problems=[f"refused: {problem}" for problem in error.problems])
    found.notes += arrival.notes
    return found


def _verify(folder: Path) -> Verification:
    if find_manifest(folder) is None and is_ours(folder):
        check_entries(folder)
        state = "changed" if (folder / MANIFEST).exists() else "missing"
        return Verification(problems=[f"{state}: {MANIFEST}"])
    manifest = admit(folder)
    damage = find_damage(folder, manifest)
    is_line_ends_alone = bool(damage.line_ends) and len(damage.lines(extra=False)) == 1
    found = Verification() if is_line_ends_alone else _examine(folder)
    return dataclasses.replace(
        found,
        problems=[*damage.lines(), *_inconsistencies(manifest), *found.problems],
        fingerprint=manifest.fingerprint,
        files=len(manifest.files),
    )


def _inconsistencies(manifest: Manifest) -> Iterator[str]:
    for name in _ALWAYS_THERE:
        if name not in manifest.outputs:
            yield f"changed: {MANIFEST} does not list {name}"
    if "ramgt" not in manifest.versions:
        yield f"changed: {MANIFEST} names no release"
    if not 1 <= manifest.format <= FORMAT:
        yield f"changed: {MANIFEST} names a format that never existed"
    results = manifest.outputs.get("results.json", "")
    if manifest.fingerprint != fingerprint(
        manifest.study, manifest.inputs, results, manifest.versions
    ):
        yield f"changed: {MANIFEST} does not give its own fingerprint"


def _examine(folder: Path) -> Verification:
    """In a new process, since the same bytes need settings that hold for a whole process."""
    with tempfile.TemporaryDirectory(prefix="ramgt-") as scratch:
        answer = Path(scratch, "answer.json").resolve()
        ended = subprocess.run(
            [sys.executable, "-P", "-m", "ramgt.audit.examination", folder, answer.parent, answer],
            env={**os.environ, **STAGE_ENVIRONMENT, "TMPDIR": scratch},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )
        if ended.returncode == 0 and answer.is_file():
            return Verification(**json.loads(answer.read_bytes()))
    last_line = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    cause = last_line or f"exit status {ended.returncode}"
    return Verification(problems=[f"cannot be recomputed: the analysis stopped ({cause})"])
