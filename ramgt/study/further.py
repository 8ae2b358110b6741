"""A further analysis is the study with some keys changed. This lays them over the study's own."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ramgt.errors import InputError
from ramgt.study.bands import Band
from ramgt.study.file_settings import listed
from ramgt.study.model import YAML_ENDINGS, StudyFile
from ramgt.study.overrides import merged
from ramgt.study.report_settings import ReportSettings
from ramgt.study.standards import Criterion, Standard
from ramgt.study.validation import validate
from ramgt.study.yaml_file import Location, YamlFile

OF_THE_WHOLE_STUDY = {
    *ReportSettings.model_fields,
    *("analyses", "planned", "sample_size", "synthetic", "summary", "read_as"),
}
_TABLES = ("join", "streams")
_OWN_FILES = "a further analysis reads the study's own files."


@dataclass(frozen=True)
class _FurtherFile(YamlFile):
    """The study file as one of its further analyses has it. Every place names that analysis."""

    analysis: str = ""

    def place(self, *location: str | int) -> str:
        return super().place("analyses", self.analysis, *location)


def further_settings(
    settings: StudyFile, name: str, file: YamlFile, is_plan: bool = False
) -> tuple[StudyFile, YamlFile]:
    """With the file by which to place a problem. Raises InputError."""
    changes = settings.analyses[name]
    own = settings.model_dump(mode="json", by_alias=True, exclude_unset=True)
    file = _FurtherFile(file.name, {}, file.lines, analysis=name)
    if problems := list(_refusals(changes, own)):
        raise InputError(*(f"{file.place(*location)}: {text}" for location, text in problems))
    tables = {key: _each_table(own[key], changes[key]) for key in _TABLES if changes.get(key)}
    # A threshold is one value: {above: 1} takes the place of {below: 1}.
    only = changes.get("only")
    own = merged(own, {"only": dict.fromkeys(only)}) if isinstance(only, Mapping) else own
    content = merged(own, {**changes, **tables, "analyses": None, "planned": None})
    file = replace(file, content=content)
    return validate(StudyFile, file, is_plan), file


def _each_table(tables: list[dict[str, Any]], changes: Any) -> list[dict[str, Any]]:
    """A list changes the tables in their order, and one set of keys changes them all."""
    each = changes if isinstance(changes, list) else [changes] * len(tables)
    each = [*each, *[None] * (len(tables) - len(each))]
    return [merged(table, own or {}) for table, own in zip(tables, each, strict=True)]


def _refusals(changes: Mapping[str, Any], own: Mapping[str, Any]) -> Iterator[tuple[Location, str]]:
    if not changes:
        yield (), "nothing is changed. Give the keys that differ, as in {range: [80, 100]}."
    for key in changes:
        if key in OF_THE_WHOLE_STUDY:
            yield (key,), "this key is the whole study's, and no analysis changes it. Remove it."
    if "data" in changes and not _are_same_files(changes["data"], own.get("data")):
        yield ("data",), f"{_OWN_FILES} Select among them with `only` or `exclude`."
    if str(changes.get("standard")).casefold().endswith(YAML_ENDINGS):
        yield ("standard",), f"{_OWN_FILES} Name a shipped standard, or change `margin` or `alpha`."
    for key in (key for key in _TABLES if changes.get(key)):
        tables, given = own.get(key, []), changes[key]
        each = given if isinstance(given, list) else [given] * max(len(tables), 1)
        for at, keys in enumerate(each):
            place = (key, at) if isinstance(given, list) else (key,)
            if at >= len(tables):
                yield place, f"the study has no such table, and {_OWN_FILES} Remove it."
            elif not isinstance(keys or {}, Mapping):
                yield place, "give the keys that differ, as in {window: [0, 30]}."
            elif "data" in (keys or {}) and not _are_same_files(keys["data"], tables[at]["data"]):
                text = (
                    f"{_OWN_FILES} List the tables in the study's order, with {{}} for no change."
                )
                yield (*place, "data"), text


def _are_same_files(one: Any, other: Any) -> bool:
    return isinstance(one, str | list) and listed(one) == listed(other)


def standard_over(standard: Standard, ends: tuple[float, float] | None) -> Standard:
    """Its endpoints over another range. One that is for a band keeps what lies in the range."""
    if ends is None or ends == standard.range:
        return standard
    standard = standard.for_patients(ends)
    criteria = [one for written in standard.criteria for one in _within(written, ends)]
    return standard.model_copy(update={"criteria": criteria})


def _within(criterion: Criterion, ends: tuple[float, float]) -> Iterator[Criterion]:
    if (band := criterion.band) is None:
        yield criterion
    elif (low := max(band.low, ends[0])) < (high := min(band.high, ends[1])):
        part = Band(
            low=low,
            high=high,
            include_low=band.include_low or low > band.low,
            include_high=band.include_high or high < band.high,
        )
        yield criterion.model_copy(update={"band": part})
