"""Rows, and stretches of readings, that repeat others. Only equality of readings is looked at."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ramgt.intake.cells import first_rows, group_codes, group_count
from ramgt.intake.findings import quote
from ramgt.interim.reading import Interim, named_from
from ramgt.interim.results import Query

_FALSE_ALARMS = 0.001
"""Stretches that would agree by chance, in a whole study."""
_SHORTEST = 4


def copies(data: Interim) -> Iterator[Query]:
    is_told = np.zeros(len(data.pairs), bool)
    for comparison in range(len(data.pairing.devices)):
        own = [one for one in data.series if data.pairing.comparison[one[0]] == comparison]
        for roles in (["device", "reference"], ["reference"], ["device"]):
            for pairs, original in _stretches(data, own, roles):
                if not is_told[pairs].all() and data.is_open[pairs].any():
                    yield _of_stretch(data, pairs, original, roles)
                is_told[pairs] = True
    layout = data.rows.layout
    has_time = layout.lookalikes.get("time") or any(
        role.startswith("time") for role in layout.labels
    )
    # With no number or time, two samples of a plateau often agree in every cell.
    is_own = (data.labels != "") | bool(has_time)
    is_copy = data.pairs["duplicate"].to_numpy() & is_own & data.is_open
    is_read = ~np.isnan(data.readings("device")) | ~np.isnan(data.readings("reference"))
    if not data.study.settings.repeat_runs and is_copy.sum() <= data.is_open.sum() / 5:
        for pair in np.flatnonzero(is_copy & is_read & ~is_told).tolist():
            question = "the row repeats an earlier one in every cell. Remove it, or correct it."
            yield data.query("copied", pair, question)


def _of_stretch(data: Interim, pairs: np.ndarray, original: int, roles: list[str]) -> Query:
    pair, role = int(pairs[0]), None if roles[1:] else roles[0]
    place = data.place(pair, role)
    what = f"{data.name_of(role, pair)} repeats" if role else "both readings repeat"
    return data.query(
        "copied",
        pair,
        f"in {len(pairs):,} samples from here on, {what} those of subject "
        f"{quote(data.subjects[original])} from {named_from(place, data.place(original, role))} "
        "on. Check which were copied.",
        place,
    )


def _stretches(
    data: Interim, series: list[np.ndarray], roles: list[str]
) -> Iterator[tuple[np.ndarray, int]]:
    """Each stretch that is too long to agree by chance, and where its original starts."""
    if not series:
        return
    pairs = np.concatenate(series)
    owners = np.repeat(np.arange(len(series)), list(map(len, series)))
    columns = np.array([data.readings(role)[pairs].round(9) for role in roles])
    known = ~np.isnan(columns).any(axis=0)
    if known.sum() < 2 * _SHORTEST:
        return
    pairs, owners = pairs[known], owners[known]
    kinds = group_codes(*(pd.factorize(column[known])[0] for column in columns))
    length = _telling_length(kinds, owners)
    if length > max(map(len, series)):
        return
    windows = _windows(kinds, owners, length)
    original = first_rows(windows, group_count(windows))[windows.clip(0)]
    starts = np.flatnonzero((windows >= 0) & (original + length <= np.arange(len(windows))))
    # A display that stays at one value, such as 100, is no copy.
    starts = np.array([at for at in starts if len(set(kinds[at : at + length])) > 2], int)
    for run in np.split(starts, np.flatnonzero(np.diff(starts) > 1) + 1) if len(starts) else ():
        yield pairs[run[0] : run[-1] + length], int(pairs[original[run[0]]])


def _windows(kinds: np.ndarray, owners: np.ndarray, length: int) -> np.ndarray:
    """A code for the readings from each sample on; -1 where the series ends too soon."""
    size = max(len(kinds) - length + 1, 0)
    codes = group_codes(*(kinds[start : start + size] for start in range(length)))
    return np.where(owners[:size] == owners[length - 1 :], codes, -1)


def _telling_length(kinds: np.ndarray, owners: np.ndarray) -> int:
    """From how often an agreement goes on for one more sample. A copy counts only once in that."""
    counts = (np.bincount(_windows(kinds, owners, size) + 1)[1:] for size in (1, 2, 3, 4))
    agreeing = np.array([(count * (count - 1) // 2).sum() for count in counts])
    runs = -np.diff(agreeing)
    goes_on = max((runs[1:] + 0.5) / (runs[:-1] + 5))
    # Subjects who agree for long have a like bias, and so go on agreeing more often.
    rarity = -0.8 * math.log(goes_on)
    return max(_SHORTEST, 1 + math.ceil(math.log((runs[0] + 1) / _FALSE_ALARMS) / rarity))
