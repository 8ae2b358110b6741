"""The samples that gave no pair and are not among the missing readings, and their concerns."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ramgt import numbers
from ramgt.analysis import concerns, thresholds
from ramgt.analysis.claims.rows import condition_tables
from ramgt.analysis.missing import tally
from ramgt.analysis.results.missing import LostSamples, MissingRate
from ramgt.analysis.sample import Sample
from ramgt.analysis.terms import Terms
from ramgt.documents import Notice
from ramgt.intake import record
from ramgt.intake.record import ComparisonSource, Intake
from ramgt.study.model import Study

_OF_SUBJECTS = ("subject", "mst", "ita", "dark")


def lost_samples(intake: Intake, comparison: int, study: Study) -> list[LostSamples]:
    source, pairs = intake.record.comparisons[comparison], intake.pairs
    if not source.without_row and len(source.fates) == 1:
        return []
    found = [_without_row(_drawn(pairs, comparison, study), source, study)]
    for condition, table in (condition_tables(pairs) or {"": pairs}).items():
        found.append(_unrecorded(_drawn(table, comparison, study), source, condition, study))
    return [one for one in found if one]


def _drawn(pairs: pd.DataFrame, comparison: int, study: Study) -> pd.DataFrame:
    """The comparison's samples, but for those known to lie outside the range."""
    low, high = study.range or (-np.inf, np.inf)
    chosen = (pairs["comparison"] == comparison) & (pairs["subject"] != "")
    chosen &= pairs["fate"] != record.NOT_SELECTED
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


def _unrecorded(
    drawn: pd.DataFrame, source: ComparisonSource, condition: str, study: Study
) -> LostSamples | None:
    is_lost = drawn["fate"].isin(record.NOT_RECORDED)
    if source.reference is not None:
        is_lost |= drawn["reference"].isna()
    # A condition without any pair, such as one for pulse rate alone, claims nothing.
    if not (is_lost.any() and (drawn["fate"] == record.INCLUDED).any()):
        return None
    counts = drawn["fate"][is_lost].value_counts()
    return LostSamples(
        kind="not_recorded",
        condition=condition or None,
        fates={one.fate: int(counts[one.fate]) for one in source.fates if one.fate in counts},
        **_described(drawn, is_lost.to_numpy(), study),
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


def of_lost_samples(terms: Terms, study: Study) -> Iterator[Notice]:
    for lost in terms.comparison.lost:
        rates, share = lost.rates, concerns.share(lost.rates.overall)
        percent, follows_skin = rates.overall.percent or 0, _any_stands_out(rates.by_cohort)
        if lost.kind == "without_row":
            is_many = percent >= thresholds.MANY_MISSING_PERCENT
            if is_many or follows_skin or _any_stands_out(rates.by_decade):
                yield Notice(
                    code="samples_without_row",
                    message=f"The device has no row for {share}, so it may have given no reading. "
                    f"{_where(terms, lost)}The results leave those samples out.",
                )
        elif percent >= thresholds.MANY_LOST_PERCENT or follows_skin:
            under = f" under “{lost.condition}”" if lost.condition else ""
            yield Notice(
                code="samples_lost",
                message=f"For {share}{under} there is {_lacking(lost)}. {_where(terms, lost)}"
                "The results leave those samples out.",
            )


def _any_stands_out(parts: Sequence[MissingRate]) -> bool:
    return any(part.stands_out for part in parts)


def _lacking(lost: LostSamples) -> str:
    lacks = {
        "no recording from the device" if fate in record.NOT_RECORDED else "no usable reference"
        for fate in lost.fates
    }
    return " or ".join(sorted(lacks))


def _where(terms: Terms, lost: LostSamples) -> str:
    sentences = concerns.uneven(lost.rates)
    if lost.span:
        low, high = (terms.reading(numbers.plain(round(end, 6))) for end in lost.span)
        what = "reference, or else the device," if lost.placed_by_device else "reference"
        sentences.insert(
            0, f"In those samples the {what} read {low}{f' to {high}' * (low != high)}."
        )
    return "".join(f"{sentence} " for sentence in sentences)
