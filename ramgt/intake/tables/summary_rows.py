"""Notices rows of means and totals among the readings, which would pass for pairs."""

import re

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.findings import Findings, quote, row_list
from ramgt.intake.formats.sheet import Sheet
from ramgt.intake.tables.grid import Grid
from ramgt.intake.tables.row_kinds import COMMENT_STARTS, RowClues
from ramgt.study.file_settings import FileSettings

_SUMMARY = re.compile(
    r"(?:(?:grand|overall|sub) ?)?(?:totals?|sum|mean|average|avg|median|std\.? ?dev\w*|"
    r"standard deviation|minimum|maximum|count|overall|bias|arms|mittelwert|summe|gesamt|moyenne)"
    r"(?:[ :(].*)?|.+ (?:total|mean|average):?",
    re.IGNORECASE,
)
_SHORT_SUMMARY = re.compile(r"(?:sd|std|min|max|n|all|rows|records):?", re.IGNORECASE)


def check_summary_rows(
    sheet: Sheet,
    grid: Grid,
    clues: RowClues,
    is_data: np.ndarray,
    findings: Findings,
    settings: FileSettings | None = None,
) -> None:
    labels = clues.lead
    if labels.blank.any() and not clues.first_is_reading:
        labels = labels.or_else(clues.first)
    findings.problems_at(
        is_data & _is_summary_label(labels),
        lambda index: sheet.place(grid.numbers[index]).problem(
            f"{quote(labels[index])} looks like the label of a summary or a comment, yet the row "
            "has numbers among the readings.",
            "List the label under `not_data`; if it is a subject, give it another id.",
            value=labels[index],
            settings=settings.as_cure(not_data=[labels[index]]) if settings else None,
        ),
    )
    # Elsewhere in a row, "average" may as well describe the signal.
    rows = [row for row in grid.labelled if is_data[row]]
    if 0 < len(rows) <= is_data.sum() / 2:
        findings.warn(
            "summary_rows",
            f"{sheet.recorded_label} has {quote(grid.labelled[rows[0]][0])} or the like in "
            f"{row_list(grid.numbers[rows])}. Such rows were read as data; if they sum up other "
            "rows, the study file should list the label under `not_data`.",
        )
    data = np.flatnonzero(is_data)
    is_unlabelled = len(data) > 3 and (clues.lead.blank[data[-1]] or clues.first_is_reading)
    if is_unlabelled and all(_ends_in_mean(found.values[data]) for _, found in clues.readings):
        findings.warn(
            "summary_rows",
            f"In {sheet.recorded_label}, row {grid.numbers[data[-1]]} holds the means of the rows "
            "above. It was read as data; if it is a summary, the study file should set `last_row`.",
        )


def _is_summary_label(cells: Cells) -> np.ndarray:
    """Mean, Total and the like, and ids that are commented out."""
    words = [text for text in cells.texts if text[:1].isalpha() or not text[-1:].isdigit()]
    # Among ids that are initials, SD is a subject.
    are_initials = sum(text.isalpha() for text in words) > len(cells.texts) / 2
    labels = {text for text in words if _SUMMARY.fullmatch(text)}
    labels |= {text for text in words if _SHORT_SUMMARY.fullmatch(text) and not are_initials}
    # So is a Max with several rows running.
    for name in {"Max", "Min", "Sum"} & labels:
        rows = cells.equals(name)
        labels -= {name} if (rows[1:] & rows[:-1]).any() else set()
    comments = {text for text in cells.texts if text.startswith(COMMENT_STARTS)}
    labels |= comments if len(comments) < len(cells.texts) / 2 else set()
    return cells.each(labels.__contains__) if labels else np.zeros(len(cells), bool)


def _ends_in_mean(values: np.ndarray) -> bool:
    above = values[:-1][~np.isnan(values[:-1])]
    if len(above) < 2 or np.ptp(above) == 0:
        return False
    return any(abs(round(above.mean(), places) - values[-1]) < 1e-9 for places in range(1, 12))
