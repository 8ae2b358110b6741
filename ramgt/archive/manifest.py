"""manifest.json: the hash of every input and output of a result folder, and what made them."""

import os
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Literal
from unicodedata import normalize

from pydantic import ConfigDict, ValidationError, field_validator

from ramgt.archive.hashing import hash_bytes, hash_values, holds, is_plain_file, list_files
from ramgt.archive.refusal import refusal
from ramgt.documents import Document
from ramgt.numbers import count

FORMAT = 1
MANIFEST = "manifest.json"
INPUTS = "inputs"
LOGS = "logs"
SETTINGS = "study.yaml"
SETTINGS_HEADING = "# The settings of this analysis, as stored by ramgt."
LINE_ENDS_CURE = (
    "Git's autocrlf does this, and so does a transfer as text. Ask for the folder again as a zip "
    "file. To keep it in git, put `* -text` in .gitattributes and commit the original again."
)

_LITTER = (".ds_store", "thumbs.db", "desktop.ini")
_LARGEST_TEXT = 500_000_000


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
    """How a folder differs from its manifest. Nothing in logs/ counts, and no litter."""

    changed: list[str]
    missing: list[str]
    extra: list[str]
    line_ends: list[str] = field(default_factory=list)
    """Those of the changed files that differ in nothing else."""

    def of_inputs(self) -> list[str]:
        names = [*self.changed, *self.missing]
        return [n for n in names if n.startswith(f"{INPUTS}/") and n not in self.line_ends]

    def lines(self, extra: bool = True) -> list[str]:
        lines = [
            *(f"changed: {name}" for name in self.changed if name not in self.line_ends),
            *(f"missing: {name}" for name in self.missing),
            *(f"extra: {name}" for name in self.extra if extra),
        ]
        if self.line_ends:
            files = f"{count(len(self.line_ends), 'file')}, such as {self.line_ends[0]}"
            lines.append(f"changed: the line ends, and nothing else, of {files}. {LINE_ENDS_CURE}")
        return lines


def find_damage(folder: Path, manifest: Manifest) -> Damage:
    present, listed = list_files(folder), manifest.files
    spelt = spellings(manifest, present)
    paths = {name: folder / spelt.get(name, name) for name in listed}
    wrong = [name for name, sha256 in listed.items() if not holds(paths[name], sha256)]
    known = {MANIFEST, *spelt.values()}
    unlisted = (name for name in present if name not in known and not is_litter(name))
    changed = [name for name in wrong if os.path.lexists(paths[name])]
    return Damage(
        changed=changed,
        missing=[name for name in wrong if not os.path.lexists(paths[name])],
        extra=[name for name in unlisted if not name.startswith(f"{LOGS}/")],
        line_ends=[name for name in changed if _has_other_line_ends(paths[name], listed[name])],
    )


def spellings(manifest: Manifest, present: list[str]) -> dict[str, str]:
    """For each listed file that is there, its name on the disk, which macOS may have decomposed."""
    listed, exact = manifest.files, set(present)
    others = {normalize("NFC", name): name for name in present if name not in listed}
    found = {n: n if n in exact else others.pop(normalize("NFC", n), "") for n in listed}
    return {name: spelt for name, spelt in found.items() if spelt}


def is_litter(name: str) -> bool:
    """Whether it is a file that macOS or Windows leaves in any folder that it shows or zips."""
    parts = name.casefold().split("/")
    return "__macosx" in parts or parts[-1].startswith("._") or parts[-1] in _LITTER


def _has_other_line_ends(path: Path, sha256: str) -> bool:
    if not is_plain_file(path) or path.stat().st_size > _LARGEST_TEXT:
        return False
    unix = path.read_bytes().replace(b"\r\n", b"\n")
    return sha256 in map(hash_bytes, (unix, unix.replace(b"\n", b"\r\n")))
