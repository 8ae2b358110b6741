"""Adaptive quadrature over log(V / U), for many studies or many values of Q at once."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.special import betainc, betaincinv, expit, ndtr

from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.pivot import Conditional, condition, single_sample, tail_and_density

_MAX_ROUNDS = 40
_LARGEST_LOG_RATIO = 200.0
_SKETCH_DEPTH, _SKETCH_NODES = 4.0, 10


@dataclass(frozen=True)
class Accuracy:
    depth: float
    """Each variable is followed to this many standard deviations, as a normal score."""
    panels: int
    """Panels that the outer integral starts with."""
    order: int
    """Nodes in a panel."""
    nodes: int
    """Nodes of the inner integral."""
    tolerance: float
    """A panel is halved while its error bound exceeds this share of the nearer tail, or of 0.05."""
    floor: float
    """Smaller tails are computed to the same absolute error as this one."""


class _Panels(NamedTuple):
    owner: Indices
    low: Floats
    high: Floats
    mass: Floats
    shares: Floats
    """Each node's share of the panel's mass."""
    scale: Floats
    sharpness: Floats
    centre: Floats

    def take(self, which: NDArray[np.bool_] | Indices) -> "_Panels":
        return _Panels(*(field[which] for field in self))  # type: ignore[arg-type]


@dataclass(eq=False)
class Mesh:
    """One integral for each study of a batch. Panels stay refined from one call to the next."""

    batch: Batch
    accuracy: Accuracy
    _panels: _Panels

    @classmethod
    def start(cls, batch: Batch, accuracy: Accuracy) -> Self:
        if batch.mean_squares is not None:  # unused here, and every panel would copy them
            batch = replace(batch, mean_squares=None)
        if not batch.is_split:
            zero, one = np.zeros(len(batch)), np.ones(len(batch))
            law = single_sample(batch)
            return cls(
                batch, accuracy, _Panels(np.arange(len(one)), zero, zero, one, one[:, None], *law)
            )
        edges = _quantile_edges(*_beta_shapes(batch), accuracy.depth, accuracy.panels)
        # Beyond this ratio Qb is 0, so the integrand has a corner there.
        scatter = batch.weigh(np.zeros((len(batch), 1))).scatter
        with np.errstate(divide="ignore"):
            corner = np.clip(np.log(scatter / batch.sse[:, None]), edges[0], edges[-1])
        cuts = np.sort(np.hstack([np.tile(edges, (len(batch), 1)), corner]))
        owner, place = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
        low, high = cuts[owner, place], cuts[owner, place + 1]
        return cls(batch, accuracy, _build(batch, accuracy.order, owner, low, high))

    def take(self, studies: Indices) -> "Mesh":
        """A separate mesh for these studies, which may repeat."""
        owner = self._panels.owner
        counts = np.bincount(owner)
        firsts, counts = (np.cumsum(counts) - counts)[studies], counts[studies]
        places = np.arange(counts.sum()) + np.repeat(firsts - np.cumsum(counts) + counts, counts)
        panels = self._panels.take(np.argsort(owner, kind="stable")[places])
        panels = panels._replace(owner=np.repeat(np.arange(len(studies)), counts))
        return Mesh(self.batch.take(studies), self.accuracy, panels)

    def sketch(self, square: Floats) -> tuple[Floats, Floats]:
        """As `evaluate`, but quickly and to about three digits."""
        panels = self._panels
        values = self._integrands(panels, square, _SKETCH_DEPTH, _SKETCH_NODES, True)
        tail, density = (
            np.bincount(panels.owner, panels.mass * (panels.shares * v).sum(axis=1)) for v in values
        )
        return np.minimum(tail, 1), density.astype(float)

    def evaluate(self, square: Floats, with_density: bool = False) -> tuple[Floats, Floats]:
        """P(Q >= square) and the density of log Q, for one value of `square` a study."""
        accuracy, size = self.accuracy, len(square)
        tail, density = np.zeros(size), np.zeros(size)
        panels = self._panels
        settled: list[_Panels] = []
        for _ in range(_MAX_ROUNDS):
            owner, mass, shares = panels.owner, panels.mass, panels.shares
            tails, densities = self._integrands(
                panels, square, accuracy.depth, accuracy.nodes, with_density
            )
            means = (shares * tails).sum(axis=1)
            estimate = tail + np.bincount(owner, mass * means, size)
            nearer = np.clip(
                np.minimum(estimate, np.maximum(1 - estimate, 1e-5)), accuracy.floor, 0.05
            )
            is_rough = np.zeros(len(owner), dtype=bool)
            if self.batch.is_split:
                # The size of the two highest Legendre terms of the integrand, less its mean.
                terms = (shares * (tails - means[:, None])) @ _lobatto(accuracy.order)[2]
                is_rough = mass * np.abs(terms).sum(axis=1) > accuracy.tolerance * nearer[owner]
            final = mass * ~is_rough
            tail += np.bincount(owner, final * means, size)
            density += np.bincount(owner, final * (shares * densities).sum(axis=1), size)
            if not is_rough.any():
                if settled:
                    self._panels = _Panels(*map(np.concatenate, zip(*settled, panels, strict=True)))
                return np.minimum(tail, 1), density
            settled.append(panels.take(~is_rough))
            owner, low, high = owner[is_rough], panels.low[is_rough], panels.high[is_rough]
            middle = (low + high) / 2
            low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
            panels = _build(self.batch, accuracy.order, np.tile(owner, 2), low, high)
        raise ArithmeticError("the quadrature of the generalized test did not converge")

    def _integrands(
        self, panels: _Panels, square: Floats, depth: float, nodes: int, with_density: bool
    ) -> tuple[Floats, Floats]:
        batch = self.batch
        freedom = (batch.pairs if batch.is_split else batch.subjects) - 1
        # With few degrees of freedom T is skewed, and its window is long.
        nodes *= 1 if freedom >= 24 else 2 if freedom >= 8 else 4
        law = Conditional(panels.scale, panels.sharpness, panels.centre)
        return tail_and_density(
            law, square[panels.owner, None], freedom, depth, nodes, with_density
        )


def _beta_shapes(batch: Batch) -> tuple[float, float]:
    """Of the beta variable V / (U + V)."""
    return (batch.subjects - 1) / 2, (batch.pairs - batch.subjects) / 2


def _build(batch: Batch, order: int, owner: Indices, low: Floats, high: Floats) -> _Panels:
    a, b = _beta_shapes(batch)
    places, weights, _ = _lobatto(order)
    places = ((low + high) / 2)[:, None] + ((high - low) / 2)[:, None] * places
    chi_ratio = np.exp(places)
    log_height = a * places - (a + b) * np.log1p(chi_ratio)
    shares = weights * np.exp(log_height - log_height.max(axis=1, keepdims=True))
    shares /= shares.sum(axis=1, keepdims=True)
    # The panel's exact probability, taken from the nearer tail so as to keep its digits.
    is_lower = low < np.log(a / b)
    shapes = np.where(is_lower, a, b), np.where(is_lower, b, a)
    ends = betainc(*shapes, expit(np.where(is_lower, 1, -1) * np.array([low, high])))
    law = condition(batch.take(owner), chi_ratio)
    return _Panels(owner, low, high, np.abs(ends[1] - ends[0]), shares, *law)


@cache
def _lobatto(order: int) -> tuple[Floats, Floats, Floats]:
    """Gauss-Lobatto places and weights, and the two highest Legendre polynomials at the places.

    The rule has nodes at a panel's ends, so a sharp step cannot hide beside one.
    """
    # The roots are real, but NumPy 2.5 and later give them a complex type.
    inner = legendre.Legendre.basis(order - 1).deriv().roots().real
    places = np.concatenate([[-1], inner, [1]])
    highest = np.asarray(legendre.legvander(places, order - 1)[:, -2:], dtype=float)
    return places, 2 / (order * (order - 1) * highest[:, 1] ** 2), highest * np.sqrt(order)


@lru_cache(maxsize=256)
def _quantile_edges(a: float, b: float, depth: float, panels: int) -> Floats:
    """Quantiles of log(V / U) at evenly spaced normal scores."""
    scores = np.linspace(-depth, depth, panels + 1)
    is_lower = scores <= 0
    share = betaincinv(np.where(is_lower, a, b), np.where(is_lower, b, a), ndtr(-np.abs(scores)))
    with np.errstate(divide="ignore"):
        edges = np.where(is_lower, 1, -1) * (np.log(share) - np.log1p(-share))
    # betaincinv gives up on some tails near the smallest float.
    edges = np.where(np.isnan(edges), np.copysign(np.inf, scores), edges)
    return np.unique(np.clip(edges, -_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO))
