"""The base of the JSON documents that stages write."""

import json
from enum import IntEnum
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict


class Document(BaseModel):
    """Frozen, and strict JSON: an absent number is null, never NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def to_json(self) -> str:
        content = self.model_dump(mode="json")
        return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n"

    def write(self, path: Path) -> None:
        path.write_bytes(self.to_json().encode())

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate_json(path.read_bytes())


class Rank(IntEnum):
    """How grave a notice is. All but the last are concerns, and page one keeps this order."""

    DATA = 1
    """The data may not be what they seem."""
    CHOICE = 2
    """The outcome rests on a choice."""
    ERROR = 3
    """The device errs, or gives no reading, where no endpoint looks."""
    COVERAGE = 4
    """The data reach less far than the claim."""
    MODEL = 5
    """The outcome rests on an assumption."""
    WARNING = 6


class Notice(Document):
    """A concern or a warning. Programs read its code, rank and numbers, and people its message."""

    code: str
    message: str
    rank: Rank = Rank.WARNING
    numbers: dict[str, float] = {}
    """The figures that the message is made from."""
    in_report: str | None = None
    """For the report's body, where the message names a file or a key, or gives advice."""

    @property
    def statement(self) -> str:
        return self.in_report or self.message
