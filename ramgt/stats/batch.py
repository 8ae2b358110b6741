"""Sufficient statistics of many studies of one design. A single study is a batch of one."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


class Weighted(NamedTuple):
    """The subject means weighted at some ratio var_between / var_within.

    A weight is the total variance over the variance of a subject's mean, which keeps it near 1
    at any ratio. `weights` and `squares` have the groups as their first axis.
    """

    weights: Floats
    total: Floats
    centre: Floats
    squares: Floats
    """Each group's sum of squares about the centre."""
    scatter: Floats
    """The weighted sum of `squares`."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Subjects with equal counts form a group, so cost follows the number of distinct counts."""

    sizes: Floats
    """The distinct counts, ascending: (groups,)."""
    members: Floats
    """Subjects in each group: (groups,)."""
    centres: Floats
    """Mean of each group's subject means: (groups, studies)."""
    spreads: Floats
    """Sum of squares of each group's subject means about their centre: (groups, studies)."""
    sse: Floats
    """Within-subject sum of squares: (studies,). Zero in all studies or in none."""
    mean_squares: Floats | None = None
    """Each subject's mean squared difference, for tests that need pairs: (subjects, studies)."""

    @classmethod
    def from_means(cls, counts: NDArray[np.int64], means: Floats, sse: Floats) -> Self:
        """From subject means of shape (studies, subjects)."""
        order = np.argsort(counts, kind="stable")
        sizes, starts, members = np.unique(counts[order], return_index=True, return_counts=True)
        grouped = means[:, order]
        centres = np.add.reduceat(grouped, starts, axis=1) / members
        deviations = grouped - np.repeat(centres, members, axis=1)
        spreads = np.add.reduceat(deviations**2, starts, axis=1)
        return cls(
            sizes.astype(float), members.astype(float), centres.T.copy(), spreads.T.copy(), sse
        )

    def __len__(self) -> int:
        return len(self.sse)

    @cached_property
    def subjects(self) -> float:
        return float(self.members.sum())

    @cached_property
    def pairs(self) -> float:
        return float(self.members @ self.sizes)

    @cached_property
    def is_split(self) -> bool:
        """Whether the data can tell within-subject from between-subject variance."""
        return bool(self.sse.any())

    @cached_property
    def mean_square(self) -> Floats:
        """Arms squared, pooled over pairs."""
        between: Floats = self.sizes @ (self.spreads + self.members[:, None] * self.centres**2)
        return (between + self.sse) / self.pairs

    @cached_property
    def as_single_sample(self) -> "Batch":
        """The subject means alone, as one pair each."""
        centre = self.members @ self.centres / self.subjects
        spread = self.spreads.sum(axis=0) + self.members @ (self.centres - centre) ** 2
        members = np.array([self.subjects])
        return Batch(np.ones(1), members, centre[None], spread[None], np.zeros(len(self)))

    def take(self, studies: Indices | slice) -> "Batch":
        centres, spreads = self.centres[:, studies], self.spreads[:, studies]
        squares = None if self.mean_squares is None else self.mean_squares[:, studies]
        return Batch(self.sizes, self.members, centres, spreads, self.sse[studies], squares)

    def weigh(self, ratio: Floats) -> Weighted:
        """Weighted statistics at variance ratios of shape (studies, points)."""
        members, centres = self.members[:, None, None], self.centres[:, :, None]
        weights = (1 + ratio) / (ratio + 1 / self.sizes[:, None, None])
        shares = members * weights
        total = shares.sum(axis=0)
        centre = (shares * centres).sum(axis=0) / total
        squares = self.spreads[:, :, None] + members * (centres - centre) ** 2
        return Weighted(weights, total, centre, squares, (weights * squares).sum(axis=0))
