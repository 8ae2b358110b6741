"""streams.json: what the later stages need of the instruments' logs, which they never read."""

import json

from ramgt.documents import Document

LOGS_FILE = "streams.json"
LOG_ROLE = "log"
"""The role of a log among the source files."""


class StreamRule(Document):
    """How one stream gave each sample its reading."""

    name: str
    marker: str | None
    """The heading of the marker column; None where the log was paired by clock."""
    window: tuple[float, float]
    take: str
    min_readings: int
    max_spread: float | None
    clock_offset: float
    subject_offsets: dict[str, float]
    """Seconds added to the times of single subjects' logs."""
    backward_times: str | None
    gaps_are_silence: bool
    files: int
    rows: int
    seconds_between_rows: float | None
    only: dict[str, list[str]] = {}
    """By column of the logs: the values that a row must have to be read."""


class Channel(Document):
    """One column of readings in a stream."""

    name: str
    stream: int
    comparison: int | None
    """None for the reference."""
    shifted: list[list[float | None]]
    """For each sample, the reading that its window would give at each of `Logs.shifts`."""


class Trace(Document):
    """A channel's readings, averaged over even steps. Times are seconds on its profile's axis."""

    channel: int
    start: float
    step: float
    values: list[float | None]
    silent: list[int]
    """The steps in which the log has rows and no reading."""
    centres: list[float | None]
    """For each of the profile's samples, the time from which its window counts."""


class Profile(Document):
    """One sitting of one subject."""

    subject: str
    label: str
    samples: list[int]
    seconds: list[float | None]
    """For each of those samples, its time after the first."""
    traces: list[Trace]


class Logs(Document):
    """Sample k is the k-th pair of each comparison in pairs.csv."""

    streams: list[StreamRule]
    shifts: list[int]
    """Seconds by which the window is moved later."""
    channels: list[Channel]
    profiles: list[Profile]

    def to_json(self) -> str:
        """On one line, since a line for each number would triple the size."""
        content = self.model_dump(mode="json")
        return json.dumps(content, ensure_ascii=False, separators=(",", ":")) + "\n"
