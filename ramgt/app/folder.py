"""The one folder in which the page may read and write."""

import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path

from ramgt.archive.manifest import MANIFEST
from ramgt.errors import InputError
from ramgt.study.model import YAML_ENDINGS
from ramgt.study.paths import natural_order

_MOST_FOLDERS_SEARCHED = 3_000
_LONGEST_NAME = 120  # bytes
_DEEPEST_UPLOAD = 6
_DEEPEST_EXACT = 16
_UNSAFE_IN_A_NAME = re.compile(r'[:*?"<>|\[\]{}]')
_IS_A_STUDY = re.compile(
    rb'^(?:\xef\xbb\xbf)?(?:(?:\{.*\b|"?)(?:data|summary)"? *:|# A ramgt study file)', re.MULTILINE
)


@dataclass(frozen=True)
class Folder:
    root: Path
    """Resolved."""
    scratch: Path
    """A hidden folder in it, for uploads and temporary files."""

    def inside(self, path: str | Path) -> Path:
        """The path from the root. Raises InputError if it leads out, by `..` or by a link."""
        try:
            is_inside = (self.root / path).resolve().is_relative_to(self.root)
        except (OSError, ValueError, RuntimeError):
            is_inside = False
        if not is_inside:
            raise InputError(
                f"{self.shown(str(path))} lies outside the folder {self.root.name}, so this page "
                "does not use it. Copy it into that folder, or start ramgt app on a wider one."
            )
        return self.root / path

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def shown(self, text: str) -> str:
        """A message with its paths shortened to start at the root."""
        return text.replace(f"{self.root}{os.sep}", "")

    def contents(self) -> tuple[list[str], list[str]]:
        """The study files and the result folders."""
        studies, results = [], []
        for parent, folders, names in islice(os.walk(self.root), _MOST_FOLDERS_SEARCHED):
            folders[:] = sorted(one for one in folders if not one.startswith((".", "__")))
            if MANIFEST in names:
                folders.clear()
                results.append(self.name_of(Path(parent)))
            else:
                files = (Path(parent, name) for name in names)
                studies += [self.name_of(file) for file in files if is_study_file(file)]
        return sorted(studies, key=natural_order), sorted(results, key=natural_order)


def is_study_file(path: Path) -> bool:
    if path.suffix.casefold() not in YAML_ENDINGS or path.is_symlink() or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return bool(_IS_A_STUDY.search(file.read(200_000).replace(b"\0", b"")))
    except OSError:
        return False


def safe_path(given: str) -> Path:
    """An uploaded file's name as a relative path that is neither hidden nor a glob."""
    parts = [safe_name(part) for part in re.split(r"[/\\]", given) if part.strip(". ")]
    return Path(*parts[-_DEEPEST_UPLOAD:] or ["file"])


def exact_path(given: str) -> Path:
    """For files that a manifest or a study file names. Raises InputError rather than rename one."""
    parts = given.split("/")
    is_odd = any(not part or part.startswith(".") or len(part.encode()) > 255 for part in parts)
    has_drive = os.name == "nt" and ":" in given
    if is_odd or has_drive or len(parts) > _DEEPEST_EXACT or re.search(r"[\\\0-\x1f]", given):
        raise InputError("its name cannot be kept. Zip the folder, and add the zip file.")
    return Path(*parts)


def safe_name(given: str) -> str:
    text = "".join(c if c.isprintable() else "_" for c in unicodedata.normalize("NFC", given))
    stem, ending = os.path.splitext(_UNSAFE_IN_A_NAME.sub("_", text).strip(". "))  # noqa: PTH122
    return stem.encode()[:_LONGEST_NAME].decode(errors="ignore") + ending[:12]


def unused_path(parent: Path, name: str) -> Path:
    """`name` in `parent`, or else `name-2`, `name-3` and so on."""

    def candidates() -> Iterator[Path]:
        yield parent / name
        yield from (parent / f"{name}-{number}" for number in count(2))

    return next(path for path in candidates() if not os.path.lexists(path))
