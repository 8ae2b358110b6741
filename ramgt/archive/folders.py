"""Writing files and folders so that a kill leaves them whole or not there at all."""

import ctypes
import errno
import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ramgt.archive.hashing import hash_file, holds, list_files

CHECKSUMS = "checksums.json"
"""In a stage's folder: the hash of each file that the stage wrote."""
RECORD = "stored.json"
"""Beside the copied inputs of a result folder: its record, which is not published as a file."""


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A new folder with the usual permissions, removed afterwards unless it was renamed."""
    folder = parent / f".ramgt-{uuid.uuid4().hex}"
    folder.mkdir(parents=True)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def building(folder: Path) -> Iterator[Path]:
    """Yields an empty folder, which becomes `folder`, with its checksums, if all goes well."""
    with scratch_folder(folder.parent) as scratch:
        yield scratch
        names = (name for name in list_files(scratch) if name != RECORD)
        hashes = {name: hash_file(scratch / name) for name in names}
        (scratch / CHECKSUMS).write_bytes(json.dumps(hashes, indent=1).encode())
        # A job left over from a killed run may have got there first, with the same files.
        if not is_whole(folder):
            shutil.rmtree(folder, ignore_errors=True)
            scratch.rename(folder)


def checksums(folder: Path) -> dict[str, str]:
    return dict(json.loads((folder / CHECKSUMS).read_bytes()))


def is_whole(folder: Path) -> bool:
    """Whether a folder made by `building` still holds what was written."""
    try:
        return all(holds(folder / name, sha256) for name, sha256 in checksums(folder).items())
    except (OSError, ValueError, TypeError):
        return False


def write_file(path: Path, content: bytes, scratch: Path | None = None) -> None:
    """Replace the file in one step. `scratch` is a folder on the same file system."""
    with scratch_folder(scratch or path.parent) as folder:
        (folder / "file").write_bytes(content)
        (folder / "file").replace(path)


def flush(folder: Path) -> None:
    """Force the folder's files to the disk, where a full one may only now say so."""
    for name in list_files(folder):
        if not (folder / name).is_symlink() and (folder / name).is_file():
            with (folder / name).open("rb") as file:
                os.fsync(file.fileno())


def replace_folder(new: Path, target: Path, spare: Path) -> None:
    """Put `new` in the place of `target`.

    Where the system cannot exchange two folders in one step, the old one waits at `spare` for an
    instant, and `recover` brings it back if the process dies just then.
    """
    if not target.exists():
        new.rename(target)
    elif not _exchange(new, target):
        shutil.rmtree(spare, ignore_errors=True)
        target.rename(spare)
        try:
            new.rename(target)
        except BaseException:
            spare.rename(target)
            raise
        spare.rename(new)


def recover(target: Path, spare: Path) -> None:
    if spare.is_dir() and not target.exists():
        spare.rename(target)


def _exchange(first: Path, second: Path) -> bool:
    """Linux's renameat2(RENAME_EXCHANGE), which Python does not wrap. False where there is none."""
    renameat2 = getattr(ctypes.CDLL(None, use_errno=True), "renameat2", None)
    if renameat2 is None:
        return False
    here, exchange = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    if renameat2(here, os.fsencode(first), here, os.fsencode(second), exchange) == 0:
        return True
    number = ctypes.get_errno()
    if number in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
        return False
    raise OSError(number, os.strerror(number), str(second))
