"""The chance that a planned study meets each endpoint of a standard, and all of them together.

The endpoints share their subjects, so whole studies are simulated, from a fixed seed. Every subject
gives pairs at the same references. The analysis's mixed models then reduce exactly to least squares
on the subjects' means in a band, and only those means are drawn.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ramgt.analysis import thresholds
from ramgt.analysis.sample import in_band
from ramgt.documents import Document
from ramgt.simulation.scenario import Test, Truth
from ramgt.stats.batch import Batch, Floats, Indices
from ramgt.stats.question import Question
from ramgt.study.standards import Band, Measure

RUNS = 4_000
LOW_UP_TO = 85
_RUNS_AT_ONCE = 500
_TAIL = 0.025


class Skin(Document):
    """What a plan supposes about skin pigment. Cohorts run from the lightest to the darkest."""

    cohorts: tuple[int, ...]
    """Subjects in each. Studies of other sizes keep these proportions."""
    cohort_ita: tuple[float, ...]
    """Each cohort's mean ITA at the sensor site."""
    ita_sd: float
    """Within a cohort."""
    differential_bias: float
    """The darkest cohort's bias minus the lightest's. Bias is linear in ITA."""
    differential_bias_low: float
    """The same where the reference is 85 or less."""

    def cohort_of_subjects(self, subjects: int) -> Indices:
        """In order of enrolment, which keeps to the proportions at every size."""
        turns = (np.arange(subjects)[:, None] + 0.5) / self.cohorts
        return np.argsort(turns, axis=None, kind="stable")[:subjects] % len(self.cohorts)


class Aim(NamedTuple):
    """One endpoint: a measure that must stay under a bound."""

    label: str
    measure: Measure
    bound: float
    band: Band | None = None
    alpha: float = _TAIL
    """One-sided, for an upper limit of Arms."""


