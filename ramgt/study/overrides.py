"""Lays settings that were given as flags or as keyword arguments over those of a study file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ramgt.study.model import YAML_ENDINGS
from ramgt.study.yaml_file import Location, YamlFile

COLUMN_FLAGS = ("subject", "device", "reference")
"""These stand for the keys of the same name under `columns`."""

_FLAGS = (*COLUMN_FLAGS, "margin", "alpha", "standard")


def with_overrides(file: YamlFile, overrides: Mapping[str, Any]) -> YamlFile:
    """At the top level, None means that the setting was not given."""
    content, lines = file.content, file.lines
    for key, value in overrides.items():
        if key in _FLAGS and isinstance(value, list | tuple):
            value = list(value) if len(value) > 1 else next(iter(value), None)
        if value is None:
            continue
        if key == "standard" and str(value).casefold().endswith(YAML_ENDINGS):
            value = str(Path(value).absolute())  # typed relative to the working folder
        if key in COLUMN_FLAGS and not isinstance(content.get("columns") or {}, dict):
            continue  # validation explains what is wrong with `columns`
        change = {"columns": {key: value}} if key in COLUMN_FLAGS else {key: value}
        content = merged(content, change)
        lines = {at: line for at, line in lines.items() if not _is_replaced(at, change)}
    return YamlFile(file.name, content, lines, file.blanks & set(lines))


def merged(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, None removes a key, and any other value replaces the old one."""
    result = dict(settings)
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
        elif isinstance(value, Mapping):
            old = result.get(key)
            result[key] = merged(old if isinstance(old, Mapping) else {}, value)
        else:
            result[key] = value
    return result


def _is_replaced(location: Location, change: Any) -> bool:
    """A message must not point to a line of the file for a value that came from elsewhere."""
    if not isinstance(change, Mapping):
        return True
    if not location or location[0] not in change:
        return False
    return _is_replaced(location[1:], change[location[0]])
