"""Applies `codes` and `only` to the tables, before any pair is formed."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice, product

import numpy as np

from ramgt.intake.cells import clean, first_rows, key_text, pick
from ramgt.intake.cells.near_misses import nearly_matches
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings, Place, quote, some, some_quoted
from ramgt.intake.pairs.cuts import meets, numbers_in
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.joins import Joined
from ramgt.intake.tables.row_kinds import Kind
from ramgt.study.cuts import Threshold
from ramgt.study.data_settings import DataSettings
from ramgt.study.validation import suggestion

_MOST_COMPARED = 100_000


def apply_codes(
    tables: list[Table], layout: Layout, settings: DataSettings, findings: Findings
) -> None:
    """Replaces each coded cell by its meaning. A code that is not listed stays as written."""
    for name, meanings in settings.codes.items():
        by_key = {key_text(code): clean(meaning) for code, meaning in meanings.items()}
        for column in layout.labels.get(name) or layout.named[name]:
            table = tables[column.table]
            if column in layout.reading_columns():
                cause = "`codes` cannot change readings."
                cure = 'Remove it; list the codes for "no reading" under `missing`.'
                findings.problem(table.whole(column.heading).problem(cause, cure))
                continue
            cells = table.cells[column.heading]
            what = f"`codes` in column {quote(column.heading)}"
            warn_of_near_misses(list(meanings), cells.distinct(), what, findings, meanings.values())
            meant = [by_key.get(key_text(text), text) for text in cells.texts]
            table.cells[column.heading] = cells.merging(cells.codes, meant)
            listed = [f"{quote(code)} as {quote(meaning)}" for code, meaning in meanings.items()]
            table.note(f"In column {quote(column.heading)}, `codes` reads {some(listed, 20)}.")


def select_rows(
    tables: list[Table], layout: Layout, settings: DataSettings, findings: Findings
) -> None:
    """Marks the rows that `only` leaves out, whose readings are then not read."""
    # Thresholds come last, since the rows that the values leave out need not hold numbers.
    for name, wanted in sorted(
        settings.only.items(), key=lambda one: isinstance(one[1], Threshold)
    ):
        column = layout.named[name][0]
        table = tables[column.table]
        cells = table.cells[column.heading]
        place = table.whole(column.heading)
        if isinstance(wanted, Threshold):
            at = partial(table.place, heading=column.heading)
            values = numbers_in(cells, "only", at, is_left_in(table), settings, findings)
            is_selected, held = meets(values, wanted), f"a number {wanted.describe()}"
            if not is_selected.any():
                cause = f"no row has {held}, which `only` selects."
                findings.problem(place.problem(cause, "Correct `only`."))
        else:
            texts = cells.distinct() + ([""] if cells.blank.any() else [])
            check_listed(wanted, texts, "`only`", place, findings)
            is_selected = cells.map(key_text).each(set(map(key_text, wanted)).__contains__)
            held = some_quoted(wanted, 20, last="or")
        table.kinds[~is_selected] = Kind.NOT_SELECTED
        table.note(f"Only the rows with {held} in column {quote(column.heading)} were selected.")


def pass_on_selection(joined: Joined, layout: Layout, settings: DataSettings) -> None:
    """Leaves out each row of readings that has no selected row in a joined table."""
    with_readings = {column.table for column in layout.reading_columns()}
    for table in {layout.named[name][0].table for name in settings.only} - {0}:
        link = joined.links[table]
        has_any = first_rows(link.group_of_row, link.size, is_left_in(joined.tables[table])) >= 0
        # With no row at all for its other reading, a pair is unmatched rather than unselected.
        is_selected = pick(has_any, link.group_of_main, table in with_readings)
        joined.main.kinds[~is_selected] = Kind.NOT_SELECTED


def is_left_in(table: Table) -> np.ndarray:
    return np.asarray(table.kinds != Kind.NOT_SELECTED)


def check_listed(
    wanted: Sequence[str], held: Sequence[str], key: str, place: Place, findings: Findings
) -> None:
    """Each value that selects rows must be among the texts that its column holds."""
    known, texts = set(map(key_text, held)), list(filter(None, held))
    for value in (one for one in wanted if key_text(one) not in known):
        cause = (
            f"no row has {quote(value)}, which {key} selects.{suggestion(value, texts)} The column "
            f"holds {some_quoted(texts) or 'nothing'}."
        )
        findings.problem(place.problem(cause, f"Correct {key}.", value=value))
    warn_of_near_misses(wanted, texts, f"{key} in column {quote(place.column or '')}", findings)


def warn_of_near_misses(
    listed: Sequence[str],
    held: Sequence[str],
    what: str,
    findings: Findings,
    meant: Iterable[str] = (),
) -> None:
    """A slip of the pen would change a row's fate without a word."""
    known = set(map(key_text, [*listed, *meant]))
    others = [text for text in held if key_text(text) not in known]
    near = [
        f"{quote(text)} is not {quote(value)}"
        for text, value in islice(product(others, listed), _MOST_COMPARED)
        if nearly_matches(text, value)
    ]
    if near:
        findings.concern(
            "value_nearly_matches",
            f"For {what}, {some(near, 4)}, though nearly. If the same is meant, correct the file "
            "or list that spelling too.",
            f"Some samples may have been treated otherwise by a slip of spelling: {some(near, 4)}.",
        )
