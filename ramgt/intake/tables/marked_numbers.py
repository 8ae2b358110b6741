"""Reads columns of readings that have an instrument's marks or names on them."""

from dataclasses import replace

from ramgt.intake.cells import Cells
from ramgt.intake.cells.numerals import ALARM_MARK, Numbers, NumberStyle, mark_on, parse_numbers
from ramgt.intake.findings import Findings, quote, some_quoted


def read_numbers(
    columns: dict[str, Cells], style: NumberStyle, marks: list[str], where: str, findings: Findings
) -> list[Numbers]:
    """`marks` are the study file's, and `where` is the sheet's recorded label."""
    cells = list(columns.values())
    parsed = parse_numbers(cells, replace(style, marks=(ALARM_MARK, *marks)))
    is_marked = any(numbers.trimmings for numbers in parsed)
    if is_marked and not findings.decide("marked_readings", True, where, unrecorded=False):
        return parse_numbers(cells, style)
    for heading, numbers in zip(columns, parsed, strict=True):
        for sign in (one for one in numbers.trimmings if one not in marks):
            words = f"{quote(sign)} beside a number in column {quote(heading)} was passed over."
            findings.assume("marked_readings", where, words)
    alarms = [text for text in style.missing if mark_on(text) == ALARM_MARK]
    if any(text in column.texts for text in alarms for column in cells):
        findings.concern(
            "readings_listed_as_missing",
            f"`missing` lists {some_quoted(alarms, 4)}, which look like readings that set off an "
            "alarm. They were dropped; without that entry they are read.",
            f"Readings such as {some_quoted(alarms, 4)}, which seem to have set off an alarm, "
            "were taken for no reading.",
        )
    return parsed
