"""The parts of results.json on the standard and its criteria."""

from typing import Literal

from ramgt.documents import Document


class ChecklistItem(Document):
    criterion: str
    required: str
    limits: list[float]
    observed: list[float]
    """One value, or the lowest and highest of several; empty when it cannot be assessed."""
    unit: str
    status: Literal["met", "not met", "cannot be assessed"]
    note: str | None
    measure: str | None = None
    is_endpoint: bool = False
    """Whether it judges the device's performance, and not the study's design."""


class Override(Document):
    setting: Literal["margin", "alpha", "range"]
    standard: list[float]
    study: list[float]


class StandardUsed(Document):
    name: str
    title: str
    provenance: Literal["checked", "second-hand", "user"]
    note: str | None
    sensor: str | None
    overrides: list[Override]
