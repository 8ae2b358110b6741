"""Linear regression with a random intercept for each subject.

One variance ratio is all there is to search for, so the fit takes milliseconds. It also gives
Satterthwaite's degrees of freedom, which statsmodels lacks and studies of ten subjects need.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from ramgt.stats.batch import Floats
from ramgt.stats.interval import Interval
from ramgt.stats.sandwich import Sandwich

_RATIO_GRID = np.concatenate([[0.0], np.geomspace(1e-5, 1e9, 43)])


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float
    df: float

    @property
    def pvalue(self) -> float:
        """Two-sided, against zero."""
        if not self.standard_error:  # every subject gives the very same estimate
            return float(self.value == 0)
        return float(2 * special.stdtr(self.df, -abs(self.value) / self.standard_error))

    def confidence_interval(self, confidence_level: float = 0.95) -> Interval:
        half = float(special.stdtrit(self.df, (1 + confidence_level) / 2)) * self.standard_error
        return Interval(self.value - half, self.value + half)


@dataclass(frozen=True)
class _Moments:
    """Cross-products of the columns [design, response], with subjects of equal size pooled."""

    counts: Floats
    """The distinct numbers of observations."""
    subjects: Floats
    """How many subjects have each."""
    between: Floats
    """For each, the cross-products of those subjects' means."""
    within: Floats

    @property
    def observations(self) -> float:
        return float((self.counts * self.subjects).sum())

    @property
    def residual_df(self) -> float:
        return self.observations - (len(self.within) - 1)

    def weighted_between(self, weights: Floats) -> Floats:
        return np.asarray(np.einsum("i,ijk->jk", weights, self.between))

    def solve(self, ratio: float) -> tuple[Floats, Floats, float]:
        """Coefficients, their covariance over var_within, and the residual sum of squares."""
        cross = self.within + self.weighted_between(1 / (ratio + 1 / self.counts))
        inverse = np.asarray(np.linalg.inv(cross[:-1, :-1]), dtype=np.float64)
        coefficients = inverse @ cross[:-1, -1]
        to_residual = np.append(-coefficients, 1)
        return coefficients, inverse, float(to_residual @ cross @ to_residual)

    def deviance(self, ratio: float, var_within: float | None = None) -> float:
        """-2 log restricted likelihood, at the best var_within unless one is given."""
        _, inverse, squares = self.solve(ratio)
        var_within = var_within or squares / self.residual_df
        return float(
            self.residual_df * np.log(var_within)
            + squares / var_within
            + (self.subjects * np.log1p(self.counts * ratio)).sum()
            - np.linalg.slogdet(inverse)[1]
        )

    def deviance_slope(self, ratio: float) -> float:
        coefficients, inverse, squares = self.solve(ratio)
        weights = 1 / (ratio + 1 / self.counts)
        cross, to_residual = self.weighted_between(weights**2), np.append(-coefficients, 1)
        leverage = (inverse * cross[:-1, :-1]).sum()
        misfit = self.residual_df * (to_residual @ cross @ to_residual) / squares
        return float((self.subjects * weights).sum() - leverage - misfit)


@dataclass(frozen=True)
class MixedRegression:
    coefficients: Floats
    var_between: float
    var_within: float
    _moments: _Moments
    _scales: Floats
    _rows: tuple[Floats, NDArray[np.intp]] | None = field(default=None, repr=False)
    """The scaled columns [design, response], and each row's subject."""

    def contrast(self, weights: ArrayLike) -> Estimate:
        """A weighted sum of the coefficients."""
        weights = np.asarray(weights, dtype=float)
        response_scale = self._scales[-1]
        scaled = weights / self._scales[:-1]
        variance = self.var_within / response_scale**2
        ratio = self.var_between / self.var_within

        def unit_variance(at: float) -> float:
            return float(scaled @ self._moments.solve(at)[1] @ scaled)

        df = self._moments.residual_df
        if ratio > 0:
            # Satterthwaite, in the coordinates log(ratio + offset) and log(var_within).
            offset, step = 1 / float(self._moments.counts.max()), 1e-3
            ratios = (ratio + offset) * np.exp([-step, 0, step]) - offset
            variances = variance * np.exp([-step, 0, step])
            grid = np.array([[self._moments.deviance(r, v) for v in variances] for r in ratios])
            mixed = (grid[2, 2] - grid[2, 0] - grid[0, 2] + grid[0, 0]) / 4
            curvature = [[np.diff(grid[:, 1], 2)[0], mixed], [mixed, np.diff(grid[1], 2)[0]]]
            slope = np.log(unit_variance(ratios[2]) / unit_variance(ratios[0])) / (2 * step)
            gradient = np.array([slope, 1])
            df = float(1 / (gradient @ np.linalg.solve(np.array(curvature) / step**2, gradient)))
        standard_error = float(np.sqrt(self.var_within * unit_variance(ratio)))
        return Estimate(float(weights @ self.coefficients), standard_error, df)

    def robust_contrast(self, weights: ArrayLike) -> Estimate:
        """The same estimate, with an error that holds when subjects' variances differ.

        The error is the cluster-robust CR2, with its Satterthwaite degrees of freedom, as R's
        clubSandwich gives them for an lmer fit. It cannot see the variance of a group that has
        one subject, and raises ValueError if nothing else enters the contrast.
        """
        weights = np.asarray(weights, dtype=float)
        error, df = self._sandwich.error_and_df(weights / self._scales[:-1])
        return Estimate(float(weights @ self.coefficients), error * float(self._scales[-1]), df)

    @cached_property
    def _sandwich(self) -> Sandwich:
        assert self._rows is not None
        (columns, codes), ratio = self._rows, self.var_between / self.var_within
        residuals = columns @ np.append(-self._moments.solve(ratio)[0], 1)
        return Sandwich.of(columns[:, :-1], residuals, codes, ratio)


