"""Forms the pairs of a row that holds several replicates, or several runs of its reference."""

import re

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.clues import without_counter
from ramgt.intake.findings import counted, some_quoted
from ramgt.intake.pairs.pairing import LayoutKind, Pairing, Side, StudyRows, check_size
from ramgt.intake.pairs.readings import Readings, read_readings, side_by_side
from ramgt.intake.pairs.samples import Samples, averaged, unstable
from ramgt.intake.pairs.wide import pair_wide, split_by_device_id


def _choose_runs(chooser: Chooser) -> None:
    chooser.choose_role("device")
    chooser.choose_role("reference", several=True)
    columns = chooser.layout.readings["reference"]
    if len(columns) == 1 or len({column.table for column in columns}) > 1:
        chooser.problem(
            "`side_by_side: runs` needs two or more reference columns in one table.",
            "List them as `reference` under `columns`.",
        )


def _choose_replicates(chooser: Chooser) -> None:
    chooser.choose_role("device", several=True)
    chooser.choose_role("reference", several=True)
    devices, references = (
        [column.heading for column in chooser.layout.readings[role]]
        for role in ("device", "reference")
    )
    if not (devices and references):
        return
    is_named = chooser.settings.columns.device and chooser.settings.columns.reference
    numbers = [[re.findall("[0-9]+", name)[-1:] for name in side] for side in (devices, references)]
    if len(devices) != len(references) or not (is_named or numbers[0] == numbers[1]):
        chooser.problem(
            f"the device's columns, {some_quoted(devices)}, do not pair off with the reference's, "
            f"{some_quoted(references)}.",
            "Under `columns`, list as many for `device` as for `reference`, in the same order.",
        )
    if any(column.table for column in chooser.layout.reading_columns()):
        chooser.problem(
            "replicates side by side must all be in the file under `data`.",
            "Name that file under `data`, and join the others to it.",
        )


def reference_runs(rows: StudyRows) -> Samples:
    """The reference's columns as repeat runs: a sample for each row, or group of joined rows."""
    runs = _read(rows, "reference")
    link = rows.joined.links[rows.layout.readings["reference"][0].table]
    rule = rows.study.settings.repeat_runs
    return averaged(runs, link.group_of_row[runs.rows], link.size, rule, rows.findings)


def _pair_runs(rows: StudyRows) -> Pairing:
    joined, samples = rows.joined, reference_runs(rows)
    runs = samples.readings
    pairing = pair_wide(
        joined, rows.layout, rows.subjects, rows.study.settings, rows.findings, samples
    )
    pairing.reference_name = runs.heading
    devices = [column.heading for column in rows.layout.readings["device"]]
    which = np.repeat(np.arange(len(devices)), len(joined.main))
    pairing.columns["device_column"] = Cells.merging(which, devices)
    pairing.columns["reference_column"] = Cells.filled(" + ".join(runs.headings), len(pairing))
    return pairing


def _pair_replicates(rows: StudyRows) -> Pairing:
    settings, main = rows.study.settings, rows.joined.main
    device, reference = _read(rows, "device"), _read(rows, "reference")
    width = len(device.headings)
    names, split = split_by_device_id(rows.joined, rows.layout, rows.findings)
    check_size(len(names), width * len(main), rows.joined)
    cell = np.argsort(split[device.rows], kind="stable")
    row, replicate = np.divmod(cell, width)
    sides = [Side(Samples.by_row(one), slice(None), cell) for one in (device, reference)]
    devices = [name or device.heading for name in names]
    pairing = Pairing(devices, reference.heading, split[row], row, sides[:1], sides[1])
    pairing.columns = {
        "sample": Cells(replicate, [str(number + 1) for number in range(width)]),
        "device_column": Cells.merging(replicate, device.headings),
        "reference_column": Cells.merging(replicate, reference.headings),
    }
    if rule := settings.unstable_plateaus:
        order = np.arange(len(cell), dtype=float)
        pairing.unstable = unstable(sides[1].samples, [reference.rows], order, rule)
    main.note(
        f"Each row holds {counted(width, 'replicate')}: {some_quoted(device.headings, 20)} pair "
        f"with {some_quoted(reference.headings, 20)}, in that order."
    )
    return pairing


def _read(rows: StudyRows, role: str) -> Readings:
    columns = rows.layout.readings[role]
    table, settings = rows.joined.tables[columns[0].table], rows.study.settings
    each = [read_readings(table, column.heading, settings, rows.findings) for column in columns]
    return side_by_side(_common_name([column.heading for column in columns]), each)


def _common_name(headings: list[str]) -> str:
    """`SaO2` for `SaO2 Run 1` and `SaO2 Run 2`; all the headings where they share no name."""
    stems = set(map(without_counter, headings))
    return (stems.pop() if len(stems) == 1 else "") or ", ".join(headings)


RUNS = LayoutKind(
    fits=lambda chooser: chooser.settings.side_by_side == "runs",
    choose=_choose_runs,
    pair=_pair_runs,
)
REPLICATES = LayoutKind(
    fits=lambda chooser: chooser.settings.side_by_side == "replicates",
    choose=_choose_replicates,
    pair=_pair_replicates,
)
