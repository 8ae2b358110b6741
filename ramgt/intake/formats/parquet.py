"""Reads Parquet files, a batch of rows at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import numpy as np

from ramgt.errors import InputError
from ramgt.intake import limits
from ramgt.intake.findings import Place
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Row, Sheet, cell_text

PARQUET_START = b"PAR1"
_BATCH_ROWS = 10_000


def open_parquet(data: bytes, file: FileName) -> Sheet:
    place = Place(file.written)
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        cause = "this is a Parquet file, and the library that reads it is not installed."
        cure = "Install ramgt's extra `parquet`, as in: pip install '.[parquet]'"
        raise InputError(place.problem(cause, f"{cure}; or export the table as CSV.")) from None
    with _refusing_damage(place):
        table = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        about, names = table.metadata, table.schema_arrow.names
        unpacked = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    limits.check_rows(about.num_rows, place)
    limits.check_unpacked(unpacked, place)
    cure = "Export only the columns that the analysis needs."
    limits.refuse_beyond(
        limits.MAX_PARQUET_CELLS, about.num_rows * len(names), "cells", place, cure
    )

    def rows() -> Iterator[Row]:
        yield list(names)
        with _refusing_damage(place):
            for batch in table.iter_batches(_BATCH_ROWS, use_threads=False):
                yield from map(list, zip(*map(_texts, batch.columns), strict=True))

    note = "Read as a Parquet file. Rows are numbered as observations, from 1."
    return Sheet(file, None, list(islice(rows(), HEAD_ROWS)), rows, [note], has_fixed_header=True)


@contextmanager
def _refusing_damage(place: Place) -> Iterator[None]:
    from pyarrow import ArrowException

    try:
        yield
    except (ArrowException, OSError, ValueError, OverflowError) as error:
        cause = f"the file cannot be read as Parquet ({error!s:.100})."
        raise InputError(place.problem(cause, "Export it again.")) from None


def _texts(column: Any) -> list[str]:
    """Each distinct value is spelt once."""
    from pyarrow import types

    if types.is_dictionary(column.type):
        column = column.dictionary_decode()
    kind = column.type
    if types.is_nested(kind) or types.is_null(kind):
        return list(map(cell_text, map(_plain, column.to_pylist())))
    coded = column.dictionary_encode(null_encoding="encode")
    values = coded.dictionary
    if types.is_float32(kind):
        values = values.cast("string").cast("double")  # 96.3, not 96.30000305
    elif types.is_timestamp(kind) or types.is_time(kind) or types.is_integer(kind):
        values = values.cast("string")
    texts = [cell_text.__wrapped__(_plain(value)) for value in values.to_pylist()]
    cells: list[str] = np.array(texts, object)[coded.indices.to_numpy()].tolist()
    return cells


def _plain(value: object) -> object:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value) if isinstance(value, list | dict) else value
