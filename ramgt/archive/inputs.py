"""inputs/: everything that a study reads, in one folder that works wherever it is moved."""

import dataclasses
import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ramgt.archive.gate import (
    STORED_STANDARD,
    admit,
    check_entries,
    load_confined,
    stored_standard_name,
)
from ramgt.archive.hashing import hash_bytes, hash_file
from ramgt.archive.manifest import (
    INPUTS,
    LINE_ENDS_CURE,
    MANIFEST,
    SETTINGS,
    SETTINGS_HEADING,
    Manifest,
    find_damage,
)
from ramgt.archive.record import recall, under_record
from ramgt.archive.refusal import refusal
from ramgt.errors import RunError
from ramgt.study import load_study
from ramgt.study.analysis_settings import AnalysisSettings
from ramgt.study.data_settings import DataSettings
from ramgt.study.model import Study, StudyFile
from ramgt.study.standards import shipped_standards
from ramgt.study.yaml_writer import for_any_reader, to_yaml

MAX_FILE_BYTES = 500_000_000
"""Intake's limit, applied before a file is hashed and copied. Importing it would load pandas."""

_ALWAYS_WRITTEN = {"test", "estimation", "seed"}
_ORDER = (
    "title",
    "synthetic",
    *DataSettings.model_fields,
    *AnalysisSettings.model_fields,
    *StudyFile.model_fields,
)


@dataclass(frozen=True)
class Inputs:
    study: Study
    settings: StudyFile
    """With the file names that they have in inputs/."""
    settings_text: bytes
    sources: dict[str, Path]
    """Name in inputs/ -> the original."""
    hashes: dict[str, str]
    """Name in inputs/ -> SHA-256, the settings included."""

    def data_hashes(self) -> dict[str, str]:
        """Those of the files that ingest reads, and of the record by which it reads them."""
        names = self.study.portable_names()
        hashes = {names[file]: self.hashes[names[file]] for file in self.study.data_files()}
        stored = self.study.stored
        return hashes | ({"": hash_bytes(stored.to_json().encode())} if stored else {})

    def copy_to(self, folder: Path) -> None:
        for name, source in self.sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / name)
            if hash_file(folder / name) != self.hashes[name]:
                raise RunError(f"{source} changed while it was being read. Run the command again.")
        (folder / SETTINGS).write_bytes(self.settings_text)


def open_study(path: Path, overrides: Mapping[str, Any]) -> Study:
    """The study of a study file, a data file or a result folder, which passes the gate first."""
    if path.is_dir():
        manifest = admit(path)
        study = load_stored(path / INPUTS, manifest.study, overrides)
        _check_unchanged(path, manifest, study)
        return study
    folder = path.absolute().parent.parent
    if path.absolute() == folder / INPUTS / SETTINGS and os.path.lexists(folder / MANIFEST):
        # Naming a folder's settings in place of the folder is no way round the gate.
        check_entries(folder)
        load_confined(path.parent)
    return load_study(path, overrides)


def gather(path: Path, overrides: Mapping[str, Any]) -> Inputs:
    """The inputs of a study file, a data file, or a result folder that is to be redone."""
    study = open_study(path, overrides)
    stored_standard = None
    if path.is_dir() and "standard" not in overrides and stored_standard_name(path / INPUTS):
        stored_standard = path / INPUTS / STORED_STANDARD
    settings, sources = study.relocated()
    sources = dict(sources)
    if settings.standard is not None and not settings.own_standard:
        sources[STORED_STANDARD] = stored_standard or shipped_standards()[settings.standard]
    text = _settings_text(study, settings)
    hashes = {name: _hash_source(source) for name, source in sources.items()}
    hashes[SETTINGS] = hash_bytes(text)
    return Inputs(study, settings, text, sources, dict(sorted(hashes.items())))


def load_stored(folder: Path, name: str, overrides: Mapping[str, Any] | None = None) -> Study:
    """The study in a result folder's inputs/, to be read as the folder records that it was."""
    overrides = overrides or {}
    return under_record(load_copy(folder, name, overrides), recall(folder.parent, overrides))


def load_copy(folder: Path, name: str, overrides: Mapping[str, Any]) -> Study:
    """The study in an inputs/ folder, under its own name and the standard as it then stood."""
    study = load_confined(folder)
    shipped = None if "standard" in overrides else stored_standard_name(folder)
    if overrides:  # these are the user's own, and may name files anywhere
        stored = {"standard": str((folder / STORED_STANDARD).absolute())} if shipped else {}
        study = load_study(folder / SETTINGS, {**overrides, **stored})
    settings = study.settings.model_copy(update={"standard": shipped} if shipped else {})
    return dataclasses.replace(study, name=name, settings=settings)


def _check_unchanged(folder: Path, manifest: Manifest, study: Study) -> None:
    """A redo from edited inputs would give them a fresh manifest, and so hide the edit."""
    damage = find_damage(folder, manifest)
    read = {f"{INPUTS}/{name}" for name in study.files()}
    names = [*damage.changed, *damage.missing, *read.intersection(damage.extra)]
    edited = sorted(name for name in names if name.startswith(f"{INPUTS}/"))
    if edited and set(edited) <= set(damage.line_ends):
        raise refusal(folder, "cannot be redone: its line ends were changed.", LINE_ENDS_CURE)
    if edited:
        raise refusal(
            folder,
            f"cannot be redone: inputs differ from the manifest ({', '.join(edited)}).",
            f"Restore them, or analyse them as a new study by giving {folder / INPUTS / SETTINGS}.",
        )


def _hash_source(path: Path) -> str:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise refusal(
                path,
                f"is larger than the limit of {MAX_FILE_BYTES:,} bytes.",
                "Export only the columns and rows that the analysis needs.",
            )
        return hash_file(path)
    except OSError as error:
        cause = f"cannot be read: {error.strerror}."
        raise refusal(path, cause, "Check its permissions.") from error


def _settings_text(study: Study, settings: StudyFile) -> bytes:
    written = settings.model_dump(mode="json", by_alias=True, exclude_unset=True)
    written |= settings.model_dump(mode="json", include=_ALWAYS_WRITTEN)
    written = {key: written[key] for key in sorted(written, key=_ORDER.index)}
    limits = "all pairs" if study.range is None else "{:.12g} to {:.12g}".format(*study.range)
    in_force = f"# In force: margin {study.margin:.12g}, alpha {study.alpha:.12g}, range {limits}."
    return f"{SETTINGS_HEADING}\n{in_force}\n{to_yaml(written, for_any_reader)}".encode()
