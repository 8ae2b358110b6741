"""Reads CSV, TSV and other delimited text."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import islice

from ramgt.errors import InputError
from ramgt.intake import limits
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.formats.decoding import to_utf8
from ramgt.intake.formats.header import find_header
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Row, Sheet
from ramgt.study.data_settings import FileSettings

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_SEP_LINE = re.compile(rb'"?sep=([ -~\t])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_BYTES = 300_000


def open_delimited(
    data: bytes, file: FileName, settings: FileSettings, wanted: Collection[str]
) -> Sheet:
    where = file.written
    limits.check_rows(max(data.count(b"\n"), data.count(b"\r")) - 1, where)
    text, encoding, is_guess = to_utf8(data, settings.encoding, where)
    if re.match(rb"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{where} is a web page or XML. Open it and save it as CSV or xlsx.")
    delimiter = settings.delimiter
    if declared := _SEP_LINE.match(text):
        delimiter = delimiter or declared[1].decode()
        text = text[declared.end() :]  # its line end stays, so that rows keep their numbers
    chosen = delimiter or _find_delimiter(text[:_SAMPLE_BYTES], settings.header_row, wanted)

    def rows() -> Iterator[Row]:
        return _read_rows(text, chosen, where)

    spelt = encoding.upper() if encoding.startswith("utf") else encoding
    note = (
        f"Read as text in {spelt}{' (inferred)' if is_guess else ''}, with cells separated by "
        f"{_DELIMITERS.get(chosen, repr(chosen))}."
    )
    head = list(islice(rows(), HEAD_ROWS + (settings.header_row or 0)))
    return Sheet(file, None, head, rows, [note], chosen, encoding if is_guess else None)


def _lines(text: bytes, delimiter: str) -> Iterator[str]:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", errors="ignore", newline="")
    return (line.expandtabs(1).strip() + "\n" for line in lines) if delimiter == " " else lines


def _find_delimiter(sample: bytes, header_row: int | None, wanted: Collection[str]) -> str:
    def merit(delimiter: str) -> tuple[bool, int, float]:
        reader = csv.reader(_lines(sample, delimiter), delimiter=delimiter, skipinitialspace=True)
        start = (header_row or 1) - 1
        try:
            head = list(islice(reader, start, start + HEAD_ROWS))
        except csv.Error:
            head = [line.split(delimiter) for line in islice(_lines(sample, delimiter), HEAD_ROWS)]
        if not any(len(row) > 1 for row in head):
            return False, -1, 0.0
        index, likeness = find_header(head[:1] if header_row else head, wanted)
        below = [row for row in head[index + 1 :] if row]
        has_numbers = any(looks_numeric(cell) for row in below for cell in row)
        regular = sum(len(row) == len(head[index]) for row in below) / max(len(below), 1)
        splits = likeness.filled > 1 and (delimiter != " " or (has_numbers and regular > 0.5))
        return splits, likeness.known_names, regular

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    if merits[best][0]:
        return best
    # A single column: a comma in it is a decimal comma, unless it ends the lines.
    return next((mark for mark in ",;" if re.search(rf"{mark}\r?\n".encode(), sample)), "\t")


def _read_rows(text: bytes, delimiter: str, where: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True)
    number = extra_lines = 0
    try:
        for number, row in enumerate(reader, start=1):
            if reader.line_num != number + extra_lines:
                extra_lines = reader.line_num - number
                _check_quotes(row, delimiter, f"{where}, row {number}")
            yield row
    except csv.Error:
        raise InputError(
            f"{where}, row {number + 1}: a cell is over {csv.field_size_limit():,} characters "
            'long. Look for a quotation mark (") that is never closed, and remove it.'
        ) from None


def _check_quotes(row: Row, delimiter: str, where: str) -> None:
    """A cell may hold several lines, but not lines that are rows of readings."""
    for cell in row:
        for line in cell.splitlines()[1:]:
            pieces = line.replace('"', "").split(delimiter)
            numbers = sum(map(looks_numeric, pieces))
            if len(pieces) > 1 and numbers >= (1 if len(pieces) >= len(row) else 2):
                raise InputError(
                    f'{where}: a quotation mark (") opens a cell that swallows the rows after it, '
                    f"such as {line[:60]!r}. Remove the mark, or close it."
                )
