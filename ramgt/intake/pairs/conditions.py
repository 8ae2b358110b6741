"""Each pair's test condition, and the choice of the main one."""

import numpy as np

from ramgt.intake import claim_columns, record
from ramgt.intake.cells import Cells, key_text
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.covariate_scales import without_missing
from ramgt.intake.pairs.fates import Outcome
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.subjects import merge_spellings
from ramgt.study.claim_settings import Conditions
from ramgt.study.validation import suggestion

MOST_CONDITIONS = 12

_OF_REST = (
    *("still", "rest", "atrest", "resting", "nomotion", "non-motion", "nonmotion", "static"),
    *("none", "no", "n", "false", "0", "normal", "baseline", "standard", "control"),
)
_NEED_A_CONDITION = (record.INCLUDED, *record.DEVICE_SILENT, record.MISSING_DIFFERENCE)


def read_conditions(
    rows: StudyRows, pairing: Pairing, outcome: Outcome, has_pulse: np.ndarray
) -> dict[str, Cells | np.ndarray]:
    settings, joined, findings = rows.study.settings, rows.joined, rows.findings
    assert settings.conditions is not None
    asked, label = settings.conditions, rows.layout.named[settings.conditions.column]
    written = pairing.cells_of(without_missing(joined.cells(label), settings.missing))
    cells = merge_spellings(written.map(lambda text: text or asked.blank or ""), joined.main)
    is_needed = outcome.fate.each(_NEED_A_CONDITION.__contains__) | has_pulse
    is_unread = _without_device_row(rows, pairing, outcome)
    is_unknown = is_unread & _has_no_cell(rows, pairing, label[0].table)
    findings.problems_at(
        is_unknown,
        lambda pair: joined.main.place(pairing.row[pair]).problem(
            f"the joined table with the column {quote(label[0].heading)} has no row for this "
            "sample, so its missing reading belongs to no condition.",
            "Add the row there, with its condition and an empty reading, or move the column to "
            "this table.",
        ),
    )
    findings.problems_at(
        cells.blank & (is_needed | is_unread) & ~is_unknown,
        lambda pair: joined.place(label, pairing.row[pair]).problem(
            "the cell is empty, so the pair belongs to no condition.",
            "Fill it in, or say what an empty cell means with `blank` under `conditions`.",
        ),
    )
    present = cells.select(~outcome.fate.equals(record.NOT_SELECTED)).distinct()
    _check_names(rows, asked, present, label[0].heading)
    main = _main(asked, cells.select(outcome.fate.equals(record.INCLUDED)), present)
    # An excluded pair of no known condition is put back into the main one, rather than into none.
    is_main = cells.equals(main) | cells.blank
    _check_main(rows, pairing, outcome.fate.equals(record.INCLUDED), is_main, main)
    return {claim_columns.CONDITION: cells, claim_columns.MAIN_CONDITION: is_main}


def _without_device_row(rows: StudyRows, pairing: Pairing, outcome: Outcome) -> np.ndarray:
    """The unmatched samples that count among the missing readings."""
    is_unmatched = outcome.fate.equals(record.UNMATCHED)
    if pairing.reference is None:
        return is_unmatched
    low, high = rows.ranges(pairing)[pairing.comparison].T
    return np.asarray(is_unmatched & (outcome.reference >= low) & (outcome.reference <= high))


def _has_no_cell(rows: StudyRows, pairing: Pairing, table: int) -> np.ndarray:
    """A row that a device's table lacks is no empty cell, so `blank` does not speak for it."""
    readings = rows.layout.readings
    devices = [*readings.get("device", []), *readings.get("difference", [])]
    if not table or all(column.table != table for column in devices):
        return np.zeros(len(pairing), bool)
    return np.asarray(rows.joined.links[table].group_of_main[pairing.row] < 0)


def _check_names(rows: StudyRows, asked: Conditions, present: list[str], heading: str) -> None:
    place = rows.joined.tables[rows.layout.named[asked.column][0].table].whole(heading)
    if len(present) > MOST_CONDITIONS:
        rows.findings.problem(
            place.problem(
                f"there are {len(present):,} different conditions, and at most {MOST_CONDITIONS} "
                "are analysed.",
                "Name a column of categories, such as still and motion.",
            )
        )
        return
    pulse = rows.study.settings.pulse_rate
    named = [*asked.margins, *filter(None, [asked.main]), *(pulse.margins if pulse else ())]
    for name in named:
        if key_text(name) not in map(key_text, present):
            rows.findings.problem(
                place.problem(
                    f"no row has the condition {quote(name)}.{suggestion(name, present)} The "
                    f"conditions are {some_quoted(present, MOST_CONDITIONS) or 'none'}.",
                    "Name one of them, or remove it from the study file.",
                    value=name,
                )
            )


def _check_main(
    rows: StudyRows, pairing: Pairing, is_analysed: np.ndarray, is_main: np.ndarray, main: str
) -> None:
    """Too few pairs in all conditions together have a message of their own."""
    subjects = rows.subjects.codes[pairing.row]
    for index, device in enumerate(pairing.devices):
        own = is_analysed & (pairing.comparison == index)
        if main and len(np.unique(subjects[own & is_main])) < 2 <= len(np.unique(subjects[own])):
            rows.problem(
                f"in the main condition, {quote(main)}, fewer than two subjects have a pair for "
                f"{quote(device)}.",
                "Name another as `main` under `conditions`, or check their column.",
            )


def _main(asked: Conditions, analysed: Cells, present: list[str]) -> str:
    """The one named; else one at the study's own margin, then one of rest, then the largest."""
    if asked.main:
        return next((name for name in present if key_text(name) == key_text(asked.main)), "")
    with_margin = set(map(key_text, asked.margins))

    def rank(name: str) -> tuple[bool, bool, int]:
        key = key_text(name)
        return key in with_margin, key not in _OF_REST, -int(analysed.equals(name).sum())

    return min(analysed.distinct(), key=rank, default="")
