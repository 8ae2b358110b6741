"""Whether a result folder is still what its study gives."""

from pathlib import Path

from ramgt.app.folder import Folder, is_study_file
from ramgt.app.study_file import EditedStudy
from ramgt.archive.inputs import gather
from ramgt.archive.manifest import INPUTS, find_manifest
from ramgt.errors import InputError
from ramgt.study.model import YAML_ENDINGS

OUTDATED = "The study has changed since this report was written. Write the report again."


def study_of(folder: Folder, result: Path) -> Path | None:
    """The study file whose results the page, or `ramgt report` by default, would put there."""
    home = result.parent.parent
    files = (home / f"{result.name}{ending}" for ending in YAML_ENDINGS)
    return next(filter(is_study_file, files), None) if home.is_relative_to(folder.root) else None


def is_outdated(folder: Folder, result: Path) -> bool:
    """By the bytes of the settings and of every file. A folder without a study cannot be."""
    study, manifest = study_of(folder, result), find_manifest(result)
    if study is None or manifest is None:
        return False
    try:
        EditedStudy.read(folder, study).load()
        hashes = gather(study, {}).hashes
    except InputError:
        return True
    return manifest.inputs != {f"{INPUTS}/{name}": sha256 for name, sha256 in hashes.items()}
