"""A study reduced to the statistics that every method here needs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ramgt.stats.arguments import check_number
from ramgt.stats.batch import Batch, Floats, Indices

# Variation below this share of Arms is the rounding of a subtraction, not a measurement.
_DUST = 1e-11
_LARGEST = 1e60


@dataclass(frozen=True, init=False, eq=False)
class Summary:
    """The sufficient statistics of paired differences, device minus reference.

    Any data can be summarised; the fits and tests need two subjects and some variation. The
    attributes `bias`, `sd` and `arms` are pooled over pairs.

    Parameters
    ----------
    counts : array_like
        Each subject's number of pairs.
    means : array_like
        Each subject's mean difference.
    sse : float
        The sum of squares of the differences about their subject's mean.
    sums_of_squares : array_like, optional
        Each subject's part of `sse`, which only the robust test needs.

    References
    ----------
    Bai Y, Wang Z, Lystig T, Wu B (2019). Efficient and powerful equivalency test on combined mean
    and variance with application to diagnostic device comparison studies. arXiv:1908.07979.

    Examples
    --------
    >>> summary = Summary.from_differences([1, 3, -1, 0, 1], ["a", "a", "b", "b", "b"])
    >>> summary.counts.tolist(), summary.means.tolist(), summary.sse, summary.bias
    ([2, 3], [2.0, 0.0], 4.0, 0.8)
    """

    counts: NDArray[np.int64]
    means: Floats
    sse: float

    def __init__(
        self,
        counts: ArrayLike,
        means: ArrayLike,
        sse: float,
        *,
        sums_of_squares: ArrayLike | None = None,
    ) -> None:
        sizes, centres = finite_vector("counts", counts), finite_vector("means", means)
        if len(sizes) != len(centres):
            raise ValueError(
                f"counts and means need one value a subject, but have {len(sizes)} "
                f"and {len(centres)}"
            )
        bad = (sizes < 1) | (sizes > 1e12) | (sizes != np.round(sizes))
        if bad.any():
            raise ValueError(
                f"counts must be whole numbers from 1 to 1e12, not {sizes[bad][0]:g} "
                f"(value {bad.argmax() + 1})"
            )
        if not 0 <= check_number("sse", sse) < _LARGEST**2:
            raise ValueError(f"sse must be zero or positive, and below 1e120, not {sse!r}")
        if sse > 0 and (sizes == 1).all():
            raise ValueError(f"sse must be 0 when every subject has one pair, not {sse!r}")
        for name, values in ("counts", sizes.astype(np.int64)), ("means", centres):
            values.flags.writeable = False
            object.__setattr__(self, name, values)
        object.__setattr__(self, "sse", float(sse))
        if sums_of_squares is not None:
            vars(self)["_sums_of_squares"] = self._checked_parts(sums_of_squares)

    def _checked_parts(self, sums_of_squares: ArrayLike) -> Floats:
        parts = np.array(sums_of_squares, dtype=float)
        adds_up = abs(parts.sum() - self.sse) <= 1e-9 * self.pairs * self.arms**2
        if parts.shape != self.counts.shape or parts.min() < 0 or not adds_up:
            raise ValueError(
                f"sums_of_squares needs a value of 0 or more for each of the {self.subjects} "
                f"subjects, and they must add up to sse, {self.sse:g}"
            )
        parts.flags.writeable = False
        return parts

    @classmethod
    def from_differences(cls, differences: ArrayLike, subjects: ArrayLike) -> Self:
        """Summarise the pairs of a study.

        Parameters
        ----------
        differences : array_like
            Device minus reference, one value a pair.
        subjects : array_like
            The subject's label for each pair.

        Returns
        -------
        Summary
            With the subjects in order of first appearance.

        Examples
        --------
        >>> Summary.from_differences([3, -3, 3, 3], ["a", "a", "b", "b"]).arms
        3.0
        """
        values = finite_vector("differences", differences)
        codes, firsts = _code_subjects(subjects)
        if len(codes) != len(values):
            raise ValueError(
                f"differences and subjects need one value a pair, but have {len(values)} "
                f"and {len(codes)}"
            )
        counts = np.bincount(codes)
        # Measured from each subject's first value, identical values give exactly no scatter.
        shifted = values - values[firsts][codes]
        offsets = np.bincount(codes, shifted) / counts
        squares = (shifted - offsets[codes]) ** 2
        parts = np.bincount(codes, squares)
        return cls(counts, values[firsts] + offsets, float(squares.sum()), sums_of_squares=parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Summary) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return tuple(self.counts.tolist()), tuple(self.means.tolist()), self.sse

    @property
    def sums_of_squares(self) -> Floats | None:
        """Each subject's part of sse. None unless it was given, or computed from the pairs."""
        return vars(self).get("_sums_of_squares")

    def mean_squares(self) -> Floats:
        """The square of each subject's own Arms. Raises ValueError without `sums_of_squares`."""
        if self.sums_of_squares is None:
            raise ValueError("a subject's own Arms needs the pairs, not only their summary")
        return self.means**2 + self.sums_of_squares / self.counts

    @property
    def subjects(self) -> int:
        return len(self.counts)

    @cached_property
    def pairs(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def bias(self) -> float:
        """The mean difference, pooled over pairs."""
        return float(np.sum(self.counts * self.means)) / self.pairs

    @cached_property
    def arms(self) -> float:
        """The root mean square difference, pooled over pairs: what a device label states."""
        return math.sqrt((self.sse + float(np.sum(self.counts * self.means**2))) / self.pairs)

    @cached_property
    def sd(self) -> float:
        """The SD of the differences, pooled over pairs (divisor N - 1); NaN for a single pair."""
        if self.pairs == 1:
            return math.nan
        between = float(np.sum(self.counts * (self.means - self.bias) ** 2))
        return math.sqrt((self.sse + between) / (self.pairs - 1))


def require_testable(summary: Summary) -> None:
    if not isinstance(summary, Summary):
        raise ValueError(f"summary must be a ramgt.Summary, not a {type(summary).__name__}")
    if summary.subjects < 2:
        raise ValueError(
            "at least two subjects are needed to estimate how subjects differ, but there is one"
        )
    if summary.sd <= _DUST * summary.arms:
        raise ValueError(
            f"the differences show no variation at all (every one is {summary.bias:g}), "
            "so their variance cannot be estimated"
        )
    if summary.arms < 1 / _LARGEST:
        raise ValueError(f"the differences are too small to compute with (Arms {summary.arms:g})")


def as_batch(summary: Summary) -> Batch:
    """A testable summary as a batch of one."""
    require_testable(summary)
    is_dust = summary.sse <= summary.pairs * (1e-2 * _DUST * summary.arms) ** 2
    sse = np.array([0.0 if is_dust else summary.sse])
    squares = None if summary.sums_of_squares is None else summary.mean_squares()[:, None]
    return replace(Batch.from_means(summary.counts, summary.means[None], sse), mean_squares=squares)


def finite_vector(name: str, values: ArrayLike) -> Floats:
    try:
        vector = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a sequence of numbers: {error}") from None
    if vector.ndim != 1 or not vector.size:
        raise ValueError(f"{name} must be a flat, non-empty sequence, not of shape {vector.shape}")
    bad = ~(np.abs(vector) < _LARGEST)
    if bad.any():
        raise ValueError(
            f"{name} must be finite and below 1e60 in size, not {vector[bad][0]} "
            f"(value {bad.argmax() + 1})"
        )
    return vector


def _code_subjects(subjects: Any) -> tuple[Indices, Indices]:
    """Each row's subject as a number in order of first appearance, and each subject's first row."""
    if getattr(getattr(subjects, "dtype", None), "kind", None) == "i" and subjects.ndim == 1:
        array = np.asarray(subjects)
        if array.dtype.kind == "i":  # a pandas column with gaps turns into floats
            return _code_integers(array)
    try:
        labels = subjects.tolist() if hasattr(subjects, "tolist") else list(subjects)
        numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
    except TypeError:
        raise ValueError("subjects must be a flat sequence of labels, one a pair") from None
    codes = np.fromiter(map(numbers.__getitem__, labels), np.intp, len(labels))
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
    for label, number in numbers.items():
        if _is_missing(label):
            raise ValueError(f"subjects has no label for pair {firsts[number] + 1}: {label!r}")
    return codes, firsts


def _code_integers(labels: NDArray[np.int64]) -> tuple[Indices, Indices]:
    """The same without a Python object for each row."""
    steps = np.diff(np.maximum.accumulate(labels), prepend=-1)
    if len(labels) and labels.min() == 0 and steps.max() == 1:  # numbered so already
        return labels.astype(np.intp, copy=False), np.flatnonzero(steps)
    distinct, codes = np.unique(labels, return_inverse=True)
    firsts = np.full(len(distinct), len(labels))
    np.minimum.at(firsts, codes, np.arange(len(labels)))
    order = np.argsort(firsts)
    return np.argsort(order)[codes], firsts[order]


def _is_missing(label: object) -> bool:
    # NaN differs from itself, and pandas' NA compares to neither True nor False.
    same: object = label == label
    return label is None or not (same is True or same is np.True_)
