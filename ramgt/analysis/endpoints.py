"""The endpoints that a claim has by the study file alone. `checklist.py` has a standard's."""

from collections.abc import Iterator

from ramgt.analysis.claim import Claim
from ramgt.analysis.criteria import CannotAssess, Criterion, Observed
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.results.verdict import ARMS, OWN_POOLED_ARMS, RATIO

_RATIO_LEVEL = 0.95


def of_arms(claim: Claim) -> Iterator[Criterion]:
    """Under `test: none`, a margin that is not the standard's is judged as the standard's is."""
    is_the_standards = claim.is_main and claim.margin == claim.standards_margin
    if not claim.has_margin or (is_the_standards and not claim.test_decides):
        return
    if claim.is_judged_by_estimate:
        label = "Pooled Arms, by the study's margin" if claim.is_main else "Pooled Arms"
        code = OWN_POOLED_ARMS if claim.is_main else ARMS
        yield Criterion(code, label, _estimate, {"at_most": claim.margin}, claim.unit)
    else:
        level = round(1 - 2 * claim.alpha, 12)
        yield Criterion(ARMS, "Arms", _upper_limit, {"below": claim.margin}, claim.unit, level)


def _estimate(found: Estimates) -> Observed:
    if (arms := found.pooled.arms) is None or found.too_few:
        raise CannotAssess(f"it has {found.too_few}", estimate=arms)
    # Twelve digits, so that a value equal to its limit is not judged by rounding error.
    return Observed([float(f"{arms:.12g}")], arms, gap=_uncovered(found))


def _uncovered(found: Estimates) -> str | None:
    if not (found.claim.range and found.empty_bands):
        return None
    return (
        f"the claim is for {found.notation.ends(found.claim.range)}, and no pair has a reference "
        f"of {' or '.join(found.empty_bands)}"
    )


def _upper_limit(found: Estimates) -> Observed:
    """The deciding test. It does not meet a claim for a range that the pairs do not cover."""
    if found.test is None:
        raise CannotAssess(f"it has {found.too_few}", estimate=found.pooled.arms)
    limit, gap = found.test.ci.high, _uncovered(found)
    if not gap and _assumes_result(found):
        gap = "the robust test's ceiling is not above the margin, so it assumes the result"
    return Observed([] if limit is None else [limit], found.pooled.arms, found.test.equivalent, gap)


def _assumes_result(found: Estimates) -> bool:
    claim = found.claim
    if claim.settings.test != "robust" or claim.settings.ceiling is None or not found.robust:
        return False
    return found.robust.ceiling <= claim.margin


def of_comparator(claim: Claim) -> Iterator[Criterion]:
    asked = claim.settings.comparator
    if asked and asked.bound is not None and claim.comparator not in (None, claim.comparison):
        label = "Ratio of Arms to the comparator's"
        yield Criterion(RATIO, label, _ratio, {"below": asked.bound}, "", _RATIO_LEVEL)


def _ratio(found: Estimates) -> Observed:
    compared = found.against_comparator
    assert compared is not None
    if compared.ratio_ci is None:
        raise CannotAssess(compared.note, estimate=compared.ratio)
    empty = " or ".join(band.label for band in compared.decades if not band.pairs)
    gap = f"no sample that both devices read has a reference of {empty}" if empty else None
    return Observed([compared.ratio_ci.high], compared.ratio, gap=gap)
