"""The reference value of each sample, and a hypoxia lab's two rules for trusting it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells, first_rows, group_codes, pick
from ramgt.intake.cells.numerals import exact_difference, looks_numeric, without_dust
from ramgt.intake.findings import Findings, counted, quote, row_list
from ramgt.intake.pairs.readings import Readings
from ramgt.intake.record import RunAgreement
from ramgt.intake.tables.data_rows import Table
from ramgt.intake.tables.row_kinds import Kind
from ramgt.study.data_settings import RepeatRuns, UnstablePlateaus


@dataclass(frozen=True)
class Samples:
    readings: Readings
    of_row: np.ndarray
    """The sample of each of the readings, or -1."""
    values: np.ndarray
    runs_disagree: np.ndarray
    run_once: np.ndarray
    """Dropped because the reference was run only once."""
    runs: dict[str, RunAgreement] = field(default_factory=dict, kw_only=True)

    @staticmethod
    def by_row(readings: Readings, among: np.ndarray | None = None) -> "Samples":
        """Each row, or each in the mask, is a sample of its own."""
        rows, none = np.arange(len(readings.values)), np.zeros(len(readings.values), bool)
        of_row = rows if among is None else np.where(among, rows, -1)
        return Samples(readings, of_row, readings.values, none, none)

    @staticmethod
    def of_values(table: Table, name: str, values: np.ndarray) -> "Samples":
        """From values found elsewhere, one for each row of the table, with NaN for none."""
        return Samples.by_row(Readings(table, name, values, np.zeros(len(values), np.int8)))

    @property
    def written(self) -> np.ndarray:
        """The numbers behind the samples, before they were judged as saturations."""
        readings = self.readings
        numbers = readings.values if readings.as_written is None else readings.as_written
        return np.asarray(numbers[(self.of_row >= 0) & ~np.isnan(numbers)])

    def __len__(self) -> int:
        return len(self.values)


def single_valued(
    readings: Readings, of_row: np.ndarray, size: int, cure: str, findings: Findings
) -> Samples:
    """Samples whose rows, where there are several, must all give the same value."""
    table, values = readings.table, readings.values
    has_value = ~np.isnan(values)
    chosen = first_rows(of_row, size, has_value)
    model = pick(chosen, of_row, -1)
    cells = table.cells[readings.heading]
    findings.problems_at(
        has_value & (model >= 0) & (values != values[model]) & (table.kinds != Kind.NOT_JOINED),
        lambda row: table.place(row, readings.heading).problem(
            f"{quote(cells[row])} is a second value for the sample that has "
            f"{quote(cells[model[row]])} in {table.place(model[row])}.",
            cure,
            value=cells[row],
        ),
    )
    none = np.zeros(size, bool)
    return Samples(readings, of_row, pick(values, chosen, np.nan), none, none)


def averaged(
    readings: Readings, of_row: np.ndarray, size: int, rule: RepeatRuns | None, findings: Findings
) -> Samples:
    """Samples whose rows are repeat runs: those that agree are averaged; without a rule, all."""
    is_checked = rule is not None
    rule = rule or RepeatRuns.model_construct(max_gap=np.inf, max_from_median=np.inf)
    rows = np.flatnonzero((of_row >= 0) & ~np.isnan(readings.values))
    sample, values = of_row[rows], readings.values[rows]
    runs = pd.Series(values).groupby(sample)
    counts = np.bincount(sample, minlength=size)
    gap = exact_difference(runs.transform("max").to_numpy(), runs.transform("min").to_numpy())
    from_median = np.abs(exact_difference(values, runs.transform("median").to_numpy()))
    agrees = np.where(counts[sample] <= 2, gap <= rule.max_gap, from_median <= rule.max_from_median)
    kept = np.bincount(sample[agrees], minlength=size)
    disagree = (counts >= 2) & (kept < 2)
    run_once = (counts == 1) & (rule.single_run == "drop")
    sums = np.bincount(sample[agrees], values[agrees], minlength=size)
    means = np.where((kept > 0) & ~disagree & ~run_once, sums / kept.clip(1), np.nan)

    table = readings.table
    table.kinds[table.kinds == Kind.REPEAT] = Kind.JOINED
    check = (
        f"Two runs more than {rule.max_gap:g} apart drop the sample; of three or more, those "
        f"within {rule.max_from_median:g} of the median are kept, and two must be."
        if is_checked
        else "They were not checked against each other, as `repeat_runs` is not set."
    )
    table.note(f"The runs of each sample were averaged. {check}")
    _note_strays(readings, rows[~agrees & ~disagree[sample]])
    alone = readings.rows[rows[counts[sample] == 1]]
    alone = alone[table.kinds[alone] != Kind.NOT_JOINED]
    if len(alone) and is_checked and rule.single_run == "keep":
        findings.warn(
            "single_runs",
            f"{counted(len(alone), 'sample')} had one run only, which could not be checked against "
            f"another and was used as it is (first: {table.recorded_place(alone[0])}).",
        )
    freedom = int((counts - 1).clip(0).sum())
    squares = float(((values - runs.transform("mean").to_numpy()) ** 2).sum())
    agreement = RunAgreement(
        samples=int((counts > 0).sum()),
        repeated=int((counts > 1).sum()),
        sd=float(f"{(squares / freedom) ** 0.5:.10g}") if freedom else None,
        largest_gap=float(gap.max()) if freedom else None,
        disagreeing=int(disagree.sum()),
        stray_runs=int((~agrees & ~disagree[sample]).sum()),
    )
    return Samples(
        readings,
        of_row,
        without_dust(means),
        disagree,
        run_once,
        runs={readings.heading: agreement},
    )


def _note_strays(readings: Readings, strays: np.ndarray) -> None:
    table = readings.table
    rows, column = np.divmod(strays, len(readings.headings))
    if not readings.columns:
        table.kinds[rows[table.kinds[rows] != Kind.NOT_JOINED]] = Kind.STRAY_RUN
    for part, at in sorted(set(zip(table.part[rows].tolist(), column.tolist(), strict=True))):
        numbers = row_list(table.row[rows[(table.part[rows] == part) & (column == at)]], most=40)
        where = f" of column {quote(readings.columns[at])}" if readings.columns else ""
        table.parts[part].sheet.notes.append(
            f"Runs left out of their sample's mean: {numbers}{where}."
        )


def sequence(key: Cells | None, size: int) -> np.ndarray:
    """The order of measurement: by sample number where all are numbers, else as listed."""
    if key is not None and all(map(_is_number, key.distinct())):
        return key.each(lambda text: float(text) if _is_number(text) else np.inf, float)
    return np.arange(size, dtype=float)


def _is_number(text: str) -> bool:
    return looks_numeric(text) and text.replace(".", "", 1).isdigit()


def unstable(
    samples: Samples, series: list[np.ndarray], order: np.ndarray, rule: UnstablePlateaus
) -> np.ndarray:
    """The samples that differ from both neighbours. `series` and `order` are given by row."""
    first = first_rows(samples.of_row, len(samples))
    usable = np.flatnonzero(~np.isnan(samples.values))
    owner = group_codes(*series)[first[usable]]
    ranking = np.lexsort((order[first[usable]], owner))
    usable, owner = usable[ranking], owner[ranking]
    values = samples.values[usable]
    jumps = np.abs(exact_difference(values[1:], values[:-1])) >= rule.step
    jumps &= owner[1:] == owner[:-1]
    found = np.zeros(len(samples), bool)
    found[usable[1:-1]] = jumps[:-1] & jumps[1:]
    samples.readings.table.note(
        f"A sample is unstable when its reference differs by {rule.step:g} or more from both the "
        "sample before and the sample after. The first and last of a series are never unstable."
    )
    return found


def describe_rows(table: Table, group_of_row: np.ndarray, size: int) -> Cells:
    """For each group, where its rows are: `gases.csv row 4 + 5`."""
    labels = [part.sheet.recorded_label for part in table.parts]
    texts = [""] * size
    last_part = [-1] * size
    rows = np.flatnonzero(group_of_row >= 0)
    for group, part, row in zip(
        group_of_row[rows].tolist(),
        table.part[rows].tolist(),
        table.row[rows].tolist(),
        strict=True,
    ):
        if last_part[group] == part:
            texts[group] += f" + {row}"
        else:
            texts[group] += f"{'; ' if texts[group] else ''}{labels[part]} row {row}"
            last_part[group] = part
    return Cells.merging(np.arange(size), texts)
