"""Reads SPSS and Stata files, with their value labels and their declared missing values."""

import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ramgt.errors import InputError
from ramgt.intake.cells import folded
from ramgt.intake.cells.names import usual_role
from ramgt.intake.findings import Place, quote, some, some_quoted
from ramgt.intake.formats.data_sets import DataSet, read_data_set
from ramgt.intake.formats.sheet import FileName, Sheet, cell_text
from ramgt.study.file_settings import FileSettings
from ramgt.study.validation import suggestion

SPSS_STARTS = (b"$FL2@(#)", b"$FL3@(#)")
# Before Stata 13, a file starts with its format's number and its byte order.
STATA_START = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00")
_PADDED = re.compile(r"N([0-9]{1,2})(?:\.0)?|%0([0-9]{1,2})\.0[fg]")


def open_spss(data: bytes, file: FileName, settings: FileSettings) -> Sheet:
    import pyreadstat

    read = partial(pyreadstat.read_sav, user_missing=True)
    found = read_data_set(read, data, settings.encoding, "SPSS", file.written)
    return _sheet(found, file, settings, "an SPSS data set")


def open_stata(data: bytes, file: FileName, settings: FileSettings) -> Sheet:
    """Stata's missing values, . and .a to .z, arrive as empty."""
    import pyreadstat

    found = read_data_set(pyreadstat.read_dta, data, settings.encoding, "Stata", file.written)
    return _sheet(found, file, settings, "a Stata data set")


def _sheet(found: DataSet, file: FileName, settings: FileSettings, kind: str) -> Sheet:
    about, names = found.about, list(found.columns)
    for name in settings.ignore_labels:
        if folded(name) not in map(folded, names):
            cause = f"there is no variable {quote(name)}.{suggestion(name, names)}"
            raise InputError(Place(file.written).problem(cause, "Correct `ignore_labels`."))
    labels = {
        name: usable
        for name, given in about.variable_value_labels.items()
        if folded(name) not in map(folded, settings.ignore_labels)
        and (usable := _usable_labels(name, given))
    }
    notes = []
    if labels:
        notes.append(f"Codes were read as their value labels in {some_quoted(list(labels), 20)}.")
    if declared := [
        f"{quote(name)} ({some([_span(one['lo'], one['hi']) for one in spans])})"
        for name, spans in about.missing_ranges.items()
    ]:
        notes.append(f"Declared missing values were read as empty in {some(declared, 20)}.")
    as_text = [_reader(name, about, labels.get(name, {})) for name in names]
    return found.sheet(file, as_text, kind, notes)


def _span(low: object, high: object) -> str:
    return some(list(dict.fromkeys(map(cell_text, (low, high)))), last="to")


def _usable_labels(name: str, given: dict[Any, str]) -> dict[Any, str]:
    labels = {code: label.strip() for code, label in given.items() if label.strip()}
    if usual_role(name) == "mst":
        # A label such as "1 lightest" describes the code. A letter or another number replaces it.
        labels = {
            code: label
            for code, label in labels.items()
            if len(label) == 1 or re.findall("[0-9]+", label) not in ([], [cell_text(code)])
        }
    # Two codes with one label stay apart: they may be two subjects with the same name.
    uses = Counter(labels.values())
    return {
        code: label if uses[label] == 1 else f"{label} ({cell_text(code)})"
        for code, label in labels.items()
    }


def _reader(name: str, about: Any, labels: dict[Any, str]) -> Callable[[Any], str]:
    """Turns a variable's values into the cells that its user sees."""
    missing = [(span["lo"], span["hi"]) for span in about.missing_ranges.get(name, [])]
    padded = _PADDED.fullmatch(about.original_variable_types.get(name) or "")
    zeros = "0" * int(padded[1] or padded[2]) if padded else None
    is_single = about.readstat_variable_types.get(name) == "float"

    @lru_cache(maxsize=4096)
    def text(value: Any) -> str:
        if any(type(value) is type(low) and low <= value <= high for low, high in missing):
            return ""
        if is_single and isinstance(value, float):
            value = float(str(np.float32(value)))  # Stata's float holds 96.3 as 96.30000305
        return labels.get(value) or cell_text(value, zeros)

    return text
