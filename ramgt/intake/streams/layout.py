"""The layout in which `data` has one row a sample, and logs give the samples their readings."""

from dataclasses import dataclass, field

import numpy as np

from ramgt.errors import Problem
from ramgt.intake import record
from ramgt.intake.cells.numerals import Fault
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.roles import Column
from ramgt.intake.pairs.pairing import LayoutKind, Pairing, Side, StudyRows, check_size
from ramgt.intake.pairs.readings import Readings, read_readings
from ramgt.intake.pairs.samples import Samples, averaged, sequence, single_valued, unstable
from ramgt.intake.pairs.side_by_side import reference_runs
from ramgt.intake.pairs.weighted import reference_samples
from ramgt.intake.streams import cautions, channels
from ramgt.intake.streams.draws import (
    Draws,
    check_one_test,
    choose_draw_columns,
    has_runs_in_data,
    read_draws,
)
from ramgt.intake.streams.stream import StreamPairing, Taken
from ramgt.intake.streams.traces import Sitting, find_sittings


@dataclass(frozen=True)
class _LogReadings(Readings):
    """Readings by row of `data`, whose faults stand in a log."""

    problems: dict[int, Problem] = field(default_factory=dict)

    def problem(self, row: int) -> Problem:
        return self.problems[row]


def _choose(chooser: Chooser) -> None:
    columns, streams = chooser.settings.columns, chooser.settings.streams
    for key in ("difference", "method", "value", "device_id"):
        if getattr(columns, key):
            chooser.findings.problem(
                f"`{key}` under `columns` does not go with `streams`, where `data` has one row a "
                "sample. If it is a column of the logs, name it under the stream's `columns`. If "
                "`data` is a long table, select the reference's rows with `only`, and name the "
                "column of values as `reference`."
            )
    side_by_side = chooser.settings.side_by_side
    if side_by_side == "replicates":
        chooser.problem("replicates side by side do not go with `streams`.", "Give each a row.")
    if side_by_side == "runs" or not any(stream.columns.reference for stream in streams):
        chooser.choose_role("reference", required=bool(side_by_side), several=bool(side_by_side))
    if any(stream.columns.reference for stream in streams) and (columns.reference or side_by_side):
        chooser.findings.problem("`data` and a stream both name a reference. Leave it in one.")
    logs_hold_device = "reference" in chooser.layout.readings or any(
        stream.columns.device for stream in streams
    )
    if columns.device or not logs_hold_device:
        chooser.choose_role("device", required=False)
    check_one_test(chooser)
    choose_draw_columns(chooser)


def _pair(rows: StudyRows) -> Pairing:
    settings, findings = rows.study.settings, rows.findings
    draws = read_draws(rows)
    cautions.check_subject_keys(settings, draws, findings)
    findings.stop_if_any()
    sittings = find_sittings(draws, settings)
    streams = _read_streams(rows, draws, sittings)
    devices, reference = channels.name_columns(streams, rows)
    in_data = rows.layout.readings.get("device", [])
    size, count = len(draws), len(devices) + len(in_data)
    check_size(count, count * size, rows.joined)

    sides = [_side_of_log(one.taken, draws) for one in devices]
    sides += [_side_of_table(rows, column, draws) for column in in_data]
    if reference:
        against = _side_of_log(reference.taken, draws)
    else:
        against = _side_of_table(rows, rows.layout.readings["reference"][0], draws)
    pairing = Pairing(
        devices=[one.name for one in devices] + [column.heading for column in in_data],
        reference_name=reference.name if reference else against.samples.readings.heading,
        comparison=np.repeat(np.arange(count), size),
        row=np.tile(draws.rows, count),
        device_sides=[
            Side(side.samples, slice(at * size, (at + 1) * size), side.sample)
            for at, side in enumerate(sides)
        ],
        reference=Side(
            against.samples, slice(None), np.tile(against.sample, count), against.has_own_rows
        ),
        unstable=_unstable_plateaus(rows, draws, sittings, against),
        unmatched=np.concatenate([(side.sample < 0) | (against.sample < 0) for side in sides]),
        fates=channels.own_fates(devices, reference, size, count),
        columns=channels.origins(draws, devices, reference, count),
        further=channels.further_columns(streams, devices, count),
        other_subjects=[
            record.Person(subject=owner, file=file)
            for stream in streams
            if not stream.stream.match
            for owner, file in stream.without_samples.items()
        ],
        files=[file for stream in streams for file in stream.files],
    )
    cautions.check_cover(rows, pairing, streams, devices)
    cautions.warn_of_draws(draws, settings, findings)
    logged = [*devices, *([reference] if reference else [])]
    names = [
        stream.stream.name or ", ".join(one.name for one in logged if one.stream == at)
        for at, stream in enumerate(streams)
    ]
    for stream, name in zip(streams, names, strict=True):
        cautions.warn_of_stream(stream, name, findings)
        rows.layout.choices += [
            choice.model_copy(update={"column": f"{choice.column} (logs of {name})"})
            for choice in stream.chooser.choices
        ]
    rules = [stream.rule(name) for stream, name in zip(streams, names, strict=True)]
    pairing.logs = channels.for_later_stages(rules, logged, reference, draws, sittings)
    return pairing


