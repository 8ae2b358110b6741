"""The paper's own algorithm for the generalized test: random draws of Qw and Qb."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.pivot import Conditional, condition, single_sample, tail_given_t
from ramgt.stats.roots import find_roots

_CELLS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Draws:
    law: Conditional
    t: Floats

    @classmethod
    def generate(cls, batch: Batch, draws: int, seed: int) -> Self:
        random = np.random.default_rng(seed)
        between = random.chisquare(batch.subjects - 1, (1, draws))
        if not batch.is_split:
            return cls(single_sample(batch), between)
        within = random.chisquare(batch.pairs - batch.subjects, (1, draws))
        pieces = min(draws, 1 + draws * len(batch.sizes) // _CELLS_AT_ONCE)
        laws = [condition(batch, part) for part in np.array_split(between / within, pieces, axis=1)]
        return cls(Conditional(*map(np.hstack, zip(*laws, strict=True))), between + within)

    def tail(self, rho: float) -> tuple[float, float]:
        """The estimate of P(sqrt(Q) >= rho), and its standard error."""
        tails = tail_given_t(self.law, self.t, rho**2)
        # Draws that all miss a small tail show no spread, so allow for one draw that did not.
        variance = tails.var(ddof=1) + 1 / tails.size
        return float(tails.mean()), float(np.sqrt(variance / tails.size))

    def limit(self, upper_tail: float) -> float:
        """The margin at which the estimated p-value is `upper_tail`."""

        def miss(_: Indices, log_rho: Floats) -> Floats:
            return np.array([self.tail(np.exp(value))[0] - upper_tail for value in log_rho])

        sd = np.sqrt(self.law.scale / self.t)
        low, high = np.log([[sd.min() / 2], [(self.law.centre + 10 * sd).max()]])
        values = np.array([1 - upper_tail]), np.array([-upper_tail])
        return float(np.exp(find_roots(miss, (low, high), values, 1e-10)[0]))
