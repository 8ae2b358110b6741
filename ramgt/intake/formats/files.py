"""Reads a file's bytes, and opens them as sheets with the reader for their format."""

import gzip
import io
import zlib
from collections.abc import Collection
from pathlib import Path

from ramgt.errors import InputError
from ramgt.intake import limits
from ramgt.intake.findings import Findings, Place
from ramgt.intake.formats.delimited import open_delimited
from ramgt.intake.formats.parquet import PARQUET_START, open_parquet
from ramgt.intake.formats.sas import SAS7BDAT_START, XPORT_START, open_sas
from ramgt.intake.formats.sheet import FileName, Sheet
from ramgt.intake.formats.spss_stata import SPSS_STARTS, STATA_START, open_spss, open_stata
from ramgt.intake.formats.workbooks import open_xls, open_zipped
from ramgt.study.file_settings import FileSettings

_GZIP_START = b"\x1f\x8b"
_PACKED = (_GZIP_START, b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"%PDF")


def read_bytes(path: Path, where: str) -> bytes:
    try:
        limits.check_size(path.stat().st_size, where)
        data = path.read_bytes()
    except OSError as error:
        cause = f"the file cannot be read: {error.strerror}."
        raise InputError(Place(where).problem(cause, "Check its path and permissions.")) from None
    return _unpacked(data, where) if data.startswith(_GZIP_START) else data


def _unpacked(data: bytes, where: str) -> bytes:
    """Never more than the limit is unpacked, whatever the file claims of its size."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            data = stream.read(limits.MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        cause = f"the file cannot be unpacked ({error!s:.100})."
        raise InputError(Place(where).problem(cause, "Copy or export it again.")) from None
    if len(data) > limits.MAX_UNPACKED_BYTES:
        cause = f"unpacked, the file is beyond the limit of {limits.MAX_UNPACKED_BYTES:,} bytes."
        raise InputError(Place(where).problem(cause, limits.EXPORT_LESS))
    return data


def open_sheets(
    data: bytes, file: FileName, settings: FileSettings, wanted: Collection[str], findings: Findings
) -> list[Sheet]:
    """By content, since programs put .xls on text and .csv on workbooks.

    `wanted` are simplified headings, which help to find a text file's delimiter.
    """
    if data.startswith(b"PK\x03\x04"):
        return open_zipped(data, file, settings)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return open_xls(data, file, settings)
    if data.startswith((XPORT_START, SAS7BDAT_START)):
        return [open_sas(data, file, settings, findings)]
    if data.startswith(PARQUET_START) and b"\0" in data:
        return [open_parquet(data, file)]
    if data.startswith(SPSS_STARTS):
        return [open_spss(data, file, settings)]
    if STATA_START.match(data):
        return [open_stata(data, file, settings)]
    if data.startswith(_PACKED):
        cause, cure = (
            "the file is a PDF, or is compressed other than by gzip.",
            "Unpack it, or export CSV.",
        )
        raise InputError(Place(file.written).problem(cause, cure))
    return [open_delimited(data, file, settings, wanted, findings)]
