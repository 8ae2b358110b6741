"""A drafted study file: its entries, as settings, as open questions and as commented YAML."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ramgt.intake.findings import some_quoted
from ramgt.study.yaml_writer import on_one_line, where_needed

_PLAIN_TEXT = re.compile(r"(?!null$)[A-Za-z][A-Za-z0-9_./* -]*(?<! )")
_COMMENT_COLUMN = 34
_MOST_OPTIONS_SHOWN = 40

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Entry:
    """A key with a value, with keys of its own, or with a list of such mappings.

    Without a key it is a line of comment.
    """

    key: str
    value: Any = None
    comment: str = ""
    is_on: bool = True
    """Otherwise it is commented out."""
    is_to_do: bool = False
    options: Sequence[str] = ()
    keys: Sequence["Entry"] = ()
    items: Sequence[Sequence["Entry"]] = ()


def guess(key: str, value: Any, question: str) -> Entry:
    """A likely setting, which is applied."""
    return Entry(key, value, question, is_to_do=True)


def ask(key: str, value: Any, question: str, options: Sequence[str] = ()) -> Entry:
    """A setting that only the user can make, which is left commented out."""
    return Entry(key, value, question, is_on=False, is_to_do=True, options=options)


def choice(key: str, usual: list[str], others: Sequence[str]) -> Entry:
    """The one name that is usual for the role, or else a question."""
    if len(usual) == 1:
        return Entry(key, usual[0], "found by its name")
    options = usual or others
    return ask(key, None, f"choose from {some_quoted(options, _MOST_OPTIONS_SHOWN)}", options)


@dataclass(frozen=True)
class ToDo:
    path: KeyPath
    """Of the key, such as ("streams", 0, "window"); empty for a remark on the whole draft."""
    question: str
    guess: Any
    options: Sequence[str]
    is_applied: bool
    """Whether the guess is among the draft's settings."""


@dataclass(frozen=True)
class Draft:
    entries: Sequence[Entry]
    closing_text: str = ""

    @property
    def settings(self) -> dict[str, Any]:
        """The study-file keys that are switched on."""
        return _settings(self.entries)

    @property
    def to_dos(self) -> list[ToDo]:
        return list(_to_dos(self.entries, ()))

    @property
    def text(self) -> str:
        return "\n".join([*_lines(self.entries, ""), self.closing_text]) + "\n"


def _settings(entries: Sequence[Entry]) -> dict[str, Any]:
    values = {
        entry.key: _settings(entry.keys) or list(map(_settings, entry.items)) or entry.value
        for entry in entries
        if entry.key and entry.is_on
    }
    return {key: value for key, value in values.items() if value is not None}


def _to_dos(entries: Sequence[Entry], above: KeyPath) -> Iterator[ToDo]:
    for entry in entries:
        path = (*above, entry.key) if entry.key else above
        if entry.is_to_do:
            is_applied = entry.is_on and entry.value is not None
            yield ToDo(path, entry.comment, entry.value, entry.options, is_applied)
        yield from _to_dos(entry.keys, path)
        for index, item in enumerate(entry.items):
            yield from _to_dos(item, (*path, index))


def _lines(entries: Sequence[Entry], indent: str, first: str | None = None) -> Iterator[str]:
    """`first` is the indent of the first line, which has the dash of a list's item."""
    for index, entry in enumerate(entries):
        mark = "# TO DO:" if entry.is_to_do else "#"
        comment = f"{mark} {entry.comment}" if entry.comment else ""
        if not entry.key:
            yield (indent + comment).rstrip()
            continue
        start = first if first and not index else indent
        value = "" if entry.value is None else f" {on_one_line(entry.value, _quoting)}"
        key = on_one_line(entry.key, _quoting)
        setting = f"{start}{'' if entry.is_on else '# '}{key}:{value}"
        yield f"{setting:<{_COMMENT_COLUMN - 2}}  {comment}".rstrip()
        yield from _lines(entry.keys, indent + "  ")
        for item in entry.items:
            yield from _lines(item, indent + "    ", indent + "  - ")


def _quoting(text: str) -> str:
    """A draft quotes all but plain words, to show where a heading begins and ends."""
    return "" if _PLAIN_TEXT.fullmatch(text) else where_needed(text) or "'"


def one_or_list(names: Sequence[str]) -> str | list[str]:
    return names[0] if len(names) == 1 else list(names)
