"""Reads SAS transport (XPORT) files and sas7bdat data sets."""

import datetime
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ramgt.errors import InputError
from ramgt.intake.findings import Findings, Place
from ramgt.intake.formats.data_sets import read_data_set
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Sheet, cell_text
from ramgt.study.file_settings import FileSettings

XPORT_START = b"HEADER RECORD*******LIB"
SAS7BDAT_START = bytes(12) + bytes.fromhex("c2ea8160b31411cf")
_XPORT_RECORD_BYTES = 80
# By the name of the format. The library converts only the commonest.
_TIME_FORMATS = {
    "datetime": r"DATETIME|DATEAMPM|MDYAMPM|NLDATM[A-Z]*|[BE]8601(?:D[NTXZ]|LX)|IS8601D[NTZ]"
    r"|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC)|[A-Z]{3}DFDT",
    "time": r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|NLTIM[A-Z]*|(?:[BE]|IS)8601(?:T[MXZ]|LZ)",
    "date": r"DATE|NLDATE[A-Z]*|(?:[BE]|IS)8601DA|(?:DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|WEEKDAT[EX]"
    r"|WORDDAT[EX]|JULIAN|[A-Z]{3}DF(?:DD|DE|WDX|WKX)",
}


def open_sas(
    data: bytes, file: FileName, settings: FileSettings, findings: Findings | None = None
) -> Sheet:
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
    formats = {name: found.about.original_variable_types.get(name) or "" for name in found.columns}
    kinds = {
        name: kind
        for name, values in found.columns.items()
        for kind, pattern in _TIME_FORMATS.items()
        if re.fullmatch(rf"(?:{pattern})[0-9]*\.?[0-9]*", formats[name].upper())
        and any(isinstance(value, float) and value == value for value in values[:HEAD_ROWS])
    }
    if kinds and not (findings or Findings()).decide("sas_times", True, file.portable, False):
        kinds = {}
    as_text: list[Callable[[Any], str]] = [
        partial(_time_text, kind=kinds[name])
        if name in kinds
        else partial(cell_text, shown_as=_shown_as(formats[name]))
        for name in found.columns
    ]
    return found.sheet(file, as_text, f"a SAS {'transport file' if is_xport else 'data set'}", [])


def _shown_as(sas_format: str) -> str | None:
    padded = re.fullmatch(r"Z([0-9]{1,2})\.?0?", sas_format)
    return "%" if sas_format.startswith("PERCENT") else "0" * int(padded[1]) if padded else None


def _time_text(value: Any, kind: str) -> str:
    """SAS counts days or seconds from 1960, and a time of day from midnight."""
    try:
        since = datetime.timedelta(seconds=round(value * (86_400 if kind == "date" else 1), 6))
        return cell_text(since if kind == "time" else datetime.datetime(1960, 1, 1) + since)
    except (TypeError, ValueError, OverflowError):
        return cell_text(value)
