"""Where the device errs, though no endpoint looks there."""

import itertools
from collections.abc import Iterator

import numpy as np

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import in_words
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.results.claims import Share
from ramgt.analysis.sample import Sample
from ramgt.documents import Notice, Rank
from ramgt.study.bands import band_label

Parts = dict[str, Sample]
"""By where they lie, in words that follow a figure."""

CONCERNS = {
    "pooled_arms_above_margin": "The test passes, but pooled Arms is above the margin. Very "
    "unequal numbers of pairs can cause this.",
    "decade_above_margin": "Arms is above the margin in a band of at least "
    f"{thresholds.FEWEST_PAIRS_FOR_CONCERN} pairs, though not overall. It must exceed "
    f"{thresholds.NEAR_MARGIN} margins by {thresholds.ERRORS_ABOVE_MARGIN} standard errors, or "
    f"else exceed {thresholds.FAR_ABOVE_MARGIN} margins.",
    "cohort_above_margin": "Arms is above the margin in a skin group, by the rule for a band. "
    f"One band of one skin group needs {thresholds.FEWEST_SUBJECTS_IN_CELL} subjects and "
    f"{thresholds.ERRORS_ABOVE_MARGIN_IN_CELL} standard errors.",
    "subgroup_above_margin": "Arms is above the margin in one of the `subgroups`, by the rule "
    "for a band.",
    "pooled_group_above_margin": "Arms is above the margin in a group of `poolability`, by the "
    "rule for a band.",
    "missed_hypoxaemia": f"With `detection`, the device shows {thresholds.REASSURING_FROM} or "
    f"more for at least {thresholds.MANY_MISSED_PERCENT}% of the references below "
    f"{thresholds.HYPOXAEMIC_BELOW}, overall or in a skin group. It takes "
    f"{thresholds.FEWEST_MISSED_FOR_CONCERN} such pairs.",
    "not_judged": "Pulse rate has no margin, so it is described and not judged.",
}


def arms_above_margin(found: Estimates) -> Iterator[Notice]:
    claim, arms, shown = found.claim, found.pooled.arms, found.notation
    if found.test is None or arms is None:
        return
    if arms > claim.margin:
        # Its parts would only say the same again.
        if found.is_equivalent:
            yield Notice(
                code="pooled_arms_above_margin",
                rank=Rank.ERROR,
                numbers={"arms": arms},
                message=f"Pooled Arms, the figure on a label, is {shown.arms(arms)}, above the "
                f"margin of {shown.margin}. The test weights subjects more equally.",
            )
        return

    def above(parts: Parts, errors: float = thresholds.ERRORS_ABOVE_MARGIN) -> Parts:
        return {place: one for place, one in parts.items() if _is_above(one, claim.margin, errors)}

    bands, groups = above(_stretches(found)), above(_skin_groups(found))
    told = [part.positions for part in (*bands.values(), *groups.values())]
    cells = {
        place: cell
        for place, cell in above(_cells(found), thresholds.ERRORS_ABOVE_MARGIN_IN_CELL).items()
        if len(cell.names) >= thresholds.FEWEST_SUBJECTS_IN_CELL
        if not any(np.isin(cell.positions, positions).all() for positions in told)
    }
    subgroups = above(_levels(found.in_subgroups))
    pooled = above(_levels(found.in_pooled_groups))
    kinds = {
        "decade_above_margin": bands,
        "cohort_above_margin": groups | cells,
        "subgroup_above_margin": subgroups,
        "pooled_group_above_margin": {k: one for k, one in pooled.items() if k not in subgroups},
    }
    yield from (_above_margin(found, code, parts) for code, parts in kinds.items() if parts)


def arms_by_place(found: Estimates) -> dict[str, float]:
    """Every figure that `arms_above_margin` could name, under the words that it would use."""
    parts = _bands(found) | _skin_groups(found) | _cells(found)
    parts |= _levels(found.in_subgroups) | _levels(found.in_pooled_groups)
    return {place: part.arms for place, part in parts.items() if len(part)}


