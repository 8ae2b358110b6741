"""Reads SAS transport (XPORT) files and sas7bdat data sets."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ramgt.errors import InputError
from ramgt.intake.findings import Place
from ramgt.intake.formats.data_sets import read_data_set
from ramgt.intake.formats.sheet import FileName, Sheet, cell_text
from ramgt.study.file_settings import FileSettings

XPORT_START = b"HEADER RECORD*******LIB"
SAS7BDAT_START = bytes(12) + bytes.fromhex("c2ea8160b31411cf")
_XPORT_RECORD_BYTES = 80


def open_sas(data: bytes, file: FileName, settings: FileSettings) -> Sheet:
    import pyreadstat

    place, is_xport = Place(file.written), data.startswith(XPORT_START)
    if is_xport and len(data) % _XPORT_RECORD_BYTES:
        cause, cure = "the file is cut short or damaged.", "Export it from SAS again."
        raise InputError(place.problem(cause, cure))
    if is_xport and data.count(b"HEADER RECORD*******MEMB") > 1:
        cause, cure = "the file holds several data sets.", "Export each to its own file."
        raise InputError(place.problem(cause, cure))
    read: Any = pyreadstat.read_xport if is_xport else pyreadstat.read_sas7bdat
    found = read_data_set(read, data, settings.encoding, "SAS", place)
    formats = found.about.original_variable_types
    as_text: list[Callable[[Any], str]] = [
        partial(cell_text, shown_as=_shown_as(formats.get(name) or "")) for name in found.columns
    ]
    return found.sheet(file, as_text, f"a SAS {'transport file' if is_xport else 'data set'}", [])


def _shown_as(sas_format: str) -> str | None:
    padded = re.fullmatch(r"Z([0-9]{1,2})\.?0?", sas_format)
    return "%" if sas_format.startswith("PERCENT") else "0" * int(padded[1]) if padded else None
