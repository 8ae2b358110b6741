"""Decides which of a log's columns hold the time, the readings, the marker and the subject."""

from collections.abc import Sequence
from dataclasses import dataclass

from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.formats.source import Headed, Source, Wish
from ramgt.intake.record import ColumnChoice
from ramgt.intake.streams.recognise import time_headings, with_date
from ramgt.study.file_settings import listed
from ramgt.study.stream_settings import Stream
from ramgt.study.validation import suggestion


@dataclass(frozen=True)
class LogColumns:
    """One sheet's headings. `readings` and `further` map the stream's names to them."""

    time: list[str]
    readings: dict[str, str]
    further: dict[str, str]
    marker: str | None
    subject: str | None

    @property
    def layout(self) -> Layout:
        """The columns as the reader of tables takes them; the times identify a row."""
        numbers = [*self.readings.values(), *self.further.values()]
        return Layout(
            readings={"device": [Column(0, heading) for heading in numbers]},
            labels={"subject": [Column(0, self.subject)]} if self.subject else {},
            pair=[[Column(0, heading)] for heading in reversed(self.time)],
            named={"marker": [Column(0, self.marker)]} if self.marker else {},
        )


class LogChooser:
    """The first sheet settles the stream's readings, and every other sheet must have them."""

    def __init__(
        self,
        stream: Stream,
        where: str,
        further: Sequence[str],
        findings: Findings,
        *,
        seeks_reference: bool,
    ) -> None:
        self.stream, self.where, self.findings = stream, where, findings
        self.seeks_reference = seeks_reference
        self.devices = listed(stream.columns.device)
        self.reference = stream.columns.reference
        self.further = list(further)
        self.choices: list[ColumnChoice] = []
        given = [name for _, names in stream.columns for name in listed(names)]
        self.named = set(map(simplify, [*given, *listed(stream.subject_column)]))
        self.wish = Wish(self.named | {"time"}, self._rank, stream.subject_from == "sheet")

    def choose(self, source: Source) -> LogColumns:
        is_first, stream = not self.choices, self.stream
        if is_first:
            self._settle_readings(source)
        time = listed(stream.columns.time) or self._time(source)
        subject = listed(stream.subject_column)
        if stream.has_subject_column and not subject:
            subject = self._only(source, "subject", self._candidates(source, "subject"))
        roles = {
            "time": time,
            "device": self.devices,
            "reference": listed(self.reference),
            "marker": listed(stream.columns.marker),
            "subject": subject,
            "further readings": self.further,
        }
        found = {
            role: {name: self._require(source, name, role) for name in names}
            for role, names in roles.items()
        }
        self.findings.stop_if_any()
        if is_first:
            self.choices = [
                ColumnChoice(
                    role=role, column=heading, found_by_name=simplify(name) not in self.named
                )
                for role, headings in found.items()
                for name, heading in headings.items()
                if role != "further readings"
            ]
        return LogColumns(
            time=list(found["time"].values()),
            readings=found["device"] | found["reference"],
            further=found["further readings"],
            marker=next(iter(found["marker"].values()), None),
            subject=next(iter(found["subject"].values()), None),
        )

    def _rank(self, headed: Headed) -> int:
        if names := [*self.devices, *listed(self.reference)]:
            return all(map(headed.positions, names))
        return any(usual_role(heading) in ("device", "reference") for heading in headed.headings)

    def _settle_readings(self, source: Source) -> None:
        self.further = [name for name in self.further if source.heading(name)]
        names_none = not self.devices and not self.reference
        if self.seeks_reference and (names := self._candidates(source, "reference")):
            self.reference = next(iter(self._only(source, "reference", names)), None)
        if names_none and ((names := self._candidates(source, "device")) or not self.reference):
            self.devices = self._only(source, "device", names)

    def _time(self, source: Source) -> list[str]:
        free = [name for name in time_headings(source) if simplify(name) not in self.named]
        guess = with_date(source, free[0]) if len(free) == 1 else []
        return self._decide(source, "time", guess) or self._only(source, "time", free)

    def _candidates(self, source: Source, role: str) -> list[str]:
        names = [name for name in source.headings if simplify(name) not in self.named]
        names = [name for name in names if usual_role(name) == role]
        names = [name for name in names if not source.holds_words(name)] or names
        return self._decide(source, role, names)

    def _decide(self, source: Source, role: str, guess: list[str]) -> list[str]:
        label = source.sheets[0].sheet.recorded_label
        unrecorded = self._among_recorded(source, role, guess)
        return self.findings.decide(f"{role}_column", guess, label, unrecorded)

    def _among_recorded(self, source: Source, role: str, guess: list[str]) -> list[str] | None:
        """By the record of columns, which covers only the first sheet of each stream."""
        stored = self.findings.stored
        if stored is None or (recorded := stored.found_by_name(role)) is None:
            return None
        own = [name for name in source.headings if simplify(name) not in self.named]
        had = [name for one in recorded for name in own if one.startswith(f"{name} (logs of ")]
        is_clear = bool(guess) if role == "time" else len(guess) == 1
        if is_clear and (self.choices or set(guess) <= set(had)):
            return None
        return list(dict.fromkeys(had))

    def _only(self, source: Source, role: str, names: list[str]) -> list[str]:
        if len(names) == 1:
            return names
        cause = f"no column has a usual name for the {role}. {_headings(source)}"
        if names:
            cause = f"the {role} could be any of the columns {some_quoted(names, 30)}."
        cure = f"Name it as `{role}` under `columns` {self.where}."
        if role == "subject":
            cure += " With a file for each subject, set `subject_from: filename` there."
        self.findings.problem(source.header_place().problem(cause, cure))
        return []

    def _require(self, source: Source, name: str, role: str) -> str:
        heading = source.heading(name)
        if heading is None:
            self.findings.problem(
                source.header_place().problem(
                    f"there is no column {quote(name)} for the {role}."
                    f"{suggestion(name, source.headings)} {_headings(source)}",
                    f"Correct `columns` {self.where}. A column without a heading can be named by "
                    "its letter, as in 'column A'.",
                )
            )
        return heading or name


def _headings(source: Source) -> str:
    return f"The headings are {some_quoted(source.headings, 20)}."
