"""The pairs of a study as they would be, had no complete pair been excluded or found unstable."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ramgt.intake.claim_columns import PULSE_EXCLUDED, PULSE_LEFT_OUT
from ramgt.intake.record import INCLUDED, SPONSOR_EXCLUDED, UNSTABLE, UNSTABLE_WINDOW, Intake
from ramgt.study.model import Study


def with_pairs_put_back(
    intake: Intake, study: Study, *, excluded: bool = True, unstable: bool = True
) -> Intake:
    pairs, changes = intake.pairs, {}

    def chosen_by(own: Study) -> "pd.Series[bool]":
        return (is_excluded(pairs, own) & excluded) | (is_unstable(pairs, own) & unstable)

    chosen = chosen_by(study)
    for index, source in enumerate(intake.record.comparisons):
        if (own := study.of_device(source.device)).range != study.range:
            chosen = chosen.mask(pairs["comparison"] == index, chosen_by(own))
    if chosen.any():
        changes["fate"] = pairs["fate"].mask(chosen, INCLUDED)
    if excluded and PULSE_LEFT_OUT in pairs and (pairs[PULSE_LEFT_OUT] == PULSE_EXCLUDED).any():
        changes[PULSE_LEFT_OUT] = pairs[PULSE_LEFT_OUT].replace(PULSE_EXCLUDED, "")
    return replace(intake, pairs=pairs.assign(**changes)) if changes else intake


def is_excluded(pairs: pd.DataFrame, study: Study) -> "pd.Series[bool]":
    return _is_usable(pairs, study) & (pairs["fate"] == SPONSOR_EXCLUDED)


def is_unstable(pairs: pd.DataFrame, study: Study) -> "pd.Series[bool]":
    fates = pairs["fate"]
    rules = [fate for fate in fates.unique() if fate == UNSTABLE or fate.endswith(UNSTABLE_WINDOW)]
    return _is_usable(pairs, study) & fates.isin(rules)


def _is_usable(pairs: pd.DataFrame, study: Study) -> "pd.Series[bool]":
    low, high = study.range or (-np.inf, np.inf)
    return pairs["difference"].notna() & ~((pairs["reference"] < low) | (pairs["reference"] > high))
