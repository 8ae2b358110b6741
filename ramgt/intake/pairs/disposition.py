"""What the study says became of each person: a status, and a reason."""

from collections.abc import Callable

import numpy as np

from ramgt.intake.cells import Cells, clean, folded
from ramgt.intake.cells.ids import named_id_key
from ramgt.intake.columns.roles import Column
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.covariate_scales import without_missing
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.unpaired import ids_by_table, person_key, subjects_of_table
from ramgt.intake.record import Person, Standing
from ramgt.study.validation import suggestion


def people_named(rows: StudyRows, pairing: Pairing) -> list[str]:
    """Those of any table, if an exclusion leaves out whole people."""
    if not any(one.is_of_people for one in rows.study.settings.exclude):
        return []
    return [name for names in ids_by_table(rows, pairing) for name in names]


def read_standings(
    rows: StudyRows, pairing: Pairing, is_included: np.ndarray, unpaired: list[Person]
) -> list[Standing]:
    """Of the people for whom the study has a status or a reason. Raises InputError."""
    settings = rows.study.settings
    asked, of_people = settings.disposition, [one for one in settings.exclude if one.is_of_people]
    if not (asked or of_people):
        return []
    people = [*rows.subjects.distinct(), *(one.subject for one in unpaired)]
    same = person_key(rows, pairing)
    spelling = named_id_key(settings.similar_ids)

    def key(name: str) -> str:
        return same(spelling(name))

    excluded = {key(name): clean(one.reason) for one in of_people[::-1] for name in one.subject}
    statuses = _by_person(rows, asked.column, key) if asked else {}
    reasons = _by_person(rows, asked.reason, key) if asked and asked.reason else {}
    outside = set(map(folded, asked.not_enrolled if asked else []))
    _check_spelling(rows, list(dict.fromkeys(statuses.values())))
    standings = [
        Standing(
            subject=name,
            status=statuses.get(own),
            reason="; ".join(dict.fromkeys(filter(None, [reasons.get(own), excluded.get(own)])))
            or None,
            is_enrolled=own not in statuses or folded(statuses[own]) not in outside,
        )
        for name in people
        if (own := key(name)) in statuses or own in reasons or own in excluded
    ]
    _check_enrolled(rows, standings, rows.subjects.select(pairing.row[is_included]).distinct())
    rows.findings.stop_if_any()
    return standings


def _check_enrolled(rows: StudyRows, standings: list[Standing], analysed: list[str]) -> None:
    has_pairs = set(analysed)
    if wrong := [
        one.subject for one in standings if not one.is_enrolled and one.subject in has_pairs
    ]:
        rows.problem(
            f"the pairs of {some_quoted(wrong)} would be analysed, but `disposition` lists their "
            "status under `not_enrolled`.",
            "Correct the status or `not_enrolled`, or leave them out under `exclude`.",
        )


def _by_person(rows: StudyRows, name: str, key: Callable[[str], str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for column in rows.layout.named[name]:
        table, ids = rows.joined.tables[column.table], _subjects(rows, column)
        cells = without_missing(table.cells[column.heading], rows.study.settings.missing)
        seen = set[tuple[int, int]]()
        for row, codes in enumerate(zip(ids.codes.tolist(), cells.codes.tolist(), strict=True)):
            if codes in seen or not (ids[row] and cells[row]):
                continue
            seen.add(codes)
            if folded(first := found.setdefault(key(ids[row]), cells[row])) != folded(cells[row]):
                problem = table.place(row, column.heading).problem(
                    f"subject {quote(ids[row])} has {quote(cells[row])} here, and {quote(first)} "
                    "in an earlier row.",
                    "`disposition` takes one for each person: correct the cell.",
                    value=cells[row],
                )
                rows.findings.problem(problem)
    return found


def _subjects(rows: StudyRows, column: Column) -> Cells:
    table = rows.joined.tables[column.table]
    if (ids := subjects_of_table(rows, column.table)) is not None:
        return ids
    cause = "this table does not say whose each row is, which `disposition` needs."
    cure = "Join it on the subject's id."
    rows.findings.problem(table.whole(column.heading).problem(cause, cure))
    return Cells.filled("", len(table))


def _check_spelling(rows: StudyRows, statuses: list[str]) -> None:
    """A plan may list a status that nobody came to have, so only a near miss is a fault."""
    asked, known = rows.study.settings.disposition, set(map(folded, statuses))
    listed = asked.not_enrolled if asked else []
    others = [status for status in statuses if folded(status) not in map(folded, listed)]
    for status in listed:
        if asked and folded(status) not in known and (hint := suggestion(status, others)):
            column = rows.layout.named[asked.column][0]
            place = rows.joined.tables[column.table].whole(column.heading)
            cause = f"nobody has the status {quote(status)}, which `not_enrolled` lists.{hint}"
            rows.findings.problem(place.problem(cause, "Correct or remove it.", value=status))
