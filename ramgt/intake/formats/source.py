"""Opens the files of one table, picks their sheets and finds their headers."""

import hashlib
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from ramgt.errors import InputError, Problem
from ramgt.intake import limits
from ramgt.intake.cells import clean, folded
from ramgt.intake.cells.names import column_letters, column_position, simplify
from ramgt.intake.cells.numerals import NAMED_NUMBER, is_missing, looks_numeric
from ramgt.intake.findings import Findings, Place, quote, row_list, some, some_quoted
from ramgt.intake.formats.files import open_sheets, read_bytes
from ramgt.intake.formats.header import (
    find_header,
    heading_texts,
    joined_headings,
    lettered_headings,
)
from ramgt.intake.formats.sheet import FileName, Sheet
from ramgt.intake.formats.stamps import split_stamp, with_stamp_joined
from ramgt.study.file_settings import FileSettings, listed
from ramgt.study.validation import suggestion

_BY_LETTER = re.compile(r"[Cc]olumn ([A-Z]{1,3})")
_SIMPLE_LETTER = re.compile("column[a-z]{1,3}")


@dataclass(frozen=True)
class Headed:
    """A sheet with its header."""

    sheet: Sheet
    index: int
    """Of the header's last row; -1 where there is no header."""
    headings: list[str]
    height: int = 1
    """The number of rows that the header has."""
    lettered: Collection[int] = ()
    """The columns that the study file names by letter."""
    may_be_data: bool = False
    """The row taken for the header has numbers where names are expected."""

    def place(self, column: str | None = None) -> Place:
        return self.sheet.place(self.sheet.row_number(self.index), column)

    def positions(self, name: str) -> list[int]:
        """The columns of this name: as spelt, else simplified, else by letter as in `column C`."""
        for spell in (clean, folded, simplify):
            target = spell(clean(name))
            found = [at for at, text in enumerate(self.headings) if text and spell(text) == target]
            if found:
                return found
        letters = _BY_LETTER.fullmatch(name)
        at = column_position(letters[1]) if letters else len(self.headings)
        return [at] if at < len(self.headings) else []

    def sample(self, name: str) -> list[str]:
        """The column's first cells."""
        return list(self.cells(name))

    def cells(self, name: str) -> Iterator[str]:
        """As `sample`, one at a time."""
        rows = self.sheet.head[self.index + 1 :]
        return (clean(row[at]) for at in self.positions(name)[:1] for row in rows if at < len(row))

    def distinct(self, name: str) -> list[str]:
        """The column's texts down to the end of the sheet, each once, without the blank."""
        rows = islice(self.sheet.rows(), self.index + 1, None)
        cells = (row[at] for at in self.positions(name)[:1] for row in rows if at < len(row))
        return list(filter(None, dict.fromkeys(map(clean, dict.fromkeys(cells)))))


@dataclass(frozen=True)
class Source:
    """The sheets that make up one table."""

    name: str
    settings: FileSettings
    sheets: list[Headed]

    @cached_property
    def headings(self) -> list[str]:
        """Of all the sheets, each once."""
        names: list[str] = []
        for headed in self.sheets:
            known = set(map(simplify, names))
            names += [n for n in dict.fromkeys(headed.headings) if n and simplify(n) not in known]
        return names

    def heading(self, name: str) -> str | None:
        """The table's own spelling of a name, if it has such a column."""
        for headed in self.sheets:
            if positions := headed.positions(name):
                spelt = headed.headings[positions[0]]
                return spelt if spelt and headed.positions(spelt) == positions else name
        return None

    def sample(self, name: str) -> list[str]:
        return [text for headed in self.sheets for text in headed.sample(name)]

    def distinct(self, name: str) -> list[str]:
        return list(dict.fromkeys(text for one in self.sheets for text in one.distinct(name)))

    def holds_words(self, name: str) -> bool:
        """Whether a column starts with text and has no number, and so holds no readings."""
        texts = [text for text in self.sample(name) if not is_missing(text)]
        return len(texts) > 1 and not any(map(looks_numeric, texts))

    @property
    def label(self) -> str:
        return some([headed.sheet.label for headed in self.sheets], most=2)

    def header_place(self, column: str | None = None) -> Place:
        """The header of the first sheet, for problems with the table's columns."""
        return self.sheets[0].place(column)


@dataclass(frozen=True)
class TableSearch:
    """What is looked for in a file."""

    headings: Collection[str]
    """Simplified."""
    rank: Callable[[Headed], int]
    """Of a workbook's sheet: 0 if it cannot be the table, and higher for a likelier one."""
    every_sheet: bool = False


def open_source(
    name: str,
    files: dict[FileName, Path],
    settings: FileSettings,
    wish: TableSearch,
    findings: Findings,
) -> Source:
    """The search is called `wish` because release 0.1.0 offered it under that name."""
    chosen: list[Headed] = []
    seen: dict[bytes, FileName] = {}
    for file, path in files.items():
        try:
            data = read_bytes(path, file.written)
            sheets = open_sheets(data, file, settings, wish.headings, findings)
            chosen += _choose(sheets, file, settings, wish, findings)
        except InputError as error:
            findings.absorb(error)
            continue
        if (
            len(files) > 1
            and (first := seen.setdefault(hashlib.sha256(data).digest(), file)) != file
        ):
            findings.concern(
                "identical_files",
                f"{first.portable} and {file.portable} have the same content. Both were read.",
                "Two sets of data have the same content, and both were analysed.",
            )
    doubts = findings.doubts("header_doubtful")
    for headed in chosen:
        if headed.may_be_data:
            doubts.problem(_header_may_be_data(headed, settings))
    findings.stop_if_any()
    return Source(name, settings, chosen)


