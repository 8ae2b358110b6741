"""Columns that look like a device's, and that the study does not analyse."""

import re

import numpy as np

from ramgt.intake.cells.names import usual_role
from ramgt.intake.columns import clues
from ramgt.intake.findings import Findings, some_quoted
from ramgt.intake.formats.source import Headed
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.tables.row_kinds import Kind
from ramgt.study.measurands import Measurand

DECISION = "other_devices"
"""Under this name the record's decisions list them, file by file."""

_SENSOR = re.compile(
    r"(?<![a-z])(?:finger|ear|forehead|toe|wrist|sensor|probe|unit|device|monitor)", re.IGNORECASE
)
_NO_READING = re.compile(r"diff|bias|error|delta|target|alarm|limit|quality|signal|score", re.I)
_CLOSE = 0.2
"""The medians of two devices on one subject differ by less than this share."""


def warn_of_other_devices(rows: StudyRows, pairing: Pairing) -> None:
    """In the tables. The reader of logs looks for itself."""
    layout, main = rows.layout, rows.joined.main
    for number, table in enumerate(rows.joined.tables):
        devices = [one.heading for one in layout.readings.get("device", []) if one.table == number]
        used = [one.heading for one in layout.columns() if one.table == number]
        note_other_devices(
            table.parts[0].headed, devices, used, rows.study.measurand, rows.findings
        )
    if layout.is_long:
        methods = rows.joined.cells(layout.labels["method"]).select(main.kinds == Kind.OTHER_METHOD)
        file = main.parts[0].sheet.file.portable
        note_other_methods(
            methods.distinct(), pairing.devices, rows.study.measurand, file, rows.findings
        )


def note_other_methods(
    methods: list[str], devices: list[str], measurand: Measurand, file: str, findings: Findings
) -> None:
    """`methods` are those of a long table that are not read."""
    # No level is known here, so the name of a sensor counts only beside another.
    by_sensor = any(map(_SENSOR.search, devices))
    names = [name for name in methods if _is_like(name, devices, measurand, by_sensor)]
    _note(names, "Method", file, findings)


def note_other_devices(
    headed: Headed, devices: list[str], used: list[str], measurand: Measurand, findings: Findings
) -> None:
    """`devices` are the headings of the sheet's devices, and `used` those of all that is read."""
    unused = (name for name in headed.headings if name and name not in used)
    names = [name for name in unused if _is_like(name, devices, measurand)]
    columns = clues.numeric_columns(headed) if names else {}
    levels = {name: _level(values) for name, values in columns.items()}
    own = [levels[name] for name in devices if name in levels]
    names = [
        n for n in names if any(abs(levels.get(n, np.inf) - at) < _CLOSE * abs(at) for at in own)
    ]
    _note(names, "Column", headed.sheet.file.portable, findings)


def _is_like(name: str, devices: list[str], measurand: Measurand, by_sensor: bool = True) -> bool:
    role = usual_role(name)
    if role == "reference" or _NO_READING.search(name) or measurand.is_belied_by(name):
        return False
    is_usual = role == "device" or measurand.is_device(name)
    is_sensor = by_sensor and _SENSOR.search(name) is not None
    return is_usual or is_sensor or clues.stem(name) in map(clues.stem, devices)


def _level(values: np.ndarray) -> float:
    readings = values[np.isfinite(values) & (values != 0)]
    return float(np.median(readings)) if len(readings) else np.inf


def _note(names: list[str], noun: str, file: str, findings: Findings) -> None:
    if names:
        findings.decisions.setdefault(file, {})[DECISION] = names
        is_one = len(names) == 1
        findings.warn(
            "devices_not_analysed",
            f"{noun}{'' if is_one else 's'} {some_quoted(names)} look{'s' if is_one else ''} like "
            f"a device's readings, and {'was' if is_one else 'were'} not analysed.",
        )
