"""The statistics: arrays in, frozen results out. Bad arguments raise ValueError."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ramgt.stats.agreement import LimitsOfAgreement, ZouLimits, limits_of_agreement, zou_limits
    from ramgt.stats.generalized import GeneralizedTestResult, PivotDistribution, generalized_test
    from ramgt.stats.interval import Interval
    from ramgt.stats.likelihood import LikelihoodTestResult, likelihood_test
    from ramgt.stats.model import Fit, fit
    from ramgt.stats.robust import RobustTestResult, robust_test, robust_test_of_mean_squares
    from ramgt.stats.shares import ClusteredShare, clustered_share
    from ramgt.stats.summary import Summary
    from ramgt.stats.ztests import ZTestResult, z_test

__all__ = [
    "ClusteredShare",
    "Fit",
    "GeneralizedTestResult",
    "Interval",
    "LikelihoodTestResult",
    "LimitsOfAgreement",
    "PivotDistribution",
    "RobustTestResult",
    "Summary",
    "ZTestResult",
    "ZouLimits",
    "clustered_share",
    "fit",
    "generalized_test",
    "likelihood_test",
    "limits_of_agreement",
    "robust_test",
    "robust_test_of_mean_squares",
    "z_test",
    "zou_limits",
]

_HOMES = (
    "interval",
    "summary",
    "model",
    "agreement",
    "shares",
    "generalized",
    "likelihood",
    "robust",
    "ztests",
)


def __getattr__(name: str) -> object:
    # Loaded on first use, so that reading a study file, which needs the registry, needs no NumPy.
    if name in __all__:
        modules = (import_module(f"{__name__}.{home}") for home in _HOMES)
        globals()[name] = next(vars(module)[name] for module in modules if name in vars(module))
        return globals()[name]
    if not name.startswith("_") and find_spec(f"{__name__}.{name}"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