def mixed_regression(
    response: ArrayLike, design: ArrayLike, subjects: ArrayLike
) -> MixedRegression:
    """Fits response = design @ coefficients + subject effect + error, by REML.

    This is R's ``lmer(response ~ 0 + design + (1 | subject))``, with lmerTest's degrees of
    freedom. With one observation a subject it is ordinary least squares.

    Parameters
    ----------
    response : array_like
        One value an observation.
    design : array_like
        One row an observation and one column a coefficient. No intercept is added.
    subjects : array_like
        The subject's label for each observation.

    Returns
    -------
    MixedRegression
        With `coefficients`, `var_between` and `var_within`. Its `contrast(weights)` and
        `robust_contrast(weights)` give an `Estimate` with a p-value and an interval.

    References
    ----------
    Pustejovsky JE, Tipton E (2018). Small-sample methods for cluster-robust variance estimation
    and hypothesis testing in fixed effects models. Journal of Business & Economic Statistics 36,
    672-683.

    Examples
    --------
    >>> fit = mixed_regression([1, 2, 4, 5, 2, 4], [[1]] * 6, [0, 0, 1, 1, 2, 2])
    >>> round(fit.contrast([1]).value, 6), round(fit.contrast([1]).df, 3)
    (3.0, 2.0)
    """
    columns = np.column_stack([np.asarray(design, dtype=float), np.asarray(response, dtype=float)])
    scales = np.sqrt((columns**2).mean(axis=0))
    scales[scales == 0] = 1
    rows = columns / scales, np.unique(np.asarray(subjects), return_inverse=True)[1]
    moments = _moments(*rows)
    _check_estimable(moments)
    ratio = _best_ratio(moments) if moments.counts.max() > 1 else 0.0
    coefficients, _, squares = moments.solve(ratio)
    var_within = squares / moments.residual_df * float(scales[-1]) ** 2
    return MixedRegression(
        coefficients * scales[-1] / scales[:-1],
        ratio * var_within,
        var_within,
        moments,
        scales,
        rows,
    )


def _moments(columns: Floats, codes: NDArray[np.intp]) -> _Moments:
    counts = np.bincount(codes).astype(float)
    means = np.column_stack([np.bincount(codes, column) / counts for column in columns.T])
    centred = columns - means[codes]
    sizes, groups = np.unique(counts, return_inverse=True)
    between = [[np.bincount(groups, one * other) for one in means.T] for other in means.T]
    within = np.einsum("ij,ik->jk", centred, centred)
    return _Moments(sizes, np.bincount(groups).astype(float), np.array(between).T, within)


def _check_estimable(moments: _Moments) -> None:
    total = moments.within + moments.weighted_between(moments.counts)
    size, tolerance = len(total), 1e-11 * moments.observations
    if np.linalg.matrix_rank(total[:-1, :-1], tol=tolerance) < size - 1:
        raise ValueError("the predictors do not vary, or vary only together")
    between_terms = size - 1 - np.linalg.matrix_rank(moments.within[:-1, :-1], tol=tolerance)
    if moments.subjects.sum() <= between_terms:
        raise ValueError("there are too few subjects")
    if np.linalg.matrix_rank(total, tol=tolerance) < size:
        raise ValueError("the predictors leave no scatter to estimate")


def _best_ratio(moments: _Moments) -> float:
    slopes = np.array([moments.deviance_slope(ratio) for ratio in _RATIO_GRID])
    if slopes[-1] < 0:
        raise ValueError("there is no scatter within subjects to estimate")
    candidates = [0.0] + [
        optimize.brentq(moments.deviance_slope, *_RATIO_GRID[i : i + 2], xtol=1e-14, rtol=1e-12)
        for i in np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
    ]
    return float(min(candidates, key=moments.deviance))