def _header_may_be_data(headed: Headed, settings: FileSettings) -> Problem:
    place = headed.place()
    return place.problem(
        f"this row would be the header, but it looks like data: {some_quoted(headed.headings)}.",
        "If the file has no header, set `header_row: none` and name the columns by letter, as in "
        f"`device: column B`. If this is its header, set `header_row: {place.row}`.",
        settings=settings.as_cure(header_row="none"),
        kind="no_header",
    )


def _with_header(
    sheet: Sheet, settings: FileSettings, search: TableSearch, findings: Findings
) -> Headed:
    indices, is_unknown = [row - 1 for row in settings.header_rows], False
    if sheet.has_fixed_header:
        indices = [0]
    elif settings.header_row is None:
        index, likeness = find_header(sheet.head, search.headings)
        row = findings.decide("header_row", index + 1, sheet.recorded_label)
        indices, is_unknown = [row - 1], not likeness.known_names
    if not indices:
        headings = lettered_headings(sheet.head)
        sheet.notes.append("The study file says that there is no header.")
    elif len(indices) > 1:
        headings = joined_headings(sheet, indices)
    else:
        headings = heading_texts(sheet.head[indices[0]] if indices[0] < len(sheet.head) else [])
    cure = "Check the file's line ends and delimiter."
    limits.refuse_beyond(limits.MAX_COLUMNS, len(headings), "columns", sheet.label, cure)
    letters = [name[6:].upper() for name in search.headings if _SIMPLE_LETTER.fullmatch(name)]
    lettered = set(map(column_position, letters))
    numeric = {at for at, heading in enumerate(headings) if looks_numeric(heading)}
    named_numbers = [
        heading for heading in headings if "=" in heading and NAMED_NUMBER.fullmatch(heading)
    ]
    may_be_data = settings.header_row is None and bool(
        (numeric if is_unknown else numeric & lettered) or named_numbers[1:]
    )
    stamp = split_stamp(sheet, headings, indices[-1]) if indices and not lettered else None
    if stamp and findings.decide("stamp_joined", True, sheet.recorded_label, unrecorded=False):
        sheet = with_stamp_joined(sheet, stamp, indices[-1])
        words = (
            f"the cells of each time were joined under the heading {quote(headings[stamp.start])}."
        )
        findings.assume("stamp_joined", sheet.recorded_label, words)
    sheet.has_row_names |= settings.extra_cells == "row_names"
    sheet.has_row_names &= bool(indices) and not sheet.has_fixed_header
    if sheet.has_row_names:
        # A spreadsheet pads the header to the rows' width.
        headings = ["", *(headings if any(headings[-1:]) else headings[:-1])]
        sheet.notes.append(
            "Each row starts with a name that has no heading, as R writes a table. The headings "
            "were applied from the second cell on."
        )
    return Headed(sheet, max(indices, default=-1), headings, len(indices), lettered, may_be_data)


def _choose(
    sheets: list[Sheet],
    file: FileName,
    settings: FileSettings,
    search: TableSearch,
    findings: Findings,
) -> list[Headed]:
    headed = [_with_header(sheet, settings, search, findings) for sheet in sheets]
    filled = [one for one in headed if any(one.headings)]
    if not filled:
        rows = settings.header_rows
        cause = f"the file has nothing in {row_list(rows)}." if rows else "the file is empty."
        cure = "It needs a header, with rows of readings below."
        raise InputError(Place(file.written).problem(cause, cure))
    if filled[0].sheet.name is None:
        return filled
    names = [one.sheet.name or "" for one in filled]
    if settings.sheet:
        indices = dict.fromkeys(_named(name, names, file) for name in listed(settings.sheet))
    else:
        read = findings.stored.sheets(file.portable) if findings.stored else set()
        stored = _likeliest([one for one in filled if one.sheet.name in read], search)
        likeliest = findings.keep(
            "sheet", _likeliest(filled, search), stored or None, file.portable
        )
        indices = dict.fromkeys(map(names.index, likeliest))
        if len(indices) > 1 and not search.every_sheet:
            options = some_quoted([names[at] for at in indices], 20, "or")
            cure = (
                "Name one or several under `sheet`; with a sheet for each subject, set "
                "`subject_from: sheet`."
            )
            cause = f"the table could be on sheet {options}."
            raise InputError(Place(file.written).problem(cause, cure, kind="sheet"))
    chosen = [filled[at] for at in indices]
    rivals = [names[at] for at, one in enumerate(filled) if at not in indices and search.rank(one)]
    if rivals and not settings.sheet:
        words = (
            f"{some_quoted(rivals)} could also hold the table, and went unread; `sheet` decides."
        )
        findings.assume("sheet_chosen", chosen[0].sheet.recorded_label, words)
    if unread := [name for at, name in enumerate(names) if at not in indices]:
        chosen[0].sheet.notes.append(f"Sheets not read for this table: {some_quoted(unread, 20)}.")
    return chosen


def _likeliest(sheets: list[Headed], search: TableSearch) -> list[str]:
    ranks = [
        (rank > 0, not one.sheet.hidden, rank) for one in sheets for rank in [search.rank(one)]
    ]
    return [sheets[at].sheet.name or "" for at, rank in enumerate(ranks) if rank == max(ranks)]


def _named(name: str, names: list[str], file: FileName) -> int:
    for spell in (str, folded):
        if spell(name) in (spelt := [spell(other) for other in names]):
            return spelt.index(spell(name))
    cause = f"there is no sheet {quote(name)} with anything on it.{suggestion(name, names)}"
    cure = f"Under `sheet`, name one of {some_quoted(names, 20, 'or')}."
    raise InputError(Place(file.written).problem(cause, cure, value=name, kind="sheet"))


def by_letter(positions: list[int]) -> str:
    return " or ".join(f"'column {column_letters(at)}'" for at in positions)
