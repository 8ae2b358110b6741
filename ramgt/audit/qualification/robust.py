"""The robust test, on subjects whose right results are known."""

import functools
import json
import math
from collections.abc import Iterator
from pathlib import Path

from ramgt import stats
from ramgt.audit.qualification.requirements import Check, Requirement, equal, near

_MEAN_SQUARES = Path(__file__).with_name("mean_squares.json")
"""Each subject's mean squared difference, in three synthetic studies."""

# The study, the stated ceiling; then the ceiling used, p, the 90% interval and the tipping ceiling.
_CASES = (
    ("synthetic-pass", None, 5.743806, 0.07196673, 1.436771, 3.117236, 5.450949),
    ("synthetic-pass", 5.0, 5.0, 0.02370525, 1.436771, 2.823704, 5.450949),
    ("synthetic-fail", 5.0, 5.0, 0.2487333, 1.995903, 3.401894, None),
    ("synthetic-pivotal", None, 3.441392, 2.584014e-73, 1.650727, 1.807173, 17.56283),
)
_ALLOWED = 2e-6


def robust_requirement() -> Requirement:
    return Requirement(
        "Robust test",
        "At margin 3, the ceiling, the p-value, the 90% limits and the tipping ceiling are within "
        "a relative 2e-6.",
        "Three synthetic studies. The values were computed by a separate program, confirmed by "
        "Monte Carlo, and frozen.",
        [check for case in _CASES for check in _checks(*case)],
    )


def _checks(
    study: str,
    stated: float | None,
    ceiling: float,
    pvalue: float,
    low: float,
    high: float,
    tipping: float | None,
) -> Iterator[Check]:
    @functools.cache
    def result() -> stats.RobustTestResult:
        # The test sees a subject through the mean square alone, so one difference can stand in.
        differences = [math.sqrt(x) for x in json.loads(_MEAN_SQUARES.read_bytes())[study]]
        return stats.robust_test(differences, range(len(differences)), margin=3, ceiling=stated)

    name = f"{study}, ceiling {f'{stated:g}' if stated else 'by the rule'}"
    for what, expected, observe in (
        ("ceiling", ceiling, lambda: result().ceiling),
        ("p-value", pvalue, lambda: result().pvalue),
        ("lower limit", low, lambda: result().confidence_interval(0.90).low),
        ("upper limit", high, lambda: result().confidence_interval(0.90).high),
        ("tipping ceiling", tipping, lambda: result().tipping_ceiling or math.nan),
    ):
        if expected is None:
            yield equal(f"{name}: has a {what}", False, lambda: bool(result().tipping_ceiling))
        else:
            yield near(f"{name}: {what}", expected, observe, _ALLOWED * expected)
