"""r* as a test of the whole null hypothesis, rho >= margin, and its inversion into limits.

In small or lopsided studies r* need not fall steadily as the margin grows, and the constrained fit
may not exist at some margins. The test then takes the least favourable r* in the null hypothesis,
read from a lattice of margins on which gaps are bridged by straight lines.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.registry import TESTS
from ramgt.stats.roots import find_roots
from ramgt.stats.rstar import ModifiedRoot

# In standard errors from the estimate of log rho^2.
_LATTICE = 3 * np.sinh(np.arange(-13.5, 24) / 8)
_FARTHEST = 100.0
_POINTS_AT_ONCE = 400
FEWEST_SUBJECTS = TESTS["likelihood"].fewest_planned
"""The smallest simulated study in which r* stayed between 0.045 and 0.055 at 0.05."""
_DELICATE_BELOW = 6.0


def effective_subjects(batch: Batch) -> float:
    """Subjects, each counted by the square of its share of the largest count.

    This is twice the squared distance, in standard errors, from var_between = 0 to the edge of
    the parameter space where the likelihood can be unbounded.
    """
    if not batch.is_split:
        return batch.subjects
    return float(batch.members @ (batch.sizes / batch.sizes[-1]) ** 2)


def may_be_irregular(root: ModifiedRoot) -> NDArray[np.bool_]:
    """Studies of a small or lopsided design whose fit lies near that edge."""
    batch = root.batch
    is_delicate = batch.subjects < FEWEST_SUBJECTS or effective_subjects(batch) < _DELICATE_BELOW
    return (root.log_inflation < 2.5) & is_delicate


@dataclass(frozen=True, eq=False)
class Curve:
    """The test statistic of studies whose free fit is regular. Without a lattice it is plain r*."""

    root: ModifiedRoot
    raw: Floats | None = None
    """r* on the lattice: (studies, points)."""
    envelope: Floats | None = None

    @classmethod
    def with_lattice(cls, root: ModifiedRoot) -> Self:
        places = (root.estimate[:, None] + root.spread[:, None] * _LATTICE).ravel()
        studies = np.repeat(np.arange(len(root.batch)), len(_LATTICE))
        parts = [slice(i, i + _POINTS_AT_ONCE) for i in range(0, len(places), _POINTS_AT_ONCE)]
        raw = np.concatenate([root.take(studies[part]).at(places[part]) for part in parts])
        raw = raw.reshape(-1, len(_LATTICE))
        bridged = raw.copy()
        for study in np.flatnonzero(np.isnan(raw).any(axis=1)):
            bridged[study] = _bridge(raw[study])
        return cls(root, raw, np.maximum.accumulate(bridged[:, ::-1], axis=1)[:, ::-1])

    def is_irregular(self, within: float) -> bool:
        """Whether the lattice had to mend r* anywhere that the statistic is this small."""
        assert self.raw is not None and self.envelope is not None
        return bool(((self.raw != self.envelope) & (np.abs(self.envelope) < within)).any())

    def at(self, log_square: Floats, studies: Indices | None = None) -> Floats:
        studies = np.arange(len(log_square)) if studies is None else studies
        root = self.root.take(studies)
        log_square = np.clip(log_square, root.estimate - _FARTHEST, root.estimate + _FARTHEST)
        statistic = root.at(log_square)
        if self.envelope is None:
            return statistic
        place = (log_square - root.estimate) / root.spread
        cell = np.clip(np.searchsorted(_LATTICE, place) - 1, 0, len(_LATTICE) - 2)
        left, right = self.envelope[studies, cell], self.envelope[studies, cell + 1]
        share = (place - _LATTICE[cell]) / np.diff(_LATTICE)[cell]
        statistic = np.where(np.isnan(statistic), left + (right - left) * share, statistic)
        highest = np.where(share < 0, np.inf, np.where(share > 1, right, left))
        lowest = np.where(share > 1, -np.inf, np.where(share < 0, left, right))
        clipped: Floats = np.clip(statistic, lowest, highest)
        return clipped

    def solve(self, studies: Indices, target: Floats, tolerance: float) -> Floats:
        """The log rho^2 at which each of `studies` meets its target; NaN if plain r* has a gap."""
        estimate, spread = self.root.estimate[studies], self.root.spread[studies]
        has_gap = np.zeros(len(studies), dtype=bool)

        def miss(which: Indices, log_square: Floats) -> Floats:
            values = self.at(log_square, studies[which]) - target[which]
            has_gap[which] |= np.isnan(values)
            return np.nan_to_num(values)

        place = -target
        if self.envelope is not None:
            rows = zip(target, self.envelope[studies], strict=True)
            place = np.array([np.interp(-value, -row, _LATTICE) for value, row in rows])
        far = estimate + spread * place
        far_miss = miss(np.arange(len(studies)), far)
        near, near_miss = far.copy(), far_miss.copy()
        step = 1.5 * spread * (far_miss + np.copysign(1e-3, far_miss))
        while (which := np.flatnonzero((near_miss * far_miss > 0) & np.isfinite(far))).size:
            near[which], near_miss[which] = far[which], far_miss[which]
            far[which] += step[which]
            far_miss[which] = miss(which, far[which])
            far[which] += np.where(np.abs(near - estimate) > _FARTHEST, step * np.inf, 0)[which]
            step *= 2
        bracketed = np.flatnonzero(near_miss * far_miss < 0)
        far[bracketed] = find_roots(
            lambda which, log_square: miss(bracketed[which], log_square),
            (near[bracketed], far[bracketed]),
            (near_miss[bracketed], far_miss[bracketed]),
            tolerance,
        )
        return np.where(has_gap, np.nan, far)


def _bridge(raw: Floats) -> Floats:
    """Straight lines across gaps; before the first value, one unit of r* a standard error."""
    is_known = ~np.isnan(raw)
    places, values = (_LATTICE[is_known], raw[is_known]) if is_known.any() else np.zeros((2, 1))
    # Only to the left: to the right, a guess could show equivalence without evidence.
    bridged: Floats = np.interp(_LATTICE, places, values) + np.maximum(places[0] - _LATTICE, 0)
    return bridged
