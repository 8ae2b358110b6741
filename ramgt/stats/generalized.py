"""The generalized pivotal test on the root mean square difference."""

from dataclasses import dataclass, field
from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ramgt.stats.arguments import check_choice, check_margin, check_whole, tail_probability
from ramgt.stats.batch import Batch, Floats
from ramgt.stats.interval import Interval
from ramgt.stats.mesh import Mesh
from ramgt.stats.monte_carlo import Draws
from ramgt.stats.quadrature import PRECISE, SIMULATION, quantiles, tails
from ramgt.stats.question import Answers, Question
from ramgt.stats.summary import Summary, as_batch

GeneralizedMethod = Literal["quadrature", "monte_carlo"]

_SMALLEST_TAIL = 1e-9
_VALUES_AT_ONCE = 64
# The quicker quadrature is accurate enough for tails down to this.
_SMALLEST_QUICK_TAIL = 0.005


@dataclass(frozen=True, eq=False)
class PivotDistribution:
    """The distribution of sqrt(Q), on the scale of rho. Methods take a number or an array."""

    _mesh: Mesh = field(repr=False)

    @overload
    def sf(self, rho: float) -> float: ...
    @overload
    def sf(self, rho: ArrayLike) -> Floats: ...
    def sf(self, rho: ArrayLike) -> float | Floats:
        """P(sqrt(Q) >= rho): the p-value at the margin `rho`."""
        return _unwrap(self._tails(rho, with_density=False)[0])

    @overload
    def pdf(self, rho: float) -> float: ...
    @overload
    def pdf(self, rho: ArrayLike) -> Floats: ...
    def pdf(self, rho: ArrayLike) -> float | Floats:
        """The density."""
        return _unwrap(self._tails(rho, with_density=True)[1])

    @overload
    def ppf(self, q: float) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Floats: ...
    def ppf(self, q: ArrayLike) -> float | Floats:
        """The quantile that leaves `q` below it; `q` is 0, 1, or at least 1e-9 from both."""
        shares = np.asarray(q, dtype=float)
        is_inner = np.minimum(shares, 1 - shares) >= _SMALLEST_TAIL * 0.999
        is_bad = ~(is_inner | (shares == 0) | (shares == 1))
        if is_bad.any():
            raise ValueError(f"q must lie between 1e-9 and 1 - 1e-9, not {shares[is_bad][0]}")
        result = np.where(shares == 0, 0.0, np.inf)
        for part in _parts(is_inner):
            result.flat[part] = np.sqrt(quantiles(self._copies(len(part)), 1 - shares.flat[part]))
        return _unwrap(result)

    def _tails(self, rho: ArrayLike, with_density: bool) -> tuple[Floats, Floats]:
        values = np.asarray(rho, dtype=float)
        if np.isnan(values).any():
            raise ValueError("rho must be a number, not nan")
        relative = values / np.sqrt(self._mesh.batch.mean_square[0])
        tail, density = np.where(relative < 1, 1.0, 0.0), np.zeros(values.shape)
        for part in _parts((relative > 1e-40) & (relative < 1e40)):
            at = values.flat[part]
            tail.flat[part], of_log = tails(self._copies(len(at)), at**2, with_density=with_density)
            density.flat[part] = 2 * of_log / at
        return tail, density

    def _copies(self, count: int) -> Mesh:
        # Refining a copy keeps every result independent of the calls before it.
        return self._mesh.take(np.zeros(count, dtype=np.intp))


@dataclass(frozen=True)
class GeneralizedTestResult:
    pvalue: float
    margin: float
    method: GeneralizedMethod
    standard_error: float
    """The Monte Carlo error of the p-value; 0 by quadrature."""
    distribution: PivotDistribution = field(repr=False, compare=False)
    """By quadrature, whatever the method."""
    _draws: Draws | None = field(default=None, repr=False, compare=False)

    def confidence_interval(self, confidence_level: float = 0.90) -> Interval:
        """The equal-tailed interval for rho. The test at alpha goes with the level 1 - 2 alpha."""
        tail = tail_probability(confidence_level)
        if tail < _SMALLEST_TAIL:
            raise ValueError(f"confidence_level must be below 1 - 2e-9, not {confidence_level!r}")
        if self._draws is None:
            low, high = self.distribution.ppf([tail, 1 - tail]).tolist()
        else:
            low, high = self._draws.limit(1 - tail), self._draws.limit(tail)
        return agree_with_pvalue((low, high), tail, self.pvalue, self.margin)


