"""Reads what the study's claims need, as further columns of the pairs."""

from dataclasses import replace

import numpy as np

from ramgt.intake import claim_columns as names
from ramgt.intake.cells import Cells, folded, group_codes, key_text, turns
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.conditions import read_conditions
from ramgt.intake.pairs.covariates import Values, read_groups
from ramgt.intake.pairs.devices import check_devices
from ramgt.intake.pairs.fates import Outcome
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.pulse import read_pulse
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.units import check_units
from ramgt.intake.pairs.weighted import part_columns
from ramgt.intake.record import ColumnChoice
from ramgt.study.claim_settings import DEVICES
from ramgt.study.model import StudyFile
from ramgt.study.validation import suggestion


def choose_claim_columns(chooser: Chooser, settings: StudyFile) -> None:
    wanted = [("poolability", name) for name in settings.pooled_columns]
    if settings.conditions:
        wanted.append(("condition", settings.conditions.column))
    for device, own in settings.devices.items():
        wanted += [(f"{role} of {device}", name) for role, name in own.skin_columns.items()]
    if asked := settings.disposition:
        wanted += [("disposition", name) for name in (asked.column, asked.reason) if name]
    if pulse := settings.pulse_rate:
        roles = ["pulse rate"] * len(pulse.devices) + ["pulse rate's reference"]
        in_tables = [not settings.streams or chooser.find(name) for name in pulse.headings]
        wanted += [
            (role, name)
            for role, name, is_there in zip(roles, pulse.headings, in_tables, strict=True)
            if is_there
        ]
    for role, name in wanted:
        if label := chooser.require(name, role):
            chooser.layout.named[name] = label
            choice = ColumnChoice(role=role, column=label[0].heading, found_by_name=False)
            chooser.layout.choices.append(choice)
    chooser.findings.stop_if_any()
    if settings.disposition:
        chooser.layout.labels["status"] = chooser.layout.named[settings.disposition.column]


def on_scale(outcome: Outcome, settings: StudyFile) -> Outcome:
    """With `scale: log`, a difference is the natural logarithm of device over reference."""
    if settings.scale != "log":
        return outcome
    return replace(outcome, difference=np.log(outcome.device / outcome.reference))


def read_claims(
    rows: StudyRows, pairing: Pairing, outcome: Outcome, is_excluded: np.ndarray
) -> dict[str, Values]:
    """`is_excluded` marks the pairs that the sponsor left out, whatever their fate."""
    settings = rows.study.settings
    _check_readings(rows, pairing)
    check_devices(rows, pairing)
    check_units(rows)
    columns: dict[str, Values] = {}
    has_pulse = np.zeros(len(pairing), bool)
    if settings.pulse_rate:
        columns, has_pulse = read_pulse(rows, pairing, outcome, is_excluded)
    if settings.conditions:
        columns |= read_conditions(rows, pairing, outcome, has_pulse)
    if settings.comparator:
        columns[names.SHARED_SAMPLE] = _shared_samples(rows, pairing, columns.get(names.CONDITION))
    if settings.scale == "log":
        columns[names.LOG_REFERENCE] = np.log(outcome.reference)
    for name in settings.pooled_columns:
        groups = read_groups(rows.joined, rows.layout.named[name], rows.subjects, settings)
        columns[names.POOL_PREFIX + name] = pairing.cells_of(groups)
    return columns | part_columns(pairing)


def _check_readings(rows: StudyRows, pairing: Pairing) -> None:
    settings, devices = rows.study.settings, pairing.devices
    if settings.scale == "log" and "difference" in rows.layout.readings:
        cause = "`scale: log` needs both readings, and the table has differences."
        rows.problem(cause, "Name the `device` and the `reference` under `columns`.")
    for key in ("detection", "varying_limits", "trend", "deming"):
        if getattr(settings, key) and pairing.reference is None:
            cause = f"`{key}` needs the reference readings, and the table has differences only."
            rows.problem(cause, "Name the `reference` under `columns`, or remove the key.")
    if len(devices) < 2 and (settings.comparator or DEVICES in settings.poolability):
        key = "comparator" if settings.comparator else f"poolability: {DEVICES}"
        cause = f"`{key}` needs two devices, and there is only {quote(devices[0])}."
        rows.problem(cause, "List them all as `device` under `columns`.")
    elif settings.comparator and folded(name := settings.comparator.device) not in map(
        folded, devices
    ):
        cause = f"the comparator {quote(name)} is none of the devices, {some_quoted(devices, 20)}."
        cure = "Name one of them, or add it to `device` under `columns`."
        rows.problem(cause + suggestion(name, devices), cure)


def _shared_samples(rows: StudyRows, pairing: Pairing, conditions: Values | None) -> np.ndarray:
    """Numbers the samples from 1. A device's second pair with one reference is another sample."""
    layout = rows.layout
    in_own_row = all(column.table == 0 for column in layout.readings.get("reference", []))
    is_by_key = "device_id" in layout.labels and in_own_row
    keys = [rows.subjects.codes[pairing.row]]
    keys += [conditions.codes] if isinstance(conditions, Cells) else []
    if is_by_key:
        labels = [rows.joined.cells(label).map(key_text).take(pairing.row) for label in layout.pair]
        keys += [label.codes for label in labels]
        is_known = ~np.any([np.zeros(len(pairing), bool), *(one.blank for one in labels)], axis=0)
    else:
        keys.append(pairing.reference.sample if pairing.reference else pairing.row)
        is_known = keys[-1] >= 0
    keys.append(is_left_in(rows.joined.main)[pairing.row])
    own = group_codes(pairing.comparison, *keys)
    turn = turns(own)
    if is_by_key and (again := (turn > 0) & is_known & keys[-1]).any():
        rows.findings.problem(
            rows.joined.main.place(pairing.row[again.argmax()]).problem(
                "nothing tells this row's sample from an earlier one of the same device, so "
                "`comparator` cannot match the devices' rows.",
                "Under `columns`, name as `pair` the column or columns that tell samples apart.",
            )
        )
    return np.where(is_known, group_codes(*keys, turn) + 1.0, np.nan)
