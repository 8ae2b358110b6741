"""Files that are made on request, to be downloaded: packages, plans and lists of queries."""

import shutil
import uuid
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from pathlib import Path
from typing import TypeVar

from htmltools import TagChild

from ramgt.app import widgets as w
from ramgt.app.background import Made
from ramgt.app.page import Page

_T = TypeVar("_T")


def make(page: Page, kind: str, key: Hashable, write: Callable[[Path], _T]) -> Future[_T]:
    """Once for each key, `write` is given an empty folder."""

    def work() -> _T:
        folder = page.folder.scratch / "made" / uuid.uuid4().hex
        folder.mkdir(parents=True)
        return write(folder)

    return page.background.ask(kind, key, work)


def zipped(folder: Path) -> Path:
    return Path(shutil.make_archive(str(folder), "zip", folder))


def link(
    page: Page, label: str, path: Path, is_current: Callable[[], bool], look: str = ""
) -> TagChild:
    """`is_current` is asked at the moment of the download."""
    key = w.identity(str(path))
    page.background.made[key] = Made(path, is_current)
    return w.download(label, "made", look, key=key)


def unfinished(page: Page, answer: Future[_T], doing: str) -> TagChild:
    """What to show until the answer is there. None once it is."""
    if not answer.done():
        return w.message("busy", f"{doing} …")
    if error := answer.exception():
        return w.message("bad", page.explain(error))
    return None
