"""Looks the finished pairs over for what must stop the run, and for what a reader should know."""

from itertools import groupby

import numpy as np

from ramgt.intake import record
from ramgt.intake.cells import Cells
from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.columns.roles import Layout
from ramgt.intake.columns.table_problems import table_problem
from ramgt.intake.findings import Findings, counted, quote, some_quoted
from ramgt.intake.formats.source import Headed
from ramgt.intake.pairs.exclusions import is_flagged
from ramgt.intake.pairs.fates import Outcome
from ramgt.intake.pairs.pairing import Pairing
from ramgt.intake.pairs.readings import HIGHEST_SATURATION
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.joins import Joined

IMPLAUSIBLE_BIAS = 10
_COPIED_SHARE = 0.8
"""Of equal readings. Two instruments that read in whole points with an SD of 0.5 give 0.68."""
_FEWEST_TO_JUDGE = 10
_VAGUE_HEADINGS = ("id", "item")


def check_enough(
    pairing: Pairing, outcome: Outcome, subjects: Cells, where: str, findings: Findings
) -> None:
    """Every comparison needs readings, and pairs from two subjects."""
    has_device = np.concatenate(
        [_is_written(pairing, index) for index in range(len(pairing.device_sides))]
    )
    is_included = outcome.fate.equals(record.INCLUDED)
    halves = (record.MISSING_DEVICE, record.MISSING_REFERENCE)
    for index, device in enumerate(pairing.devices):
        own = pairing.comparison == index
        count = len(subjects.select(pairing.row[own & is_included]).distinct())
        if not has_device[own].any() and not outcome.fate.equals(record.NOT_SELECTED)[own].all():
            cause = (
                f"{quote(device)} has no readings; every one is missing, or 0 where that means "
                "none."
            )
            cure = "Leave it out of `columns`, or correct the file."
        elif count >= 2 or findings.has_problems:  # faulty cells may be the cause
            continue
        elif not count and all(outcome.fate.equals(fate)[own].any() for fate in halves):
            cause = f"no row has both a reading of {quote(device)} and a reference."
            cure = (
                "If each has a row of its own, as in a REDCap export, set `merge_rows: true`, and "
                "name the column that numbers the samples as `pair` under `columns`."
            )
        else:
            fates = "; ".join(f"{c.description}: {c.pairs:,}" for c in outcome.counts(own))
            cause = (
                f"{quote(device)} has usable pairs from {counted(count, 'subject')}, and at least "
                f"two are needed ({fates})."
            )
            cure = "Check the subject and reference columns, `range`, `only` and the exclusions."
        findings.problem(table_problem(where, cause, cure, value=device))


def check_row_counter(main: Table, layout: Layout, subjects: Cells, findings: Findings) -> None:
    """A column called ID may number the rows, which would pass each pair off as a subject."""
    choice = next((one for one in layout.choices if one.role == "subject"), None)
    if not (choice and choice.found_by_name and simplify(choice.column) in _VAGUE_HEADINGS):
        return
    if len(subjects.distinct()) < len(subjects):
        return
    start = f"column {quote(choice.column)} has another value on every row"
    if others := _columns_in_blocks(main.parts[0].headed):
        problem = main.whole().problem(
            f"{start}, so it may number the rows, and the subject be {some_quoted(others)}.",
            "Name the subject's column with --subject, or under `columns`.",
            settings={"columns": {"subject": others[0]}} if len(others) == 1 else None,
        )
        findings.problem(problem.replacing(column=choice.column))
    findings.concern(
        "subject_may_number_rows",
        f"The subject {start}, so each pair was taken to come from a different person.",
        "No subject id stands twice, so each pair was taken to be a different person's.",
    )


def _columns_in_blocks(headed: Headed) -> list[str]:
    """Headings of no usual role whose values each fill one run of rows."""
    found = []
    for heading in headed.headings:
        cells = headed.sample(heading) if heading and usual_role(heading) is None else []
        runs = [text for text, _ in groupby(filter(None, cells))]
        if 2 <= len(runs) == len(set(runs)) <= len(cells) / 2:
            found.append(heading)
    return found


