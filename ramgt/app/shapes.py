"""What each key of a study file may hold, read from the settings' own models."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ramgt.study import StudyFile
from ramgt.study.yaml_file import Location

ANY_NAME = "*"
"""In a key, it stands for a name of the user's own, such as a device's."""

Key = tuple[str, ...]
Schema = dict[str, Any]


@dataclass
class Shape:
    """A key may have several forms, such as one number or one for each subject."""

    about: str = ""
    default: Any = None
    is_text: bool = False
    is_number: bool = False
    choices: list[str] = field(default_factory=list)
    is_switch: bool = False
    is_list: bool = False
    """It takes several plain values."""
    is_span: bool = False
    keys: dict[str, "Shape"] = field(default_factory=dict)
    required: list[str] = field(default_factory=list)
    each: "Shape | None" = None
    """What stands under each name of the user's own."""
    items: "Shape | None" = None
    """The entries of a list, if they have keys."""
    is_study: bool = False
    """It holds any keys of a study file."""

    @property
    def is_plain(self) -> bool:
        return self.is_text or self.is_number or self.is_span or bool(self.choices)

    def inner(self, part: str | int) -> "Shape":
        if isinstance(part, int):
            return self.items or Shape(is_text=True)
        keys = study_shape().keys if self.is_study else self.keys
        return keys.get(part) or self.each or Shape(is_text=True)

    def spelt_out(self, value: Any) -> Any:
        """`conditions: Motion` is short for `{column: Motion}`, and `trend: true` for `{}`."""
        if self.keys and isinstance(value, str):
            return {self.required[0]: value} if self.required else {}
        return value

    def shortened(self, value: Any) -> Any:
        """The reverse, where the long form would not do. Anything else that is empty goes."""
        if self.keys and self.is_switch and not value:
            return "true"
        if self.is_text and self.required and isinstance(value, dict):
            return value[self.required[0]] if list(value) == self.required[:1] else value or None
        return value or None


@functools.cache
def study_shape() -> Shape:
    schema = StudyFile.model_json_schema()
    return _shape(schema, schema["$defs"])


def shape_at(location: Location) -> Shape:
    return functools.reduce(Shape.inner, location, study_shape())


def key_of(location: Location) -> Key:
    """("devices", "*", "margin"), for any device. A further analysis has the study's own keys."""
    shape, key = study_shape(), list[str]()
    for part in location:
        if shape.is_study:
            key = [str(part)]
        elif isinstance(part, str):
            key.append(ANY_NAME if shape.each and part not in shape.keys else part)
        shape = shape.inner(part)
    return tuple(key)


def _shape(schema: Schema, definitions: dict[str, Schema]) -> Shape:
    shape = Shape(schema.get("description", "").partition("\n\n")[0], schema.get("default"))
    for form in _forms(schema, definitions):
        if "prefixItems" in form:
            shape.is_span = True
        elif form.get("type") == "array":
            item = _shape(form.get("items", {}), definitions)
            if item.keys:
                shape.items = item
            else:
                shape.is_list = True
                shape.is_text |= item.is_text
                shape.is_number |= item.is_number
                shape.choices = shape.choices or item.choices
        elif "properties" in form:
            shape.keys = {key: _shape(one, definitions) for key, one in form["properties"].items()}
            shape.required = form.get("required", [])
        elif form.get("type") == "object":
            each = form.get("additionalProperties")
            shape.each = _shape(each, definitions) if isinstance(each, dict) and each else None
            shape.is_study = shape.each is None
        elif "enum" in form or "const" in form:
            shape.choices = list(dict.fromkeys([*shape.choices, *form.get("enum", ())]))
            shape.choices += [form["const"]] if "const" in form else []
        else:
            shape.is_switch |= form.get("type") == "boolean"
            shape.is_number |= form.get("type") in ("number", "integer")
            shape.is_text |= form.get("type") == "string"
    return Shape(shape.about, items=shape.items) if shape.items else shape


def _forms(schema: Schema, definitions: dict[str, Schema]) -> Iterator[Schema]:
    if "$ref" in schema:
        yield from _forms(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    elif branches := schema.get("anyOf") or schema.get("oneOf"):
        for branch in branches:
            yield from _forms(branch, definitions)
    else:
        yield schema
