"""Reads a YAML file with every value kept as the text that was typed.

YAML's own typing turns 007 into 7, 1.10 into 1.1 and `no` into false. Here the model that takes
a value decides what it is.
"""

import codecs
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from ramgt.errors import InputError
from ramgt.study.yaml_nodes import MAX_DEPTH, MAX_VALUES, parse_documents, too_large

MAX_BYTES = 1_000_000

Location = tuple[str | int, ...]

_NULLS = ("", "~", "null")
# Text pasted from a web page or a word processor has no-break spaces where YAML needs plain ones.
_SPACING = re.compile(r"^[-\xa0 ]+|[:,][\xa0 ]+|\xa0(?=[:#]|\r?$)", re.MULTILINE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class YamlFile:
    name: str
    content: dict[str, Any]
    lines: dict[Location, int] = field(default_factory=dict)
    blanks: set[Location] = field(default_factory=set)
    """The keys with nothing after the colon."""

    def place(self, *location: str | int) -> str:
        """The file, the line and the key, to start a message with."""
        parents = (location[:end] for end in range(len(location), 0, -1))
        line = next((self.lines[parent] for parent in parents if parent in self.lines), None)
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
        return ", ".join(filter(None, [self.name, f"line {line}" if line else "", key[1:]]))


def read_yaml(path: Path) -> YamlFile:
    """Raises InputError unless the file holds one mapping of keys to values."""
    return parse_yaml(str(path), read_text(path))


def parse_yaml(name: str, text: str) -> YamlFile:
    """As `read_yaml`, for the text of a file."""
    try:
        documents = parse_documents(name, text)
    except YAMLError as error:
        raise InputError(_syntax_problem(name, text, error)) from None
    documents = [node for node in documents if node.value]
    if len(documents) != 1 or not isinstance(documents[0], MappingNode):
        found = "is empty" if not documents else "is not one set of keys and values"
        raise InputError(f"{name} {found}. Write one `key: value` a line.")
    builder = _Builder(name)
    content = builder.build(documents[0], ())
    if builder.problems:
        raise InputError(*builder.problems)
    return YamlFile(name, content, builder.lines, builder.blanks)


def read_text(path: Path) -> str:
    """A YAML file's text, however an editor saved it."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {MAX_BYTES:,} bytes. Put readings in a data file."
        )
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding).rstrip("\x1a\0")
        return _SPACING.sub(lambda found: found[0].replace("\xa0", " "), text)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: the text is not UTF-8, and its code page cannot be told. "
            "Save the file with the encoding UTF-8."
        ) from None


def _syntax_problem(name: str, text: str, error: YAMLError) -> str:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return f"{name}, line {line}: there is a control character. Save the file as plain text."
    cause = str(getattr(error, "problem", ""))
    if "'\\t'" in cause:
        cure = "Use spaces, not tabs."
    elif "escape" in cause:
        cure = "Write paths with / or in single quotes."
    else:
        cure = "Check the indentation, and put quotes round text with any of : # % * { [ in it."
    opened = getattr(error, "context_mark", None)
    start = f" in what starts on line {opened.line + 1}" if opened else ""
    return f"{name}, line {mark.line + 1}: this is not valid YAML ({cause}{start}). {cure}"


class _Builder:
    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: dict[Location, int] = {}
        self.blanks: set[Location] = set()
        self.problems: list[str] = []
        self.values = 0

    def build(self, node: Node, location: Location) -> Any:
        self.values += 1
        if self.values > MAX_VALUES or len(location) > MAX_DEPTH:
            raise too_large(self.name)
        self.lines.setdefault(location, node.start_mark.line + 1)
        if isinstance(node, ScalarNode):
            if not node.value and node.style is None:
                self.blanks.add(location)
            return self._scalar(node)
        if isinstance(node, SequenceNode):
            return [self.build(item, (*location, index)) for index, item in enumerate(node.value)]
        return self._mapping(node, location)

    def _scalar(self, node: ScalarNode) -> str | None:
        if node.style is None and node.value in _NULLS:
            return None
        # JSON writes a character beyond U+FFFF as two escapes.
        return str(node.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    def _mapping(self, node: Node, location: Location) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key, line = key_node.value, key_node.start_mark.line + 1
            if not isinstance(key, str):
                self.problems.append(
                    f"{self.name}, line {line}: a key must be text. Put quotes round text that "
                    "starts with { or [."
                )
            elif key in own:
                self.problems.append(
                    f"{self.name}, line {line}: {key!r} is already set on line "
                    f"{self.lines[(*location, key)]}. Keep one of the two."
                )
            else:
                self.lines[(*location, key)] = line
                own[key] = self.build(value_node, (*location, key))
        parents = own.get("<<")
        parents = parents if isinstance(parents, list) else [parents]
        if all(isinstance(parent, dict) for parent in parents):
            del own["<<"]
            for parent in reversed(parents):
                merged |= parent
        return merged | own
