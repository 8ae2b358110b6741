"""Forms the pairs of a wide table: one for each row and device."""

import numpy as np

from ramgt.intake.cells import (
    Cells,
    first_in_group,
    first_rows,
    group_codes,
    key_text,
    pick,
)
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, counted
from ramgt.intake.pairs.pairing import LayoutKind, Pairing, Side, check_size
from ramgt.intake.pairs.readings import read_readings
from ramgt.intake.pairs.samples import Samples, averaged, sequence, single_valued, unstable
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.subjects import read_device_ids
from ramgt.intake.pairs.weighted import reference_samples
from ramgt.intake.tables.joins import Joined
from ramgt.study.data_settings import DataSettings


def pair_wide(
    joined: Joined,
    layout: Layout,
    subjects: Cells,
    settings: DataSettings,
    findings: Findings,
    reference: Samples | None = None,
) -> Pairing:
    """`reference` holds the reference's samples, if they do not come from a single column."""
    columns = layout.readings.get("device") or layout.readings["difference"]
    size = len(joined.main)
    names, split = split_by_device_id(joined, layout, findings)
    check_size(len(columns) * len(names), len(columns) * size, joined)
    order = np.argsort(split, kind="stable")

    devices, sides = [], []
    unmatched = np.zeros(len(columns) * size, bool)
    for index, column in enumerate(columns):
        heading = column.heading
        suffix = f": {heading}" if len(columns) > 1 else ""
        devices += [name + suffix if name else heading for name in names]
        samples = _samples(joined, column, layout, settings, findings)
        pairs = slice(index * size, (index + 1) * size)
        sides.append(Side(samples, pairs, joined.links[column.table].group_of_main[order]))
        unmatched[pairs] = sides[-1].sample < 0
    comparison = np.concatenate([split[order] + at * len(names) for at in range(len(columns))])
    row = np.tile(order, len(columns))
    pairing = Pairing(devices, None, comparison, row, sides, None, unmatched=unmatched)

    for column in layout.readings.get("reference", [])[:1]:
        samples = reference or reference_samples(
            joined,
            layout,
            settings,
            findings,
            lambda one: _samples(joined, one, layout, settings, findings),
        )
        sample = joined.links[column.table].group_of_main[row]
        pairing.reference = Side(samples, slice(None), sample)
        pairing.reference_name = samples.readings.heading
        pairing.unmatched |= sample < 0
        if column.table:
            _warn_of_reuse(pairing, sample, joined, findings)
        if rule := settings.unstable_plateaus:
            series, position = _series(joined, column, layout, subjects, split)
            rows = samples.readings.rows
            pairing.unstable = unstable(
                samples, [key[rows] for key in series], position[rows], rule
            )
    if not pairing.reference and (settings.unstable_plateaus or settings.repeat_runs):
        cure = (
            "Name them as `reference` under `columns`, or remove `repeat_runs` and "
            "`unstable_plateaus`."
        )
        findings.problem(joined.main.whole().problem("the table has no reference readings.", cure))
    return pairing


def split_by_device_id(
    joined: Joined, layout: Layout, findings: Findings
) -> tuple[list[str], np.ndarray]:
    """The device ids, or one blank where there are none, and each row's index into them."""
    ids = Cells.filled("", len(joined.main))
    if label := layout.labels.get("device_id"):
        ids = read_device_ids(joined, label, layout, findings)
    names = ids.select(is_left_in(joined.main)).distinct() or [""]
    # A row without one of these ids gives no usable pair; it is counted with the first.
    numbering = {name: index for index, name in enumerate(names)}
    return names, ids.each(lambda name: numbering.get(name, 0), int)


def _samples(
    joined: Joined, column: Column, layout: Layout, settings: DataSettings, findings: Findings
) -> Samples:
    table, link = joined.tables[column.table], joined.links[column.table]
    is_difference = column in layout.readings.get("difference", [])
    is_reference = column in layout.readings.get("reference", [])
    readings = read_readings(table, column.heading, settings, findings, is_difference=is_difference)
    if is_reference and settings.repeat_runs:
        if column.table:
            return averaged(readings, link.group_of_row, link.size, settings.repeat_runs, findings)
        findings.problem(
            table.whole(column.heading).problem(
                "`repeat_runs` needs a row for each run, in a joined table or the long layout. "
                "Here the reference shares its row with the device.",
                "If the runs stand in columns, list them as `reference` and set "
                "`side_by_side: runs`. Otherwise remove `repeat_runs`.",
            )
        )
    if column.table == 0:
        return Samples.by_row(readings)
    cure = "Add the key that tells the rows apart"
    cure += ", or set `repeat_runs: true` if they are runs." if is_reference else "."
    return single_valued(readings, link.group_of_row, link.size, cure, findings)


def _series(
    joined: Joined, reference: Column, layout: Layout, subjects: Cells, split: np.ndarray
) -> tuple[list[np.ndarray], np.ndarray]:
    """For each row of the reference's table: the series of samples it is in, and its place."""
    table, link = joined.tables[reference.table], joined.links[reference.table]
    if reference.table == 0:
        keys = [joined.cells(label) for label in layout.pair]
        series = [subjects.codes, split] + ([] if keys else [table.part])
    elif len(link.keys) > 1:
        keys, series = link.keys, []
    else:
        first = first_rows(link.group_of_main, link.size)
        keys, series = link.keys, [subjects.take(pick(first, link.group_of_row, -1)).codes]
    series += [key.map(key_text).codes for key in keys[:-1]]
    return series, sequence(keys[-1] if keys else None, len(table))


def _warn_of_reuse(
    pairing: Pairing, sample: np.ndarray, joined: Joined, findings: Findings
) -> None:
    uses = np.where(sample >= 0, group_codes(pairing.comparison, sample), -1)
    again = (uses >= 0) & (first_in_group(uses) < np.arange(len(uses)))
    if len(rows := np.unique(pairing.row[again])):
        findings.concern(
            "reference_reused",
            f"In {counted(len(rows), 'row')}, a device is paired with a reference sample that an "
            f"earlier row already pairs it with (first: {joined.main.recorded_place(rows[0])}). "
            "Each counts as a pair. If the rows are from different devices, the study file should "
            "name their `device_id` column.",
            f"In {counted(len(rows), 'pair')} the reference is that of an earlier pair of the "
            "same device. Each counts as a pair of its own.",
        )


WIDE = LayoutKind(
    fits=lambda chooser: True,
    choose=Chooser.choose_wide,
    pair=lambda rows: pair_wide(
        rows.joined, rows.layout, rows.subjects, rows.study.settings, rows.findings
    ),
)
