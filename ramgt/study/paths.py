"""Finds the files that a study names, and gives each a name that holds on any machine."""

import glob
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import islice, takewhile
from pathlib import Path

STUDY_FILE_NAME = "study.yaml"
TEMPLATES_FOLDER = "templates"
MAX_TEMPLATE_FILES = 500

Parts = tuple[str, ...]


def expand(folder: Path, written: str) -> list[str]:
    """The files that a path or glob stands for, in natural order; none if there are none."""
    # A study file written on Windows separates folders with a backslash.
    for path in dict.fromkeys([written, written.replace("\\", "/")]):
        if is_file(folder / path):
            return [path]
        if re.search(r"[*?[]", path) and "\0" not in path:
            matches = glob.glob(path, root_dir=folder, recursive=True)  # noqa: PTH207
            found = [Path(match).as_posix() for match in matches if _is_data(folder / match)]
            if found:
                return sorted(found, key=natural_order)
    return []


def is_file(path: Path) -> bool:
    """Unlike Path.is_file, false for a name that is too long or cannot be reached."""
    return os.path.isfile(path)  # noqa: PTH113


def is_stored_copy(folder: Path, file: str) -> bool:
    """Whether the path leads from the folder into the inputs/ of a result folder."""
    inputs = (folder / parent for parent in Path(file).parents if parent.name == "inputs")
    return any(is_file(found.parent / "manifest.json") for found in inputs)


def _is_data(path: Path) -> bool:
    is_office_lock = path.name.startswith("~$")
    return is_file(path) and not is_office_lock and path.suffix not in (".yaml", ".yml")


def natural_order(text: str) -> tuple[list[str], str]:
    """A sort key that puts s2 before s10."""
    pieces = re.split(r"([0-9]+)", text.casefold())
    return [piece.zfill(20) if index % 2 else piece for index, piece in enumerate(pieces)], text


def files_under(folder: Path) -> list[str]:
    """A templates folder's files, without hidden ones; cut short just beyond the limit."""
    inside = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    shown = (path for path in inside if not any(part.startswith(".") for part in path.parts))
    return sorted(path.as_posix() for path in islice(shown, MAX_TEMPLATE_FILES + 1))


def locate(folder: Path, written: str) -> Path:
    """One spelling for each file. A link keeps its own name, which is the one the user knows."""
    path = folder / written
    return path.parent.resolve() / path.name


def portable_names(paths: Iterable[Path]) -> dict[Path, str]:
    """Each file's base name, with as few parent folders as make it unique."""
    namesakes: dict[str, list[Path]] = defaultdict(list)
    for path in dict.fromkeys(paths):
        namesakes[path.name.casefold()].append(path)
    names: dict[Path, str] = {}
    for group in namesakes.values():
        # Shorten until nothing changes, so that copies under these names get the same names.
        current = [path.parts for path in group]
        while (shorter := _shorten(current)) != current:
            current = shorter
        names |= {path: "/".join(parts) for path, parts in zip(group, current, strict=True)}
    return names


def _shorten(group: list[Parts]) -> list[Parts]:
    levels = zip(*(parts[:-1] for parts in group), strict=False)
    shared = len(list(takewhile(lambda folders: len(set(folders)) == 1, levels)))
    group = [parts[shared:] for parts in group]
    endings = Counter(_folded(parts[start:]) for parts in group for start in range(len(parts)))
    names: dict[Parts, Parts] = {}
    for parts in group:
        tails = (parts[-size:] for size in range(1, len(parts) + 1))
        name = next((tail for tail in tails if endings[_folded(tail)] == 1), parts)
        while _folded(name) in names or name[0].casefold() in (STUDY_FILE_NAME, TEMPLATES_FOLDER):
            name = ("other", *name)
        names[_folded(name)] = name
    return list(names.values())


def _folded(parts: Parts) -> Parts:
    return tuple(part.casefold() for part in parts)
