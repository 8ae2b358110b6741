"""Pulse rates, from the rows or the logs that hold the other readings."""

from dataclasses import replace

import numpy as np

from ramgt.errors import Problem
from ramgt.intake import claim_columns as names
from ramgt.intake import record
from ramgt.intake.cells import Cells, first_in_group, group_codes
from ramgt.intake.cells.numerals import ALARM_MARK, NumberStyle, parse_numbers
from ramgt.intake.findings import Place, quote
from ramgt.intake.pairs.fates import Outcome
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.pulse_owners import check_order, of_other_devices
from ramgt.study.measurands import PULSE_RATE, shipped_measurands
from ramgt.study.model import StudyFile

HIGHEST_PULSE = round(max(shipped_measurands()[PULSE_RATE].possible or ()))
"""Oximeters write higher numbers, such as 511, for no reading."""

_REASONS = [record.NOT_SELECTED, names.PULSE_WITHOUT_SUBJECT, names.PULSE_REPEATED]


def read_pulse(
    rows: StudyRows, pairing: Pairing, outcome: Outcome, is_excluded: np.ndarray
) -> tuple[dict[str, Cells | np.ndarray], np.ndarray]:
    """The columns, and which pairs have a reference pulse rate that counts.

    A row counts whatever became of its saturations, unless it was not selected or was excluded.
    """
    asked = rows.study.settings.pulse_rate
    assert asked is not None
    check_order(rows, pairing.devices, asked.devices)
    # Replicates that stand side by side make several pairs of a row, which has one pulse rate.
    own = group_codes(pairing.comparison, pairing.row)
    applies = [
        outcome.fate.equals(record.NOT_SELECTED),
        rows.subjects.blank[pairing.row],
        first_in_group(own) != np.arange(len(pairing)),
        is_excluded,
        np.ones(len(pairing), bool),
    ]
    left_out = Cells(np.argmax(applies, axis=0), [*_REASONS, names.PULSE_EXCLUDED, ""])
    columns: dict[str, Cells | np.ndarray] = {
        names.PULSE_PREFIX + heading: np.where(
            of_other_devices(rows, pairing, heading),
            np.nan,
            _read(rows, pairing, heading, left_out.blank),
        )
        for heading in asked.devices
    }
    reference = _read(rows, pairing, asked.columns.reference, left_out.blank)
    columns |= {names.PULSE_REFERENCE: reference, names.PULSE_LEFT_OUT: left_out}
    return columns, left_out.blank & ~np.isnan(reference)


def pulse_values(
    cells: Cells, settings: StudyFile, decimal: str | None
) -> tuple[np.ndarray, np.ndarray]:
    """The pulse rates, with NaN where there is none, and which cells are faulty."""
    assert settings.pulse_rate is not None
    unit, codes = settings.pulse_rate.unit, tuple(settings.pulse_rate.missing)
    style = NumberStyle(unit, codes, decimal, below_thousand=True, marks=(ALARM_MARK,))
    [numbers] = parse_numbers([cells], style)
    values = numbers.values
    is_faulty = (numbers.faults > 0) | (values < 0) | (values > HIGHEST_PULSE)
    # A code for no saturation, such as 127, may be a true pulse rate. It excuses only what is not.
    [coded] = parse_numbers([cells], replace(style, missing=tuple(settings.missing)))
    is_code = np.isnan(coded.values) & (coded.faults == 0)
    return np.where(is_faulty | (values == 0), np.nan, values), is_faulty & ~is_code


def pulse_problem(place: Place, text: str) -> Problem:
    return place.problem(
        f"{quote(text)} is not a pulse rate, which is a number from 0 to {HIGHEST_PULSE}.",
        "Correct it, exclude the row, or list it as `missing` under `pulse_rate`.",
        value=text,
    )


def _read(rows: StudyRows, pairing: Pairing, heading: str, counts: np.ndarray) -> np.ndarray:
    settings, joined = rows.study.settings, rows.joined
    if (label := rows.layout.named.get(heading)) is None:
        return _from_logs(rows, pairing, heading)
    cells = pairing.cells_of(joined.cells(label))
    decimal = [settings, *settings.join][label[0].table].decimal
    values, is_faulty = pulse_values(cells, settings, decimal)
    rows.findings.problems_at(
        is_faulty & counts,
        lambda pair: pulse_problem(joined.place(label, pairing.row[pair]), cells[pair]),
    )
    return values


def _from_logs(rows: StudyRows, pairing: Pairing, heading: str) -> np.ndarray:
    if heading in pairing.further:
        return pairing.further[heading]
    cause = f"neither this file nor a log has the column {quote(heading)} for pulse rate."
    rows.problem(cause, "Correct the heading under `pulse_rate`.")
    return np.full(len(pairing), np.nan)