def _read_streams(
    rows: StudyRows, draws: Draws, sittings: dict[str, list[Sitting]]
) -> list[StreamPairing]:
    settings, readings = rows.study.settings, rows.layout.readings
    has_reference = "reference" in readings or any(s.columns.reference for s in settings.streams)
    pulse = settings.pulse_rate.headings if settings.pulse_rate else []
    further = [heading for heading in pulse if heading not in rows.layout.named]
    streams = []
    for index in range(len(settings.streams)):
        streams.append(
            StreamPairing(
                rows.study,
                index,
                draws,
                sittings,
                rows.findings,
                seeks_reference=not has_reference,
                further=further,
            )
        )
        cautions.check_windows(streams[-1], rows.findings)
        has_reference |= streams[-1].reference is not None
    has_device = "device" in readings or any(stream.devices for stream in streams)
    for role, is_there in (("device", has_device), ("reference", has_reference)):
        if not is_there:
            rows.problem(
                f"neither this file nor a log has a column with a usual name for the {role}.",
                f"Name it as `{role}` under `columns`, for `data` or in its stream.",
            )
    if settings.repeat_runs and has_reference and "reference" not in readings:
        rows.findings.problem(
            "A reference that comes from a log has no runs. Remove `repeat_runs`."
        )
    rows.findings.stop_if_any()
    return streams


def _side_of_log(taken: Taken, draws: Draws) -> Side:
    """By sample. A faulty cell in a window stops the run unless the sample is excluded."""
    values, faults = np.full(len(draws.table), np.nan), np.zeros(len(draws.table), np.int8)
    values[draws.rows] = taken.values
    problems = {int(draws.rows[sample]): text for sample, text in taken.problems.items()}
    values[list(problems)], faults[list(problems)] = np.nan, Fault.NOT_A_NUMBER
    readings = _LogReadings(draws.table, taken.heading, values, faults, problems=problems)
    return Side(Samples.by_row(readings), slice(None), draws.rows)


def _side_of_table(rows: StudyRows, column: Column, draws: Draws) -> Side:
    """By sample, for a column of `data` or of a joined table."""
    settings, findings = rows.study.settings, rows.findings
    is_reference = column in rows.layout.readings.get("reference", [])
    link = rows.joined.links[column.table]
    of_row, size, sample = link.group_of_row, link.size, link.group_of_main[draws.rows]
    if is_reference and settings.side_by_side:
        return Side(reference_runs(rows), slice(None), sample)
    if column.table == 0:
        of_row, size, sample = draws.of_row, len(draws), np.arange(len(draws))

    def samples_of(one: Column) -> Samples:
        readings = read_readings(rows.joined.tables[one.table], one.heading, settings, findings)
        if is_reference and settings.repeat_runs:
            return averaged(readings, of_row, size, settings.repeat_runs, findings)
        cure = "Add the key that tells the rows apart, or set `repeat_runs: true` if they are runs."
        return single_valued(readings, of_row, size, cure, findings)

    if not is_reference:
        return Side(samples_of(column), slice(None), sample)
    samples = reference_samples(rows.joined, rows.layout, settings, findings, samples_of)
    return Side(samples, slice(None), sample, has_runs_in_data(rows))


def _unstable_plateaus(
    rows: StudyRows, draws: Draws, sittings: dict[str, list[Sitting]], reference: Side
) -> np.ndarray | None:
    """By sample of the reference. A sitting is one series, in order of time or of number."""
    rule = rows.study.settings.unstable_plateaus
    if not rule:
        return None
    size = len(draws.table)
    values, series, order = np.full(size, np.nan), np.zeros(size, int), np.zeros(size)
    numbers, by_sample = (
        sequence(draws.markers, len(draws)),
        reference.of(reference.samples.values, np.nan),
    )
    for at, sitting in enumerate(one for own in sittings.values() for one in own):
        own = draws.rows[sitting.samples]
        values[own], series[own] = by_sample[sitting.samples], at
        order[own] = np.where(np.isnan(sitting.seconds), numbers[sitting.samples], sitting.seconds)
    by_row = unstable(Samples.of_values(draws.table, "", values), [series], order, rule)
    found = np.zeros(len(reference.samples), bool)
    found[reference.sample[by_row[draws.rows]]] = True
    return found


STREAMS = LayoutKind(
    fits=lambda chooser: bool(chooser.settings.streams), choose=_choose, pair=_pair
)
