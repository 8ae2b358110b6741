"""What the rules `protocol` and `check` ask of the package. Neither needs a finished study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ramgt.archive.inputs import open_study
from ramgt.errors import InputError
from ramgt.pipeline.snakefile import as_inputs
from ramgt.study.file_settings import listed
from ramgt.study.loading import load_plan


def files_named(config: Mapping[str, Any], key: str, out: str) -> dict[str, Path]:
    """The files under a key of the config, each by its name without the ending."""
    given = config.get(key) or []
    files: dict[str, Path] = {}
    for entry in given if isinstance(given, list) else [given]:
        if not isinstance(entry, str) or not Path(entry).is_file():
            raise InputError(f"config: {key}: {entry!r} is no file. Give the path of a study file.")
        if (path := Path(entry)).stem in files or set("{}<>") & set(path.stem):
            raise InputError(f"config: {key}: {entry} needs a plain name of its own. Rename it.")
        files[path.stem] = path
    if files and set("{}<>") & set(out):
        raise InputError(f"config: out is {out}. Snakemake cannot take braces in a path.")
    return files


def read_by_plan(path: Path) -> list[str]:
    settings = load_plan(path).settings
    names = [settings.own_standard, settings.planned, settings.report.logo, *settings.report.fonts]
    return as_inputs([path.parent / name for one in names for name in listed(one)])


def read_by_check(path: Path) -> list[str]:
    study = open_study(path, {})
    names = [*study.data_files(), *listed(study.settings.own_standard)]
    return as_inputs([study.folder / name for name in names])
