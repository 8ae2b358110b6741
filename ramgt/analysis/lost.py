"""The samples that gave no pair and are not among the missing readings."""

from typing import Any

import numpy as np
import pandas as pd

from ramgt.analysis.claim import Claim
from ramgt.analysis.missing import tally
from ramgt.analysis.results.missing import LostSamples, MissingRate
from ramgt.analysis.sample import Sample
from ramgt.intake import record
from ramgt.intake.claim_columns import PULSE_REPEATED
from ramgt.intake.record import ComparisonSource, Intake
from ramgt.study.model import Study

_OF_SUBJECTS = ("subject", "mst", "ita", "dark")
_NO_SAMPLES = (record.NOT_SELECTED, PULSE_REPEATED)


def lost_samples(intake: Intake, rows: pd.DataFrame, claim: Claim) -> list[LostSamples]:
    """Samples without a row belong to no condition, and are counted with the main claim."""
    source, found = intake.record.comparisons[claim.comparison], []
    if claim.is_main and source.without_row:
        found.append(_without_row(_drawn(intake.pairs, claim.comparison, claim), source, claim))
    if claim.pulse or len(source.fates) > 1:
        found.append(_unrecorded(_drawn(rows, claim.comparison, claim), claim))
    return [one for one in found if one]


def _drawn(pairs: pd.DataFrame, comparison: int, study: Study) -> pd.DataFrame:
    """The comparison's samples, but for those known to lie outside the range."""
    low, high = study.range or (-np.inf, np.inf)
    chosen = (pairs["comparison"] == comparison) & (pairs["subject"] != "")
    chosen &= ~pairs["fate"].isin(_NO_SAMPLES)
    chosen &= ~((pairs["reference"] < low) | (pairs["reference"] > high))
    names = [name for name in (*_OF_SUBJECTS, "device", "reference", "fate") if name in pairs]
    return pairs.loc[chosen, names]


def _without_row(drawn: pd.DataFrame, source: ComparisonSource, study: Study) -> LostSamples | None:
    absent = [(one.subject, value) for one in source.without_row for value in one.references]
    if not absent:
        return None
    added = pd.DataFrame(absent, columns=["subject", "reference"]).astype({"reference": float})
    people = drawn[[name for name in _OF_SUBJECTS if name in drawn]].drop_duplicates("subject")
    table = pd.concat([drawn, added.merge(people, how="left", on="subject")], ignore_index=True)
    is_lost = np.arange(len(table)) >= len(drawn)
    return LostSamples(kind="without_row", **_described(table, is_lost, study))


def _unrecorded(drawn: pd.DataFrame, claim: Claim) -> LostSamples | None:
    is_lost = drawn["fate"].isin(record.NOT_RECORDED)
    if claim.reference is not None:
        is_lost |= drawn["reference"].isna()
    # A condition without any pair, such as one for pulse rate alone, claims nothing.
    if not (is_lost.any() and (drawn["fate"] == record.INCLUDED).any()):
        return None
    counts = drawn["fate"][is_lost].value_counts().sort_index()
    return LostSamples(
        kind="not_recorded",
        condition=claim.condition,
        fates={str(fate): int(count) for fate, count in counts.items()},
        **_described(drawn, is_lost.to_numpy(), claim),
    )


def _described(table: pd.DataFrame, is_lost: np.ndarray, study: Study) -> dict[str, Any]:
    levels = table["reference"].fillna(table["device"])
    marked = table.assign(reference=levels, difference=np.where(is_lost, np.nan, 0))
    known = levels[is_lost].dropna()
    return {
        "rates": tally(Sample.at(marked, np.arange(len(marked))), len(known) > 0, study),
        "span": (known.min(), known.max()) if len(known) else None,
        "placed_by_device": bool((table["reference"].isna() & levels.notna())[is_lost].any()),
    }


def references_lost_by_reading(rows: pd.DataFrame, claim: Claim) -> list[MissingRate]:
    """By band of the device's reading, over all the samples that it read."""
    is_read = (rows["comparison"] == claim.comparison) & rows["device"].notna()
    read = rows.loc[is_read & ~rows["fate"].isin(_NO_SAMPLES), ["subject", "device", "reference"]]
    marked = read.assign(reference=read["device"], difference=0 * read["reference"])
    return tally(Sample.at(marked, np.arange(len(marked))), len(marked) > 0, claim).by_decade
