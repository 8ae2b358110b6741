"""The workflow's config: which studies to run, and where their results go."""

import difflib
import glob
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ramgt.errors import InputError
from ramgt.study.model import StudyFile
from ramgt.study.overrides import COLUMN_FLAGS

KEYS = ("studies", "out", "simulation", "protocols", "checks")
STUDY_KEYS = ("path", *COLUMN_FLAGS, *StudyFile.model_fields)


@dataclass(frozen=True)
class Request:
    """A study file, data file or result folder, with the settings that override its own."""

    path: Path
    overrides: dict[str, Any] = field(default_factory=dict)


def read_config(config: Mapping[str, Any]) -> tuple[list[Request], Path]:
    """The studies and the results folder. Raises InputError."""
    _check_keys(config, KEYS, "config")
    entries = config.get("studies") or []
    entries = entries if isinstance(entries, list) else [entries]
    out = config.get("out", "results")
    if not isinstance(out, str | int) or out == "":
        raise InputError(f"config: out is {out!r}. Give the path of a folder.")
    return [request for entry in entries for request in _requests(entry)], Path(str(out))


def _requests(entry: object) -> list[Request]:
    settings = dict(entry) if isinstance(entry, Mapping) else {"path": entry}
    _check_keys(settings, STUDY_KEYS, "config: studies")
    path = settings.pop("path", None)
    if not isinstance(path, str):
        raise InputError(
            f"config: studies: {entry!r} names no file. Write a path, or {{path: FILE, margin: 3}}."
        )
    matches = [] if Path(path).exists() else sorted(glob.glob(path))  # noqa: PTH207
    return [Request(Path(match), settings) for match in matches or [path]]


def _check_keys(given: Mapping[str, Any], known: tuple[str, ...], place: str) -> None:
    for key in given:
        if key not in known:
            near = difflib.get_close_matches(str(key), known, n=1)
            cure = f"Did you mean {near[0]!r}?" if near else f"The keys are {', '.join(known)}."
            raise InputError(f"{place}: unknown key {key!r}. {cure}")
