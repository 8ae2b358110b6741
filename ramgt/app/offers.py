"""What a control offers to choose from: the data's own headings, subjects and values."""

import functools
from collections import Counter
from collections.abc import Callable

from ramgt.api.results import Results
from ramgt.app import words
from ramgt.app.holdings import unused_files
from ramgt.app.page import Page
from ramgt.app.shapes import key_of, shape_at
from ramgt.app.sheets import StudyTable
from ramgt.app.typed import as_text
from ramgt.study.claim_settings import DEVICES
from ramgt.study.data_settings import COVARIATES
from ramgt.study.model import YAML_ENDINGS
from ramgt.study.standards import Standard, shipped_standards
from ramgt.study.validation import validate
from ramgt.study.yaml_file import Location, read_yaml

_MOST_OFFERED = 500
_ENDINGS = {
    "logo": (".png", ".jpg", ".jpeg"),
    "fonts": (".ttf", ".otf"),
    "planned": YAML_ENDINGS,
    "standard": YAML_ENDINGS,
}


@functools.cache
def standards() -> dict[str, Standard]:
    return {name: validate(Standard, read_yaml(at)) for name, at in shipped_standards().items()}


def offered(page: Page, at: Location, of_names: bool = False) -> dict[str, str]:
    """The key's values, or the names that may stand under it, with their labels.

    Where nothing is offered, the control is a box to type in.
    """
    key = (*key_of(at), "?") if of_names else key_of(at)
    endings = (".".join(key[start:]) for start in range(len(key)))
    source = next((_SOURCES[ending] for ending in endings if ending in _SOURCES), None)
    if source is None and "columns" in key:
        source = _Data.columns
    shape = shape_at(at)
    if source is None:
        is_closed = not (shape.is_number or of_names)
        return {one: words.value_label(at, one) for one in shape.choices if is_closed}
    values = source(_Data(page, at))
    if isinstance(values, dict):
        return values
    return {one: one for one in values} if len(values) <= _MOST_OFFERED else {}


