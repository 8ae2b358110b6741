"""What the columns of the logs give the pairs: names, fates, origins, and their record."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ramgt.intake import record
from ramgt.intake.cells import Cells
from ramgt.intake.log_record import Channel, Logs, StreamRule
from ramgt.intake.pairs.pairing import Fate, StudyRows
from ramgt.intake.streams.draws import Draws
from ramgt.intake.streams.stream import SHIFTS, StreamPairing, Taken
from ramgt.intake.streams.traces import Sitting, make_profile, rounded

_FATES = {
    record.NO_TIME: "Sample has no time",
    record.NO_MARKER: "Sample's marker is not in the {}log",
    record.NO_LOG: "No {}log at the sample's time",
    record.TOO_FEW_ROWS: "Too few rows of the {}log in the window",
    record.TOO_FEW_READINGS: "Too few {}readings in the window",
    record.UNSTABLE_WINDOW: "Unstable {}readings in the window",
}
_OF_REFERENCE = "reference_"


@dataclass(frozen=True)
class Logged:
    """A column of a stream, under the name that the report gives it."""

    name: str
    stream: int
    taken: Taken


def name_columns(
    streams: list[StreamPairing], rows: StudyRows
) -> tuple[list[Logged], Logged | None]:
    """The devices and the reference. Streams whose headings are alike are told apart by number."""

    def name_of(paired: StreamPairing, taken: Taken) -> str:
        name, is_alone = paired.stream.name, len(paired.devices) + bool(paired.reference) == 1
        parts = [taken.device_id, taken.heading]
        if taken.device_id and len(paired.chooser.devices) == 1:
            parts.pop()
        return name if name and is_alone else ": ".join(filter(None, [name, *parts]))

    devices = [(at, taken) for at, one in enumerate(streams) for taken in one.devices]
    references = [(at, one.reference) for at, one in enumerate(streams) if one.reference]
    names = [name_of(streams[at], taken) for at, taken in devices + references]
    uses = Counter([*names, *(column.heading for column in rows.layout.reading_columns())])
    logged = [
        Logged(name if uses[name] == 1 else f"{name} (stream {at + 1})", at, taken)
        for name, (at, taken) in zip(names, devices + references, strict=True)
    ]
    return logged[: len(devices)], logged[-1] if references else None


def own_fates(devices: list[Logged], reference: Logged | None, size: int, count: int) -> list[Fate]:
    """A window without any reading needs no fate here: its reading is missing, as in any layout."""
    own = np.full(size * count, "", object)
    own[: size * len(devices)] = [fate for one in devices for fate in one.taken.fates]
    fates = [Fate(name, words.format(""), own == name) for name, words in _FATES.items()]
    if reference:
        # The device's silence goes first, so that it is counted whatever the reference did.
        theirs = np.where(own == "", np.tile(reference.taken.fates, count), "")
        fates += [
            Fate(_OF_REFERENCE + name, words.format("reference "), theirs == name)
            for name, words in _FATES.items()
        ]
    return fates


def further_columns(
    streams: list[StreamPairing], devices: list[Logged], count: int
) -> dict[str, np.ndarray]:
    """By heading and pair. A device's log gives other devices nothing but the reference."""
    pulse = streams[0].settings.pulse_rate
    owners = [(one.stream, one.taken.device_id) for one in devices]
    owners += [(-1, "")] * (count - len(devices))  # the devices in `data`
    by_heading: dict[str, dict[tuple[int, str], np.ndarray]] = {}
    for at, stream in enumerate(streams):
        for taken in stream.further:
            by_heading.setdefault(taken.heading, {})[at, taken.device_id] = taken.values
    found = {}
    for heading, own in by_heading.items():
        source, first = next(iter(own.items()))
        is_common = source not in owners or (pulse and heading == pulse.columns.reference)
        otherwise = first if len(own) == 1 and is_common else np.full(len(first), np.nan)
        found[heading] = np.concatenate([own.get(owner, otherwise) for owner in owners])
    return found


def origins(
    draws: Draws, devices: list[Logged], reference: Logged | None, count: int
) -> dict[str, Cells | np.ndarray]:
    """The columns of pairs.csv that say where in the logs each reading stands."""
    size = len(draws)
    samples, pairs = np.tile(np.arange(size), count), np.arange(size * count)
    columns: dict[str, Cells | np.ndarray] = {}
    if draws.written_times is not None:
        columns["time"] = draws.written_times.take(samples)
    if devices:
        pairs = np.where(pairs < size * len(devices), pairs, -1)
        for name, texts in (
            ("log_file", [text for one in devices for text in one.taken.files]),
            ("log_rows", [text for one in devices for text in one.taken.rows]),
        ):
            columns[name] = Cells.merging(pairs, [*texts, ""])
    if reference:
        columns["reference_log_file"] = Cells.merging(samples, reference.taken.files)
        columns["reference_log_rows"] = Cells.merging(samples, reference.taken.rows)
    return columns


def for_later_stages(
    rules: list[StreamRule],
    logged: list[Logged],
    reference: Logged | None,
    draws: Draws,
    sittings: dict[str, list[Sitting]],
) -> Logs:
    return Logs(
        streams=rules,
        shifts=SHIFTS,
        channels=[
            Channel(
                name=one.name,
                stream=one.stream,
                comparison=None if one is reference else at,
                shifted=rounded(one.taken.shifted, 6),
            )
            for at, one in enumerate(logged)
        ],
        profiles=[
            make_profile(
                draws.subjects[first],
                sitting,
                [
                    one.taken.traces[first].model_copy(update={"channel": at})
                    for at, one in enumerate(logged)
                    if first in one.taken.traces
                ],
            )
            for own in sittings.values()
            for sitting in own
            for first in [int(sitting.samples[0])]
        ],
    )
