"""The studies in the page's folder. Deleting one only moves it aside."""

import datetime
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ramgt.app.folder import Folder, unused_path
from ramgt.app.history import past_file
from ramgt.app.study_file import EditedStudy
from ramgt.errors import InputError

ASIDE = ".deleted"
_ORIGIN = "origin.txt"


@dataclass(frozen=True)
class Listed:
    name: str
    """The path by which it is opened or restored."""
    title: str
    changed: datetime.datetime
    files: list[str]


def studies(folder: Folder) -> list[Listed]:
    """The latest first, and without those that are another study's protocol."""
    found, protocols = [], set[Path]()
    for name in folder.contents()[0]:
        found.append(_listed(folder, name, folder.root / name))
        with suppress(InputError):
            study = EditedStudy.read(folder, folder.root / name)
            protocols |= {study.path.parent / str(one) for one in study.items("planned")}
    kept = (one for one in found if folder.root / one.name not in protocols)
    return sorted(kept, key=lambda one: one.changed, reverse=True)


def deleted(folder: Folder) -> list[Listed]:
    notes = sorted(folder.inside(ASIDE).glob(f"*/{_ORIGIN}"))
    return [
        _listed(folder, note.parent.name, note.parent / "kept" / _origin(note.parent).name)
        for note in notes
    ]


def delete(folder: Folder, name: str) -> None:
    """A folder that holds no other study goes whole. Otherwise the data stay where they are."""
    path = folder.inside(name)
    others = [one for one in studies(folder) if one.name != name]
    is_shared = path.parent == folder.root or any(
        file.resolve().is_relative_to(path.parent)
        for one in others
        for file in [
            folder.root / one.name,
            *((folder.root / one.name).parent / f for f in one.files),
        ]
    )
    if name not in folder.contents()[0]:
        raise InputError("That study has been deleted already.")
    aside = unused_path(folder.inside(ASIDE), path.stem)
    aside.mkdir(parents=True)
    (aside / _ORIGIN).write_text(name, encoding="utf-8", errors="surrogateescape")
    if not is_shared:
        path.parent.rename(aside / "kept")
        return
    (aside / "kept").mkdir()
    (aside / "shared").touch()
    for file in filter(Path.exists, (path, past_file(path))):
        file.rename(aside / "kept" / file.name)


def restore(folder: Folder, name: str) -> None:
    aside = folder.inside(Path(ASIDE, Path(name).name))
    if not (aside / _ORIGIN).is_file():
        raise InputError("That study has been restored already.")
    path = folder.inside(_origin(aside))
    if not (aside / "shared").exists():
        path.parent.parent.mkdir(parents=True, exist_ok=True)
        (aside / "kept").rename(unused_path(path.parent.parent, path.parent.name))
    elif path.exists():
        raise InputError(f"Another study is now called {path.name}. Delete that one first.")
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        for file in (aside / "kept").iterdir():
            file.replace(path.with_name(file.name))
        (aside / "kept").rmdir()
        (aside / "shared").unlink()
    (aside / _ORIGIN).unlink()
    aside.rmdir()


def _origin(aside: Path) -> Path:
    return Path((aside / _ORIGIN).read_text(encoding="utf-8", errors="surrogateescape"))


def _listed(folder: Folder, name: str, path: Path) -> Listed:
    title, files, changed = path.name, list[str](), 0.0
    with suppress(InputError, OSError):
        changed = path.stat().st_mtime
        study = EditedStudy.read(folder, path)
        title, files = study.title, study.files()
    return Listed(name, title, datetime.datetime.fromtimestamp(changed).astimezone(), files)
