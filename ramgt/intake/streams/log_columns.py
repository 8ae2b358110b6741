"""Decides which of a log's columns hold the time, the readings, the marker and the subject."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ramgt.intake.cells import folded
from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.formats.source import Headed, Source, TableSearch
from ramgt.intake.record import ColumnChoice
from ramgt.intake.streams.recognise import time_headings, with_date
from ramgt.study.file_settings import listed
from ramgt.study.stream_settings import Stream
from ramgt.study.validation import suggestion

_READINGS = ("device", "reference", "further readings")
_VALUES = ("value", "result", "reading", "wert")


@dataclass(frozen=True)
class LogColumns:
    """One sheet's headings. `readings` and `further` map the stream's names to them."""

    time: list[str]
    readings: dict[str, str]
    further: dict[str, str]
    marker: str | None
    subject: str | None
    method: str | None
    device_id: str | None
    selecting: dict[str, str]
    """By key of `LogChooser.only`."""

    @property
    def layout(self) -> Layout:
        """The columns as the reader of tables takes them; the times identify a row."""
        numbers = dict.fromkeys([*self.readings.values(), *self.further.values()])
        ids = {"subject": self.subject, "device_id": self.device_id}
        others = filter(None, [self.marker, *self.selecting.values()])
        return Layout(
            readings={"device": [Column(0, heading) for heading in numbers]},
            labels={role: [Column(0, heading)] for role, heading in ids.items() if heading},
            pair=[[Column(0, heading)] for heading in reversed(self.time)],
            named={heading: [Column(0, heading)] for heading in others},
        )


def parameter_named(texts: Iterable[str]) -> str | None:
    """The one among a column's texts that is the name of an oximeter's reading."""
    names = (text for text in texts if usual_role(text) == "device" and "2" in simplify(text))
    return min(names, key=len, default=None)


def long_form(source: Source) -> dict[str, str]:
    """The `columns` of a log that has an oximeter's readings among other parameters, if it does."""
    values = [name for name in source.headings if simplify(name).startswith(_VALUES)]
    values = [name for name in values if not source.holds_words(name)]
    for heading in source.headings if values else ():
        if name := parameter_named(source.sample(heading)):
            numeric = max(values, key=lambda one: sum(map(looks_numeric, source.sample(one))))
            return {"method": heading, "value": numeric, "device": name}
    return {}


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
        self._device_names: dict[str, str] = {}
        given = [name for _, names in stream.columns for name in listed(names)]
        self.named = set(map(simplify, [*given, *listed(stream.subject_column)]))
        sought = {*self.named, "time", *map(simplify, stream.only)}
        self.search = TableSearch(sought, self._rank, stream.subject_from == "sheet")

    @property
    def required(self) -> dict[str, list[str]]:
        """The stream's `only`, and in long form the parameters that are compared."""
        method, compared = self.stream.columns.method, [*self.devices, *listed(self.reference)]
        return self.stream.only | ({method: compared} if method else {})

    @property
    def only(self) -> dict[str, list[str]]:
        method = self.stream.columns.method
        return {
            key: own + (self.further if key == method else []) for key, own in self.required.items()
        }

    def device_name(self, text: str) -> str:
        """Spellings that differ only in case or spaces are one device, in all the files."""
        return self._device_names.setdefault(folded(text), text)

    def choose(self, source: Source) -> LogColumns:
        is_first, stream = not self.choices, self.stream
        if is_first:
            self._settle_readings(source)
        time = listed(stream.columns.time) or self._time(source)
        subject = listed(stream.subject_column)
        if stream.has_subject_column and not subject:
            subject = self._the_one(source, "subject", self._candidates(source, "subject"))
        roles = {
            "time": time,
            "device": self.devices,
            "reference": listed(self.reference),
            "marker": listed(stream.columns.marker),
            "subject": subject,
            "further readings": self.further,
            "method": listed(stream.columns.method),
            "device_id": listed(stream.columns.device_id),
            "selection": list(self.only),
        }
        value = stream.columns.value
        found = {
            role: {
                name: self._require(source, value if value and role in _READINGS else name, role)
                for name in names
            }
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
                if role not in ("further readings", "selection")
            ]
        return LogColumns(
            time=list(found["time"].values()),
            readings=found["device"] | found["reference"],
            further=found["further readings"],
            marker=next(iter(found["marker"].values()), None),
            subject=next(iter(found["subject"].values()), None),
            method=next(iter(found["method"].values()), None),
            device_id=next(iter(found["device_id"].values()), None),
            selecting=found["selection"],
        )

    def _rank(self, headed: Headed) -> int:
        if names := listed(self.stream.columns.value) or [*self.devices, *listed(self.reference)]:
            return all(map(headed.positions, names))
        return any(usual_role(heading) in ("device", "reference") for heading in headed.headings)

    def _settle_readings(self, source: Source) -> None:
        if not self.stream.columns.method:
            self.further = [name for name in self.further if source.heading(name)]
        names_none = not self.devices and not self.reference
        if self.seeks_reference and (names := self._candidates(source, "reference")):
            self.reference = next(iter(self._the_one(source, "reference", names)), None)
        if names_none and ((names := self._candidates(source, "device")) or not self.reference):
            self.devices = self._the_one(source, "device", names)

    def _time(self, source: Source) -> list[str]:
        free = [name for name in time_headings(source) if simplify(name) not in self.named]
        guess = with_date(source, free[0]) if len(free) == 1 else []
        return self._decide(source, "time", guess) or self._the_one(source, "time", free)

    def _candidates(self, source: Source, role: str) -> list[str]:
        if (method := self.stream.columns.method) and role in _READINGS:
            names = [name for name in source.distinct(method) if usual_role(name) == role]
            return self.findings.decide(role, names, source.sheets[0].sheet.recorded_label)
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

    def _the_one(self, source: Source, role: str, names: list[str]) -> list[str]:
        if len(names) == 1:
            return names
        cause = f"no column has a usual name for the {role}. {_headings(source)}"
        if names:
            cause = f"the {role} could be any of the columns {some_quoted(names, 30)}."
        cure = f"Name it as `{role}` under `columns` {self.where}."
        if role in _READINGS and (method := self.stream.columns.method):
            held = some_quoted(source.distinct(method), 20) or "nothing"
            cause = f"column {quote(method)} does not show which is the {role}. It holds {held}."
        elif role == "device" and not names and (keys := long_form(source)):
            listing = ", ".join(f"{key}: {name}" for key, name in keys.items())
            cure = f"If each row holds one parameter, set `columns: {{{listing}}}` {self.where}."
        if role == "subject":
            cure += " With a file for each subject, set `subject_from: filename` there."
        self.findings.problem(source.header_place().problem(cause, cure))
        return []

    def _require(self, source: Source, name: str, role: str) -> str:
        heading = source.heading(name)
        if heading is None:
            key = "only" if name in self.stream.only else "columns"
            self.findings.problem(
                source.header_place().problem(
                    f"there is no column {quote(name)} for the {role}."
                    f"{suggestion(name, source.headings)} {_headings(source)}",
                    f"Correct `{key}` {self.where}. A column without a heading can be named by "
                    "its letter, as in 'column A'.",
                )
            )
        return heading or name


def _headings(source: Source) -> str:
    return f"The headings are {some_quoted(source.headings, 20)}."
