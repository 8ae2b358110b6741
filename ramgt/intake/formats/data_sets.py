"""What the data sets of SAS, SPSS and Stata share: named variables, read with pyreadstat."""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ramgt.errors import InputError
from ramgt.intake import limits
from ramgt.intake.findings import Place
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Row, Sheet


@dataclass(frozen=True)
class DataSet:
    columns: dict[str, Any]
    about: Any
    """pyreadstat's metadata."""
    assumed_encoding: str | None

    def sheet(
        self, file: FileName, as_text: list[Callable[[Any], str]], kind: str, notes: list[str]
    ) -> Sheet:
        """`as_text` has a function for each column, which turns its values into cells."""

        def rows() -> Iterator[Row]:
            yield list(self.columns)
            texts = map(map, as_text, self.columns.values())
            yield from map(list, zip(*texts, strict=True))

        head = list(islice(rows(), HEAD_ROWS))
        notes = [f"Read as {kind}. Rows are numbered as observations, from 1.", *notes]
        assumed = self.assumed_encoding
        return Sheet(file, None, head, rows, notes, assumed_encoding=assumed, has_fixed_header=True)


def read_data_set(
    read: Callable[..., Any], data: bytes, encoding: str | None, program: str, where: str
) -> DataSet:
    """`read` is one of pyreadstat's readers."""
    try:
        return DataSet(*_read(read, data, encoding, program, where), None)
    except UnicodeError:
        return DataSet(*_read(read, data, "windows-1252", program, where), "windows-1252")


def _read(
    read: Callable[..., Any], data: bytes, encoding: str | None, program: str, where: str
) -> tuple[dict[str, Any], Any]:
    try:
        _, about = read(io.BytesIO(data), encoding=encoding, metadataonly=True)
        row_bytes = max(1, sum(about.variable_storage_width.values()))
        rows = about.number_rows or len(data) // row_bytes
        limits.check_rows(rows, where)
        cure = "Export only the variables that the analysis needs."
        cells = rows * about.number_columns
        limits.refuse_beyond(limits.MAX_SHEET_CELLS, cells, "cells", where, cure)
        columns, about = read(io.BytesIO(data), encoding=encoding, output_format="dict")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the library's errors share no base
        if isinstance(error, UnicodeError) and not encoding:
            raise
        cause = f"the file cannot be read as {program} data ({error!s:.100})."
        cure = "Export it again, or set `encoding` if its text is the cause."
        raise InputError(Place(where).problem(cause, cure)) from None
    return columns, about
