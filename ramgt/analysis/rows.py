"""The rows of one condition, or of one pulse rate, as a pairs table of their own."""

import numpy as np
import pandas as pd

from ramgt.intake import claim_columns as names
from ramgt.intake import record


def conditions_in(pairs: pd.DataFrame) -> list[str]:
    """The main one is first."""
    if names.CONDITION not in pairs:
        return []
    conditions, is_main = pairs[names.CONDITION], pairs[names.MAIN_CONDITION]
    is_named = (conditions != "") & (pairs["fate"] != record.NOT_SELECTED)
    return [conditions[is_named & is_main].iloc[0], *conditions[is_named & ~is_main].unique()]


def rows_under(pairs: pd.DataFrame, condition: str | None) -> pd.DataFrame:
    """As the pairs of a study without conditions."""
    if condition is None:
        return pairs
    is_main, is_named = pairs[names.MAIN_CONDITION], pairs[names.CONDITION] == condition
    return pairs[is_main if (is_main & is_named).any() else is_named].drop(
        columns=names.MAIN_CONDITION
    )


def pulse_table(
    pairs: pd.DataFrame, comparison: int, column: str, limits: tuple[float, float] | None
) -> pd.DataFrame:
    """The rows of one comparison, with pulse rates for readings."""
    rows = pairs[pairs["comparison"] == comparison]
    device, reference = rows[column].to_numpy(), rows[names.PULSE_REFERENCE].to_numpy()
    left_out = rows[names.PULSE_LEFT_OUT].to_numpy(dtype=object)
    is_excluded = left_out == names.PULSE_EXCLUDED
    is_barred = (left_out != "") & ~is_excluded
    low, high = limits or (-np.inf, np.inf)
    fate = np.where(is_excluded, record.SPONSOR_EXCLUDED, record.INCLUDED).astype(object)
    # Each overrides those before it, so that only complete pairs in range can be put back.
    fate[(reference < low) | (reference > high)] = record.OUT_OF_RANGE
    fate[np.isnan(device)] = record.MISSING_DEVICE
    fate[np.isnan(device) & rows["fate"].isin(record.NOT_RECORDED).to_numpy()] = record.NO_LOG
    fate[np.isnan(reference)] = record.MISSING_REFERENCE
    fate[is_barred] = left_out[is_barred]
    return rows.drop(columns=names.LOG_REFERENCE, errors="ignore").assign(
        device=device,
        reference=np.where(is_barred, np.nan, reference),
        difference=np.where(is_barred, np.nan, device - reference),
        fate=fate,
    )
