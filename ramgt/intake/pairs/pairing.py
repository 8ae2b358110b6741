"""`Pairing`, the one shape that every layout produces."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ramgt.intake import limits
from ramgt.intake.cells import Cells, first_rows, group_codes, group_count, pick
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, counted
from ramgt.intake.pairs.readings import read_readings
from ramgt.intake.pairs.samples import Samples, averaged, sequence, single_valued, unstable
from ramgt.intake.pairs.subjects import read_device_ids
from ramgt.intake.record import SourceFile
from ramgt.intake.tables.joins import Joined, key_text
from ramgt.study import Study
from ramgt.study.data_settings import DataSettings


@dataclass(frozen=True)
class Side:
    """Where some of the pairs take one of their two values from."""

    samples: Samples
    pairs: slice
    sample: np.ndarray
    """For each of those pairs; -1 where it has none."""
    has_own_rows: bool = False
    """Its readings stand in rows of the main table besides the one that stands for the pair."""

    def of(self, by_sample: np.ndarray, absent: float) -> np.ndarray:
        return pick(by_sample, self.sample, absent)

    def first_row(self, among: np.ndarray) -> np.ndarray:
        """For each of its pairs, the first of its sample's rows that is in the mask, or -1."""
        return self.of(first_rows(self.samples.of_row, len(self.samples), among), -1)


@dataclass(frozen=True)
class Fate:
    """A layout's own reason for leaving pairs out. It goes before that of a missing reading."""

    name: str
    description: str
    applies: np.ndarray
    """By pair."""


@dataclass
class Pairing:
    """Every pair that the rows give, complete or not, comparison by comparison."""

    devices: list[str]
    reference_name: str | None
    comparison: np.ndarray
    row: np.ndarray
    """The row of the main table that stands for each pair."""
    device_sides: list[Side]
    """Together they cover the pairs, in order. They hold differences if the data do."""
    reference: Side | None
    unstable: np.ndarray | None = None
    """By sample of the reference."""
    unmatched: np.ndarray = field(default_factory=lambda: np.zeros(1, bool))
    is_long: bool = False
    """Short for a `reference` that has rows of its own."""
    fates: list[Fate] = field(default_factory=list)
    columns: dict[str, Cells | np.ndarray] = field(default_factory=dict)
    """Further columns of pairs.csv, by pair."""
    files: list[SourceFile] = field(default_factory=list)
    """The files that the layout read by itself."""

    def __post_init__(self) -> None:
        if self.is_long and self.reference:
            self.reference = replace(self.reference, has_own_rows=True)

    def __len__(self) -> int:
        return len(self.row)

    @property
    def sides(self) -> list[Side]:
        return [*self.device_sides, *([self.reference] if self.reference else [])]

    @property
    def sides_with_own_rows(self) -> list[Side]:
        return [side for side in self.sides if side.has_own_rows]

    def any_row(self, rows: np.ndarray) -> np.ndarray:
        """The pairs that have a row of the main table among these."""
        found: np.ndarray = rows[self.row]
        for side in self.sides_with_own_rows:
            found[side.pairs] |= side.first_row(rows) >= 0
        return found


@dataclass(frozen=True)
class StudyRows:
    """What a layout forms its pairs from."""

    study: Study
    joined: Joined
    layout: Layout
    subjects: Cells
    """By row of the main table."""
    findings: Findings


@dataclass(frozen=True)
class LayoutKind:
    """One way of laying out the readings. `intake/layouts.py` lists them."""

    fits: Callable[[Chooser], bool]
    """Whether the study is laid out this way, by its settings and headings."""
    choose: Callable[[Chooser], None]
    """Chooses the columns that hold the readings, and any that only this layout has."""
    pair: Callable[[StudyRows], Pairing]


def check_size(comparisons: int, pairs: int, joined: Joined) -> None:
    where = joined.main.parts[0].sheet.label
    cure = "Check `columns`, or split the study."
    limits.refuse_beyond(limits.MAX_COMPARISONS, comparisons, "devices", where, cure)
    limits.refuse_beyond(limits.MAX_PAIRS, pairs, "pairs", where, cure)


def pair_wide(
    joined: Joined, layout: Layout, subjects: Cells, settings: DataSettings, findings: Findings
) -> Pairing:
    columns = layout.readings.get("device") or layout.readings["difference"]
    size = len(joined.main)
    ids = Cells.filled("", size)
    if label := layout.labels.get("device_id"):
        ids = read_device_ids(joined, label, layout, findings)
    names = ids.distinct() or [""]
    check_size(len(columns) * len(names), len(columns) * size, joined)
    # A row without a device id has no reading, or is refused; it is counted with the first.
    numbering = {name: index for index, name in enumerate(names)}
    split = ids.each(lambda name: numbering.get(name, 0), int)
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

    for column in layout.readings.get("reference", []):
        samples = _samples(joined, column, layout, settings, findings)
        sample = joined.links[column.table].group_of_main[row]
        pairing.reference = Side(samples, slice(None), sample)
        pairing.reference_name = column.heading
        pairing.unmatched |= sample < 0
        if column.table:
            _warn_of_reuse(pairing, sample, joined, findings)
        if rule := settings.unstable_plateaus:
            series, position = _series(joined, column, layout, subjects, split)
            pairing.unstable = unstable(samples, series, position, rule)
    if not pairing.reference and (settings.unstable_plateaus or settings.repeat_runs):
        findings.problem(
            f"{joined.main.parts[0].sheet.label} has no reference readings. Name them as "
            "`reference` under `columns`, or remove `repeat_runs` and `unstable_plateaus`."
        )
    return pairing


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
            f"{table.parts[0].sheet.label}: `repeat_runs` needs a row for each run, in a joined "
            "table or the long layout. Here the reference shares its row with the device."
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
        speaker = first_rows(link.group_of_main, link.size)
        keys, series = link.keys, [subjects.take(pick(speaker, link.group_of_row, -1)).codes]
    series += [key.map(key_text).codes for key in keys[:-1]]
    return series, sequence(keys[-1] if keys else None, len(table))


def _warn_of_reuse(
    pairing: Pairing, sample: np.ndarray, joined: Joined, findings: Findings
) -> None:
    uses = np.where(sample >= 0, group_codes(pairing.comparison, sample), -1)
    again = (uses >= 0) & (
        pick(first_rows(uses, group_count(uses)), uses, -1) < np.arange(len(uses))
    )
    if len(rows := np.unique(pairing.row[again])):
        findings.warn(
            "reference_reused",
            f"In {counted(len(rows), 'row')}, a device is paired with a reference sample that an "
            f"earlier row already pairs it with (first: {joined.main.recorded_place(rows[0])}). "
            "Each counts as a pair. If the rows are from different devices, the study file should "
            "name their `device_id` column.",
        )


WIDE = LayoutKind(
    fits=lambda chooser: True,
    choose=Chooser.choose_wide,
    pair=lambda rows: pair_wide(
        rows.joined, rows.layout, rows.subjects, rows.study.settings, rows.findings
    ),
)
