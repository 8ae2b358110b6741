"""What a reader must know before relying on a verdict."""

import math
from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.results import Comparison
from ramgt.analysis.sample import Sample
from ramgt.analysis.summary import ComparisonSummary
from ramgt.analysis.testing import run_test
from ramgt.study.model import Study


def cautions(
    study: Study, comparison: Comparison, summary: ComparisonSummary, sample: Sample
) -> Iterator[tuple[str, str]]:
    """Each warning's code and message."""
    needed = study.bands.claimed(study.range) if study.measurand.every_band_counts else {}
    empty = [part.label for part in comparison.accuracy if part.label in needed and not part.pairs]
    if study.range and empty:
        yield (
            "range_not_covered",
            f"No analysed pair has a reference of {' or '.join(empty)}, so the result does not "
            f"speak for the whole range from {study.range[0]:g} to {study.range[1]:g}.",
        )
    low, high = comparison.tests[study.settings.test].ci
    is_outside = not low <= comparison.arms <= (math.inf if high is None else high)
    if is_outside and len(set(summary.counts)) > 1:
        sizes = numbers.interval((min(summary.counts), max(summary.counts)), 0)
        against = comparison.equivalent and comparison.arms >= study.margin
        yield (
            "arms_outside_interval",
            f"Pooled Arms lies outside the interval{', and not below the margin' * against}. "
            f"Subjects have {sizes} pairs; pooling weights them by that number, and the model "
            "far more equally.",
        )
    deciding = run_test(study.settings.test, summary.statistics(), study)
    yield from ((f"{study.settings.test}_test", text) for text in getattr(deciding, "cautions", ()))
    robustness = comparison.robustness
    yield from ((check.code, check.finding) for check in robustness.checks if check.raised)
    # That a failure would pass without someone is no warning, only a temptation.
    unsaid = () if comparison.equivalent else ("leave_one_out",)
    disagreeing = (s for s in robustness.sensitivity if s.agrees is False and s.code not in unsaid)
    yield from ((s.code, s.finding) for s in disagreeing)