def _is_written(pairing: Pairing, index: int) -> np.ndarray:
    side = pairing.device_sides[index]
    samples = side.samples
    has_faults = bool(samples.readings.faults[samples.of_row >= 0].any())
    return np.asarray(side.of(~np.isnan(samples.values), False) | has_faults)


def warn_of_saturations(
    pairing: Pairing, outcome: Outcome, main: Table, findings: Findings
) -> None:
    is_included = outcome.fate.equals(record.INCLUDED)
    is_high = (outcome.device > 100) | (outcome.reference > 100)
    for index, device in enumerate(pairing.devices):
        own = pairing.comparison == index
        bias = outcome.difference[own & is_included].mean()
        if abs(bias) > IMPLAUSIBLE_BIAS:
            findings.concern(
                "implausible_reference",
                f"{quote(device)} reads {abs(bias):.1f} points {'above' if bias > 0 else 'below'} "
                f"the reference on average. A bias beyond {IMPLAUSIBLE_BIAS} points suggests that "
                "a column does not hold what it was taken for.",
            )
        if len(high := np.flatnonzero(own & is_high)):
            findings.warn(
                "above_100",
                f"For {quote(device)}, a reading lies between 100 and {HIGHEST_SATURATION}% in "
                f"{counted(len(high), 'pair')} (first: {main.recorded_place(pairing.row[high[0]])})"
                f". Such readings were taken as written; {int(is_included[high].sum()):,} of these "
                "pairs entered the analysis.",
            )


def warn_of_differences(
    pairing: Pairing, outcome: Outcome, subjects: Cells, layout: Layout, findings: Findings
) -> None:
    """Differences that are too often 0 come from a copy, and those with no sign from a formula."""
    is_included = outcome.fate.equals(record.INCLUDED)
    for index, device in enumerate(pairing.devices):
        own = (pairing.comparison == index) & is_included
        differences, owners = outcome.difference[own], subjects.codes[pairing.row[own]]
        if len(differences) < _FEWEST_TO_JUDGE:
            continue
        pairs, equal = np.bincount(owners), np.bincount(owners, differences == 0)
        copied = np.flatnonzero((pairs >= _FEWEST_TO_JUDGE) & (equal == pairs))
        if (is_most := equal.sum() >= _COPIED_SHARE * pairs.sum()) or len(copied):
            names = some_quoted([subjects.texts[code] for code in copied.tolist()], 5)
            extent = (
                f"{equal.sum():,.0f} of {pairs.sum():,} pairs"
                if is_most
                else f"every pair of subject {names}"
            )
            findings.concern(
                "reference_copies_device",
                f"The reference equals {quote(device)} exactly in {extent}. Independent "
                "instruments seldom agree so well, so one may have been copied from the other.",
            )
        elif "difference" in layout.readings and differences.min() >= 0:
            findings.concern(
                "differences_without_sign",
                f"No value of {quote(device)} is negative. It was taken as device minus "
                "reference; if it holds absolute errors, the bias, limits and test are wrong.",
            )


def warn_of_unused(joined: Joined, layout: Layout, findings: Findings) -> None:
    if label := layout.unused.get("device_id"):
        names = joined.tables[label[0].table].cells[label[0].heading].distinct()
        if len(names) > 1:
            findings.concern(
                "devices_pooled",
                f"Column {quote(label[0].heading)} names several devices ({some_quoted(names, 4)})"
                ", and their readings were analysed together. Naming it as `device_id` in the "
                "study file gives each its own comparison.",
                f"The readings of several devices ({some_quoted(names, 4)}) were analysed as one.",
            )
    if label := layout.unused.get("exclude"):
        flags = joined.tables[label[0].table].cells[label[0].heading]
        if flagged := int(flags.each(is_flagged).sum()):
            findings.warn(
                "flags_not_applied",
                f"Column {quote(label[0].heading)} flags {counted(flagged, 'row')}, but the study "
                "file does not name it as `exclude`, so it left nothing out.",
            )
