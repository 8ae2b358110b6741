"""The rows of one condition, or of one pulse rate, as a pairs table of their own."""

import numpy as np
import pandas as pd

from ramgt.intake import claim_columns as names
from ramgt.intake import record

_OF_SUBJECTS = ("subject", "mst", "ita", "dark")


def condition_tables(pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each condition's rows, as the pairs of a study without conditions. The main one is first."""
    if names.CONDITION not in pairs:
        return {}
    conditions, is_main = pairs[names.CONDITION], pairs[names.MAIN_CONDITION]
    is_named = (conditions != "") & (pairs["fate"] != record.NOT_SELECTED)
    masks = {conditions[is_named & is_main].iloc[0]: is_main}
    masks |= {name: conditions == name for name in conditions[is_named & ~is_main].unique()}
    return {name: pairs[mask].drop(columns=names.MAIN_CONDITION) for name, mask in masks.items()}


def pulse_table(
    pairs: pd.DataFrame, comparison: int, column: str, limits: tuple[float, float] | None
) -> pd.DataFrame:
    """The rows of one comparison, with pulse rates for readings. Its own comparison is 0."""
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
    return rows[[name for name in _OF_SUBJECTS if name in rows]].assign(
        comparison=0,
        device=device,
        reference=np.where(is_barred, np.nan, reference),
        difference=np.where(is_barred, np.nan, device - reference),
        fate=fate,
    )
