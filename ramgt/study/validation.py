"""Checks a YAML file against a model, and words each fault for the person who typed it."""

import difflib
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from ramgt.errors import InputError
from ramgt.study.yaml_file import Location, YamlFile

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "float": "a number, with a point for decimals and no unit",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "one piece of text (put quotes round it if it has brackets or a colon)",
    "list": "a list, as in [a, b] or one `- item` a line",
    "tuple": "a list, as in [a, b]",
    "dict": "keys with values, as in {key: value}",
    "model": "keys with values, as in {key: value}",
}


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The sentence " Did you mean 'x'?", or nothing when no choice is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.7)
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""


def validate(model: type[Model], file: YamlFile, is_plan: bool = False) -> Model:
    """Raises InputError with every problem, each with its line and key.

    A plan may hold an exclusion that is a reason alone, since its pairs are yet to come.
    """
    try:
        return model.model_validate(file.content, context={"is_plan": is_plan})
    except ValidationError as error:
        problems: dict[Location, str] = {}
        for detail in error.errors():
            location = _written_location(file.content, detail)
            problems.setdefault(location, _explain(model, location, detail))
        # A value that fits no branch of a union fails once a branch: the deepest says most.
        parents = {location[:end] for location in problems for end in range(len(location))}
        raise InputError(
            *(f"{file.place(*at)}: {text}" for at, text in problems.items() if at not in parents)
        ) from None


def _written_location(content: Any, detail: ErrorDetails) -> Location:
    """The error's location without the names that pydantic gives to a union's branches."""
    location: list[str | int] = []
    for part in detail["loc"]:
        in_list = isinstance(content, list) and isinstance(part, int) and part < len(content)
        if in_list or (isinstance(content, dict) and part in content):
            content = content[part]
            location.append(part)
    if detail["type"] == "missing" and location[-1:] != [detail["loc"][-1]]:
        location.append(detail["loc"][-1])
    return tuple(location)


def _explain(model: type[BaseModel], location: Location, detail: ErrorDetails) -> str:
    kind, given = detail["type"], detail["input"]
    shown = "nothing" if given is None else f"{given!r:.60}"
    if kind == "extra_forbidden":
        return _unknown_key(model, location)
    if kind == "missing":
        return "this key is required. Add it, with a value."
    if kind == "value_error":
        return detail["msg"].removeprefix("Value error, ").rstrip(".") + "."
    if kind == "string_too_long":
        limit = detail["ctx"]["max_length"]
        return f"this has {len(given):,} characters, and the limit is {limit:,}. Shorten it."
    if kind == "literal_error":
        return f"{shown} is not a choice. Use {detail['ctx']['expected']}."
    expected = _EXPECTED.get(kind.partition("_")[0])
    if expected and kind.endswith(("_type", "_parsing", "_number", "_from_float")):
        return f"found {shown}. Write {expected}."
    return f"found {shown}. {detail['msg'].replace('Input should', 'It must')}."


def _unknown_key(model: type[BaseModel], location: Location) -> str:
    key = str(location[-1])
    sections, parent = dict(_sections(model, ())), tuple[str, ...]()
    for part in map(str, location[:-1]):  # a list's index or a user's own key names no section
        parent += (part,) if (*parent, part) in sections else ()
    here = sections.get(parent, [])
    homes = sorted((path for path, keys in sections.items() if key in keys), key=len)
    if homes:
        where = [f"under `{'.'.join(home)}`" if home else "at the top level" for home in homes]
        return f"unknown key here. It belongs {' or '.join(where)}.{suggestion(key, here)}"
    if ":" in key:
        return "unknown key. Put a space after the colon."
    return "unknown key." + (suggestion(key, here) or f" The keys here are {', '.join(here)}.")


def _sections(kind: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], list[str]]]:
    """Each nested model's path and keys."""
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        yield path, [field.alias or name for name, field in kind.model_fields.items()]
        for name, field in kind.model_fields.items():
            yield from _sections(field.annotation, (*path, name))
    for argument in get_args(kind):
        yield from _sections(argument, path)
