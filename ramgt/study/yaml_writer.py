"""Writes YAML that `read_yaml` reads back as the same text, and keeps an edited file's comments."""

import io
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.scalarstring import DoubleQuotedScalarString, SingleQuotedScalarString

from ramgt.errors import InputError
from ramgt.study.yaml_file import Location, parse_yaml

Quoting = Callable[[str], str]
"""Gives the quotation mark that a text is written with, or "" for none."""

_PLAIN = re.compile(r"(?!null$)-?[\w.+][\w .+/()%*-]*(?<! )")
_TYPED_WORD = re.compile("yes|no|on|off|true|false|null", re.IGNORECASE)
_VALUE = re.compile(r"^(\w+):.*")
_QUOTED = {"": str, "'": SingleQuotedScalarString, '"': DoubleQuotedScalarString}


def where_needed(text: str) -> str:
    """Our files are read as text, so a number needs no quotes."""
    return "" if _PLAIN.fullmatch(text) else "'" if text.isprintable() else '"'


def for_any_reader(text: str) -> str:
    """Other readers of YAML take 007 and 1e3 for numbers, and `no` for false."""
    if _TYPED_WORD.fullmatch(text):
        return "'"
    return "" if text.isascii() and text.isidentifier() else '"'


def to_yaml(content: Any, quoting: Quoting = where_needed) -> str:
    return _dump(_yaml(), _as_text(content, quoting))


def on_one_line(value: Any, quoting: Quoting = where_needed) -> str:
    yaml = _yaml()
    yaml.default_flow_style = True
    line = _dump(yaml, {"key": _as_text(value, quoting)})
    return line.strip().removeprefix("{key: ").removesuffix("}")


def rewritten(text: str, content: Mapping[str, Any], blanks: frozenset[str] = frozenset()) -> str:
    """`text` changed to hold `content`. Its comments stay, and so does what is unchanged.

    A key of `blanks` that has no value gets nothing after its colon, in place of `null`.
    """
    empty = {key for key in blanks if content.get(key, "") is None}
    wanted = _as_text(content, where_needed) | dict.fromkeys(empty)
    fresh = _dump(_yaml(), wanted)
    drafts = [fresh]
    with suppress(InputError, YAMLError, AssertionError):  # the last for a version such as 1.3
        yaml = _yaml(is_indented=bool(re.search(r":.*\n +- ", text)))
        old, new = parse_yaml("", text).content, parse_yaml("", fresh).content
        drafts.insert(0, _dump(yaml, _merged(yaml.load(text), old, new, wanted)))
    # An edit can reach further than it should, as through an alias, so each draft is read back.
    for draft in (_with_comments_of(text, draft) for draft in drafts):
        with suppress(InputError):
            if _meaning(draft) == _meaning(fresh):
                return draft
    return fresh


class _TextResolver(VersionedResolver):
    """Every scalar is text, except the empty one."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        return super().resolve(kind, value, (False, False) if value else implicit)


def _yaml(is_indented: bool = False) -> YAML:
    yaml = YAML()
    yaml.Resolver, yaml.preserve_quotes, yaml.width = _TextResolver, True, 10**9
    if is_indented:
        yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def _dump(yaml: YAML, content: Any) -> str:
    stream = io.StringIO()
    yaml.dump(content, stream)
    return stream.getvalue()


def _as_text(value: Any, quoting: Quoting) -> Any:
    if isinstance(value, Mapping):
        return {_as_text(key, quoting): _as_text(one, quoting) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [_as_text(one, quoting) for one in value]
    if isinstance(value, str):
        return _QUOTED[quoting(value)](value)
    # Other readers of YAML take 1e-05 for text.
    return "null" if value is None else re.sub(r"^(-?\d+)e", r"\1.0e", str(value).lower())


def _merged(loaded: Any, old: Any, new: Any, written: Any) -> Any:
    """`loaded` has the comments and reads as `old`. `written` has the quotes and reads as `new`."""
    if old == new:
        return loaded
    if all(isinstance(one, dict) for one in (loaded, old, new)):
        for key in (old.keys() - new.keys()) & loaded.keys():
            del loaded[key]
        for key, value in written.items():
            if key in loaded and key in old:
                loaded[key] = _merged(loaded[key], old[key], new[key], value)
            elif key not in old or old[key] != new[key]:
                loaded[key] = value
        return loaded
    if all(isinstance(one, list) for one in (loaded, old, new)):
        # An item that stays keeps its comments, wherever the others go.
        for at in reversed([at for at, item in enumerate(old) if item not in new]):
            if len(old) > len(new):
                del loaded[at], old[at]
        for at, item in enumerate(written[: len(old)]):
            loaded[at] = _merged(loaded[at], old[at], new[at], item)
        loaded.extend(written[len(old) :])
        return loaded
    return written


def _with_comments_of(old: str, new: str) -> str:
    """The library drops the lines of comment that follow a removed key. They are put back."""
    before, lines = old.splitlines(), new.splitlines()
    # Lines are matched by their keys, since the values may be what has changed.
    were, are = ([_VALUE.sub(r"\1", line.strip()) for line in one] for one in (before, lines))
    for _, start, end, at, _ in reversed(SequenceMatcher(None, were, are).get_opcodes()):
        comments = (line for line in before[start:end] if line.lstrip().startswith("#"))
        lines[at:at] = [line for line in comments if line.strip() not in new]
    return "\n".join(lines) + "\n"


def _meaning(text: str) -> tuple[dict[str, Any], set[Location]]:
    file = parse_yaml("", text)
    return file.content, {place for place in file.blanks if len(place) == 1}
