"""The statistics, on summaries whose right results are known."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ramgt import stats
from ramgt.audit.qualification.requirements import Check, Requirement, near

CASES_FILE = Path(__file__).resolve().parents[1] / "reference_cases.json"
Case = dict[str, Any]

_PAPER = "Bai, Wang, Lystig and Wu (2019), arXiv:1908.07979"
_FROZEN = "Reference cases, computed by separate programs and shipped as frozen values."
_QUADRATURES = f"{_FROZEN} Two different quadratures agree on their p-values to 5e-8."


def reference_cases() -> list[Case]:
    """The first is the published study."""
    return list(json.loads(CASES_FILE.read_bytes()))


def reference_requirements() -> list[Requirement]:
    cases = reference_cases()

    def on_each(checks: Callable[[Case], Iterator[Check]]) -> list[Check]:
        return [check for case in cases for check in checks(case)]

    return [
        Requirement(
            "The published study",
            "Results agree with those printed, within their rounding. The paper's generalized "
            "test used 10,000 random draws, so its p-value is allowed 0.001 and its limits 0.03.",
            f"{_PAPER}, the 16-subject oximetry study.",
            list(_published(cases[0])),
        ),
        Requirement(
            "Generalized p-value",
            "The p-value is within 1e-6 of the expected value.",
            _QUADRATURES,
            on_each(_pvalue),
        ),
        Requirement(
            "Generalized interval",
            "Both limits of the 90% interval are within a relative 1e-5.",
            _QUADRATURES,
            on_each(_interval),
        ),
        Requirement(
            "Pooled Arms and model fit",
            "Pooled Arms and the REML mean differ from the expected values by at most 1e-5 times "
            "Arms, and both variances by at most 1e-5 times its square.",
            _FROZEN,
            on_each(_fit),
        ),
        Requirement(
            "Z-tests", "The score and Wald p-values are within 1e-5.", _FROZEN, on_each(_z_tests)
        ),
        Requirement(
            "Likelihood test",
            "With the margin set to the upper limit of its own 90% interval, the p-value is "
            "within 1e-5 of 0.05.",
            "The duality of test and interval. This shows consistency; no outside value exists.",
            on_each(_duality),
        ),
    ]


def _summary(case: Case) -> stats.Summary:
    return stats.Summary(case["counts"], case["means"], case["sse"])


def _generalized(case: Case) -> stats.GeneralizedTestResult:
    return stats.generalized_test(_summary(case), margin=case["margin"])


def _z_pvalue(case: Case, kind: Any) -> float:
    return stats.z_test(_summary(case), margin=case["margin"], kind=kind).pvalue


def _limit(case: Case, end: int) -> Callable[[], float]:
    return lambda: _generalized(case).confidence_interval(confidence_level=0.90)[end]


def _published(case: Case) -> Iterator[Check]:
    yield near("Generalized p-value", 0.006, lambda: _generalized(case).pvalue, 1e-3)
    yield near("Lower 90% limit", 1.665, _limit(case, 0), 0.03)
    yield near("Upper 90% limit", 2.528, _limit(case, 1), 0.03)
    yield near("Z-score p-value", 0.010, lambda: _z_pvalue(case, "score"), 5e-4)


def _pvalue(case: Case) -> Iterator[Check]:
    yield near(case["name"], case["gt_p"], lambda: _generalized(case).pvalue, 1e-6)


def _interval(case: Case) -> Iterator[Check]:
    for end, label in enumerate(("lower", "upper")):
        expected = case["gt_ci90"][end]
        yield near(f"{case['name']}: {label}", expected, _limit(case, end), 1e-5 * expected)


def _fit(case: Case) -> Iterator[Check]:
    def fitted(field: str) -> Callable[[], float]:
        return lambda: getattr(stats.fit(_summary(case)), field)

    name, scale = case["name"], case["arms"]
    yield near(f"{name}: Arms", case["arms"], lambda: _summary(case).arms, 1e-5 * scale)
    yield near(f"{name}: mean", case["mu"], fitted("mu"), 1e-5 * scale)
    for part in ("between", "within"):
        field = f"var_{part}"
        yield near(f"{name}: variance {part}", case[field], fitted(field), 1e-5 * scale**2)


def _z_tests(case: Case) -> Iterator[Check]:
    yield near(f"{case['name']}: score", case["z_score_p"], lambda: _z_pvalue(case, "score"), 1e-5)
    yield near(f"{case['name']}: Wald", case["z_wald_p"], lambda: _z_pvalue(case, "wald"), 1e-5)


def _duality(case: Case) -> Iterator[Check]:
    def pvalue_at_limit() -> float:
        result = stats.likelihood_test(_summary(case), margin=case["margin"])
        upper = result.confidence_interval(confidence_level=0.90)[1]
        return stats.likelihood_test(_summary(case), margin=upper).pvalue

    yield near(case["name"], 0.05, pvalue_at_limit, 1e-5)
