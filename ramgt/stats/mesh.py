"""Adaptive quadrature over log(V / U), for many studies or many values of Q at once."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, betaincinv, expit, ndtr

from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.pivot import Conditional, condition, single_sample, tail_and_density

# The 15-point Kronrod rule on (-1, 1) and the 7-point Gauss rule within it, from the end inwards.
_HALF_RULE = np.array(
    [
        (0.991455371120812639, 0.022935322010529225, 0.0),
        (0.949107912342758525, 0.063092092629978553, 0.129484966168869693),
        (0.864864423359769073, 0.104790010322250184, 0.0),
        (0.741531185599394440, 0.140653259715525919, 0.279705391489276668),
        (0.586087235467691130, 0.169004726639267903, 0.0),
        (0.405845151377397167, 0.190350578064785410, 0.381830050505118945),
        (0.207784955007898468, 0.204432940075298892, 0.0),
        (0.0, 0.209482141084727828, 0.417959183673469388),
    ]
)
_PLACES, _KRONROD, _GAUSS = np.vstack([_HALF_RULE * (-1, 1, 1), _HALF_RULE[-2::-1]]).T
_MAX_ROUNDS = 40
_LARGEST_LOG_RATIO = 200.0


@dataclass(frozen=True)
class Accuracy:
    depth: float
    """Each variable is followed to this many standard deviations, as a normal score."""
    panels: int
    """Panels that the outer integral starts with."""
    nodes: int
    """Nodes of the inner integral."""
    tolerance: float
    """A panel is halved while its two rules differ by more than this share of the nearer tail."""
    floor: float
    """Tails smaller than this are computed to the absolute error of this one."""


class _Panels(NamedTuple):
    owner: Indices
    low: Floats
    high: Floats
    weights: Floats
    check: Floats
    """Kronrod less Gauss weights: their sum over an integrand estimates the error."""
    scale: Floats
    sharpness: Floats
    centre: Floats

    def take(self, which: NDArray[np.bool_]) -> "_Panels":
        return _Panels(*(field[which] for field in self))  # type: ignore[arg-type]


class Mesh:
    """One integral for each study of a batch. Panels stay refined from one call to the next."""

    def __init__(self, batch: Batch, accuracy: Accuracy) -> None:
        self._batch, self._accuracy = batch, accuracy
        self._shapes = (batch.subjects - 1) / 2, (batch.pairs - batch.subjects) / 2
        self.freedom = (batch.pairs if batch.is_split else batch.subjects) - 1
        # With few degrees of freedom T is skewed, and its window is long.
        self._nodes = accuracy.nodes * (1 if self.freedom >= 24 else 2 if self.freedom >= 8 else 4)
        if batch.is_split:
            self._panels = self._first_panels()
        else:
            zero, one = np.zeros(len(batch)), np.ones((len(batch), 1))
            owner = np.arange(len(batch))
            self._panels = _Panels(owner, zero, zero, one, 0 * one, *single_sample(batch))

    def evaluate(
        self, square: Floats, with_density: bool = False, refine: bool = True
    ) -> tuple[Floats, Floats]:
        """P(Q >= square) and the density of log Q, for one value of `square` a study."""
        accuracy, size = self._accuracy, len(square)
        tail, density = np.zeros(size), np.zeros(size)
        panels = self._panels
        settled: list[_Panels] = []
        for _ in range(_MAX_ROUNDS):
            owner = panels.owner
            law = Conditional(panels.scale, panels.sharpness, panels.centre)
            tails, densities = tail_and_density(
                law, square[owner, None], self.freedom, accuracy.depth, self._nodes, with_density
            )
            areas = (panels.weights * tails).sum(axis=1)
            estimate = tail + np.bincount(owner, areas, size)
            nearer = np.maximum(
                np.minimum(estimate, np.maximum(1 - estimate, 1e-5)), accuracy.floor
            )
            errors = np.abs((panels.check * tails).sum(axis=1))
            is_rough = (errors > accuracy.tolerance * nearer[owner]) & refine
            is_done = ~is_rough
            tail += np.bincount(owner, areas * is_done, size)
            density += np.bincount(owner, (panels.weights * densities).sum(axis=1) * is_done, size)
            if not is_rough.any():
                if settled:
                    self._panels = _Panels(*map(np.concatenate, zip(*settled, panels, strict=True)))
                return np.clip(tail, 0, 1), density
            settled.append(panels.take(is_done))
            owner, low, high = owner[is_rough], panels.low[is_rough], panels.high[is_rough]
            middle = (low + high) / 2
            panels = self._build(
                np.concatenate([owner, owner]),
                np.concatenate([low, middle]),
                np.concatenate([middle, high]),
            )
        raise ArithmeticError("the quadrature of the generalized test did not converge")

    def keep(self, is_kept: NDArray[np.bool_]) -> None:
        """Drop the studies that need no further evaluation."""
        panels = self._panels.take(is_kept[self._panels.owner])
        self._panels = panels._replace(owner=(np.cumsum(is_kept) - 1)[panels.owner])
        self._batch = self._batch.take(np.flatnonzero(is_kept))

    def _first_panels(self) -> _Panels:
        batch = self._batch
        edges = _quantile_edges(*self._shapes, self._accuracy.depth, self._accuracy.panels)
        # Beyond this ratio Qb is 0, so the integrand has a corner there.
        scatter = batch.weigh(np.zeros((len(batch), 1))).scatter
        with np.errstate(divide="ignore"):
            corner = np.clip(np.log(scatter / batch.sse[:, None]), edges[0], edges[-1])
        cuts = np.sort(np.hstack([np.broadcast_to(edges, (len(batch), len(edges))), corner]))
        owner, place = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
        return self._build(owner, cuts[owner, place], cuts[owner, place + 1])

    def _build(self, owner: Indices, low: Floats, high: Floats) -> _Panels:
        a, b = self._shapes
        places = ((low + high) / 2)[:, None] + ((high - low) / 2)[:, None] * _PLACES
        chi_ratio = np.exp(places)
        log_height = a * places - (a + b) * np.log1p(chi_ratio)
        height = np.exp(log_height - log_height.max(axis=1, keepdims=True))
        # Each rule is scaled to the panel's exact probability, taken from the nearer tail.
        is_lower = low < np.log(a / b)
        shapes = np.where(is_lower, a, b), np.where(is_lower, b, a)
        ends = betainc(*shapes, expit(np.where(is_lower, 1, -1) * np.array([low, high])))
        mass = np.abs(ends[1] - ends[0])
        kronrod = height * _KRONROD * (mass / (height @ _KRONROD))[:, None]
        gauss = height * _GAUSS * (mass / (height @ _GAUSS))[:, None]
        law = condition(self._batch.take(owner), chi_ratio)
        return _Panels(owner, low, high, kronrod, kronrod - gauss, *law)


@lru_cache(maxsize=256)
def _quantile_edges(a: float, b: float, depth: float, panels: int) -> Floats:
    """Quantiles of log(V / U) at evenly spaced normal scores; V / (U + V) is Beta(a, b)."""
    scores = np.linspace(-depth, depth, panels + 1)
    is_lower = scores <= 0
    share = betaincinv(np.where(is_lower, a, b), np.where(is_lower, b, a), ndtr(-np.abs(scores)))
    with np.errstate(divide="ignore"):
        edges = np.where(is_lower, 1, -1) * (np.log(share) - np.log1p(-share))
    # betaincinv gives up on some tails near the smallest float.
    edges = np.where(np.isnan(edges), np.copysign(np.inf, scores), edges)
    return np.unique(np.clip(edges, -_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO))
