"""manifest.json: the hash of every input and output of a result folder, and what made them."""

import os
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import ConfigDict, ValidationError, field_validator

from ramgt.archive.hashing import hash_values, holds, is_plain_file, list_files
from ramgt.archive.refusal import refusal
from ramgt.documents import Document

FORMAT = 1
MANIFEST = "manifest.json"
INPUTS = "inputs"
LOGS = "logs"
SETTINGS = "study.yaml"
SETTINGS_HEADING = "# The settings of this analysis, as stored by ramgt."


class Manifest(Document):
    # A later release may add keys without a new format.
    model_config = ConfigDict(extra="ignore", use_attribute_docstrings=True)

    product: Literal["ramgt"]
    format: int
    """The layout of the result folder."""
    study: str
    fingerprint: str
    """As in the footer of the report."""
    versions: dict[str, str]
    code: str
    """SHA-256 over the source files and templates of ramgt that made the folder."""
    inputs: dict[str, str]
    """Path in the result folder -> SHA-256."""
    outputs: dict[str, str]
    """Path in the result folder -> SHA-256."""

    @field_validator("inputs", "outputs")
    @classmethod
    def _stay_inside(cls, files: dict[str, str]) -> dict[str, str]:
        for name in files:
            if name.startswith("/") or ".." in PurePosixPath(name).parts or "\0" in name:
                raise ValueError(f"{name!r} lies outside the folder")
        return files

    @property
    def files(self) -> dict[str, str]:
        return {**self.inputs, **self.outputs}


def fingerprint(study: str, inputs: dict[str, str], results: str, versions: dict[str, str]) -> str:
    """A short name for an analysis. `inputs` as in the manifest; `results` is that file's hash."""
    return hash_values(study, inputs, results, versions)[:12]


def find_manifest(folder: Path) -> Manifest | None:
    """The folder's manifest, or None when it has no readable one of ours."""
    try:
        path = folder / MANIFEST
        return Manifest.read(path) if is_plain_file(path) else None
    except (OSError, ValidationError):
        return None


def read_manifest(folder: Path) -> Manifest:
    """Raises InputError unless `folder` is a result folder of a format that this release knows."""
    manifest = find_manifest(folder)
    if manifest is None:
        cause = f"it has no readable {MANIFEST}" if folder.is_dir() else "there is no such folder"
        cure = "Give a folder that `ramgt report` wrote, such as results/NAME."
        raise refusal(folder, f"is not a result folder: {cause}.", cure)
    if manifest.format > FORMAT:
        cause = (
            f"has format {manifest.format}, from ramgt {manifest.versions.get('ramgt')}; "
            f"this release reads formats up to {FORMAT}."
        )
        raise refusal(folder, cause, "Install a later ramgt.")
    return manifest


@dataclass(frozen=True)
class Damage:
    """How a folder differs from its manifest. Nothing in logs/ counts."""

    changed: list[str]
    missing: list[str]
    extra: list[str]

    def lines(self, extra: bool = True) -> list[str]:
        return [
            *(f"changed: {name}" for name in self.changed),
            *(f"missing: {name}" for name in self.missing),
            *(f"extra: {name}" for name in self.extra if extra),
        ]


def find_damage(folder: Path, manifest: Manifest) -> Damage:
    present = list_files(folder)
    listed = manifest.files
    wrong = [name for name, sha256 in listed.items() if not holds(folder / name, sha256)]
    unlisted = (name for name in present if name not in listed and name != MANIFEST)
    return Damage(
        changed=[name for name in wrong if os.path.lexists(folder / name)],
        missing=[name for name in wrong if not os.path.lexists(folder / name)],
        extra=[name for name in unlisted if not name.startswith(f"{LOGS}/")],
    )
