"""The changes within each subject, as a pairs table of their own."""

import re
from typing import Literal

import numpy as np
import pandas as pd

from ramgt.intake.claim_columns import LOG_REFERENCE, ORDER_IN_TIME
from ramgt.intake.record import INCLUDED

DEVICE_CHANGE, REFERENCE_CHANGE = "device_change", "reference_change"

_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")


def ordering(rows: pd.DataFrame) -> tuple[Literal["time", "pair", "row"], list[np.ndarray]]:
    """What puts a subject's pairs in order, and the keys to sort by, the first one first."""
    if ORDER_IN_TIME in rows and rows[ORDER_IN_TIME].notna().all():
        return "time", [rows[ORDER_IN_TIME].to_numpy()]
    if "sample" in rows and len(rows):
        codes, names = pd.factorize(rows["sample"])
        # Names that differ in more than their numbers, like Baseline and P1, have no known order.
        if len({_NUMBER.sub("0", name) for name in names}) == 1 and _NUMBER.search(names[0]):
            found = np.array([list(map(float, _NUMBER.findall(name))) for name in names])
            return "pair", list(found[codes].T)
    return "row", []


def analysed(pairs: pd.DataFrame, comparison: int) -> pd.DataFrame:
    return pairs[(pairs["comparison"] == comparison) & (pairs["fate"] == INCLUDED)]


def change_table(pairs: pd.DataFrame, comparison: int, start: str) -> pd.DataFrame:
    """A row for each analysed pair but a subject's first. It holds differences only."""
    rows = analysed(pairs, comparison)
    owners = pd.factorize(rows["subject"])[0]
    order = np.lexsort([*reversed(ordering(rows)[1]), owners])
    rows, owners = rows.iloc[order], owners[order]
    first = np.searchsorted(owners, owners)
    later = np.flatnonzero(first != np.arange(len(rows)))
    earlier = first[later] if start == "baseline" else later - 1

    def change(column: str) -> np.ndarray:
        values = rows[column].to_numpy(dtype=float)
        return np.asarray(values[later] - values[earlier])

    error = change("difference")
    of_reference = change(LOG_REFERENCE if LOG_REFERENCE in rows else "reference")
    changes = {REFERENCE_CHANGE: of_reference, DEVICE_CHANGE: of_reference + error}
    table = rows.iloc[later].drop(columns=LOG_REFERENCE, errors="ignore")
    return table.assign(device=np.nan, reference=np.nan, difference=error, **changes)
