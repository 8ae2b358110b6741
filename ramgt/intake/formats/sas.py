"""Reads SAS transport (XPORT) files and sas7bdat data sets."""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ramgt.errors import InputError
from ramgt.intake import limits
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Row, Sheet, cell_text
from ramgt.study.data_settings import FileSettings

XPORT_START = b"HEADER RECORD*******LIB"
SAS7BDAT_START = bytes(12) + bytes.fromhex("c2ea8160b31411cf")
_XPORT_RECORD_BYTES = 80


def open_sas(data: bytes, file: FileName, settings: FileSettings) -> Sheet:
    where, is_xport = file.written, data.startswith(XPORT_START)
    if is_xport and len(data) % _XPORT_RECORD_BYTES:
        raise InputError(f"{where} is cut short or damaged. Export it from SAS again.")
    if is_xport and data.count(b"HEADER RECORD*******MEMB") > 1:
        raise InputError(f"{where} holds several data sets. Export each to its own file.")
    assumed = None
    try:
        columns, formats = _read(data, is_xport, settings.encoding, where)
    except UnicodeError:
        assumed = "windows-1252"
        columns, formats = _read(data, is_xport, assumed, where)
    shown = [_shown_as(formats.get(name) or "") for name in columns]

    def rows() -> Iterator[Row]:
        yield list(columns)
        for values in zip(*columns.values(), strict=True):
            yield list(map(cell_text, values, shown))

    kind = "transport file" if is_xport else "data set"
    notes = [f"Read as a SAS {kind}. Rows are numbered as observations, from 1."]
    head = list(islice(rows(), HEAD_ROWS))
    return Sheet(file, None, head, rows, notes, assumed_encoding=assumed, has_fixed_header=True)


def _read(
    data: bytes, is_xport: bool, encoding: str | None, where: str
) -> tuple[dict[str, Any], dict[str, str]]:
    import pyreadstat

    read: Any = pyreadstat.read_xport if is_xport else pyreadstat.read_sas7bdat
    try:
        _, about = read(io.BytesIO(data), encoding=encoding, metadataonly=True)
        at_least = about.number_rows or len(data) // max(1, _row_bytes(about))
        limits.check_rows(at_least, where)
        columns, about = read(io.BytesIO(data), encoding=encoding, output_format="dict")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the library's errors share no base
        if isinstance(error, UnicodeError) and not encoding:
            raise
        raise InputError(
            f"{where} cannot be read as SAS data ({error!s:.100}). Export it again, or set "
            "`encoding` if its text is the cause."
        ) from None
    return columns, about.original_variable_types


def _row_bytes(about: Any) -> int:
    return int(sum(about.variable_storage_width.values()))


def _shown_as(sas_format: str) -> str | None:
    padded = re.fullmatch(r"Z([0-9]{1,2})\.?0?", sas_format)
    return "%" if sas_format.startswith("PERCENT") else "0" * int(padded[1]) if padded else None
