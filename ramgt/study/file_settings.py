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
    """A path, a list of paths or a glob, relative to the study file."""
    sheet: str | list[str] | None = None
    """A workbook's sheet, or several with the same columns."""
    header_row: Annotated[
        int | list[int] | Literal["none"] | None, BeforeValidator(_as_header_rows)
    ] = None
    """The row that holds the column headings; several, as in [1, 2]; or none."""
    last_row: int | None = Field(None, ge=2)
    """The table's last row. Rows below it are counted and not read."""
    not_data: Texts = Field([])
    """Labels, such as Mean, that mark a row as not data, in whichever cell they stand."""
    encoding: str | None = None
    """Of a text file, such as cp1250."""
    delimiter: str | None = None
    """One character, or tab, space, comma or semicolon."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    marks: Texts = Field([])
    """Signs, such as ? or L, that stand beside a reading and leave it valid. * always does."""
    extra_cells: Literal["check", "ignore", "row_names"] = "check"
    """What a row has beyond the header's width: cells to ignore at its end, or a name in front."""
    fill_down: bool | None = None
    """Whether an empty subject id means the one above."""
    merge_rows: bool = False
    """Whether rows with the same subject and `pair` fill each other's empty cells."""
    ignore_labels: Texts = Field([])
    """Variables of an SPSS or Stata file to read as their codes, without their value labels."""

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
    """The columns to match on; or {heading so far: heading in this table} where they differ."""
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
