"""A study's files as intake reads them, for display. It works while the settings have faults."""

import functools
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ramgt.app.study_file import EditedStudy, stamps
from ramgt.app.words import label_of
from ramgt.errors import InputError
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.table_search import search_for
from ramgt.intake.findings import Findings
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.formats.source import Headed, Source, TableSearch, open_source
from ramgt.intake.layouts import layout_for
from ramgt.intake.streams.log_columns import LogChooser
from ramgt.study.data_settings import DataSettings
from ramgt.study.file_settings import FileSettings, listed
from ramgt.study.yaml_file import Location

_ANY_SHEET = TableSearch((), lambda headed: 1, every_sheet=True)


@dataclass(frozen=True)
class StudyTable:
    location: Location
    """Of its keys in the study file: (), ("join", 0) or ("streams", 0)."""
    files: list[str]

    @property
    def is_log(self) -> bool:
        return self.location[:1] == ("streams",)

    @property
    def label(self) -> str:
        names = self.files[0] if len(self.files) == 1 else f"{len(self.files)} files"
        return f"{self.name}: {names}"

    @property
    def name(self) -> str:
        return label_of(self.location) if self.location else "Readings"


@dataclass(frozen=True)
class ShownSheet:
    headed: Headed
    has_header: bool
    """False where intake could not settle on a header; the cells are shown all the same."""
    roles: dict[int, str]
    """By the column's position."""

    def rows(self, numbers: Collection[int]) -> dict[int, list[str]]:
        """Those of these rows that exist, by their number in a spreadsheet."""
        sheet = self.headed.sheet
        last = max(numbers, default=0)
        rows = sheet.head if last < len(sheet.head) else islice(sheet.rows(), last + 1)
        numbered = ((sheet.row_number(index), row) for index, row in enumerate(rows))
        return {number: row for number, row in numbered if number in numbers}

    def every_row(self) -> Iterator[tuple[int, list[str]]]:
        sheet = self.headed.sheet
        return ((sheet.row_number(index), row) for index, row in enumerate(sheet.rows()))

    @property
    def last_row(self) -> int:
        """The last that holds anything."""
        return _last_row(_Same(self.headed))

    @property
    def header_rows(self) -> range:
        last = self.headed.sheet.row_number(self.headed.index)
        return range(last - self.headed.height + 1, last + 1) if self.has_header else range(0)


class Sheets:
    def __init__(self, study: EditedStudy) -> None:
        self.study = study
        self.settings = _usable(study)
        self.tables = [StudyTable(at, study.files_of(*at)) for at in study.tables()]
        self._settings_text = self.settings.model_dump_json(exclude_unset=True)
        self._sources: dict[tuple[Location, str], Source] = {}
        self._found_roles: dict[tuple[Location, int], dict[str, str]] = {}

    def table_of(self, file: str, sheet: str | None) -> StudyTable | None:
        """Of two tables in one workbook, the one that reads this sheet."""
        tables = [table for table in self.tables if file in table.files]
        readers = (table for table in tables if self.shown(table, file, sheet).has_header)
        return next(readers, tables[0] if tables else None)

    def names(self, file: str) -> list[str]:
        """Of a workbook's sheets."""
        with suppress(InputError):
            return [name for one in self.plain(file) if (name := one.headed.sheet.name)]
        return []

    def plain(self, file: str) -> list[ShownSheet]:
        """Every sheet, without regard to the study. Raises InputError if there is none."""
        sheets = self._open(file, FileSettings(header_row="none"), None).sheets
        return [ShownSheet(one, False, {}) for one in sheets]

    def parts(self, table: StudyTable) -> list[ShownSheet]:
        """The sheets that the table is read from, in all of its files."""
        found = []
        for file in table.files:
            with suppress(InputError):
                names = [one.sheet.name for one in self._source(table, file).sheets]
                found += [self.shown(table, file, name) for name in names]
        return found

    def shown(self, table: StudyTable, file: str, sheet: str | None = None) -> ShownSheet:
        """Raises InputError for a file that cannot be read at all."""
        with suppress(InputError):
            source = self._source(table, file)
            for headed in source.sheets:
                if sheet in (None, headed.sheet.name):
                    names = self._roles(table, source).items()
                    roles = {at: role for name, role in names for at in headed.positions(name)[:1]}
                    return ShownSheet(headed, True, roles)
        own = self._file_settings(table)
        plain = own.model_copy(update={"header_row": "none", "sheet": sheet})
        longest = max(self._open(file, plain, None).sheets, key=lambda one: len(one.sheet.head))
        return ShownSheet(longest, False, {})

    def roles(self, table: StudyTable) -> dict[str, str]:
        """By heading, as they stand in the table's first file."""
        with suppress(InputError, IndexError):
            return self._roles(table, self._source(table, table.files[0]))
        return {}

    def headings(self, *tables: StudyTable) -> list[str]:
        names: list[str] = []
        for table in tables:
            with suppress(InputError, IndexError):
                names += self._source(table, table.files[0]).headings
        return list(dict.fromkeys(names))

    def values(self, heading: str, *tables: StudyTable) -> list[str]:
        """What the column holds, each text once. Of logs, which are long, only the first counts."""
        found: list[str] = []
        for table in tables:
            for file in table.files[:1] if table.is_log else table.files:
                with suppress(InputError):
                    for headed in self._source(table, file).sheets:
                        found += _distinct(_Same(headed), heading)
        return list(dict.fromkeys(found))

    def intake_name(self, table: StudyTable) -> str:
        """What TABLE.HEADING calls it."""
        if not table.location:
            return "data"
        given = self.study.get(*table.location, "name")
        return str(given or Path(next(iter(table.files), "")).stem)

    def _file_settings(self, table: StudyTable) -> FileSettings:
        if not table.location:
            return self.settings
        others: list[FileSettings] = getattr(self.settings, str(table.location[0]))
        index = int(table.location[1])
        return others[index] if index < len(others) else FileSettings()

    def _source(self, table: StudyTable, file: str) -> Source:
        if (key := (table.location, file)) not in self._sources:
            search = (self._settings_text, table.location)
            self._sources[key] = self._open(file, self._file_settings(table), search)
        return self._sources[key]

    def _open(self, file: str, own: FileSettings, search: tuple[str, Location] | None) -> Source:
        path = self.study.path.parent / file
        keys = own.model_dump_json(include=set(FileSettings.model_fields), exclude_unset=True)
        return _opened(path, stamps([path]), file, keys, search)

    def _roles(self, table: StudyTable, source: Source) -> dict[str, str]:
        """What intake has chosen so far, even where it then stops at a problem."""
        if (key := (table.location, id(source))) not in self._found_roles:
            find = self._roles_in_log if table.is_log else self._roles_in_table
            self._found_roles[key] = find(table, source)
        return self._found_roles[key]

    def _roles_in_table(self, table: StudyTable, source: Source) -> dict[str, str]:
        joined = [one for one in self.tables if not one.is_log]
        named = self._named(("columns",))
        try:
            sources = [
                source if one == table else self._source(one, one.files[0]) for one in joined
            ]
            chooser = Chooser(self.settings, sources, Findings())
        except (InputError, IndexError):
            return named
        with suppress(InputError, IndexError):
            chooser.choose(layout_for(chooser).choose)
        layout = chooser.layout
        labels = [("key", [*before, own]) for keys in layout.keys for before, own in keys]
        labels += [("pair", label) for label in layout.pair]
        labels += [*layout.readings.items(), *layout.labels.items()]
        labels += [("site", label) for label in layout.subject_prefixes]
        own = joined.index(table)
        found = {one.heading: role for role, label in labels for one in label if one.table == own}
        times = {one.column: "time" for one in layout.choices if one.role == "time"}
        return named | found | times | {name: "time" for name in named if named[name] == "time"}

    def _roles_in_log(self, table: StudyTable, source: Source) -> dict[str, str]:
        named = self._named((*table.location, "columns"))
        with suppress(InputError, IndexError):
            chooser = _log_chooser(self.settings, table.location)
            chooser.choose(source)
            return named | {choice.column: choice.role for choice in chooser.choices}
        return named

    def _named(self, columns: Location) -> dict[str, str]:
        roles = self.study.get(*columns)
        return {
            str(name): role
            for role in (roles if isinstance(roles, dict) else ())
            for name in self.study.items(*columns, role)
        }


