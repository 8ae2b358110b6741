"""Where a pass rests on the model."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.claim import Claim
from ramgt.analysis.estimates import Estimates
from ramgt.documents import Notice, Rank

CONCERNS = {
    "second_opinion_disagrees": "The deciding test shows equivalence, and the second opinion "
    "does not.",
    "robust_test_disagrees": f"With {thresholds.FEWEST_SUBJECTS_FOR_ROBUST_CONCERN} subjects or "
    "more, the deciding test shows equivalence, and the robust test does not.",
    "ceiling_exceeded": "The robust test decides, and a subject's own Arms is above the stated "
    "ceiling.",
    "scatter_grows": "The SD at the highest reference is at least "
    f"{thresholds.GROWING_SCATTER_RATIO} times that at the lowest, with p below "
    f"{thresholds.GROWING_SCATTER_LEVEL}. `scale: log` or `varying_limits` may suit such data.",
}


def depends_on_model(found: Estimates) -> Iterator[Notice]:
    if (robust := found.robust) is None or found.claim.is_judged_by_estimate:
        return
    shown = found.notation
    is_large = found.pooled.subjects >= thresholds.FEWEST_SUBJECTS_FOR_ROBUST_CONCERN
    if is_large and found.is_equivalent and not robust.equivalent:
        yield Notice(
            code="robust_test_disagrees",
            rank=Rank.MODEL,
            numbers={"pvalue": robust.pvalue, "worst_arms": robust.worst_arms},
            message="The result for Arms rests on assuming normal errors, and the worst subject's "
            f"own Arms is {shown.arms(robust.worst_arms)}. The robust test, which does not assume "
            f"them, fails to show equivalence ({shown.p_equals(robust.pvalue)}).",
        )
    elif found.is_equivalent and (second := found.second_opinion) and not second.equivalent:
        yield Notice(
            code="second_opinion_disagrees",
            rank=Rank.MODEL,
            numbers={"upper_limit": second.upper_limit},
            message="A second opinion, which takes subjects as its units, does not confirm the "
            f"result: it puts the upper limit of Arms at {shown.arms(second.upper_limit)}. The "
            "test can pass too easily when a subject's samples share their errors.",
        )
    stated = robust.stated_ceiling
    if found.claim.settings.test == "robust" and stated is not None and robust.worst_arms > stated:
        worst = shown.with_unit(numbers.beside(robust.worst_arms, stated, shown.decimals))
        yield Notice(
            code="ceiling_exceeded",
            rank=Rank.MODEL,
            numbers={"ceiling": stated, "worst_arms": robust.worst_arms},
            message="The robust test was to assume that no subject's own Arms exceeds "
            f"{shown.with_unit(numbers.plain(stated))}, but one is {worst}. That value was used "
            "instead, and people outside the study may exceed it too.",
        )


def growing_scatter(found: Estimates) -> Iterator[Notice]:
    scatter, span, shown = found.scatter, found.sample.reference_span, found.notation
    if scatter and scatter.grows and span:
        low, high = (shown.reading(numbers.plain(end)) for end in span)
        sds = shown.value(scatter.sd_at_lowest), shown.value(scatter.sd_at_highest)
        seen = (
            f"Scatter grows with the reference: its SD is about {sds[0]} at {low} and {sds[1]} "
            f"at {high}, so one Arms understates the error at high values."
        )
        yield Notice(
            code="scatter_grows",
            rank=Rank.MODEL,
            numbers={"sd_at_lowest": scatter.sd_at_lowest, "sd_at_highest": scatter.sd_at_highest},
            message=seen + (_cure_for_scatter(found.claim) if found.claim.is_main else ""),
            in_report=seen if found.claim.is_main else None,
        )


def _cure_for_scatter(claim: Claim) -> str:
    may_take_logs = claim.settings.scale == "linear" and not claim.measurand.is_saturation
    cures = ["`scale: log` analyses ratios instead"] if may_take_logs else []
    if not claim.settings.varying_limits:
        cures.append("`varying_limits: true` gives limits of agreement that vary with the level")
    return f" In the study file, {', and '.join(cures)}." if cures else ""
