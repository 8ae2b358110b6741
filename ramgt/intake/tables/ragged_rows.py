"""Rows that do not have the header's width, whose cells may have slipped a column."""

import re
from collections import Counter
from collections.abc import Collection
from functools import cached_property

from ramgt.errors import Problem
from ramgt.intake.cells import clean
from ramgt.intake.cells.names import simplify
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.findings import Findings, counted, quote, row_list
from ramgt.intake.formats.sheet import Row
from ramgt.intake.formats.source import Headed
from ramgt.study.file_settings import FileSettings

SLIPPED = "slipped:"
"""Starts the kind of a problem whose row has readings that cannot be trusted."""
_COUNTER = re.compile(r"#?|n|nr|no|num|number|(?:row|line|index|obs|rec|seq|sample|entry).*")


def slipped_columns(
    headed: Headed, readings: Collection[int], ids: Collection[int], settings: FileSettings
) -> Problem | None:
    """A problem where the rows have a column more than the header, and it could be the first."""
    sheet, headings = headed.sheet, headed.headings
    if sheet.has_row_names and settings.extra_cells == "ignore":
        cause = "each row starts with a name that has no heading, as R writes a table."
        cure = "Set `extra_cells: row_names` in place of `ignore`."
        return headed.place().problem(
            cause, cure, settings=settings.as_cure(extra_cells="row_names")
        )
    is_settled = settings.extra_cells != "check" or sheet.has_row_names or sheet.has_fixed_header
    width = max((at + 1 for at, heading in enumerate(headings) if heading), default=0)
    below = sheet.head[headed.index + 1 :]
    if is_settled or not headed.height or all(len(row) <= width for row in below):
        return None
    rows = [row for row in below if any(map(looks_numeric, row))]
    wider = [row for row in rows if len(row) > width]
    last = max([*readings, *ids], default=-1)
    if 2 * len(wider) <= len(rows) or last >= width:  # the user has named such a column by letter
        return None
    # After a slip, the last column that is read would lie one further right.
    fits = looks_numeric if last in readings else clean
    if not any(fits(row[last + 1]) for row in wider):
        return None
    is_ragged = 2 * sum(len(row) > len(headings) for row in wider) > len(rows)
    spilt = sum(bool(clean(row[width])) for row in wider)
    is_numbered = _are_row_numbers(headings[0], [clean(row[0]) for row in rows])
    if not ((is_ragged and spilt) or (is_numbered and (is_ragged or spilt))):
        return None
    example = quote((sheet.delimiter or ",").join(wider[0]))
    return headed.place().problem(
        f"the header has {width} headings, but the rows have a cell more, as in {example}. So "
        "every heading may stand over the wrong column.",
        "If the first cell is a row's name or number, as R writes it, set `extra_cells: "
        "row_names`. If each reading is under its own heading, set `extra_cells: ignore`.",
        settings=settings.as_cure(extra_cells="row_names") if is_numbered and spilt else None,
    )


def _are_row_numbers(heading: str, cells: list[str]) -> bool:
    """Whether a column numbers the rows, though its heading does not say so."""
    is_numbered = len(set(cells)) == len(cells) > 2 and all(map(str.isdigit, cells))
    return is_numbered and not _COUNTER.fullmatch(simplify(heading))


class RaggedRows:
    """Gives rows the header's width, and stops where one of them may have slipped."""

    def __init__(
        self, headed: Headed, readings: Collection[int], settings: FileSettings, findings: Findings
    ) -> None:
        self.sheet, self.settings, self.findings = headed.sheet, settings, findings
        self.width, self.readings = len(headed.headings), readings
        self.short: list[int] = []
        self.long: list[int] = []
        self.may_have_slipped = False
        self.first_rows = [row for row in self.sheet.head[headed.index + 1 :] if row]
        widths = Counter(map(len, self.first_rows)).most_common(1)
        self.usual_width = max([self.width, *(width for width, _ in widths)])

    @cached_property
    def never_numeric(self) -> list[int]:
        """The columns after the readings in which a number shows that a row has slipped."""
        regular = [row[: self.width] for row in self.first_rows if len(row) <= self.usual_width]
        numeric = {at for row in regular for at, cell in enumerate(row) if looks_numeric(cell)}
        after_readings = range(max(self.readings, default=self.width) + 1, self.width)
        return [at for at in after_readings if at not in numeric]

    def square(self, block: list[Row], first: int) -> None:
        for index, row in enumerate(block):
            if len(row) > self.width:
                self._check_long(row, first + index)
                block[index] = row[: self.width]
            elif len(row) < self.width:
                self._check_short(row, first + index)
                block[index] = row + [""] * (self.width - len(row))

    def _check_long(self, row: Row, number: int) -> None:
        extra = [cell for cell in row[self.width :] if cell.strip()]
        if extra:
            self.long.append(number)
        pushed = [row[at] for at in self.never_numeric] if len(row) > self.usual_width else []
        if self.settings.extra_cells != "ignore" and any(map(looks_numeric, extra + pushed)):
            cure = (
                "Put quotes round a cell that holds the delimiter, or give every column a heading."
            )
            if not self.sheet.has_row_names:
                cure += " If each reading is under its own heading, set `extra_cells: ignore`."
            # No `settings`: one click would accept a row such as 90,5,91 as it slipped.
            self._refuse(row, number, "so readings may have slipped a column", cure)

    def _check_short(self, row: Row, number: int) -> None:
        if not any(map(looks_numeric, row)):
            return
        self.short.append(number)
        if max(self.readings, default=self.width) < len(row) and not self._lacks_only_remarks(row):
            self.may_have_slipped = True
        if self.sheet.has_row_names:
            cure = "Give the row a name in front, as the others have, and a cell in each column."
            self._refuse(row, number, "so readings may have slipped a column", cure)
        elif (
            self.sheet.delimiter == " "
            and sum(map(looks_numeric, row)) > 1
            and not self._lacks_only_remarks(row)
        ):
            self._refuse(row, number, "and spaces do not show which is empty", "Write NA in it.")

    def _lacks_only_remarks(self, row: Row) -> bool:
        """Whether it ends with the last column that ever has numbers, and has one there."""
        last = len(row) - 1
        is_rest_words = set(range(last + 1, self.width)) <= set(self.never_numeric)
        return is_rest_words and last not in self.never_numeric and looks_numeric(row[last])

    def _refuse(self, row: Row, number: int, consequence: str, cure: str) -> None:
        text = (self.sheet.delimiter or "").join(row)
        cause = f"{quote(text)} has {len(row)} cells and the table {self.width}, {consequence}."
        place = self.sheet.place(number)
        self.findings.row_problem(place.problem(cause, cure, value=text, kind=f"{SLIPPED} {cure}"))

    def report(self) -> None:
        if self.may_have_slipped:
            words = "a row with too few cells was taken to lack its last ones, and no reading."
            self.findings.assume("short_rows", self.sheet.recorded_label, words)
        if self.short:
            self.sheet.notes.append(
                f"{counted(len(self.short), 'row')} ended before the last column "
                f"({row_list(self.short)}); the absent cells were taken as empty."
            )
        if self.long:
            self.sheet.notes.append(
                f"{counted(len(self.long), 'row')} ran on past the last column "
                f"({row_list(self.long)}); the further cells were not read."
            )
