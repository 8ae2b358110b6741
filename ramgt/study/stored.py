"""What a result folder records of how its data were read. It is read by that ever after."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from ramgt.documents import Document
from ramgt.study.data_settings import Quantity
from ramgt.study.file_settings import FileSettings
from ramgt.study.measurands import PULSE, Measurand, shipped_measurands

Decision = bool | int | float | str | list[str] | None
Decisions = dict[str, dict[str, Decision]]
"""By file, and then by what was decided. Null where one file was read in two ways."""

WHOLE_STUDY = "the study"
"""In place of a file, for a decision that is about none."""


class _Part(Document):
    """Takes what it needs from the files of any release."""

    model_config = ConfigDict(extra="ignore")


class _Rows(_Part):
    kind: str


class _File(_Part):
    name: str
    sheet: str | None = None
    rows: list[_Rows] = []


class _Column(_Part):
    role: str
    column: str
    found_by_name: bool


class Resolved(_Part):
    """The settings in force, whether they were stated or were the defaults of their day."""

    margin: float = Field(gt=0)
    alpha: float = Field(ge=1e-4, lt=0.5)
    range: tuple[float, float] | None
    is_saturation: bool


class StoredQuantity(Quantity):
    """A quantity that was, or was not, taken for a saturation, whatever its name suggests now."""

    was_saturation: bool = Field(exclude=True)

    @property
    def measurand(self) -> Measurand:
        named = {"name": self.name, "unit": self.unit}
        known = shipped_measurands()[PULSE] if self.was_saturation else Measurand(**named)
        return known.model_copy(update=named)


class Stored(_Part):
    """A folder may come from anyone, so intake says wherever this overrules its own reading."""

    release: Annotated[str, Field(pattern=r"^[\w.+!-]{1,40}$")]
    """The one that first read the data."""
    files: list[_File] = []
    columns: list[_Column] | None = None
    """None where the record is lost."""
    decisions: Decisions = {}
    resolved: Resolved | None = None
    defaults: dict[str, Any] = {}
    """This release's own value for each resolved setting in which it differs."""

    def found_by_name(self, role: str) -> list[str] | None:
        """The columns that had this role without being named, as the record spells them."""
        if self.columns is None:
            return None
        return [one.column for one in self.columns if one.role == role and one.found_by_name]

    def has_role(self, role: str) -> bool | None:
        return None if self.columns is None else any(one.role == role for one in self.columns)

    def sheets(self, file: str) -> set[str | None]:
        return {one.sheet for one in self.files if one.name == file}

    def has_rows(self, file: str, sheet: str | None, kind: str) -> bool:
        own = (one for one in self.files if (one.name, one.sheet) == (file, sheet))
        return any(rows.kind == kind for one in own for rows in one.rows)

    @model_validator(mode="after")
    def _could_be_settings(self) -> Self:
        for decided in self.decisions.values():
            keys = decided.keys() & FileSettings.model_fields
            settings = FileSettings.model_validate({key: decided[key] for key in keys})
            if any(decided[key] not in (None, getattr(settings, key)) for key in keys):
                raise ValueError("a decision is not as ramgt records it")
        return self
