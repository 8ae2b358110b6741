"""The base of everything that a user writes in YAML."""

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

LONGEST_TEXT = 2_000
"""Characters of any one value, such as the reason for an exclusion. Narratives may be longer."""


class Settings(BaseModel):
    """Frozen, and an unknown key is an error."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        str_max_length=LONGEST_TEXT,
        defer_build=True,
        use_attribute_docstrings=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _null_means_unset(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        known = cls.model_fields
        return {key: value for key, value in given.items() if value is not None or key not in known}


def as_list(given: Any) -> Any:
    """One value stands for a list of it."""
    return given if isinstance(given, list | tuple) else [given]


def as_switch(given: Any) -> Any:
    """`true` stands for the key with its defaults."""
    word = str(given).casefold()
    if word in ("true", "yes", "on"):
        return {}
    return None if word in ("false", "no", "off") else given


def by_name(given: Any) -> Any:
    """A name may be listed with nothing under it."""
    if not isinstance(given, dict):
        return given
    return {str(name): {} if own is None else own for name, own in given.items()}
