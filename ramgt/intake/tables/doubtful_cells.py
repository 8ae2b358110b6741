"""Refuses cells that may not hold what their author saw: formulas, damaged ids, huge texts."""

from collections.abc import Callable, Sequence

import numpy as np

from ramgt.intake import limits
from ramgt.intake.cells import Cells, clean
from ramgt.intake.cells.ids import in_scientific_notation, padded_with_zeros
from ramgt.intake.findings import Findings, Place, quote
from ramgt.intake.formats.decoding import misreadings
from ramgt.intake.formats.sheet import Sheet
from ramgt.intake.formats.source import Headed

# LibreOffice keeps stored values when it opens a workbook, so saving alone is not enough.
_RECALCULATE = (
    "Open the workbook, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and "
    "save it; or type the value in place of the formula."
)


def check_formulas(
    sheet: Sheet, heading: str, at: int, rows: np.ndarray, is_reading: bool, findings: Findings
) -> None:
    """A program that writes a workbook does not calculate it: it stores nothing, or 0.

    `at` is the column's position, and `rows` are the numbers of the rows that may hold data.
    """
    formulas = sheet.formulas
    if at not in formulas.cells:
        return
    count = sum(map(len, formulas.cells.values()))
    are_placeholders = is_reading and count > 1 and not formulas.has_a_result
    doubted = formulas.cells[at] if formulas.are_stale or are_placeholders else []
    has_no_value = np.isin(rows - 1, formulas.without_value.get(at, []))
    why = (
        "the workbook says that it has yet to be calculated"
        if formulas.are_stale
        else "every formula on the sheet is stored as 0 or as empty"
    )
    findings.problems_at(
        has_no_value | np.isin(rows - 1, doubted),
        lambda index: sheet.place(rows[index], heading).problem(
            "the formula has no stored value."
            if has_no_value[index]
            else f"the formula's stored value cannot be trusted, because {why}.",
            _RECALCULATE,
        ),
    )


def check_heading(headed: Headed, heading: str, findings: Findings) -> None:
    if len(heading) > (limit := limits.MAX_ID_CHARACTERS):
        cause = f"a heading of {len(heading):,} characters is beyond the limit of {limit:,}."
        findings.problem(headed.place(heading).problem(cause, "Shorten it."))


def check_lengths(
    sheet: Sheet, heading: str, cells: Cells, rows: np.ndarray, is_id: bool, findings: Findings
) -> None:
    short = limits.MAX_ID_CHARACTERS
    if max(map(len, cells.texts), default=0) <= short:
        return
    limit = short if is_id else limits.MAX_TEXT_CHARACTERS
    is_long = cells.each(len, int) > limit
    # The time to break a word across lines grows with the square of its length.
    words = cells.each(lambda text: max(map(len, text.split()), default=0), int)

    def describe(index: int) -> str:
        text = cells[index]
        excess = (
            f"{len(text):,} characters, which is beyond the limit of {limit:,}"
            if is_long[index]
            else f"a word of {words[index]:,} characters, which is beyond the limit of {short:,}"
        )
        place = sheet.place(rows[index], heading)
        return place.problem(f"{quote(text)} has {excess}.", "Shorten it.", value=text[:limit])

    findings.problems_at(is_long | (words > short), describe)


def check_digits(
    ids: Cells, place: Callable[[int], Place], similar_ids: str | None, findings: Findings
) -> None:
    """A spreadsheet rounds a long number, and so gives several people one id."""
    rounded = in_scientific_notation(ids.texts)
    cure = "Export the file again from its source, with this column as text."
    if not rounded and similar_ids != "different":
        rounded = padded_with_zeros(ids.texts)
        cure += " If the ids are as they were given, set `similar_ids: different`."
    if rounded:
        findings.doubts("ids_rounded").problems_at(
            ids.each(set(rounded).__contains__),
            lambda row: place(row).problem(
                f"the id {quote(ids[row])} has lost digits, as when a spreadsheet rounds a long "
                "number. Several people may now share it.",
                cure,
                value=ids[row],
            ),
        )


def garbled_ids(ids: Cells, sheets: Sequence[Sheet], encoding: str | None) -> dict[str, str]:
    """The ids that are another id of the column read in the wrong encoding, each with that id."""
    if "".join(ids.texts).isascii():
        return {}
    texts = ids.distinct()
    known = set(texts)
    guessed = {sheet.assumed_encoding for sheet in sheets if sheet.assumed_encoding}
    return {
        garbled: text
        for text in texts
        if not text.isascii()
        for garbled in map(clean, misreadings(text, sorted(guessed), encoding))
        if garbled != text and garbled in known
    }
