"""How two sets of settings differ: the plan and the study, or the study and a further analysis."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from ramgt.study.model import StudyFile
from ramgt.study.report_settings import ReportSettings

NOT_SET = "not set"

_NOT_OF_THE_ANALYSIS = {
    *ReportSettings.model_fields,
    *("planned", "synthetic", "data", "summary", "analyses", "sample_size"),
}


@dataclass(frozen=True)
class Difference:
    key: str
    """With its parents, and a table's number from 1: streams.2.window."""
    before: Any
    after: Any
    """Both are plain data, and None where the key is not set."""
    table: str = ""
    """What the stream or the joined table is called, where there are several."""


def comparable(settings: StudyFile) -> dict[str, Any]:
    """Without the paths of data files, which a plan cannot know, and without any folder."""
    content = settings.model_dump(mode="json", exclude=_NOT_OF_THE_ANALYSIS)
    for key in ("join", "streams"):
        content[key] = [one | {"data": None} for one in content[key]]
    content["exclude"] = [
        one.model_dump(mode="json", exclude_defaults=True) for one in settings.exclude
    ]
    for exclusion in content["exclude"]:
        if "file" in exclusion:
            exclusion["file"] = PureWindowsPath(exclusion["file"]).name
    if settings.own_standard:
        content["standard"] = PureWindowsPath(settings.own_standard).name
    return content


def differences(before: Any, after: Any, key: str = "", table: str = "") -> Iterator[Difference]:
    if as_written(before) == as_written(after):
        return
    if isinstance(before, dict) and isinstance(after, dict) and not key.startswith("only."):
        for name in before | after:
            inner = f"{key}.{name}" if key else name
            yield from differences(before.get(name), after.get(name), inner, table)
    elif key == "exclude":  # their order means nothing, and one added should not shift the rest
        yield from (Difference(key, one, None) for one in before if one not in after)
        yield from (Difference(key, None, one) for one in after if one not in before)
    elif key in ("join", "streams") and len(before) == len(after):
        for number, (one, other) in enumerate(zip(before, after, strict=True), start=1):
            kind = "table" if key == "join" else "instrument"
            name = (other["name"] or f"{kind} {number}") if after[1:] else ""
            yield from differences(one, other, f"{key}.{number}", name)
    else:
        before, after = (None if one in ([], {}) else one for one in (before, after))
        yield Difference(key, before, after, table)


def as_written(value: Any) -> str:
    """As a study file would have it. One value and a list of it read the same."""
    if value is None or value in ([], {}):
        return NOT_SET
    if isinstance(value, dict):
        given = {key: item for key, item in value.items() if item not in (None, [], {})}
        return "{" + ", ".join(f"{key}: {as_written(item)}" for key, item in given.items()) + "}"
    if isinstance(value, list):
        items = ", ".join(map(as_written, value))
        return items if len(value) == 1 else f"[{items}]"
    if isinstance(value, str):
        return value if value.strip() == value != NOT_SET and "," not in value else f"'{value}'"
    return json.dumps(value).removesuffix(".0")
