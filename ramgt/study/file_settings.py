"""The study-file keys that say how a table's files are read."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from ramgt.study.base import Settings

_LAST_HEADER_ROW = 10_000
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def listed(value: str | Iterable[str] | None) -> list[str]:
    """A setting that takes one text or several, as a list."""
    return [] if value is None else [value] if isinstance(value, str) else list(value)


def _as_texts(value: Any) -> Any:
    items = value if isinstance(value, list | tuple) else [value]
    return [str(item) if isinstance(item, int | float) else item for item in items]


def _as_header_rows(value: Any) -> Any:
    if str(value).casefold() == "none":
        return "none"
    texts = [str(item).strip() for item in (value if isinstance(value, list | tuple) else [value])]
    rows = [int(float(text)) if re.fullmatch(r"[0-9]{1,5}(\.0)?", text) else 0 for text in texts]
    if not rows or min(rows) < 1 or max(rows) > _LAST_HEADER_ROW:
        raise ValueError(
            f"give a row from 1 to {_LAST_HEADER_ROW:,}, several as in [1, 2], or none"
        )
    if rows != list(range(rows[0], rows[0] + len(rows))):
        raise ValueError("list the header's rows from top to bottom with no gap, as in [1, 2]")
    return rows if len(rows) > 1 else rows[0]


Texts = Annotated[
    list[str], BeforeValidator(_as_texts, json_schema_input_type=str | float | list[str | float])
]


class FileSettings(Settings):
    """How a table's files are read. Most keys are worked out when left out."""

    data: str | list[str] | None = None
    """A path, a list of paths or a glob, relative to the study file.

    Several files are read as one table. The format is told from the content, and any format may be
    gzipped. A SAS file holds one data set, and its date and time formats are applied. In Parquet,
    SAS, SPSS and Stata files the variables' names are the headings, and rows are numbered as
    observations, from 1. Other rows are numbered as a spreadsheet numbers them.

    Empty rows, a row of units, repeated headers, notes and footers are recognised and counted. A
    row with a reading is never taken for a note or a footer. A row that ends early has empty cells.
    A row that repeats an earlier one in every cell is kept, and is flagged in pairs.csv.
    """
    sheet: str | list[str] | None = None
    """A workbook's sheet, or several with the same columns.

    By default the one sheet with readings is found, and the run stops if several could hold them.
    Cells formatted as per cent or with leading zeros are read as they are shown. Hidden rows are
    read, and noted. A merged id applies to all its rows, but a merged reading counts once.

    ramgt does not calculate formulas: it reads the value that the workbook stores beside each. A
    formula in a column that is read stops the run if it has no stored value, if the workbook says
    that it has yet to be calculated, or if it gives a reading and the sheet's formulas are all
    stored as 0 or as empty. Recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in
    LibreOffice) and save it. A stored value that is out of date with none of these signs cannot be
    detected.
    """
    header_row: Annotated[
        int | list[int] | Literal["none"] | None, BeforeValidator(_as_header_rows)
    ] = None
    """The row that holds the column headings; several, as in [1, 2]; or none.

    By default the header is looked for in the first 300 rows, so titles may stand above it.
    Readings above the header stop the run, and so does a first row that looks like data. Name a
    column with no heading, or with a doubled one, by its letter: `device: column C`.

    In a header of several rows, each column's parts are joined by a space, and a merged cell
    applies to every column that it spans. Where no cell is merged, an empty upper cell continues
    the one on its left if both columns have a lower part.
    """
    last_row: int | None = Field(None, ge=2)
    """The table's last row. Rows below it are counted and not analysed.

    The header of a second table stops the run until this is set. It is a choice, which is undone by
    reading the other rows too, and readings below it are always mentioned.
    """
    not_data: Texts = Field([])
    """Labels, such as Mean, that mark a row as not data, in whichever cell they stand.

    A row of means or totals would pass for a pair. It stops the run if it has such a label in the
    subject's column or the first column. Under any other label, it stops if its readings are the
    mean, median, SD or sum of the other rows, or the mean of a block. This is a choice, which is
    undone by reading those rows too.
    """
    encoding: str | None = None
    """The encoding of a text file, such as cp1250.

    UTF-8, UTF-16 and UTF-32 are recognised, and a byte-order mark outranks this key. Any other code
    page is inferred, with a warning where a cell that is read depends on it. A file may mix UTF-8
    with Windows-1252, even within a cell.
    """
    delimiter: str | None = None
    """One character, or tab, space, comma or semicolon.

    By default commas, semicolons, tabs, bars, spaces and a `sep=` line are recognised, with any
    line end. A quotation mark that is never closed stops the run, and so does a gap in text that is
    aligned with spaces.
    """
    decimal: Literal[".", ","] | None = None
    """The decimal mark.

    It is needed only where the file does not show it, as when its only clue is `1,234`.
    """
    marks: Texts = Field([])
    """Signs, such as ? or L, that stand beside a reading and leave it valid. * always does.

    At the top level it applies to every table. Without it, a reading may have spaces round it, its
    unit after it (`97%`), or the name that its whole column has (`SPO2=095%`).
    """
    extra_cells: Literal["check", "ignore", "row_names"] = "check"
    """What a row has beyond the header's width: cells to ignore at its end, or a name in front.

    R's `write.table` puts a name with no heading in front of each row, and its default form is
    recognised. So are a date and a time that stand as two cells under one heading. With `check`,
    other tables stop the run if the readings could have slipped.
    """
    fill_down: bool | None = None
    """Whether an empty subject, device id, method, pair or key means the one above.

    By default it does so where ids are plainly written once a block: no id stands in two rows
    running, and at least half have an empty cell below. Any other empty id stops the run, and so
    does a ditto mark.
    """
    merge_rows: bool = False
    """Whether rows with the same subject and `pair` fill each other's empty cells.

    REDCap needs this, because it gives each repeating form a row of its own. Only rows of one file
    or sheet are merged. A row with no `pair` and no reading, such as a form of demographics,
    applies to all of its subject's samples. Two readings in one column of a sample stop the run
    even if they are equal, and so do two different texts. With several events, set `pair:
    [redcap_event_name, redcap_repeat_instance]`.
    """
    ignore_labels: Texts = Field([])
    """Variables of an SPSS or Stata file to read as their codes, without their value labels.

    Otherwise a labelled code is read as its label, so a reading labelled "Not done" is text, and
    stops the run until it is listed under `missing`. Two codes with one label stay apart, as `Ana
    (1)` and `Ana (2)`. A label that only describes a Monk Skin Tone, such as "1 lightest", is not
    applied.

    SPSS's user-missing values and Stata's `.a` to `.z` are empty cells. Stata's `float` variables
    are read to the digits that were typed: 96.3, not 96.30000305.
    """

    @property
    def header_rows(self) -> list[int]:
        """The rows that `header_row` names; empty if it is left out or is none."""
        rows = self.header_row
        return [rows] if isinstance(rows, int) else rows if isinstance(rows, list) else []

    def as_cure(self, **keys: Any) -> dict[str, Any] | None:
        """These file-level keys as a problem's `settings`, which reach the top level only."""
        return keys if "join" in type(self).model_fields else None

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise ValueError(f"{name!r} is not an encoding; try utf-8, utf-16 or cp1252") from None
        return name

    @field_validator("delimiter")
    @classmethod
    def _is_one_character(cls, given: str) -> str:
        character = _DELIMITER_NAMES.get(given.casefold(), given)
        if len(character) != 1 or character in '"\r\n':
            raise ValueError("give one character, or tab, space, comma or semicolon")
        return character


class Join(FileSettings):
    """A further table, whose columns are looked up for each row of `data`."""

    data: str | list[str]
    """A path, a list of paths or a glob, relative to the study file."""
    keys: str | list[str] | dict[str, str]
    """The columns to match on; or {heading so far: heading in this table} where they differ.

    They may come from `data` or from a table that was joined earlier. Keys match whatever their
    case and spaces, and `3.0` matches `3`, but `03` does not. With `subject_from`, a key with a
    usual name for the subject matches the name of the file or sheet.
    """
    name: str | None = None
    """Lets `columns` say NAME.HEADING. Default: the file's name without its ending."""

    @property
    def key_pairs(self) -> list[tuple[str, str]]:
        if isinstance(self.keys, dict):
            return list(self.keys.items())
        return [(key, key) for key in listed(self.keys)]

    @model_validator(mode="after")
    def _has_keys(self) -> Self:
        if not self.keys or not self.data:
            raise ValueError("give data, the table's file, and keys, the columns to match on")
        return self
