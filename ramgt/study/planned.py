"""The study file as the protocol fixed it, and the settings in which the analysis differs."""

import json
from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import Any

from ramgt.study.loading import DEFAULT_ALPHA
from ramgt.study.model import Study, StudyFile
from ramgt.study.report_settings import ReportSettings
from ramgt.study.validation import validate
from ramgt.study.yaml_file import read_yaml

NOT_SET = "not set"

_NOT_OF_THE_ANALYSIS = {*ReportSettings.model_fields, "planned", "synthetic", "data", "summary"}


def departures(study: Study) -> Iterator[tuple[str, str, str]]:
    """Each setting that differs, with its planned value and the one used."""
    assert study.settings.planned is not None
    planned = validate(StudyFile, read_yaml(study.folder / study.settings.planned))
    plan, used = _comparable(planned), _comparable(study.settings)
    if all(plan[key] == used[key] for key in ("standard", "sensor", "quantity")):
        for key, default in _defaults(study).items():  # to write one out is no departure
            plan[key], used[key] = plan[key] or default, used[key] or default
    yield from _differences("", plan, used)


def _defaults(study: Study) -> dict[str, Any]:
    standard, settings = study.standard, study.settings
    return {
        "margin": (standard and standard.margin_for(settings.sensor)) or study.measurand.margin,
        "alpha": (standard and standard.alpha) or DEFAULT_ALPHA,
        "range": list(standard.range) if standard and standard.range else None,
    }


def _comparable(settings: StudyFile) -> dict[str, Any]:
    """Without the paths of data files, which a plan cannot know, and without any folder."""
    content = settings.model_dump(mode="json", exclude=_NOT_OF_THE_ANALYSIS)
    for key, tables in content.items():
        given = getattr(settings, key)
        if isinstance(tables, list) and any(isinstance(one, dict) for one in tables):
            content[key] = [
                one
                if isinstance(one, str)
                else one.model_dump(mode="json", exclude_defaults=True, exclude={"data"})
                for one in given
            ]
    for exclusion in content["exclude"]:
        if "file" in exclusion:
            exclusion["file"] = PureWindowsPath(exclusion["file"]).name
    if settings.own_standard:
        content["standard"] = PureWindowsPath(settings.own_standard).name
    return content


def _differences(key: str, plan: Any, used: Any) -> Iterator[tuple[str, str, str]]:
    if _in_words(plan) == _in_words(used):
        return
    if isinstance(plan, dict) and isinstance(used, dict):
        for name in plan | used:
            yield from _differences(f"{key}.{name}".lstrip("."), plan.get(name), used.get(name))
    elif key == "exclude":  # their order means nothing, and one added should not shift the rest
        yield from ((key, _in_words(one), NOT_SET) for one in plan if one not in used)
        yield from ((key, NOT_SET, _in_words(one)) for one in used if one not in plan)
    elif _are_tables(plan) and _are_tables(used) and len(plan) == len(used):
        for number, (one, other) in enumerate(zip(plan, used, strict=True), start=1):
            yield from _differences(f"{key}.{number}", one, other)
    else:
        yield key, _in_words(plan), _in_words(used)


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _in_words(value: Any) -> str:
    """As a study file would have it. One value and a list of it read the same."""
    if value is None or value == []:
        return NOT_SET
    if isinstance(value, dict):
        given = {key: item for key, item in value.items() if item not in (None, [], {})}
        return "{" + ", ".join(f"{key}: {_in_words(item)}" for key, item in given.items()) + "}"
    if isinstance(value, list):
        items = ", ".join(map(_in_words, value))
        return items if len(value) == 1 else f"[{items}]"
    if isinstance(value, str):
        return value if value.strip() == value != NOT_SET and "," not in value else f"'{value}'"
    return json.dumps(value).removesuffix(".0")
