"""Cluster-robust CR2 errors for a regression with a random intercept for each subject.

They follow Bell and McCaffrey (2002) and Pustejovsky and Tipton (2018), with the fitted model as
the working one. A subject's rows are first rotated into a few uncorrelated ones with the same
cross-products, so that no matrix grows with the number of pairs.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ramgt.stats.batch import Floats, Indices


@dataclass(frozen=True, eq=False)
class Sandwich:
    """Arrays have the axes (subjects, rotated rows, coefficients), and var_within as their unit."""

    design: Floats
    variances: Floats
    residuals: Floats
    influence: Floats
    """What each residual adds to each coefficient, after the correction for leverage."""
    covariance: Floats
    """Of the coefficients, under the model."""

    @classmethod
    def of(cls, design: Floats, residuals: Floats, codes: Indices, ratio: float) -> Self:
        """`ratio` is var_between / var_within."""
        rows = _rotated(np.column_stack([design, residuals]), codes)
        design, residuals = rows[:, :, :-1], rows[:, :, -1]
        variances = np.ones(residuals.shape)
        variances[:, 0] += ratio * np.bincount(codes)
        sds = np.sqrt(variances)[:, :, None]
        whitened = design / sds
        covariance = np.linalg.inv(np.einsum("sri,srj->ij", whitened, whitened))
        left = np.eye(rows.shape[1]) - whitened @ covariance @ whitened.transpose(0, 2, 1)
        sizes, axes = np.linalg.eigh(variances[:, :, None] * left * variances[:, None, :])
        # A subject who alone determines a coefficient has no residual in that direction.
        is_kept = (np.linalg.eigvalsh(left) > 1e-9) & (sizes > 0)
        roots = np.where(is_kept, sizes, np.inf)[:, :, None] ** -0.5
        influence = sds * (axes @ (roots * (axes.transpose(0, 2, 1) @ whitened))) @ covariance
        return cls(design, variances, residuals, influence, covariance)

    def error_and_df(self, weights: Floats) -> tuple[float, float]:
        """A contrast's standard error, and its Satterthwaite degrees of freedom."""
        influence = self.influence @ weights
        variance = ((influence * self.residuals).sum(axis=1) ** 2).sum()
        # The subjects' terms have the covariance diag(own) - fitted @ covariance @ fitted.T.
        own = (influence**2 * self.variances).sum(axis=1)
        fitted = np.einsum("sr,sri->si", influence, self.design)
        lost = ((fitted @ self.covariance) * fitted).sum(axis=1)
        if not (own - lost).sum() > 1e-9 * weights @ self.covariance @ weights:
            raise ValueError("the contrast rests on a single subject")
        shared = self.covariance @ (fitted.T @ fitted)
        squares = (own * (own - 2 * lost)).sum() + (shared * shared.T).sum()
        return float(np.sqrt(variance)), float((own - lost).sum() ** 2 / squares)


def _rotated(columns: Floats, codes: Indices) -> Floats:
    """For each subject, a row for the mean, and then a square root of the scatter about it."""
    counts = np.bincount(codes)
    means = np.column_stack([np.bincount(codes, column) / counts for column in columns.T])
    centred = (columns - means[codes]).T
    scatter = np.array([[np.bincount(codes, one * other) for one in centred] for other in centred])
    sizes, axes = np.linalg.eigh(scatter.T)
    within = np.sqrt(np.maximum(sizes, 0))[:, :, None] * axes.transpose(0, 2, 1)
    return np.concatenate([(np.sqrt(counts)[:, None] * means)[:, None], within], axis=1)
