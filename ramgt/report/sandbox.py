"""What a template may touch: read-only copies of the data, and the functions listed here.

Redoing someone else's result folder renders their templates. A live object would offer them all
its methods, and those of a pydantic model can read files and unpickle them.
"""

import dataclasses
import inspect
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Any

from jinja2.sandbox import SandboxedEnvironment, modifies_known_mutable
from markupsafe import Markup
from pydantic import BaseModel

FUNCTIONS = {
    "ramgt.numbers": (
        "aligned beside count decimals_for fixed interval listed p_equals percent plain precise "
        "pvalue with_unit"
    ),
    "ramgt.analysis.terms": "band_label each_comparison verdict",
    "ramgt.report.words": "check_names checklist_outcome describe override_sentence verdict_line",
    "Terms": (
        "axis equation judged judged_span p_equals pvalue reading span stem titled value variance "
        "with_unit"
    ),
    "Gallery": "entries why_absent",
    "Outline": "add_figure add_heading add_table has",
}
"""By module or class: all that a template can call, besides Jinja's own functions and filters."""


class Record:
    """The fields and properties of an object, under their own names."""

    _kind = ""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = tuple(fields)
        vars(self).update(fields)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((name, vars(self)[name]) for name in self._fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(self._fields)

    def __repr__(self) -> str:
        # Never an address in memory, which would differ from run to run.
        return " ".join(f"{name}={value!r}" for name, value in self)


def kind_of(value: object) -> str:
    """The name of its class, or for a copy that of the original's."""
    return value._kind if isinstance(value, Record) else type(value).__name__


class ReadOnlyList(list[Any]):
    """`Sandbox` refuses its methods that change it."""


class ReadOnlyDict(dict[Any, Any]):
    """`Sandbox` refuses its methods that change it."""


class Sandbox(SandboxedEnvironment):
    """A template may change the lists and mappings that it made itself, and no others."""

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        is_ours = isinstance(obj, ReadOnlyList | ReadOnlyDict)
        if is_ours and modifies_known_mutable(obj, attr):
            return False
        return super().is_safe_attribute(obj, attr, value)


class Copier:
    """Makes the plain copies, and hands the listed functions the originals again."""

    def __init__(self) -> None:
        self._copies: dict[int, Record] = {}
        self._originals: dict[int, Any] = {}

    def plain(self, value: Any) -> Any:
        """Raises TypeError for anything that is not data."""
        if value is None or type(value) in (str, int, float, bool, Markup):
            return value
        if isinstance(value, Mapping):
            return ReadOnlyDict({self.plain(key): self.plain(v) for key, v in value.items()})
        if isinstance(value, tuple):
            items = map(self.plain, value)
            return type(value)(*items) if hasattr(value, "_fields") else tuple(items)
        if isinstance(value, list | range):
            return ReadOnlyList(map(self.plain, value))
        if isinstance(value, set | frozenset):
            return frozenset(map(self.plain, value))
        for kind in (str, int, float):  # a subclass, such as NumPy's, has methods of its own
            if isinstance(value, kind):
                return kind(value)
        if id(value) not in self._copies:
            self._copies[id(value)] = record = self._record(value)
            self._originals[id(record)] = value
        return self._copies[id(value)]

    def _record(self, value: Any) -> Record:
        owner = value.__name__ if isinstance(value, ModuleType) else type(value).__name__
        record = Record({name: self.plain(getattr(value, name)) for name in _field_names(value)})
        record._kind = owner  # for `kind_of`
        for name in _property_names(type(value)):
            setattr(record, name, self.plain(getattr(value, name)))
        for name in FUNCTIONS.get(owner, "").split():
            setattr(record, name, _Function(self, getattr(value, name)))
        return record

    def original(self, value: Any) -> Any:
        return self._originals.get(id(value), value)


class _Function:
    """Can be called, and has nothing else to offer."""

    def __init__(self, copier: Copier, function: Callable[..., Any]) -> None:
        self._copier, self._function = copier, function

    def __call__(self, *values: Any, **named: Any) -> Any:
        original = self._copier.original
        result = self._function(
            *map(original, values), **{name: original(value) for name, value in named.items()}
        )
        return self._copier.plain(result)

    def __repr__(self) -> str:
        return f"{self._function.__name__}()"


def _field_names(value: Any) -> list[str]:
    if isinstance(value, BaseModel):
        return list(type(value).model_fields)
    if isinstance(value, ModuleType):
        constants = ((name, item) for name, item in vars(value).items() if name.isupper())
        return [name for name, item in constants if name[0] != "_" and _is_constant(item)]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return [field.name for field in dataclasses.fields(value) if field.name[0] != "_"]
    raise TypeError(f"a template cannot be given a {type(value).__name__}: pass plain data")


def _is_constant(value: Any) -> bool:
    if isinstance(value, Mapping):
        return all(map(_is_constant, value.values()))
    if isinstance(value, tuple | list):
        return all(map(_is_constant, value))
    return isinstance(value, str | int | float)


def _property_names(kind: type) -> Iterator[str]:
    """Those that ramgt defines, and none of pydantic's."""
    for base in inspect.getmro(kind):
        if base.__module__.startswith("ramgt."):
            members = vars(base).items()
            yield from (n for n, member in members if isinstance(member, property) and n[0] != "_")
