"""Open questions about a study. They are comments in its file, and so outlast the server."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self

from ramgt.errors import InputError
from ramgt.study.yaml_file import Location, YamlFile, parse_yaml

HEADING = "# A ramgt study file, saved by `ramgt app`. `ramgt report` runs it too."
_TO_DO = "# TO DO: "
_DETAILS = "  # for the page: "
_DRAFTED = re.compile(rf"( *(?:- )?)(# )?(\w+):(.*?) +{_TO_DO}(.*)")


@dataclass(frozen=True)
class Question:
    text: str
    at: Location = ()
    """The setting that it is about. To change that setting answers it."""
    answers: list[Any] = field(default_factory=list)
    """Values for that setting, each of which one button applies."""
    file: str = ""
    """The added file that it is about."""
    replaces: str = ""
    """The file in use that has the same name."""

    @property
    def comment(self) -> str:
        details = {key: value for key, value in vars(self).items() if value and key != "text"}
        text = " ".join("".join(c if c.isprintable() else " " for c in self.text).split())
        return _TO_DO + text + (_DETAILS + json.dumps(details) if details else "")

    @classmethod
    def of_comment(cls, line: str) -> Self:
        text, _, details = line.removeprefix(_TO_DO).partition(_DETAILS)
        with suppress(ValueError, TypeError, AttributeError):
            parts = json.loads(details)
            return cls(text, tuple(parts.pop("at", ())), **parts)
        return cls(text)


def questions_in(text: str, file: YamlFile) -> Iterator[Question]:
    """The page's own, or those of a draft by `ramgt init`, where they follow a setting."""
    for number, line in enumerate(text.splitlines(), start=1):
        if line.startswith(_TO_DO):
            yield Question.of_comment(line)
        elif _TO_DO in line and not text.startswith(HEADING):
            yield _drafted(line, number, file)


def without_questions(text: str) -> str:
    """Without the heading either: both are written at the top."""
    if text.startswith(HEADING):
        lines = text.splitlines(keepends=True)[1:]
        return "".join(line for line in lines if not line.startswith(_TO_DO))
    return re.sub(rf"(?m)^ *(#.*)?{_TO_DO}.*\n?| +{_TO_DO}.*", "", text)


def _drafted(line: str, number: int, file: YamlFile) -> Question:
    if not (parts := _DRAFTED.fullmatch(line)):
        return Question(" ".join(line.replace(_TO_DO, " ").split()))
    indent, is_off, key, written, question = parts.groups()
    earlier = [place for place, at in file.lines.items() if at <= number]
    above = max(earlier, key=lambda place: (file.lines[place], len(place)), default=())
    answers = []
    with suppress(InputError):
        answers = [parse_yaml("", f"key: {written}").content["key"]] if is_off else []
    return Question(question, (*above[: len(indent) // 2], key), list(filter(None, answers)))
