"""The modified signed likelihood root r* for rho^2, with Skovgaard's (1996) approximation.

The model is the marginal one: a subject's mean has variance var_between + var_within / count,
which must be positive, while var_between need not be. Parameters are ordered mu, var_between,
var_within. NaN marks a study whose fit has no regular maximum.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.profile import Estimates, Likelihood, maximise

_MARGINAL = Likelihood(marginal=True)
# r* is 0 / 0 at the estimate, so it is interpolated within this many standard errors of it.
_BRIDGE = 0.05


@dataclass(frozen=True, eq=False)
class ModifiedRoot:
    """r* as a function of log rho^2, which falls through 0 near the estimate."""

    batch: Batch
    free: Estimates
    log_information: Floats
    """Log of sqrt(det observed) / det expected information at the free fit."""
    spread: Floats
    """Standard error of the estimate of log rho^2."""

    @classmethod
    def fit(cls, batch: Batch) -> Self:
        if not batch.is_split:
            batch = batch.as_single_sample
        free = maximise(batch, _MARGINAL)
        expected = _score_covariance(batch, free, free)[0]
        observed = _observed_information(batch, free)[0]
        gradient = np.stack([2 * free.mu, *np.ones((2, len(batch)))], axis=1)
        gradient = gradient[:, : expected.shape[1]] / free.rho_squared[:, None]
        spread = np.sqrt((gradient * np.linalg.solve(expected, gradient[..., None])[..., 0]).sum(1))
        log_information = _log_determinant(observed) / 2 - _log_determinant(expected)
        log_information[np.isinf(free.deviance)] = np.nan
        return cls(batch, free, log_information, spread)

    @property
    def estimate(self) -> Floats:
        return np.log(self.free.rho_squared)

    @property
    def is_regular(self) -> NDArray[np.bool_]:
        """Whether each study's free fit is a maximum inside the parameter space."""
        return np.isfinite(self.log_information + self.spread)

    @property
    def log_inflation(self) -> Floats:
        """Log of the largest subject's mean's variance over what its errors alone would give."""
        if not self.batch.is_split:
            return np.full(len(self.batch), np.inf)
        inflation: Floats = self.batch.sizes[-1] * self.free.var_between / self.free.var_within
        return np.log1p(inflation)

    def take(self, studies: Indices) -> "ModifiedRoot":
        free = Estimates(*(values[studies] for values in self.free))
        return ModifiedRoot(
            self.batch.take(studies), free, self.log_information[studies], self.spread[studies]
        )

    def at(self, log_square: Floats) -> Floats:
        statistic = self._direct(log_square)
        place = (log_square - self.estimate) / (_BRIDGE * self.spread)
        close = np.flatnonzero(np.abs(place) < 1)
        if close.size:
            part = self.take(close)
            left, right = (part._direct(part.estimate + s * _BRIDGE * part.spread) for s in (-1, 1))
            statistic[close] = left + (right - left) * (place[close] + 1) / 2
        return statistic

    def _direct(self, log_square: Floats) -> Floats:
        batch, free = self.batch, self.free
        held = maximise(batch, _MARGINAL, np.exp(log_square))
        covariance, with_ratio = _score_covariance(batch, free, held)
        observed, between_score = _observed_information(batch, held)
        # The nuisance parameters are mu and var_within; var_between makes up the rest of rho^2.
        size = covariance.shape[1]
        tangents = np.zeros((len(batch), 3, 2))
        tangents[:, 0, 0], tangents[:, 1, 0], tangents[:, 1:, 1] = 1, -2 * held.mu, (-1, 1)
        tangents = tangents[:, :size, : size - 1]
        nuisance = tangents.transpose(0, 2, 1) @ observed @ tangents
        nuisance[:, 0, 0] += 2 * between_score
        side = np.sign(self.estimate - log_square)
        mixed = np.concatenate([-with_ratio[..., None], covariance @ tangents], axis=2)
        mixed[:, :, 0] *= side[:, None]
        log_u = _log_determinant(mixed) + self.log_information - _log_determinant(nuisance) / 2
        with np.errstate(divide="ignore", invalid="ignore"):
            size_of_root = np.sqrt(held.deviance - free.deviance)
            statistic = side * (size_of_root + (log_u - np.log(size_of_root)) / size_of_root)
        return np.where(np.isfinite(statistic), statistic, np.nan)


def _score_covariance(batch: Batch, free: Estimates, held: Estimates) -> tuple[Floats, Floats]:
    """Skovgaard's S and q: covariances, under the free fit, of the score there with the score at
    the constrained fit and with the log likelihood ratio."""
    members, slopes = batch.members[:, None], _variance_slopes(batch)
    free_precision, precision = 1 / _variances(batch, free), 1 / _variances(batch, held)
    shift = free.mu - held.mu
    size = len(slopes) + 1
    covariance, with_ratio = np.zeros((len(batch), size, size)), np.empty((len(batch), size))
    covariance[:, 0, 0] = batch.members @ precision
    covariance[:, 0, 1:] = (shift * (slopes @ (members * precision**2))).T
    covariance[:, 1:, 1:] = np.einsum("jg,kg,gs->sjk", slopes, slopes, members * precision**2 / 2)
    with_ratio[:, 0] = shift * covariance[:, 0, 0]
    with_ratio[:, 1:] = (slopes @ (members * (precision - free_precision) / 2)).T
    if batch.is_split:
        half_freedom = (batch.pairs - batch.subjects) / 2
        covariance[:, 2, 2] += half_freedom / held.var_within**2
        with_ratio[:, 2] += half_freedom * (1 / held.var_within - 1 / free.var_within)
    return covariance, with_ratio


def _observed_information(batch: Batch, at: Estimates) -> tuple[Floats, Floats]:
    """Minus the Hessian of the log likelihood, and its derivative in var_between."""
    members, slopes = batch.members[:, None], _variance_slopes(batch)
    precision, residuals = 1 / _variances(batch, at), batch.centres - at.mu
    standardised = (batch.spreads + members * residuals**2) * precision
    size = len(slopes) + 1
    information = np.empty((len(batch), size, size))
    information[:, 0, 0] = batch.members @ precision
    information[:, 0, 1:] = (slopes @ (members * residuals * precision**2)).T
    information[:, 1:, 0] = information[:, 0, 1:]
    curvature = (standardised - members / 2) * precision**2
    information[:, 1:, 1:] = np.einsum("jg,kg,gs->sjk", slopes, slopes, curvature)
    if batch.is_split:
        half_freedom = (batch.pairs - batch.subjects) / 2
        information[:, 2, 2] += (batch.sse / at.var_within - half_freedom) / at.var_within**2
    return information, ((standardised - members) * precision).sum(axis=0) / 2


def _variances(batch: Batch, at: Estimates) -> Floats:
    return at.var_between + at.var_within / batch.sizes[:, None]


def _variance_slopes(batch: Batch) -> Floats:
    """Derivatives of a subject mean's variance in each variance that the data can estimate."""
    slopes = np.stack([np.ones_like(batch.sizes), 1 / batch.sizes])
    return slopes if batch.is_split else slopes[:1]


def _log_determinant(matrices: Floats) -> Floats:
    """NaN unless the determinant is positive."""
    sign, size = np.linalg.slogdet(matrices)
    return np.where(sign > 0, size, np.nan)
