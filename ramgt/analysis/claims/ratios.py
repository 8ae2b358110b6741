"""Results on the log scale, taken back to ratios of device to reference."""

import math

from ramgt.analysis.results import Comparison, OpenInterval, Results
from ramgt.analysis.results.claims import Ratios

_LARGEST_LOG = 700
"""Beyond this the ratio is no floating-point number."""


def as_ratios(results: Results, comparison: Comparison) -> Ratios | None:
    if results.scale != "log":
        return None
    limits, (low, high) = comparison.limits_of_agreement, comparison.tests[results.test].ci
    return Ratios(
        bias=_ratio(comparison.bias),
        limits=(_ratio(limits.low), _ratio(limits.high)),
        arms=_ratio(comparison.arms),
        arms_ci=OpenInterval(
            _ratio(low), None if high is None or high > _LARGEST_LOG else _ratio(high)
        ),
        margin=_ratio(results.margin),
    )


def _ratio(logarithm: float) -> float:
    return math.exp(min(logarithm, _LARGEST_LOG))
