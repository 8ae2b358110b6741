"""SAS XPORT version 5, the one that FDA reads, with no clock time in it."""

import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import pyreadstat

from ramgt.audit.dictionary import Variable

LONGEST_TEXT = 200
"""Bytes. Longer text runs on in further variables, as in CDISC data sets: REASON, REASON1."""

_HEADER_BYTES = 7 * 80  # the library's records and the member's, each with two dates
_STAMP = re.compile(rb"\d\d[A-Z]{3}\d\d:\d\d:\d\d:\d\d")
_NO_TIME = b"01JAN00:00:00:00"


def sas_names(column: "pd.Series[str]", variable: Variable) -> list[str]:
    """The variable that holds the column, and those that its long text runs on in."""
    return list(_sas_columns(column, variable))


def xport_bytes(
    table: pd.DataFrame, variables: Mapping[str, Variable], name: str, label: str
) -> bytes:
    columns: dict[str, pd.Series] = {}
    labels: list[str | None] = []
    for column, variable in variables.items():
        pieces = _sas_columns(table[column], variable)
        columns |= pieces
        start = variable.label.encode()[:29].decode(errors="ignore")
        labels += [variable.label, *[f"{start}, continued"] * (len(pieces) - 1)]
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "table.xpt")
        pyreadstat.write_xport(
            pd.DataFrame(columns),
            str(path),
            file_label=label,
            column_labels=labels,
            table_name=name,
            file_format_version=5,
        )
        content = path.read_bytes()
    return _STAMP.sub(_NO_TIME, content[:_HEADER_BYTES]) + content[_HEADER_BYTES:]


def _sas_columns(column: pd.Series, variable: Variable) -> dict[str, pd.Series]:
    if pd.api.types.is_numeric_dtype(column):
        return {variable.sas_name: column.astype(float)}
    pieces = {text: _split(text) for text in column.unique()}
    columns = {}
    for index in range(max(map(len, pieces.values()))):
        suffix = str(index or "")
        piece = {text: "".join(parts[index : index + 1]) for text, parts in pieces.items()}
        columns[variable.sas_name[: 8 - len(suffix)] + suffix] = column.map(piece)
    return columns


def _split(text: str) -> list[str]:
    """Pieces that join up to the text. None ends in a space, which SAS would drop."""
    pieces = []
    while len(text.encode()) > LONGEST_TEXT:
        head = text.encode()[:LONGEST_TEXT].decode(errors="ignore")
        pieces.append(head.rstrip(" ") or head)
        text = text[len(pieces[-1]) :]
    return [*pieces, text]
