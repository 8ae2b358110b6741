"""The gate for a result folder, which may come from someone who is not trusted.

Every command that is given a folder calls `admit`. After it, reading the folder and the files that
its settings name reads nothing else on this machine.

The gate covers a new key that names a file, provided that the file is found by joining its name to
`study.folder`, and is listed by `Study.files()`.
"""

import dataclasses
import os
import stat
from collections.abc import Iterator
from pathlib import Path, PosixPath
from typing import Any, Self

from ramgt.archive.hashing import list_files
from ramgt.archive.manifest import (
    INPUTS,
    LINE_ENDS_CURE,
    SETTINGS,
    Manifest,
    find_damage,
    read_manifest,
)
from ramgt.errors import InputError, Problem
from ramgt.study import load_study
from ramgt.study.model import YAML_ENDINGS, Study
from ramgt.study.yaml_file import Location, YamlFile, read_yaml

STORED_STANDARD = "standard.yaml"
"""The copy of the shipped standard that was used. A user's own keeps its name."""

ASK_THE_SENDER = "Ask the sender for the folder as `ramgt report` wrote it."


class UnsafeFolderError(InputError):
    """Reading the folder would lead outside it."""


def admit(folder: Path) -> Manifest:
    """The manifest of a result folder that is safe to read. Raises InputError for any other."""
    check_entries(folder)
    manifest = read_manifest(folder)
    try:
        load_confined(folder / INPUTS)
    except UnsafeFolderError:
        raise
    except InputError:
        pass  # Settings that cannot be loaded lead nowhere. A command that needs them says why.
    return manifest


def read_intact(folder: Path) -> Manifest:
    """As `admit`, and every file that the manifest lists must have its hash."""
    manifest = admit(folder)
    damage = find_damage(folder, manifest)
    if lines := damage.lines(extra=False):
        if damage.line_ends and len(lines) == 1:
            raise InputError(
                Problem(f"{folder}: {lines[0]}", file=str(folder), cure=LINE_ENDS_CURE)
            )
        cure = "Run the study again, or restore these:"
        raise InputError(
            Problem(f"{folder} no longer matches its manifest. {cure}", cure=cure),
            *(Problem(line, file=line.partition(": ")[2]) for line in lines),
        )
    return manifest


def check_entries(folder: Path) -> None:
    """Refuses symbolic links, pipes, devices and sockets. Opens no file."""
    problems = []
    for name in list_files(folder):
        if not stat.S_ISREG(mode := (folder / name).lstat().st_mode):
            kind = "a symbolic link" if stat.S_ISLNK(mode) else "a pipe, device or socket"
            message = f"{folder}: {name!r} is {kind}, and a result folder holds plain files only."
            problems.append(Problem(f"{message} {ASK_THE_SENDER}", file=name, cure=ASK_THE_SENDER))
    if problems:
        raise UnsafeFolderError(*problems)


def stored_standard_name(inputs: Path) -> str | None:
    """The name of the shipped standard that the settings in an inputs/ folder use, if any."""
    name = read_yaml(inputs / SETTINGS).content.get("standard")
    return name if isinstance(name, str) and not name.casefold().endswith(YAML_ENDINGS) else None


def load_confined(inputs: Path) -> Study:
    """The study in an inputs/ folder. Refuses a setting that names a file outside that folder."""
    inside = _ConfinedPath(inputs.resolve())
    flags = {"standard": str(inside / STORED_STANDARD)} if stored_standard_name(inputs) else {}
    try:
        study = load_study(inside / SETTINGS, flags)
        for name in study.files():
            inside / name
    except _Escape as escape:
        file = read_yaml(inputs / SETTINGS)
        raise UnsafeFolderError(_escape_problem(file, str(escape))) from None
    return dataclasses.replace(study, folder=Path(study.folder))


class _Escape(BaseException):
    """Not an Exception, so that no code that copes with a bad path can swallow it."""


class _ConfinedPath(PosixPath):
    """A path to which nothing can be joined that leads out of it.

    Every file that a setting names is found by joining the name to the study's folder. Checking
    there covers each such key, globs too, with no list of keys to keep up to date.
    """

    def __truediv__(self, name: "str | os.PathLike[str]") -> Self:
        written = os.fspath(name)
        parts = written.replace("\\", "/").split("/")
        is_outside = ".." in parts or (len(parts) > 1 and not parts[0])
        if is_outside and written != os.path.join(self, STORED_STANDARD):  # noqa: PTH118
            raise _Escape(written)
        return super().__truediv__(name)


def _escape_problem(file: YamlFile, written: str) -> Problem:
    location = next((place for place, text in _texts(file.content) if text == written), ())
    return Problem(
        f"{file.place(*location)}: {written!r} leads outside the result folder, so it is not "
        f"read. {ASK_THE_SENDER}",
        file=f"{INPUTS}/{SETTINGS}",
        row=file.lines.get(location),
        column=".".join(part for part in location if isinstance(part, str)) or None,
        value=written,
        cure=ASK_THE_SENDER,
    )


def _texts(content: Any, location: Location = ()) -> Iterator[tuple[Location, Any]]:
    if isinstance(content, dict | list):
        for key, inner in content.items() if isinstance(content, dict) else enumerate(content):
            yield from _texts(inner, (*location, key))
    else:
        yield location, content
