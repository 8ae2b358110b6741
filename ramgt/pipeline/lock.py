"""One run at a time on a folder. The kernel holds the lock, so a killed run leaves none behind."""

import fcntl
import sys
from pathlib import Path
from typing import IO

from ramgt.errors import InputError

WORK_AREA = ".ramgt"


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


def hold(path: Path, waiting: str | None = None) -> IO[bytes]:
    """Lock `path`, waiting for its holder if it has one. Closing the returned file unlocks it.

    A child process that inherits the file holds the lock too, which lock libraries do not offer.
    """
    file = path.open("ab")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        if waiting:
            print(waiting, file=sys.stderr, flush=True)
        fcntl.flock(file, fcntl.LOCK_EX)
    return file


def lock_results(out: Path) -> IO[bytes]:
    """Take the lock of the results folder `out`; use as `with lock_results(out) as lock:`."""
    return hold(work_area(out) / "lock", f"Waiting for another run that is writing in {out} ...")
