"""The statistics: arrays in, frozen results out. Bad arguments raise ValueError."""

from ramgt.stats.agreement import LimitsOfAgreement, ZouLimits, limits_of_agreement, zou_limits
from ramgt.stats.generalized import GeneralizedTestResult, PivotDistribution, generalized_test
from ramgt.stats.likelihood import LikelihoodTestResult, likelihood_test
from ramgt.stats.model import Fit, fit
from ramgt.stats.summary import Summary
from ramgt.stats.ztests import ZTestResult, z_test

__all__ = [
    "Fit",
    "GeneralizedTestResult",
    "LikelihoodTestResult",
    "LimitsOfAgreement",
    "PivotDistribution",
    "Summary",
    "ZTestResult",
    "ZouLimits",
    "fit",
    "generalized_test",
    "likelihood_test",
    "limits_of_agreement",
    "z_test",
    "zou_limits",
]