@dataclass(frozen=True)
class PlannedStudy:
    truth: Truth
    """Over all subjects: pigment accounts for part of its SDs, and leaves its rho unchanged."""
    skin: Skin
    references: Floats
    aims: tuple[Aim, ...]
    test: Test
    ceiling: float | None
    has_robust_intervals: bool

    @cached_property
    def slopes(self) -> Floats:
        """The change in bias for each degree of ITA, at each reference."""
        skin, is_low = self.skin, self.references <= LOW_UP_TO
        biases = np.where(is_low, skin.differential_bias_low, skin.differential_bias)
        return biases / (skin.cohort_ita[-1] - skin.cohort_ita[0])

    @cached_property
    def mean_ita(self) -> float:
        return float(np.average(self.skin.cohort_ita, weights=self.skin.cohorts))

    @cached_property
    def pigment_sds(self) -> tuple[float, float]:
        """What pigment contributes to the SD between subjects, and to the SD within them."""
        squares = (np.array(self.skin.cohort_ita) - self.mean_ita) ** 2
        sd = math.sqrt(np.average(squares, weights=self.skin.cohorts) + self.skin.ita_sd**2)
        return sd * abs(self.slopes.mean()), sd * (self.slopes - self.slopes[0]).std()

    @property
    def is_possible(self) -> bool:
        between, within = self.pigment_sds
        return bool(between <= self.truth.sd_between and within <= self.truth.sd_within)

    def true_value(self, aim: Aim) -> float:
        if aim.band is None:
            return self.truth.rho
        degrees = np.ptp(self.skin.cohort_ita) if aim.measure == "mst_bias_upper_limit" else 100
        return float(abs(self.slopes[in_band(self.references, aim.band)].mean()) * degrees)

    def chances(self, subjects: int) -> Floats:
        """Of meeting each aim, and lastly of meeting them all."""
        met = np.hstack([self._met(subjects, part) for part in range(RUNS // _RUNS_AT_ONCE)])
        return np.append(met.mean(axis=1), met.all(axis=0).mean())

    def _met(self, subjects: int, part: int) -> NDArray[np.bool_]:
        cohort = self.skin.cohort_of_subjects(subjects)
        # Pairs that share their bands and their slope are pooled into one stretch.
        in_bands = {aim: in_band(self.references, aim.band) for aim in self.aims if aim.band}
        kinds = np.array([self.references <= LOW_UP_TO, *in_bands.values()])
        _, firsts, sizes = np.unique(kinds, axis=1, return_index=True, return_counts=True)
        ita, means, batch = self._draw(cohort, self.slopes[firsts], sizes, part)
        met = []
        for aim in self.aims:
            if aim.band:
                weights = sizes * in_bands[aim][firsts]
                biases = np.einsum("k,kij->ij", weights / weights.sum(), means)
                if aim.measure == "mst_bias_upper_limit":
                    limits = cohort_limits(biases, cohort, self.has_robust_intervals)
                else:
                    limits = ita_limits(biases, ita, self.has_robust_intervals)
                met.append(limits < aim.bound)
            elif aim.measure == "arms":
                met.append(batch.mean_square < aim.bound**2)
            else:
                question = Question(aim.bound, (aim.alpha,), ceiling=self.ceiling)
                met.append(question.answer(self.test, batch).pvalues < aim.alpha)
        return np.array(met)

    def _draw(
        self, cohort: Indices, slopes: Floats, sizes: Indices, part: int
    ) -> tuple[Floats, Floats, Batch]:
        """ITA (subjects, runs), means (stretches, subjects, runs), and the whole studies."""
        # A stream for each variable, so that a larger study keeps the subjects of a smaller one.
        of_ita, of_bias, of_scatter, *of_errors = np.random.default_rng([2025, part]).spawn(
            3 + len(sizes)
        )
        shape, pairs = (len(cohort), _RUNS_AT_ONCE), len(self.references)
        sd_between = math.sqrt(self.truth.sd_between**2 - self.pigment_sds[0] ** 2)
        sd_within = math.sqrt(self.truth.sd_within**2 - self.pigment_sds[1] ** 2)
        ita = of_ita.normal(np.array(self.skin.cohort_ita)[cohort, None], self.skin.ita_sd, shape)
        own = of_bias.normal(self.truth.mu, sd_between, shape)
        means = np.array(
            [
                own + slope * (ita - self.mean_ita) + random.normal(0, sd_within / size**0.5, shape)
                for slope, size, random in zip(slopes, sizes, of_errors, strict=True)
            ]
        )
        overall = np.einsum("k,kij->ij", sizes / pairs, means)
        scatter = np.einsum("k,kij->ij", sizes, (means - overall) ** 2)
        scatter += 2 * sd_within**2 * of_scatter.standard_gamma((pairs - len(sizes)) / 2, shape)
        sse = scatter.sum(axis=0) * (self.truth.sd_within > 0)
        batch = Batch.from_means(np.full(len(cohort), pairs), overall.T, sse)
        return ita, means, replace(batch, mean_squares=overall**2 + scatter / pairs)


def cohort_limits(biases: Floats, cohort: Indices, is_robust: bool) -> Floats:
    """The upper 95% limit of the largest difference between cohorts, for each run (column)."""
    counts = np.bincount(cohort)
    groups = [biases[cohort == number] for number in range(len(counts))]
    means = [group.mean(axis=0) for group in groups]
    variances = np.array([group.var(axis=0, ddof=1) for group in groups])
    pooled_df = len(cohort) - len(counts)
    if not is_robust:
        variances[:] = (counts - 1) @ variances / pooled_df
    limits = []
    for one, other in itertools.combinations(range(len(counts)), 2):
        sizes = counts[[one, other]].astype(float)
        robust_df = (1 / sizes).sum() ** 2 / (1 / (sizes**2 * (sizes - 1))).sum()
        error = np.sqrt(1 / sizes @ variances[[one, other]])
        reach = stdtrit(robust_df if is_robust else pooled_df, 1 - _TAIL) * error
        limits.append(np.abs(means[one] - means[other]) + reach)
    largest: Floats = np.max(limits, axis=0)
    return largest


def ita_limits(biases: Floats, ita: Floats, is_robust: bool) -> Floats:
    """The same for the change over 100 degrees. Infinite without light and dark subjects."""
    count, centred = len(ita), ita - ita.mean(axis=0)
    # Scaled so that it has length 1, and the slope is its product with the biases.
    length = np.sqrt((centred**2).sum(axis=0))
    direction = centred / length
    slope = (direction * biases).sum(axis=0)
    squares = (biases - biases.mean(axis=0) - slope * direction) ** 2
    variance, df = squares.sum(axis=0) / (count - 2), count - 2
    if is_robust:
        # CR2 for clusters of one row, and the Satterthwaite formula of stats/sandwich.py.
        shares = direction**2
        own = shares / (1 - 1 / count - shares)
        variance = (own * squares).sum(axis=0)
        shared = own.mean(axis=0) ** 2 + (own * shares).sum(axis=0) ** 2
        shared += 2 * (own * direction).sum(axis=0) ** 2 / count
        df = 1 / ((own * (2 * shares - own)).sum(axis=0) + shared)
    limits = 100 * (np.abs(slope) + stdtrit(df, 1 - _TAIL) * np.sqrt(variance)) / length
    at_ends = (ita <= thresholds.DARK_ITA).sum(axis=0), (ita >= thresholds.LIGHT_ITA).sum(axis=0)
    return np.where(np.minimum(*at_ends) >= thresholds.FEWEST_SUBJECTS_AT_ITA_ENDS, limits, np.inf)
