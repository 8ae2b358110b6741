"""One run at a time on a folder. The kernel holds the lock, so a killed run leaves none behind."""

import fcntl
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from ramgt.errors import InputError, RunError

WORK_AREA = ".ramgt"
CANCELLED = "The run was cancelled. Any earlier report is still in place."

_SECONDS_BETWEEN_TRIES = 0.1


def work_area(out: Path) -> Path:
    """The hidden folder in `out` where runs build their results; made if need be."""
    folder = out / WORK_AREA
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"Cannot write results in {out}: {error.strerror}. Choose another folder with --out."
        ) from error
    if not (folder / ".gitignore").exists():
        (folder / ".gitignore").write_bytes(b"*\n")
    return folder


def hold(
    path: Path,
    waiting: str | None = None,
    on_waiting: Callable[[str], None] | None = None,
    cancel: threading.Event | None = None,
) -> IO[bytes]:
    """Lock `path`, waiting for its holder if it has one. Closing the returned file unlocks it.

    The message `waiting` goes to `on_waiting`, or else to standard error. A child process that
    inherits the file holds the lock too, which lock libraries do not offer.
    """
    file = path.open("ab")
    while True:
        with suppress(BlockingIOError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return file
        if waiting and on_waiting:
            on_waiting(waiting)
        elif waiting:
            print(waiting, file=sys.stderr, flush=True)
        waiting = None
        if (cancel or threading.Event()).wait(_SECONDS_BETWEEN_TRIES):
            file.close()
            raise RunError(CANCELLED)


def lock_results(
    out: Path,
    on_waiting: Callable[[str], None] | None = None,
    cancel: threading.Event | None = None,
) -> IO[bytes]:
    """Take the lock of the results folder `out`; use as `with lock_results(out) as lock:`."""
    waiting = f"Waiting for another run that is writing in {out} ..."
    return hold(work_area(out) / "lock", waiting, on_waiting, cancel)
