"""The four tests on a batch of studies, through the formulas that serve a single one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ramgt.simulation.scenario import Test
from ramgt.stats.batch import Batch, Floats
from ramgt.stats.mesh import Mesh
from ramgt.stats.quadrature import PRECISE, SIMULATION, quantiles
from ramgt.stats.rstar import ModifiedRoot
from ramgt.stats.rstar_curve import Curve, may_be_irregular
from ramgt.stats.ztests import standard_errors

# The quicker quadrature is accurate enough for tails down to this.
_SMALLEST_QUICK_TAIL = 0.005


class Answers(NamedTuple):
    pvalues: Floats
    limits: Floats
    """Lower and upper limits for rho: (2, studies), or (0, studies) without a confidence level."""
    stand_ins: int = 0


@dataclass(frozen=True)
class Question:
    margin: float
    alphas: tuple[float, ...]
    """The levels at which the p-values will be judged."""
    confidence_level: float | None = None

    @property
    def upper_tails(self) -> list[float]:
        """The p-values that the lower and the upper limit would have as margins."""
        level = self.confidence_level
        return [] if level is None else [(1 + level) / 2, (1 - level) / 2]

    def answer(self, test: Test, batch: Batch) -> Answers:
        if test == "generalized":
            return self._generalized(batch)
        if test == "likelihood":
            return self._likelihood(batch)
        errors = standard_errors(
            batch, self.margin, "score" if test == "z_score" else "wald", "reml"
        )
        squares = batch.mean_square - ndtri(self.upper_tails)[:, None] * errors
        pvalues = ndtr((batch.mean_square - self.margin**2) / errors)
        return Answers(pvalues, np.sqrt(np.maximum(squares, 0)))

    def _generalized(self, batch: Batch) -> Answers:
        is_quick = min([*self.alphas, *self.upper_tails]) >= _SMALLEST_QUICK_TAIL
        mesh = Mesh.start(batch, SIMULATION if is_quick else PRECISE)
        pvalues, _ = mesh.evaluate(np.full(len(batch), self.margin**2))
        squares = [quantiles(mesh, np.full(len(batch), tail)) for tail in self.upper_tails]
        return Answers(pvalues, np.sqrt(np.reshape(squares, (-1, len(batch)))))

    def _likelihood(self, batch: Batch) -> Answers:
        root = ModifiedRoot.fit(batch)
        table = np.full((1 + len(self.upper_tails), len(batch)), np.nan)
        if (regular := np.flatnonzero(root.is_regular)).size:
            table[:, regular] = self._read(Curve(root.take(regular)))
        # The lattice costs forty fits a study, so it is kept for those that it could change.
        matters = (table[0] < 2 * max(self.alphas)) | bool(self.upper_tails)
        is_doubtful = np.isnan(table).any(axis=0) | (may_be_irregular(root) & matters)
        if (doubtful := np.flatnonzero(is_doubtful & root.is_regular)).size:
            table[:, doubtful] = self._read(Curve.with_lattice(root.take(doubtful)))
        if (degenerate := np.flatnonzero(~root.is_regular)).size:
            table[:, degenerate] = np.vstack(self._generalized(batch.take(degenerate))[:2])
        return Answers(table[0], table[1:], len(degenerate))

    def _read(self, curve: Curve) -> Floats:
        studies = np.arange(len(curve.root.batch))
        rows = [ndtr(curve.at(np.full(len(studies), 2 * np.log(self.margin))))]
        for tail in self.upper_tails:
            rows.append(np.exp(curve.solve(studies, np.full(len(studies), ndtri(tail)), 1e-4) / 2))
        return np.array(rows)
