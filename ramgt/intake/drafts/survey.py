"""Opens each file that `ramgt init` was given, and sorts the files into tables by their columns."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ramgt.errors import InputError
from ramgt.intake.cells.names import READING_ROLES, simplify, usual_role
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.table_search import search_for
from ramgt.intake.findings import Findings, Place
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.formats.source import Headed, Source, TableSearch, open_source
from ramgt.intake.streams.recognise import is_log
from ramgt.study.data_settings import COVARIATES, DataSettings
from ramgt.study.file_settings import FileSettings
from ramgt.study.paths import natural_order

_DATA_ENDINGS = frozenset(
    [".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".xpt", ".sas7bdat",
     ".sav", ".zsav", ".dta", ".parquet", ".gz"]
)  # fmt: skip
_MOST_FILES = 10_000


@dataclass(eq=False)
class Found:
    """Files with the same columns."""

    files: list[str]
    """Relative to the study file."""
    source: Source
    """Of logs, which may be many and large, it holds the first file only."""
    is_log: bool = False
    may_lack_header: bool = False

    @cached_property
    def chooser(self) -> Chooser:
        return Chooser(DataSettings(), [self.source], Findings())

    def named(self, role: str) -> list[str]:
        """The headings that usually have this role."""
        return self.chooser.candidates(role)

    @property
    def has_readings(self) -> bool:
        return any(map(self.named, READING_ROLES))

    @property
    def key_headings(self) -> frozenset[str]:
        """Those of the subject and the readings, simplified."""
        roles = ("subject", *READING_ROLES)
        return frozenset(simplify(name) for role in roles for name in self.named(role))

    @property
    def sheets(self) -> list[str]:
        return list(dict.fromkeys(one.sheet.name for one in self.source.sheets if one.sheet.name))

    @property
    def describes_people(self) -> bool:
        """Whether it has covariates and no readings, and one row a subject."""
        first = self.source.sheets[0]
        ids = [text for name in self.named("subject")[:1] for text in first.sample(name) if text]
        return _has_only_covariates(first) and len(set(ids)) == len(ids)


@dataclass
class Survey:
    tables: list[Found] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)
    """The files of a folder that could not be read, each with the reason."""


def survey_files(given: list[Path], folder: Path) -> Survey:
    """`given` are files and folders, and `folder` is where the study file will lie."""
    survey, tables = Survey(), dict[object, Found]()
    for path in dict.fromkeys(file for one in given for file in _files_in(one)):
        name = Path(os.path.relpath(path.parent.resolve(), folder), path.name).as_posix()
        try:
            opened = list(_open(path, name))
        except InputError as error:
            if path in given:
                raise
            survey.unread[name] = error.problems[0].removeprefix(str(path)).lstrip(":, ")
            continue
        for found in opened:
            if (known := tables.setdefault(_likeness(found), found)) is not found:
                known.files.append(name)
                known.source.sheets.extend([] if found.is_log else found.source.sheets)
    if not tables:
        cause = "there is no data file here that can be read."
        cure = "Name the file with the readings."
        raise InputError(Place(str(given[0])).problem(cause, cure))
    # Afresh, because a source remembers the headings that it had with its first file.
    for table in (replace(one, source=replace(one.source)) for one in tables.values()):
        # A recording that was cut short does not look like a log, but has a log's headings.
        log = tables.get((True, frozenset(map(simplify, table.source.headings))))
        if log and not table.is_log:
            log.files += table.files
        else:
            survey.tables.append(table)
    return survey


def _files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found: list[str] = []
    for parent, folders, names in os.walk(path):
        is_result = "manifest.json" in names
        folders[:] = [] if is_result else [one for one in folders if not one.startswith(".")]
        shown = [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
        data = [file for file in shown if file.suffix.casefold() in _DATA_ENDINGS]
        found += [] if is_result else [str(file) for file in data if file.is_file()]
        if len(found) > _MOST_FILES:
            cause = f"the folder has more than {_MOST_FILES:,} data files."
            raise InputError(Place(str(path)).problem(cause, "Name the folder of one study."))
    return list(map(Path, sorted(found, key=natural_order)))


def _open(path: Path, name: str) -> Iterator[Found]:
    """The file's table, and a sheet of demographics if it has one besides."""

    def opened(settings: FileSettings, search: TableSearch) -> Source:
        return open_source("data", {FileName(name, str(path)): path}, settings, search, Findings())

    search = replace(search_for(DataSettings()), every_sheet=True)
    try:
        source = opened(FileSettings(), search)
    except InputError as error:
        if error.problems[0].kind != "no_header":
            raise
        yield Found([name], opened(FileSettings(header_row="none"), search), may_lack_header=True)
        return
    found = Found([name], source, is_log(source))
    yield found
    if found.sheets and found.has_readings:
        try:
            people = Found([name], opened(FileSettings(), TableSearch((), _has_only_covariates)))
        except InputError:
            return  # no sheet, or more than one, has demographics
        if people.describes_people:
            yield people


def _has_only_covariates(headed: Headed) -> bool:
    roles = set(map(usual_role, headed.headings))
    return "subject" in roles and bool(roles & {*COVARIATES}) and not roles & {*READING_ROLES}


def _likeness(found: Found) -> object:
    """Files are one table if the columns that matter are alike; a remark may be in some only."""
    if found.has_readings and not found.is_log:
        return False, found.key_headings
    return found.is_log, frozenset(map(simplify, found.source.headings))
