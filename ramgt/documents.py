"""The base of the JSON documents that stages write."""

import json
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


class Notice(Document):
    """A warning for the report: a stable code and a sentence for the reader."""

    code: str
    message: str
