"""Reads what the study's claims need, as further columns of the pairs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ramgt.intake import claim_columns as names
from ramgt.intake.cells import Cells, folded, group_codes, key_text
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.table_problems import table_problem
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.conditions import read_conditions
from ramgt.intake.pairs.covariates import Values, read_groups
from ramgt.intake.pairs.fates import Outcome
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.pulse import read_pulse
from ramgt.intake.record import ColumnChoice
from ramgt.study.claim_settings import DEVICES
from ramgt.study.model import StudyFile
from ramgt.study.validation import suggestion


def choose_claim_columns(chooser: Chooser, settings: StudyFile) -> None:
    wanted = [("poolability", name) for name in settings.pooled_columns]
    if settings.conditions:
        wanted.append(("condition", settings.conditions.column))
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
    columns: dict[str, Values] = {}
    has_pulse = np.zeros(len(pairing), bool)
    if settings.pulse_rate:
        columns, has_pulse = read_pulse(rows, pairing, outcome, is_excluded)
    if settings.conditions:
        columns |= read_conditions(rows, pairing, outcome, has_pulse)
    if settings.comparator:
        columns[names.SHARED_SAMPLE] = _shared_samples(rows, pairing)
    if settings.scale == "log":
        columns[names.LOG_REFERENCE] = np.log(outcome.reference)
    for name in settings.pooled_columns:
        groups = read_groups(rows.joined, rows.layout.named[name], rows.subjects, settings)
        columns[names.POOL_PREFIX + name] = pairing.cells_of(groups)
    return columns


def _problem(rows: StudyRows, cause: str, cure: str) -> None:
    rows.findings.problem(table_problem(rows.joined.main.parts[0].sheet.place(), cause, cure))


def _check_readings(rows: StudyRows, pairing: Pairing) -> None:
    settings, devices = rows.study.settings, pairing.devices
    if settings.scale == "log" and "difference" in rows.layout.readings:
        cause = "`scale: log` needs both readings, and the table has differences."
        _problem(rows, cause, "Name the `device` and the `reference` under `columns`.")
    for key in ("detection", "varying_limits"):
        if getattr(settings, key) and pairing.reference is None:
            cause = f"`{key}` needs the reference readings, and the table has differences only."
            _problem(rows, cause, "Name the `reference` under `columns`, or remove the key.")
    if len(devices) < 2 and (settings.comparator or DEVICES in settings.poolability):
        key = "comparator" if settings.comparator else f"poolability: {DEVICES}"
        cause = f"`{key}` needs two devices, and there is only {quote(devices[0])}."
        _problem(rows, cause, "List them all as `device` under `columns`.")
    elif settings.comparator and folded(name := settings.comparator.device) not in map(
        folded, devices
    ):
        cause = f"the comparator {quote(name)} is none of the devices, {some_quoted(devices, 20)}."
        cure = "Name one of them, or add it to `device` under `columns`."
        _problem(rows, cause + suggestion(name, devices), cure)


def _shared_samples(rows: StudyRows, pairing: Pairing) -> np.ndarray:
    """Numbers the samples from 1. A device's second pair with a sample is another sample."""
    reference, layout = pairing.reference, rows.layout
    sample = reference.sample if reference else pairing.row
    in_own_row = all(column.table == 0 for column in layout.readings.get("reference", []))
    if "device_id" in layout.labels and in_own_row:
        keys: list[Cells] = [rows.joined.cells(label).map(key_text) for label in layout.pair]
        if not keys:
            _problem(
                rows,
                "the devices have rows of their own, so `comparator` cannot tell which rows are "
                "of one sample.",
                "Under `columns`, name as `pair` the column that numbers the samples.",
            )
            return np.full(len(pairing), np.nan)
        is_blank = np.any([key.blank for key in keys], axis=0)
        sample = np.where(is_blank, -1, group_codes(*(key.codes for key in keys)))[pairing.row]
    subjects = rows.subjects.codes[pairing.row]
    own = group_codes(pairing.comparison, subjects, sample)
    turn = pd.Series(own).groupby(own).cumcount().to_numpy()
    return np.where(sample >= 0, group_codes(subjects, sample, turn) + 1.0, np.nan)