class _Data:
    def __init__(self, page: Page, at: Location) -> None:
        self.page, self.at, self.sheets = page, at, page.sheets
        self.tables = [table for table in self.sheets.tables if not table.is_log]
        own = (one for one in self.sheets.tables[1:] if _holds(at, one.location))
        self.own: StudyTable | None = next(own, None)

    def headings(self) -> list[str]:
        return self.sheets.headings(*self.tables)

    def own_headings(self) -> list[str]:
        return self.sheets.headings(self.own) if self.own else self.headings()

    def all_headings(self) -> list[str]:
        return self.sheets.headings(*self.sheets.tables)

    def columns(self) -> list[str]:
        role = key_of(self.at)[key_of(self.at).index("columns") + 1]
        tables = [self.own] if self.own else self.tables
        if role in ("device", "reference") and (methods := self._with_role("method", tables)):
            return self.sheets.values(methods[0], *tables)
        own = [
            (self.sheets.intake_name(one), name)
            for one in tables
            for name in self.sheets.headings(one)
        ]
        uses = Counter(heading for _, heading in own)
        in_one_table = [f"{name}.{heading}" for name, heading in own if uses[heading] > 1]
        parts = ["file", "sheet"] if role in ("subject", "visit") and not self.own else []
        return [*uses, *in_one_table, *parts] if uses else []

    def shared_headings(self) -> list[str]:
        own = self.own_headings()
        others = self.sheets.headings(*(one for one in self.tables if one != self.own))
        return sorted(own, key=lambda heading: heading not in others)

    def groupings(self) -> list[str]:
        roles = {role for table in self.tables for role in self.sheets.roles(table).values()}
        return [*self.headings(), *(role for role in COVARIATES if role in roles)]

    def poolings(self) -> list[str]:
        return [*self.groupings(), DEVICES] if self.tables else []

    def values(self) -> list[str]:
        """Of the column that the key is listed under."""
        column = str(self.at[-1])
        tables = [self.own] if self.own else self.tables
        return self.sheets.values(next(iter(self._with_role(column, tables)), column), *tables)

    def conditions(self) -> list[str]:
        study = self.page.study
        named = self.sheets.values(as_text(study.get("conditions", "column")), *self.tables)
        return list(dict.fromkeys([*named, *map(str, study.items("conditions", "blank"))]))

    def statuses(self) -> list[str]:
        column = as_text(self.page.study.get("disposition", "column"))
        return self.sheets.values(column, *self.tables)

    def subjects(self) -> list[str]:
        ids = self._with_role("subject", self.tables[:1])
        if ids and not self._with_role("site", self.tables):
            return self.sheets.values(ids[0], *self.tables)
        found = self._results().comparisons if self._has_results() else []
        return list(dict.fromkeys(one.subject for own in found for one in own.by_subject))

    def devices(self) -> list[str]:
        if self._has_results():
            return [one.device for one in self._results().comparisons]
        return self._with_role("device", self.sheets.tables)

    def files(self) -> list[str]:
        endings = _ENDINGS.get(str(self.at[-1]))
        names = unused_files(self.page.study)
        if endings:
            return [name for name in names if name.casefold().endswith(endings)]
        used = (file for table in self.sheets.tables for file in table.files)
        return list(dict.fromkeys([*names, *used]))

    def data_files(self) -> list[str]:
        return self.tables[0].files if self.tables else []

    def sheet_names(self) -> list[str]:
        files = self.page.study.files_of(*self.at[:-1]) or self.data_files()
        return self.sheets.names(files[0]) if files else []

    def subject_places(self) -> dict[str, str]:
        places = shape_at(("subject_from",)).choices
        own = {one: words.value_label(self.at, one) for one in places}
        return {one: label for one, label in own.items() if not (self.own and one == "row")}

    def standards(self) -> dict[str, str]:
        shipped = {name: standard.title for name, standard in standards().items()}
        return shipped | {file: file for file in self.files()}

    def sensors(self) -> list[str]:
        chosen = standards().get(as_text(self.page.study.get("standard")))
        return list(chosen.sensor_margins) if chosen else []

    def _with_role(self, role: str, tables: list[StudyTable]) -> list[str]:
        roles = (one for table in tables for one in self.sheets.roles(table).items())
        return list(dict.fromkeys(heading for heading, its in roles if its == role))

    def _has_results(self) -> bool:
        self.page.analysis()
        return self.page.study.path in self.page.background.last_results

    def _results(self) -> Results:
        """The last that could be worked out: a setting that is half typed has none."""
        return self.page.background.last_results[self.page.study.path]


def _holds(at: Location, table: Location) -> bool:
    return any(at[start : start + 2] == table for start in range(len(at)))


_SOURCES: dict[str, Callable[[_Data], list[str] | dict[str, str]]] = {
    **dict.fromkeys(("data", "logo", "fonts", "planned"), _Data.files),
    **dict.fromkeys(
        ("ignore_columns", "match", "column", "disposition.reason", "keys.?", "where.?"),
        _Data.headings,
    ),
    **dict.fromkeys(("devices.*.ita", "devices.*.l_star", "devices.*.b_star"), _Data.headings),
    **dict.fromkeys(("ignore_labels", "only.?", "keys.*", "codes.?"), _Data.own_headings),
    **dict.fromkeys(("only.*", "where.*", "codes.*.?"), _Data.values),
    **dict.fromkeys(("conditions.main", "margins.?"), _Data.conditions),
    **dict.fromkeys(("comparator.device", "exclude.device", "devices.?"), _Data.devices),
    **dict.fromkeys(
        ("exclude.subject", "darkly_pigmented.subjects", "clock_offset.?", "start.?"),
        _Data.subjects,
    ),
    "utc_offset.?": _Data.subjects,
    "reference.?": _Data.headings,
    "reference.*": lambda _: [],
    "keys": _Data.shared_headings,
    "pulse_rate.columns.device": _Data.all_headings,
    "pulse_rate.columns.reference": _Data.all_headings,
    "subgroups.column": _Data.groupings,
    "poolability": _Data.poolings,
    "not_enrolled": _Data.statuses,
    "exclude.file": _Data.data_files,
    "sheet": _Data.sheet_names,
    "subject_from": _Data.subject_places,
    "standard": _Data.standards,
    "sensor": _Data.sensors,
    "delimiter": lambda _: ["comma", "semicolon", "tab", "space"],
}
"""By the end of a key. `?` stands for the names of a mapping, and `*` for the value under one."""
