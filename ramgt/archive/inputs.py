"""inputs/: everything that a study reads, in one folder that works wherever it is moved."""

import dataclasses
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ramgt.archive.hashing import hash_bytes, hash_file
from ramgt.archive.manifest import INPUTS, SETTINGS, SETTINGS_HEADING, find_damage, read_manifest
from ramgt.errors import InputError, RunError
from ramgt.study import load_study
from ramgt.study.analysis_settings import AnalysisSettings
from ramgt.study.data_settings import DataSettings
from ramgt.study.model import YAML_ENDINGS, Study, StudyFile
from ramgt.study.standards import shipped_standards
from ramgt.study.yaml_file import read_yaml

STORED_STANDARD = "standard.yaml"
"""The copy of the shipped standard that was used. A user's own keeps its name."""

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
        """Those of the files that ingest reads."""
        names = self.study.portable_names()
        return {names[file]: self.hashes[names[file]] for file in self.study.data_files()}

    def copy_to(self, folder: Path) -> None:
        for name, source in self.sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / name)
            if hash_file(folder / name) != self.hashes[name]:
                raise RunError(f"{source} changed while it was being read. Run the command again.")
        (folder / SETTINGS).write_bytes(self.settings_text)


def gather(path: Path, overrides: Mapping[str, Any]) -> Inputs:
    """The inputs of a study file, a data file, or a result folder that is to be redone."""
    stored_standard = None
    if path.is_dir():
        study = load_stored(path / INPUTS, read_manifest(path).study, overrides)
        _check_unchanged(path, study)
        if "standard" not in overrides and _stored_standard_name(path / INPUTS):
            stored_standard = path / INPUTS / STORED_STANDARD
    else:
        study = load_study(path, overrides)
    settings, sources = study.relocated()
    sources = dict(sources)
    if settings.standard is not None and not settings.own_standard:
        sources[STORED_STANDARD] = stored_standard or shipped_standards()[settings.standard]
    text = _settings_text(study, settings)
    hashes = {name: _hash_source(source) for name, source in sources.items()}
    hashes[SETTINGS] = hash_bytes(text)
    return Inputs(study, settings, text, sources, dict(sorted(hashes.items())))


def load_stored(folder: Path, name: str, overrides: Mapping[str, Any] | None = None) -> Study:
    """The study in an inputs/ folder, under its own name and the standard as it then stood."""
    overrides = overrides or {}
    shipped = None if "standard" in overrides else _stored_standard_name(folder)
    if shipped is None:
        return dataclasses.replace(load_study(folder / SETTINGS, overrides), name=name)
    stored = (folder / STORED_STANDARD).absolute()
    study = load_study(folder / SETTINGS, {**overrides, "standard": str(stored)})
    settings = study.settings.model_copy(update={"standard": shipped})
    return dataclasses.replace(study, name=name, settings=settings)


def _stored_standard_name(folder: Path) -> str | None:
    """The name of the shipped standard that these inputs use, if they use one."""
    name = read_yaml(folder / SETTINGS).content.get("standard")
    return name if isinstance(name, str) and not name.casefold().endswith(YAML_ENDINGS) else None


def _check_unchanged(folder: Path, study: Study) -> None:
    """A redo from edited inputs would give them a fresh manifest, and so hide the edit."""
    damage = find_damage(folder, read_manifest(folder))
    read = {f"{INPUTS}/{name}" for name in study.files()}
    names = [*damage.changed, *damage.missing, *read.intersection(damage.extra)]
    if edited := sorted(name for name in names if name.startswith(f"{INPUTS}/")):
        raise InputError(
            f"{folder} cannot be redone: inputs differ from the manifest ({', '.join(edited)}). "
            f"Restore them, or analyse them as a new study by giving {folder / INPUTS / SETTINGS}."
        )


def _hash_source(path: Path) -> str:
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(
                f"{path} is larger than the limit of {MAX_FILE_BYTES:,} bytes. "
                "Export only the columns and rows that the analysis needs."
            )
        return hash_file(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def _settings_text(study: Study, settings: StudyFile) -> bytes:
    written = settings.model_dump(mode="json", by_alias=True, exclude_unset=True)
    written |= settings.model_dump(mode="json", include=_ALWAYS_WRITTEN)
    written = {key: written[key] for key in sorted(written, key=_ORDER.index)}
    limits = "all pairs" if study.range is None else "{:.12g} to {:.12g}".format(*study.range)
    in_force = f"# In force: margin {study.margin:.12g}, alpha {study.alpha:.12g}, range {limits}."
    # Text is quoted, so that no reader of YAML takes the text 007 or 1e3 for a number.
    body = yaml.dump(written, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=1000)
    return f"{SETTINGS_HEADING}\n{in_force}\n{body}".encode()


class _Dumper(yaml.SafeDumper):
    def represent_str(self, data: str) -> yaml.ScalarNode:
        is_word = data.isascii() and data.isidentifier()
        return self.represent_scalar("tag:yaml.org,2002:str", data, None if is_word else '"')


_Dumper.add_representer(str, _Dumper.represent_str)
