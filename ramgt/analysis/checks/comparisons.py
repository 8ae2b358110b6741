"""The device against its comparator, and groups against each other."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis import thresholds
from ramgt.analysis.estimates import Estimates
from ramgt.analysis.notation import Notation
from ramgt.analysis.results.claims import AgainstComparator, Poolability
from ramgt.analysis.rows import conditions_in
from ramgt.documents import Notice, Rank

CONCERNS = {
    "worse_than_comparator": "The comparator has no `bound`, and the whole interval of the ratio "
    "of Arms lies above 1.",
    "fewer_pairs_than_comparator": "The device has fewer analysed pairs than the comparator, by "
    f"{thresholds.MANY_SKIPPED_PERCENT}% and by at least {thresholds.FEWEST_SKIPPED}.",
    "few_shared_samples": "The samples that both devices read are under "
    f"{thresholds.FEWEST_SHARED_PERCENT}% of the device's pairs, or under "
    f"{thresholds.FEWEST_SHARED_PERCENT_OF_DECADE}% of them in a band, and at least "
    f"{thresholds.FEWEST_SKIPPED} fewer.",
    "not_poolable": "Groups of `poolability` differ in bias or in Arms, with p below "
    f"{thresholds.POOLING_LEVEL}. A device's further claims share that level.",
}


def against_comparator(found: Estimates) -> Iterator[Notice]:
    if (compared := found.against_comparator) is None:
        return
    ends = compared.ratio_ci
    if compared.bound is None and ends and ends.low > 1:
        yield Notice(
            code="worse_than_comparator",
            rank=Rank.ERROR,
            numbers={"ratio": compared.ratio},
            message=f"The device is less accurate than {compared.device}: its Arms is "
            f"{numbers.beside(compared.ratio, 1)} times as large (95% interval "
            f"{numbers.interval(ends, 2, 1)}).",
        )
    yield from _few_shared(compared)
    theirs = compared.pairs + compared.comparator_only
    excess = compared.comparator_only - compared.device_only
    if excess >= max(thresholds.FEWEST_SKIPPED, theirs * thresholds.MANY_SKIPPED_PERCENT / 100):
        yield Notice(
            code="fewer_pairs_than_comparator",
            rank=Rank.COVERAGE,
            numbers={"lacking": compared.comparator_only, "of": theirs},
            message=f"The device has no analysed pair for {compared.comparator_only:,} of the "
            f"{theirs:,} samples that {compared.device} has one for. The ratio of their Arms "
            "leaves those out.",
        )


def _few_shared(compared: AgainstComparator) -> Iterator[Notice]:
    def is_few(shared: int, own: int, percent: int) -> bool:
        return own - shared >= thresholds.FEWEST_SKIPPED and 100 * shared < percent * own

    own = compared.pairs + compared.device_only
    thin = [
        f"{one.pairs:,} of {one.device_pairs:,} at {one.label}"
        for one in compared.decades
        if is_few(one.pairs, one.device_pairs, thresholds.FEWEST_SHARED_PERCENT_OF_DECADE)
    ]
    if thin or is_few(compared.pairs, own, thresholds.FEWEST_SHARED_PERCENT):
        where = f" ({numbers.listed(thin)})" if thin else ""
        yield Notice(
            code="few_shared_samples",
            rank=Rank.COVERAGE,
            numbers={"shared": compared.pairs, "of": own},
            message=f"The comparison with {compared.device} covers only {compared.pairs:,} of the "
            f"device's {own:,} pairs{where}. The comparator has no analysed pair for the others.",
        )


def not_poolable(found: Estimates) -> Iterator[Notice]:
    """A device's further claims share one level, so that adding claims adds little noise."""
    level = thresholds.POOLING_LEVEL
    if not found.claim.is_main:
        conditions = len(conditions_in(found.intake.pairs)) or 1
        asked = found.claim.study.settings
        level /= conditions * (2 if asked.pulse_rate else 1) - (0 if asked.trend else 1)
    for groups in found.poolability:
        yield from _differing(groups, found.notation, level)


def devices_not_poolable(found: Estimates) -> Iterator[Notice]:
    if found.device_poolability and not found.claim.is_comparator:
        yield from _differing(found.device_poolability, found.notation, thresholds.POOLING_LEVEL)


def _differing(groups: Poolability, shown: Notation, level: float) -> Iterator[Notice]:
    gaps = {"bias": groups.bias, "the subjects' own Arms": groups.arms}
    clear = {name: gap for name, gap in gaps.items() if gap and gap.pvalue < level}
    told = (
        f"{name} is {shown.with_unit(shown.value(gap.difference))} higher in “{gap.higher}” than "
        f"in “{gap.lower}” ({numbers.p_equals(gap.pvalue, level)})"
        for name, gap in clear.items()
    )
    if clear:
        yield Notice(
            code="not_poolable",
            rank=Rank.MODEL,
            numbers={name: gap.difference for name, gap in clear.items()},
            message=f"Results differ by {groups.column}, so pooling them is in doubt: on average, "
            f"{numbers.listed(told)}.",
        )
