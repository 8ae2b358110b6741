"""Unpacks a zipped result folder, by the rules of the gate and within fixed limits."""

import shutil
import stat
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ramgt.archive.gate import ASK_THE_SENDER, UnsafeFolderError
from ramgt.archive.inputs import MAX_FILE_BYTES
from ramgt.archive.manifest import MANIFEST
from ramgt.archive.refusal import refusal

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_ENTRIES = 50_000

_IS_ENCRYPTED, _HAS_UTF8_NAME = 0x1, 0x800
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
"""Python unpacks the others without regard to the size that an entry declares."""
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError)
_UNPACK_IT = "Unpack it yourself, and give the folder."


def holds_result(path: Path) -> bool:
    """Whether it is a zip of a result folder, and not a workbook, which is a zip too."""
    with suppress(OSError, *_DAMAGED):
        if path.is_file():
            with zipfile.ZipFile(path) as archive:
                return any(_path_of(entry).name == MANIFEST for entry in archive.infolist())
    return False


def unpack(path: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            _check(path, archive.infolist())
            folder.mkdir()
            for entry in archive.infolist():
                if not entry.filename.endswith(("/", "\\")):
                    target = folder / _path_of(entry)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(entry) as packed, target.open("xb") as file:
                        shutil.copyfileobj(packed, file)
    except UnsafeFolderError:
        raise
    except (FileExistsError, NotADirectoryError) as error:
        name = Path(error.filename).name
        raise _unsafe(
            path, f"holds {name!r} twice, and programs differ in which they take."
        ) from None
    except OSError as error:
        raise refusal(path, f"cannot be unpacked: {error.strerror}.", _UNPACK_IT) from None
    except _DAMAGED:
        cause = "is not a result folder, nor a whole zip file of one."
        raise refusal(path, cause, "Give the folder, or ask for the zip file again.") from None


def _path_of(entry: zipfile.ZipInfo) -> PurePosixPath:
    name = entry.filename.replace("\\", "/")
    if not entry.flag_bits & _HAS_UTF8_NAME:  # macOS writes UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return PurePosixPath(name)


def _check(path: Path, entries: list[zipfile.ZipInfo]) -> None:
    for found, limit, what in (
        (len(entries), MAX_ENTRIES, "files"),
        (max((one.file_size for one in entries), default=0), MAX_FILE_BYTES, "bytes in one file"),
        (sum(one.file_size for one in entries), MAX_UNPACKED_BYTES, "bytes"),
    ):
        if found > limit:
            raise _unsafe(path, f"unpacks to {found:,} {what}, and the limit is {limit:,}.")
    for entry in entries:
        name = _path_of(entry)
        if name.is_absolute() or ".." in name.parts:
            raise _unsafe(path, f"holds {str(name)!r}, which leads outside the result folder.")
        if stat.S_IFMT(entry.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
            cause = f"holds {str(name)!r} as a link or a device, and may hold plain files only."
            raise _unsafe(path, cause)
        if entry.flag_bits & _IS_ENCRYPTED or entry.compress_type not in _BOUNDED_METHODS:
            raise _unsafe(path, "has a password, or an unusual kind of compression.", _UNPACK_IT)


def _unsafe(path: Path, cause: str, cure: str = ASK_THE_SENDER) -> UnsafeFolderError:
    return UnsafeFolderError(*refusal(path, cause, cure).problems)
