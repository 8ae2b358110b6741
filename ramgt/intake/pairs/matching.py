"""Subjects whose ids are spelled differently from one table or log to the next."""

from collections.abc import Callable, Sequence

from ramgt.intake.cells import key_text
from ramgt.intake.cells.ids import number_key, sharing_a_number, spelt_otherwise
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, Place, counted, quote, some, some_quoted
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.row_kinds import Kind
from ramgt.study.data_settings import DataSettings


def subject_column(layout: Layout, label: list[Column], table: int) -> Column | None:
    """The label's column in a joined table: of the same heading, or a key that matches it."""
    same = list(label)
    for before, own in (key for keys in layout.keys for key in keys):
        if set(before) & set(same) or not (before or label):
            same.append(own)
    return next((column for column in same if column.table == table), None)


def match_ids(
    tables: list[Table],
    layout: Layout,
    implied: Sequence[str],
    settings: DataSettings,
    findings: Findings,
) -> None:
    """Under `by_number`, gives each id of a joined table the spelling that it had first.

    `implied` are the ids that `subject_from` gives.
    """
    if settings.similar_ids == "different" or (len(tables) == 1 and not settings.similar_ids):
        return
    by_number, known = settings.similar_ids == "by_number", list(implied)
    if by_number:
        check_numbers(known, lambda _: tables[0].whole(), findings)
    for number, table in enumerate(tables):
        column = subject_column(layout, layout.labels.get("subject", []), number)
        if column is None:
            continue
        ids = table.cells[column.heading]
        own = ids.select(table.kinds != Kind.NOT_SELECTED).distinct()
        place = table.whole(column.heading)
        if by_number:
            check_numbers(own, _placing(table, column.heading), findings)
            _respell(table, column.heading, known, findings)
        elif known and any(key == column for keys in layout.keys for _, key in keys):
            explain_spellings(known, own, table.parts[0].sheet.recorded_label, place, findings)
        known = known + own if by_number else known or own


def _placing(table: Table, heading: str) -> Callable[[str], Place]:
    return lambda text: table.place(int(table.cells[heading].equals(text).argmax()), heading)


def _respell(table: Table, heading: str, known: list[str], findings: Findings) -> None:
    first = {number_key(text): text for text in reversed(known)}
    written = table.cells[heading]
    table.cells[heading] = written.map(lambda text: first.get(number_key(text), text))
    pairs = [(text, first.get(number_key(text), text)) for text in written.distinct()]
    say_matched(pairs, table.parts[0].sheet.recorded_label, findings)


def say_matched(pairs: Sequence[tuple[str, str]], where: str, findings: Findings) -> None:
    """Each pair is an id as it is written there, and the id that it was taken for."""
    listed = [f"{quote(own)} is {quote(to)}" for own, to in pairs if key_text(own) != key_text(to)]
    if listed:
        words = f"ids were matched by their numbers, as the study file asks: {some(listed, 3)}."
        findings.assume("ids_by_number", where, words)


def check_numbers(ids: Sequence[str], place: Callable[[str], Place], findings: Findings) -> None:
    """Raises InputError if `by_number` would make one subject of two in one table."""
    groups = sharing_a_number(ids)
    for group in groups[:20]:
        findings.problem(
            place(group[1]).problem(
                f"{some_quoted(group)} have the same number, so `similar_ids: by_number` would "
                "make them one subject.",
                "If they are one, spell them alike. If not, remove that key, and spell each "
                "subject's id alike in every table and log.",
                value=group[1],
            )
        )
    if groups:
        findings.stop_if_any()


def explain_spellings(
    ours: Sequence[str], theirs: Sequence[str], where: str, place: Place, findings: Findings
) -> None:
    """Says which ids of a table or stream fail to match for their spelling. If all do, it stops."""
    if not (pairs := spelt_otherwise(ours, theirs)):
        return
    listed = some([f"{quote(own)} for {quote(first)}" for first, own in pairs], 5)
    cause = (
        f"{counted(len(pairs), 'id is', 'ids are')} spelled otherwise than among the readings, and "
        f"so matched nothing: {listed}."
    )
    can_match = not (sharing_a_number(ours) or sharing_a_number(theirs))
    cure = "If they are the same people, "
    cure += "set `similar_ids: by_number`." if can_match else "spell their ids alike."
    if set(map(key_text, ours)) & set(map(key_text, theirs)):
        cure += " If they are not, set `similar_ids: different`."
        seen = f"In a part of the data, {cause}"
        findings.concern("ids_spelled_differently", f"In {where}, {cause} {cure}", seen)
    else:
        settings = {"similar_ids": "by_number"} if can_match else None
        findings.problem(place.problem(cause, cure, settings=settings))
        findings.stop_if_any()
