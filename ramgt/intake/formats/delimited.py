"""Reads CSV, TSV and other delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice

from ramgt.errors import InputError
from ramgt.intake import limits
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.findings import Findings, Place
from ramgt.intake.formats.decoding import decode_guessed, to_utf8
from ramgt.intake.formats.header import find_header
from ramgt.intake.formats.sheet import HEAD_ROWS, FileName, Row, Sheet
from ramgt.study.file_settings import FileSettings

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_SEP_LINE = re.compile(rb'"?sep=([ -~\t])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_SPACE_IN_A_TIME = re.compile(rb"(?<=[0-9]) +(?=[0-9]{1,2}:[0-9]{2}|[AP]M\b)")
_SAMPLE_BYTES = 300_000


def open_delimited(
    data: bytes,
    file: FileName,
    settings: FileSettings,
    wanted: Collection[str],
    findings: Findings | None = None,
) -> Sheet:
    where, decide = file.written, (findings or Findings()).decide
    limits.check_rows(max(data.count(b"\n"), data.count(b"\r")) - 1, where)
    text, encoding, is_guess = to_utf8(data, settings.encoding, where)
    if is_guess and (decided := decide("encoding", encoding, file.portable)) != encoding:
        recoded = decode_guessed(data, decided).encode(errors="replace")
        text, encoding = to_utf8(recoded, None, where)[0], decided
    if re.match(rb"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        cause, cure = "the file is a web page or XML.", "Open it and save it as CSV or xlsx."
        raise InputError(Place(where).problem(cause, cure))
    delimiter = settings.delimiter
    if declared := _SEP_LINE.match(text):
        delimiter = delimiter or declared[1].decode()
        text = text[declared.end() :]  # its line end stays, so that rows keep their numbers
    sample, last_header_row = text[:_SAMPLE_BYTES], max(settings.header_rows, default=0)
    if settings.header_row == "none":
        chosen = delimiter or _delimiter_of_numbers(sample, where)
    else:
        chosen = delimiter or _find_delimiter(sample, settings.header_rows, wanted)
    if not delimiter:
        chosen = decide("delimiter", chosen, file.portable)

    def rows() -> Iterator[Row]:
        return _read_rows(text, chosen, where)

    spelt = encoding.upper() if encoding.startswith("utf") else encoding
    note = (
        f"Read as text in {spelt}{' (inferred)' if is_guess else ''}, with cells separated by "
        f"{_DELIMITERS.get(chosen, repr(chosen))}."
    )
    head = list(islice(rows(), HEAD_ROWS + last_header_row))
    sheet = Sheet(file, None, head, rows, [note], chosen, encoding if is_guess else None)
    sheet.has_row_names = _is_written_by_r(sample, head, chosen)
    return sheet


def _is_written_by_r(sample: bytes, head: list[Row], delimiter: str) -> bool:
    """R's write.table quotes each heading, and puts a quoted row number in front of each row.

    It leaves other numbers bare, so that no other program's file looks the same.
    """
    lines = list(islice(_lines(sample, delimiter), 2))
    header, *rows = [row for row in head if row] or [[]]
    names = [row[0] for row in rows]
    return (
        len(rows) > 1
        and lines[0].strip() == delimiter.join(f'"{heading}"' for heading in header)
        and lines[1].startswith(f'"{names[0]}"')
        and any(map(looks_numeric, re.sub('"[^"]*"', "", lines[1]).split(delimiter)))
        and {len(row) for row in rows} == {len(header) + 1}
        and any(row[-1] for row in rows)
        and all(re.fullmatch("[1-9][0-9]*", name) for name in names)
        and len(set(names)) == len(names)
    )


def _lines(text: bytes, delimiter: str) -> Iterator[str]:
    lines = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", errors="ignore", newline="")
    return (line.expandtabs(1).strip() + "\n" for line in lines) if delimiter == " " else lines


def _first_rows(sample: bytes, delimiter: str, start: int = 0) -> list[Row]:
    reader = csv.reader(_lines(sample, delimiter), delimiter=delimiter, skipinitialspace=True)
    try:
        return list(islice(reader, start, start + HEAD_ROWS))
    except csv.Error:
        return [line.split(delimiter) for line in islice(_lines(sample, delimiter), HEAD_ROWS)]


def _delimiter_of_numbers(sample: bytes, where: str) -> str:
    """For a file with no header. Commas and spaces come last, since a cell may hold them."""
    lines = sample.split()[:HEAD_ROWS]
    if b"," in sample and all(re.fullmatch(rb"[-+]?[0-9]+(,[0-9]+)?", line) for line in lines):
        cause = "with no header, its commas could separate cells or be decimal marks."
        cure = "Set `delimiter` to comma for the first, or else to space."
        raise InputError(Place(where).problem(cause, cure))
    for delimiter in "\t;|, ":
        rows = [row for row in _first_rows(sample, delimiter) if row]
        if 2 * sum(len(row) > 1 and any(map(looks_numeric, row)) for row in rows) > len(rows):
            return delimiter
    return "\t"


def _find_delimiter(sample: bytes, header_rows: list[int], wanted: Collection[str]) -> str:
    def merit(delimiter: str, sample: bytes = sample) -> tuple[bool, int, float]:
        head = _first_rows(sample, delimiter, min(header_rows, default=1) - 1)
        if not any(len(row) > 1 for row in head):
            return False, -1, 0.0
        index, likeness = find_header(head[: len(header_rows) or None], wanted)
        below = [row for row in head[index + 1 :] if row]
        has_numbers = any(looks_numeric(cell) for row in below for cell in row)
        excess = Counter(len(row) - len(head[index]) for row in below)
        # Rows with names in front are regular too, though the header's own width wins a tie.
        is_by_chance = delimiter == " " and (b"\t" in sample or {*",;|"} & {*"".join(head[index])})
        named = 0 if is_by_chance else excess[1] - 0.5
        regular = max(excess[0], named) / max(len(below), 1)
        splits = likeness.filled > 1 and (delimiter != " " or (has_numbers and regular > 0.5))
        # Spaces hide empty cells, and so can make any file look regular.
        return splits, likeness.known_names, regular / 2 if delimiter == " " else regular

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS if delimiter != " "}
    if not any(splits and names > 1 and regular == 1 for splits, names, regular in merits.values()):
        merits[" "] = merit(" ")
    if not any(splits for splits, *_ in merits.values()):
        merits[" "] = merit(" ", _SPACE_IN_A_TIME.sub(b"_", sample))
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
                _check_quotes(row, delimiter, Place(where, row=number))
            yield row
    except csv.Error:
        cause = f"a cell is over {csv.field_size_limit():,} characters long."
        cure = 'Look for a quotation mark (") that is never closed, and remove it.'
        raise InputError(Place(where, row=number + 1).problem(cause, cure)) from None


def _check_quotes(row: Row, delimiter: str, place: Place) -> None:
    """A cell may hold several lines, but not lines that are rows of readings."""
    for cell in row:
        for line in cell.splitlines()[1:]:
            pieces = line.replace('"', "").split(delimiter)
            numbers = sum(map(looks_numeric, pieces))
            if len(pieces) > 1 and numbers >= (1 if len(pieces) >= len(row) else 2):
                cause = (
                    'a quotation mark (") opens a cell that swallows the rows after it, such as '
                    f"{line[:60]!r}."
                )
                raise InputError(place.problem(cause, "Remove the mark, or close it."))
