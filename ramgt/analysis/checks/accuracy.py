"""Where the device errs, though no endpoint looks there."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.cohorts import in_words
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.results.claims import Share
from ramgt.analysis.sample import Sample
from ramgt.documents import Notice, Rank
from ramgt.study.bands import band_label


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

    def above(parts: dict[str, Sample]) -> dict[str, Sample]:
        fewest = thresholds.FEWEST_PAIRS_FOR_CONCERN
        return {
            k: one for k, one in parts.items() if len(one) >= fewest and one.arms > claim.margin
        }

    bands, cohorts = above(found.in_bands), above(found.in_skin_groups)
    cells = {
        f"in {in_words(cohort)} at a reference of {band}": cell
        for cohort, part in found.in_skin_groups.items()
        for band, cell in above(part.by_band(claim.bands)).items()
        if len(cell.names) >= thresholds.FEWEST_SUBJECTS_IN_CELL
        if cohort not in cohorts and band not in bands
    }
    pooled = {k: one for k, one in found.in_pooled_groups.items() if k not in found.in_subgroups}
    kinds = {
        "decade_above_margin": {f"at a reference of {k.lower()}": one for k, one in bands.items()},
        "cohort_above_margin": {f"in {in_words(k)}": one for k, one in cohorts.items()} | cells,
        "subgroup_above_margin": above(_by_place(found.in_subgroups)),
        "pooled_group_above_margin": above(_by_place(pooled)),
    }
    yield from (_above_margin(found, code, parts) for code, parts in kinds.items() if parts)


def _by_place(columns: dict[str, dict[str, Sample]]) -> dict[str, Sample]:
    return {
        f"where {column} is “{level}”": part
        for column, levels in columns.items()
        for level, part in levels.items()
    }


def _above_margin(found: Estimates, code: str, parts: dict[str, Sample]) -> Notice:
    shown, worst = found.notation, sorted(parts.items(), key=lambda part: -part[1].arms)
    phrases = [
        f"{shown.arms(part.arms)} {place} ({numbers.count(len(part), 'pair')})"
        for place, part in worst[:3]
    ]
    others = len(worst) - len(phrases)
    more = f" It is above it in {numbers.count(others, 'further group')} too." if others else ""
    return Notice(
        code=code,
        rank=Rank.ERROR,
        numbers={place: part.arms for place, part in worst},
        message=f"Arms is {numbers.listed(phrases)}, above the margin of {shown.margin}.{more}",
    )


def pigment_bias(found: Estimates) -> Iterator[Notice]:
    """Under a further condition, where the standard's endpoints are not judged."""
    claim, shown, beyond = found.claim, found.notation, {}
    for criterion in claim.standard.criteria if claim.standard and not claim.is_main else []:
        model = found.evidence.differential_bias(criterion) if len(found.sample) else None
        stated = criterion.at_most if criterion.below is None else criterion.below
        bound = claim.margin if isinstance(stated, str) else stated
        if not model or bound is None or not model.contrasts or model.extrapolation:
            continue
        if (largest := max(abs(contrast.estimate) for contrast in model.contrasts)) > bound:
            size = shown.with_unit(numbers.beside(largest, bound, shown.decimals))
            across = "between MST cohorts" if model.scale == "mst" else "over 100° of ITA"
            where = f"{across} at a reference of {band_label(model.band)}"
            beyond[f"by {size} {where} (bound {numbers.plain(bound)})"] = largest
    if beyond:
        yield Notice(
            code="pigment_bias",
            rank=Rank.ERROR,
            message="Bias differs with skin pigment by more than the standard allows: "
            f"{numbers.listed(beyond)}.",
        )


def missed_hypoxaemia(found: Estimates) -> Iterator[Notice]:
    if found.detection is None:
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
