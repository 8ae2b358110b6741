"""What the study file's `devices` changes in the pairs: each device's range and skin."""

from dataclasses import replace

import numpy as np

from ramgt.intake.cells import Cells
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.covariates import Values, read_covariates
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.visits import Visits
from ramgt.intake.record import SUBGROUP_PREFIX
from ramgt.study.device_settings import device_key
from ramgt.study.validation import suggestion

_SKIN = ("ita", "l_star", "b_star")


def check_devices(rows: StudyRows, pairing: Pairing) -> None:
    names = pairing.devices
    for name, own in rows.study.settings.devices.items():
        if device_key(name) not in map(device_key, names):
            cause = (
                f"`devices` describes {quote(name)}, which is not among the devices analysed: "
                f"{some_quoted(names, 20)}.{suggestion(name, names)}"
            )
            cure = "Correct the name, or add its column to `device` under `columns`."
            rows.problem(cause, cure, value=name)
        elif own.range and pairing.reference is None:
            cause = (
                f"the table has no reference, so the `range` of {quote(name)} cannot be applied."
            )
            cure = "Remove it from `devices`, or name the `reference` under `columns`."
            rows.problem(cause, cure)


def with_own_skin(
    rows: StudyRows, pairing: Pairing, columns: dict[str, Values]
) -> dict[str, Values]:
    """`columns` are the covariates by pair. Each device gets the ITA of its own site."""
    settings, layout, columns = rows.study.settings, rows.layout, dict(columns)
    for index, device in enumerate(pairing.devices):
        if not (named := settings.own_of(device).skin_columns):
            continue
        labels = {role: label for role, label in layout.labels.items() if role not in _SKIN}
        labels |= {role: layout.named[heading] for role, heading in named.items()}
        own = settings.model_copy(update={"columns": settings.columns.model_copy(update=named)})
        parts = rows.joined, replace(layout, labels=labels), rows.subjects, own, rows.findings
        found, is_own = read_covariates(*parts, Visits(*parts)), pairing.comparison == index
        for name in found.keys() & {"ita", f"{SUBGROUP_PREFIX}ita"}:
            columns[name] = _where(is_own, found[name].take(pairing.row), columns.get(name))
    return columns


def _where(mask: np.ndarray, own: Values, others: Values | None) -> Values:
    if not isinstance(own, Cells):
        return np.where(mask, own, others if isinstance(others, np.ndarray) else np.nan)
    rest = others if isinstance(others, Cells) else Cells.filled("", len(own))
    return Cells.concat([own, rest]).take(np.arange(len(own)) + np.where(mask, 0, len(own)))