def _is_above(part: Sample, margin: float, errors: float) -> bool:
    """By more than so many standard errors, with subjects as the units; or by far."""
    if len(part) < thresholds.FEWEST_PAIRS_FOR_CONCERN or part.arms <= margin:
        return False
    if part.arms > thresholds.FAR_ABOVE_MARGIN * margin:
        return True
    subjects, mean = len(part.names), part.arms**2
    misfits = np.bincount(part.codes, part.differences**2 - mean)
    error = np.sqrt((misfits**2).sum() * subjects / max(subjects - 1, 1)) / len(part)
    return bool(subjects > 1 and mean - errors * error > (thresholds.NEAR_MARGIN * margin) ** 2)


def _at(label: str) -> str:
    return f"at a reference {label.lower()}" if label[0].isalpha() else f"at a reference of {label}"


def _bands(found: Estimates) -> Parts:
    return {_at(label): part for label, part in found.in_bands.items()}


def _stretches(found: Estimates) -> Parts:
    """Narrow bands hold few pairs each, so neighbours above the margin are taken together."""
    bands, margin = found.claim.bands.inside, found.claim.margin
    parts = _bands(found)
    if found.claim.measurand.bands:
        return parts
    filled = [
        (label, part) for label, part in found.in_bands.items() if len(part) and label in bands
    ]
    for is_above, run in itertools.groupby(filled, lambda item: item[1].arms > margin):
        if is_above and len(labels := [label for label, _ in run]) > 1:
            whole = bands[labels[-1]].model_copy(update={"low": bands[labels[0]].low})
            parts = {place: part for place, part in parts.items() if place not in map(_at, labels)}
            parts[_at(band_label(whole))] = found.sample.within(whole)
    return parts


def _skin_groups(found: Estimates) -> Parts:
    return {f"in {in_words(label)}": part for label, part in found.in_skin_groups.items()}


def _cells(found: Estimates) -> Parts:
    return {
        f"{group} {_at(label)}": cell
        for group, part in _skin_groups(found).items()
        for label, cell in part.by_band(found.claim.bands).items()
    }


def _levels(columns: dict[str, dict[str, Sample]]) -> Parts:
    return {
        f"where {column} is “{level}”": part
        for column, levels in columns.items()
        for level, part in levels.items()
    }


def _above_margin(found: Estimates, code: str, parts: Parts) -> Notice:
    shown, worst = found.notation, sorted(parts.items(), key=lambda part: -part[1].arms)
    phrases = [
        f"{shown.arms(part.arms)} {place} ({numbers.count(len(part), 'pair')})"
        for place, part in worst[:3]
    ]
    others = len(worst) - len(phrases)
    more = f", as it is in {numbers.count(others, 'further group')}" if others else ""
    return Notice(
        code=code,
        rank=Rank.ERROR,
        numbers={place: part.arms for place, part in worst},
        message=f"Arms is {numbers.listed(phrases)}, above the margin of {shown.margin}{more}.",
    )


def missed_hypoxaemia(found: Estimates) -> Iterator[Notice]:
    if not (found.detection and found.detection.missed):
        return

    def is_many(share: Share) -> bool:
        is_frequent = (share.percent or 0) >= thresholds.MANY_MISSED_PERCENT
        return is_frequent and share.events >= thresholds.FEWEST_MISSED_FOR_CONCERN

    def told(share: Share) -> str:
        return f"{share.events:,} of {share.samples:,} ({numbers.fixed(share.percent, 1)}%)"

    everyone, *groups = found.detection.missed
    missed = everyone.of_hypoxaemic
    worst = [f"{told(g.of_hypoxaemic)} in {g.group}" for g in groups if is_many(g.of_hypoxaemic)]
    if worst or is_many(missed):
        yield Notice(
            code="missed_hypoxaemia",
            rank=Rank.ERROR,
            numbers={"missed": missed.events, "pairs": missed.samples},
            message=f"With the reference below {thresholds.HYPOXAEMIC_BELOW}%, the device showed "
            f"{thresholds.REASSURING_FROM}% or more in {told(missed)} pairs"
            f"{f', and in {numbers.listed(worst)}' if worst else ''}.",
        )


def not_judged(found: Estimates) -> Iterator[Notice]:
    if not found.claim.has_margin:
        arms, shown = found.pooled.arms, found.notation
        size = (
            "has no pairs" if arms is None else f"Its Arms is {shown.with_unit(shown.value(arms))}"
        )
        yield Notice(
            code="not_judged",
            rank=Rank.COVERAGE,
            numbers={} if arms is None else {"arms": arms},
            message=f"It has no margin, and was not judged. {'It ' if arms is None else ''}{size}.",
        )
