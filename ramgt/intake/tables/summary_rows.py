"""Notices rows of means and totals among the readings, which would pass for pairs."""

import re

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.cells import Cells
from ramgt.intake.findings import Findings, counted, quote, row_list
from ramgt.intake.formats.sheet import Sheet
from ramgt.intake.tables.grid import Grid
from ramgt.intake.tables.row_kinds import COMMENT_STARTS, RowClues
from ramgt.intake.tables.summary_values import SummaryFinder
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

    def describe(index: int) -> Problem:
        why = ": its readings sum up those of other rows."
        if is_labelled[index]:
            why = " or a comment, yet the row has numbers among the readings."
        return sheet.place(grid.numbers[index]).problem(
            f"{quote(labels[index])} looks like the label of a summary{why}",
            "List the label under `not_data`; if it is a subject, give it an id like the others'.",
            value=labels[index],
            settings=settings.as_cure(not_data=[labels[index]]) if settings else None,
        )

    is_labelled = is_data & _is_summary_label(labels)
    findings.problems_at(is_labelled, describe)
    # Elsewhere in a row, "average" may as well describe the signal.
    rows = [row for row in grid.labelled if is_data[row]]
    if 0 < len(rows) <= is_data.sum() / 2:
        findings.concern(
            "summary_rows",
            f"{sheet.recorded_label} has {quote(grid.labelled[rows[0]][0])} or the like in "
            f"{row_list(grid.numbers[rows])}. Such rows were read as data; if they sum up other "
            "rows, the study file should list the label under `not_data`.",
            f"{counted(len(rows), 'entry', 'entries')} labelled like a summary went into the "
            "analysis.",
        )
    data = np.flatnonzero(is_data & ~is_labelled)
    if clues.is_log or len(data) <= 3:
        return
    finder = SummaryFinder(clues, labels, data)
    if not (clues.first_is_reading and clues.lead is clues.first):
        by_values = np.zeros(len(is_data), bool)
        by_values[data[finder.labelled_rows()]] = True
        findings.doubts("summary_rows").problems_at(by_values, describe)
    # With no label of their own, nothing but the file could settle them.
    means = finder.block_ends() if not rows else []
    if (clues.lead.blank[data[-1]] or clues.first_is_reading) and finder.ends_in_means():
        means.append(len(data) - 1)
    if means:
        findings.concern(
            "summary_rows",
            f"In {sheet.recorded_label}, {row_list(grid.numbers[data[means]])} "
            f"{'hold' if means[1:] else 'holds'} the means of the rows above, and went into the "
            "analysis. An exclusion, `not_data` or `last_row` sets a summary aside.",
            f"{counted(len(means), 'entry', 'entries')} with the means of other samples went into "
            "the analysis.",
        )


def _is_summary_label(cells: Cells) -> np.ndarray:
    """Mean, Total and the like, and ids that are commented out."""
    ends = {text[:1] for text in cells.texts} | {text[-1:] for text in cells.texts}
    if "".join(ends).isdigit():  # as are a million times
        return np.zeros(len(cells), bool)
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
