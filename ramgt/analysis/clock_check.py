"""Looks for a subject whose log follows the reference far better at another time.

A clock that is off makes the device seem to err wherever the saturation changes, and a shift of
the window removes that scatter. On a steady descent it gives a bias instead, and since any bias
can there be traded for a shift, only one far outside those of the other subjects counts.

For each subject with at least six pairs, the windows are moved by up to five minutes either way.
The ordinary shifts run from zero to the subjects' median best shift, if that is within 30 seconds,
and 10 seconds beyond on each side. A subject whose reference hardly varies is passed over. A shift
outside the ordinary ones is suspect if it does either of these:

- It removes scatter. The SD of the subject's differences falls by more than an F test allows at
  0.01 divided by the number of subjects. At every ordinary shift the SD is also 1.8 times that at
  the best one, and 1.5 times that of a typical subject. Each SD leaves out the most extreme tenth
  of the pairs, so that an artefact does not pass for a clock.
- It halves the distance of the subject's bias from the median, where that distance is more than
  both the margin and four SDs of the subjects' biases.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from ramgt.analysis.sample import Floats

FEWEST_PAIRS = 6
LONGEST_DELAY = 30
"""Seconds. A best shift up to this, which the subjects share, is the device's own delay."""
DELAY_SPREAD = 10
"""Seconds by which one subject's delay may differ from the others'."""
LEVEL = 0.01
"""Of the F test, to be divided among the subjects."""
TIMES_SHIFTED_SD = 1.8
TIMES_USUAL_SD = 1.5
OUTLYING_BIAS = 4
"""In standard deviations of the subjects' biases."""
_SMALLEST_SD = 0.1
"""In margins. Scatter below this is of no consequence, however a shift would change it."""
_SD_PER_MAD = 1.4826
_SIGNAL_TO_NOISE = 2
_SHARE_IN_COMMON = 2 / 3
_SHARE_TRIMMED = 0.1


class Series(NamedTuple):
    """The pairs of one sitting."""

    differences: Floats
    """A row for each pair, and a column for each shift."""
    references: Floats


class Suspect(NamedTuple):
    series: int
    seconds: int
    arms: float
    shifted_arms: float


def find_suspects(series: Sequence[Series], shifts: Sequence[int], margin: float) -> list[Suspect]:
    """Each series needs FEWEST_PAIRS."""
    seconds, zero = np.asarray(shifts), shifts.index(0)
    floor = (_SMALLEST_SD * margin) ** 2
    scatters = np.array([np.maximum(_scatter(one.differences), floor) for one in series])
    nearest_first = np.argsort(np.abs(seconds), kind="stable")
    bests = nearest_first[scatters[:, nearest_first].argmin(axis=1)]
    delay = float(np.median(seconds[bests]))
    low, high = sorted([0, delay if abs(delay) <= LONGEST_DELAY else 0])
    is_ordinary = (seconds >= low - DELAY_SPREAD) & (seconds <= high + DELAY_SPREAD)
    usual_scatter = np.median(scatters.min(axis=1))
    biases = np.array([one.differences[:, zero].mean() for one in series])
    usual_bias = np.median(biases)
    bias_sd = _SD_PER_MAD * np.median(np.abs(biases - usual_bias))
    is_outlying = np.abs(biases - usual_bias) > max(margin, OUTLYING_BIAS * bias_sd)

    def removes_scatter(at: int, best: int) -> bool:
        own = series[at].differences
        common = own[np.isfinite(own[:, best])]
        scatter, least, freedom = _scatter(common), scatters[at, best], _kept(len(common)) - 1
        pvalue = special.fdtrc(freedom, freedom, scatter[zero] / least)
        smallest = max(TIMES_SHIFTED_SD**2 * least, TIMES_USUAL_SD**2 * usual_scatter)
        is_large = scatter[is_ordinary].min() > smallest
        return bool(is_large and pvalue < LEVEL / len(series))

    def shift_without_bias(at: int) -> int | None:
        usable = np.flatnonzero(scatters[at] <= TIMES_USUAL_SD**2 * scatters[at].min())
        left = np.abs(np.nanmean(series[at].differences[:, usable], axis=0) - usual_bias)
        best = int((left**2 + scatters[at, usable]).argmin())
        return int(usable[best]) if left[best] < abs(biases[at] - usual_bias) / 2 else None

    suspects = []
    for at, (one, best) in enumerate(zip(series, bests.tolist(), strict=True)):
        if one.references.var() < _SIGNAL_TO_NOISE**2 * scatters[at, best]:
            continue  # where the reference hardly moves, no shift can be told from another
        if is_ordinary[best] or not removes_scatter(at, best):
            best = shift_without_bias(at) if is_outlying[at] else None
        if best is not None and not is_ordinary[best]:
            common = one.differences[np.isfinite(one.differences[:, best])][:, [zero, best]]
            suspects.append(Suspect(at, shifts[best], *np.sqrt((common**2).mean(axis=0)).tolist()))
    return suspects


def _kept(pairs: int | np.ndarray) -> np.ndarray:
    return np.asarray(pairs - np.ceil(_SHARE_TRIMMED * pairs))


def _scatter(differences: Floats) -> Floats:
    """By shift: the variance without the tenth of the pairs that lie furthest from their median.

    An artefact vanishes at any shift, and must not pass for a clock. A shift at which many pairs
    have no reading gets infinity.
    """
    counts = np.isfinite(differences).sum(axis=0)
    is_usable = counts >= max(FEWEST_PAIRS, _SHARE_IN_COMMON * len(differences))
    usable, counts = differences[:, is_usable], counts[is_usable]
    ordered, columns = np.sort(usable, axis=0), np.arange(len(counts))
    medians = (ordered[(counts - 1) // 2, columns] + ordered[counts // 2, columns]) / 2
    nearest_first = np.take_along_axis(usable, np.abs(usable - medians).argsort(axis=0), axis=0)
    is_kept = np.arange(len(usable))[:, None] < _kept(counts)
    scatter = np.full(len(is_usable), np.inf)
    scatter[is_usable] = nearest_first.var(axis=0, ddof=1, where=is_kept)
    return scatter