@dataclass(frozen=True, eq=False)
class _Same:
    """Lets a sheet that has been opened be the key of a cache."""

    headed: Headed

    def __hash__(self) -> int:
        return id(self.headed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.headed is self.headed


@functools.lru_cache(maxsize=64)
def _distinct(sheet: _Same, heading: str) -> list[str]:
    return sheet.headed.distinct(heading)


@functools.lru_cache(maxsize=32)
def _last_row(same: _Same) -> int:
    sheet = same.headed.sheet
    filled = deque((at for at, row in enumerate(sheet.rows()) if "".join(row).strip()), maxlen=1)
    return sheet.row_number(filled[0]) if filled else 0


@functools.lru_cache(maxsize=32)
def _opened(
    path: Path, stamp: object, file: str, keys: str, search: tuple[str, Location] | None
) -> Source:
    """`stamp` only keys the cache. `search` is the settings and the table's place in them."""
    own = FileSettings.model_validate_json(keys)
    sought = (
        _search(DataSettings.model_validate_json(search[0]), search[1]) if search else _ANY_SHEET
    )
    name = path.stem if search and search[1] else "data"
    return open_source(name, {FileName(file, file): path}, own, sought, Findings())


def _search(settings: DataSettings, location: Location) -> TableSearch:
    with suppress(IndexError):
        if location[:1] == ("streams",):
            return _log_chooser(settings, location).search
        return search_for(settings, settings.join[int(location[1])] if location else None)
    return _ANY_SHEET


def _log_chooser(settings: DataSettings, location: Location) -> LogChooser:
    stream = settings.streams[int(location[1])]
    seeks_reference = not listed(settings.columns.reference)
    return LogChooser(stream, "", (), Findings(), seeks_reference=seeks_reference)


def _usable(study: EditedStudy) -> DataSettings:
    """The settings of intake, without those that are not valid yet."""
    keys: dict[str, Any] = {
        k: v for k, v in study.settings.items() if k in DataSettings.model_fields and k != "exclude"
    }
    # A log can be shown before its window is set, and a table before its keys are.
    for key, needed in (("streams", {"window": [0, 1]}), ("join", {"keys": "?"})):
        keys[key] = [needed | one for one in study.items(key) if isinstance(one, dict)]
    for _ in range(2):
        try:
            return DataSettings.model_validate(keys)
        except ValidationError as error:
            faulty = {detail["loc"][0] if detail["loc"] else "columns" for detail in error.errors()}
            keys = {key: value for key, value in keys.items() if key not in faulty}
    return DataSettings()
