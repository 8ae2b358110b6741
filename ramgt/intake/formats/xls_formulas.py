"""Finds the formulas of an xls workbook, which xlrd gives as plain values."""

import io
import struct
from collections.abc import Iterator

from ramgt.intake.formats.sheet import Formulas

# Record types of the Excel 97 format.
_FORMULA, _UNCALCULATED, _SHEET, _BEGIN, _END = 0x06, 0x5E, 0x85, 0x809, 0x0A
_EMPTY_TEXT, _NOT_A_NUMBER = 3, b"\xff\xff"


def xls_formulas(data: bytes) -> Iterator[Formulas]:
    """Those of each worksheet, in the workbook's order."""
    from xlrd.compdoc import CompDoc  # type: ignore[import-untyped]

    container = CompDoc(data, logfile=io.StringIO())
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    for kind, body in _records(stream, 0):
        if kind == _SHEET and body[5] == 0:  # a worksheet, not a chart or a macro
            yield _of_sheet(stream, int.from_bytes(body[:4], "little"))


def _of_sheet(stream: bytes, start: int) -> Formulas:
    formulas = Formulas()
    for kind, body in _records(stream, start):
        if kind == _UNCALCULATED:
            formulas.are_stale = True
        elif kind == _FORMULA:
            row, column, _, stored = struct.unpack_from("<HHH8s", body)
            is_empty = stored[0] == _EMPTY_TEXT and stored.endswith(_NOT_A_NUMBER)
            formulas.add(row, column, "" if is_empty else stored.hex())
    return formulas


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """The type and body of each record of one part, with the charts embedded in it."""
    depth = 0
    while offset + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size
