"""A result folder as it arrives: zipped, wrapped in another, or with what a system left in it."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ramgt.archive.gate import check_entries
from ramgt.archive.hashing import list_files
from ramgt.archive.manifest import INPUTS, MANIFEST, find_manifest, is_litter, spellings
from ramgt.archive.refusal import first_few
from ramgt.archive.zips import holds_result, unpack
from ramgt.errors import InputError

_MOST_WRAPPERS = 5


@dataclass(frozen=True)
class Arrival:
    given: Path
    folder: Path
    """The result folder itself, or a temporary copy in which each file has its listed name."""
    litter: list[str]
    """The files that macOS or Windows added."""
    is_copy: bool

    @property
    def notes(self) -> list[str]:
        names = first_few(self.litter)
        return [f"Left by macOS or Windows, and ignored: {names}."] if self.litter else []

    def shown(self, text: str) -> str:
        """A message without the temporary copy's path."""
        return text.replace(str(self.folder), str(self.given)) if self.is_copy else text


def unwrapped(folder: Path) -> Path:
    """The result folder that `folder` only wraps, or else `folder`."""
    inner = folder
    for _ in range(_MOST_WRAPPERS):
        entries = inner.iterdir() if inner.is_dir() else ()
        own = [entry for entry in entries if not is_litter(entry.name)]
        if len(own) != 1 or own[0].is_symlink() or not own[0].is_dir():
            break
        inner = own[0]
    return inner if (inner / MANIFEST).exists() or (inner / INPUTS).is_dir() else folder


@contextmanager
def opened(path: Path) -> Iterator[Arrival]:
    """Nothing at `path` is changed. The folder that it yields has yet to pass the gate."""
    with tempfile.TemporaryDirectory(prefix="ramgt-") as scratch:
        outer = path
        if path.is_file():
            unpack(path, outer := Path(scratch, "unpacked"))
        arrival = _arrive(path, outer, Path(scratch, "renamed"))
        try:
            yield arrival
        except InputError as error:
            problems = (
                one.replacing(message=arrival.shown(one), file=one.file and arrival.shown(one.file))
                for one in error.problems
            )
            raise type(error)(*problems, total=error.total) from None


@contextmanager
def readable(source: Path) -> Iterator[Path]:
    """A study file or a data file as it is, and a result folder as `opened` finds it."""
    if source.is_dir() or holds_result(source):
        with opened(source) as arrival:
            yield arrival.folder
    else:
        yield source


def _arrive(given: Path, outer: Path, spare: Path) -> Arrival:
    folder = unwrapped(outer)
    if (manifest := find_manifest(folder)) is None:
        return Arrival(given, folder, [], outer != given)
    present, inside = list_files(folder), folder.relative_to(outer).as_posix()
    listed_as = {spelt: name for name, spelt in spellings(manifest, present).items()}
    names = (name.removeprefix(f"{inside}/") for name in list_files(outer))
    litter = [name for name in names if is_litter(name) and name not in listed_as]
    # Litter among a study's own templates would be taken for one of them.
    is_in_the_way = any(name.startswith(f"{INPUTS}/") for name in litter)
    if not is_in_the_way and all(spelt == name for spelt, name in listed_as.items()):
        return Arrival(given, folder, litter, outer != given)
    check_entries(folder)
    for name in set(present).difference(litter):
        copy = spare / listed_as.get(name, name)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / name, copy)
    return Arrival(given, spare, litter, is_copy=True)
