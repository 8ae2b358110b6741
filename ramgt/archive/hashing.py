"""SHA-256 of bytes, files, folders and settings."""

import hashlib
import json
import os
from pathlib import Path


def hash_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def hash_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hash_values(*values: object) -> str:
    """The hash of anything that JSON can hold, whatever the order of its keys."""
    return hash_bytes(json.dumps(values, sort_keys=True).encode())


def list_files(folder: Path) -> list[str]:
    """Every file and link under `folder`, sorted, with forward slashes. Links are not followed."""
    names = []
    for parent, folders, files in os.walk(folder):
        here = Path(parent)
        links = [name for name in folders if (here / name).is_symlink()]
        names += [(here / name).relative_to(folder).as_posix() for name in files + links]
    return sorted(names)


def is_plain_file(path: Path) -> bool:
    """False for a link, a pipe or a device, and for a name that no file can have."""
    return os.path.isfile(path) and not path.is_symlink()  # noqa: PTH113


def holds(path: Path, sha256: str) -> bool:
    return is_plain_file(path) and hash_file(path) == sha256