def generalized_test(
    summary: Summary,
    margin: float = 3,
    *,
    method: GeneralizedMethod = "quadrature",
    draws: int = 10_000,
    seed: int = 1,
) -> GeneralizedTestResult:
    """Test rho >= margin against rho < margin, after Bai, Wang, Lystig and Wu (2019).

    The p-value is P(Q >= margin^2) for their generalized pivotal quantity Q. Quadrature gives it
    without random numbers. With one pair a subject, or sse = 0, the test is that of a single
    normal sample of subject means.

    Parameters
    ----------
    summary : Summary
        The study. It needs two subjects and some variation.
    margin : float
        The margin for Arms, in the unit of the differences.
    method : {"quadrature", "monte_carlo"}
        "monte_carlo" is the paper's algorithm, with the normal variable integrated out.
    draws, seed : int
        The number of random draws and their seed, for "monte_carlo" only.

    Returns
    -------
    GeneralizedTestResult
        With `pvalue`, `confidence_interval()`, the p-value's Monte Carlo `standard_error`, and the
        `distribution` of sqrt(Q).

    References
    ----------
    Bai Y, Wang Z, Lystig T, Wu B (2019). Efficient and powerful equivalency test on combined mean
    and variance with application to diagnostic device comparison studies. arXiv:1908.07979.

    Examples
    --------
    >>> summary = Summary([4, 4, 4, 4, 4], [-1.0, 0.5, 1.0, 0.2, -0.3], sse=9.0)
    >>> result = generalized_test(summary, margin=3)
    >>> round(result.pvalue, 4), [round(limit, 2) for limit in result.confidence_interval()]
    (0.0129, [0.84, 2.14])
    """
    margin = check_margin(margin)
    check_choice("method", method, ("quadrature", "monte_carlo"))
    batch = as_batch(summary)
    distribution = PivotDistribution(Mesh.start(batch, PRECISE))
    if method == "quadrature":
        return GeneralizedTestResult(distribution.sf(margin), margin, method, 0.0, distribution)
    sample = Draws.generate(batch, check_whole("draws", draws, 2), check_whole("seed", seed, 0))
    pvalue, error = sample.tail(margin)
    return GeneralizedTestResult(pvalue, margin, method, error, distribution, sample)


def answer_study(test: str, summary: Summary, question: Question) -> GeneralizedTestResult:
    return generalized_test(summary, question.margin)


def answer_batch(test: str, batch: Batch, question: Question) -> Answers:
    is_quick = min([*question.alphas, *question.upper_tails]) >= _SMALLEST_QUICK_TAIL
    mesh = Mesh.start(batch, SIMULATION if is_quick else PRECISE)
    pvalues, _ = mesh.evaluate(np.full(len(batch), question.margin**2))
    squares = [quantiles(mesh, np.full(len(batch), tail)) for tail in question.upper_tails]
    return Answers(pvalues, np.sqrt(np.reshape(squares, (-1, len(batch)))))


def agree_with_pvalue(
    interval: tuple[float, float], alpha: float, pvalue: float, margin: float
) -> Interval:
    """Settle a tie within numerical error, so that p < alpha exactly when high < margin."""
    low, high = interval
    if abs(high / margin - 1) < 1e-5 and (pvalue < alpha) != (high < margin):
        high = float(np.nextafter(margin, 0)) if pvalue < alpha else margin
    return Interval(low, high)


def _parts(is_wanted: ArrayLike) -> list[np.ndarray]:
    places = np.flatnonzero(is_wanted)
    return [places[i : i + _VALUES_AT_ONCE] for i in range(0, len(places), _VALUES_AT_ONCE)]


def _unwrap(values: Floats) -> float | Floats:
    return values if values.ndim else float(values)
