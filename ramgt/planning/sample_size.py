"""How many subjects a study needs. Every number of a plan is computed here."""

import math
from fractions import Fraction
from typing import Literal

import numpy as np

from ramgt import numbers
from ramgt.analysis.sample import in_band
from ramgt.documents import Document
from ramgt.errors import InputError
from ramgt.planning.endpoint_power import PlannedStudy, Skin
from ramgt.planning.power import MOST_SUBJECTS, fewest_subjects, power, subjects_needed
from ramgt.planning.whole_standard import WholeStandard, aims_of, plan_whole_standard
from ramgt.simulation.results import computing_versions
from ramgt.simulation.scenario import TESTS, Test, Truth
from ramgt.stats.registry import DECIDING, DecidingTest, find_test
from ramgt.study.standards import Standard

DECIDING_TESTS: tuple[Test, ...] = tuple(test for test in TESTS if test in DECIDING)
_OTHER_PAIRS = (5, 10, 20, 30)
_CURVE_POINTS = 9


class Unfavourable(Document):
    """The most likely parameters whose rho is a one-sided upper limit from the pilot."""

    confidence: float
    truth: Truth


class Pilot(Document):
    study: str
    device: str
    subjects: int
    pairs: int
    synthetic: bool
    unfavourable: list[Unfavourable]
    notes: list[str]


class Request(Document):
    truth: Truth
    pairs: int
    margin: float
    alpha: float
    power: float
    dropout: float = 0
    test: DecidingTest = "generalized"
    unit: str = "%"
    standard: Standard | None = None
    sensor: str | None = None
    pilot: Pilot | None = None
    ceiling: float | None = None
    """The robust test's. None leaves it to that test's rule."""
    skin: Skin | None = None
    """Given when the standard has endpoints for skin pigment."""

    def enrolment(self, analysed: int) -> int:
        # In exact fractions: 21 / (1 - 0.3) is a hair over 30 in floating point.
        return math.ceil(analysed / (1 - Fraction(str(self.dropout))))


class Size(Document):
    test: Test
    pairs: int
    for_power: int | None
    """The fewest subjects that reach the target power; null if too many to compute."""
    minimum: int | None
    """The standard's, with this many pairs a subject."""
    analysed: int | None
    """The larger of the two."""
    enrolled: int | None
    power: float | None
    """With `analysed` subjects."""


class PowerCurve(Document):
    test: Test
    subjects: list[int]
    power: list[float]


class Downside(Document):
    confidence: float
    rho: float
    power: float
    """Of the planned study, by the chosen test."""
    for_power: int | None


class Plan(Document):
    format: Literal[1] = 1
    versions: dict[str, str]
    request: Request
    rho: float
    chosen: Size
    """For the test of Arms alone."""
    sizes: list[Size]
    trade: list[Size]
    """The tests that can decide, at other numbers of pairs."""
    curves: list[PowerCurve]
    downsides: list[Downside]
    notes: list[str]
    whole_standard: WholeStandard | None = None
    """For all of the standard's endpoints. Where it is given, its size is the answer."""

    @property
    def analysed(self) -> int | None:
        return (self.whole_standard and self.whole_standard.analysed) or self.chosen.analysed


def make_plan(request: Request) -> Plan:
    """Raises InputError when no study of any practical size reaches the target."""
    truth, margin = request.truth, request.margin
    rho = numbers.beside(truth.rho, margin, numbers.decimals_for(truth.rho))
    if truth.rho >= margin:
        raise InputError(
            f"No number of subjects can reach the target power: the assumed true Arms is {rho}, "
            f"which is not below the margin of {numbers.plain(margin)}. The chance of showing "
            "equivalence stays near or below alpha. Only a smaller bias or smaller SDs can help."
        )
    chosen = size(request, request.test, request.pairs)
    if chosen.analysed is None:
        raise InputError(
            f"More than {MOST_SUBJECTS:,} subjects would be needed: the assumed true Arms, {rho}, "
            f"is too close to the margin of {numbers.plain(margin)}."
        )
    tests = dict.fromkeys([*TESTS, request.test])
    sizes = [size(request, test, request.pairs) for test in tests]
    pairs = sorted({request.pairs, *_OTHER_PAIRS}) if truth.sd_within else [request.pairs]
    study, whole = planned_study(request), None
    if study:
        whole = plan_whole_standard(study, request.power, chosen.analysed, request.enrolment)
    analysed = (whole and whole.analysed) or chosen.analysed
    downsides = [
        Downside(
            confidence=case.confidence,
            rho=case.truth.rho,
            power=_power(request, request.test, case.truth, analysed, request.pairs),
            for_power=_needed(request, request.test, case.truth, request.pairs),
        )
        for case in (request.pilot.unfavourable if request.pilot else [])
    ]
    return Plan(
        versions=computing_versions(),
        request=request,
        rho=truth.rho,
        chosen=chosen,
        sizes=sizes,
        trade=[size(request, test, count) for count in pairs for test in tests if test in DECIDING],
        curves=[_curve(request, found, sizes) for found in sizes],
        downsides=downsides,
        notes=[*_notes(request, sizes), *_skin_notes(request, whole)],
        whole_standard=whole,
    )


def planned_study(request: Request) -> PlannedStudy | None:
    """None without endpoints for skin pigment, or with too few pairs to estimate them."""
    if (standard := request.standard) is None or request.skin is None:
        return None
    aims = aims_of(standard, request.sensor, request.margin, request.alpha)
    bands = [aim.band for aim in aims if aim.band]
    low, high = standard.range or (min(b.low for b in bands), max(b.high for b in bands))
    references = low + (high - low) * (np.arange(request.pairs) + 0.5) / request.pairs
    if not request.truth.sd_within or any(in_band(references, band).sum() < 2 for band in bands):
        return None
    is_robust = standard.pigment_interval == "robust"
    study = PlannedStudy(
        request.truth, request.skin, references, aims, request.test, request.ceiling, is_robust
    )
    if not study.is_possible:
        between, within = study.pigment_sds
        raise InputError(
            f"The differential bias by itself makes an SD of {between:.3g} between subjects and "
            f"{within:.3g} within them. --sd-between and --sd-within include that part, so give "
            "larger SDs or a smaller differential bias."
        )
    return study


def size(request: Request, test: Test, pairs: int) -> Size:
    for_power = _needed(request, test, request.truth, pairs)
    minimum = standard_minimum(request.standard, pairs)
    analysed = enrolled = reached = None
    if for_power is not None:
        analysed = max(for_power, minimum or 0)
        enrolled = request.enrolment(analysed)
        reached = _power(request, test, request.truth, analysed, pairs)
    return Size(
        test=test,
        pairs=pairs,
        for_power=for_power,
        minimum=minimum,
        analysed=analysed,
        enrolled=enrolled,
        power=reached,
    )


def standard_minimum(standard: Standard | None, pairs: int) -> int | None:
    """The fewest subjects that meet its counts of subjects and of pairs."""
    divisors = {"subjects": 1, "pairs": pairs}
    return max(
        (
            math.ceil(criterion.at_least / divisors[criterion.measure])
            for criterion in (standard.criteria if standard else [])
            if criterion.measure in divisors and criterion.at_least
        ),
        default=None,
    )


def allowed_pairs(standard: Standard | None) -> tuple[float, float]:
    """The pairs a subject that the standard allows when every subject gives the same number."""
    criteria = [
        c
        for c in (standard.criteria if standard else [])
        if c.measure.endswith("pairs_per_subject")
    ]
    highest = [c.at_most for c in criteria if isinstance(c.at_most, float)]
    highest += [math.ceil(c.below) - 1 for c in criteria if isinstance(c.below, float)]
    return max((c.at_least or 1 for c in criteria), default=1), min(highest, default=math.inf)


def _power(request: Request, test: Test, truth: Truth, subjects: int, pairs: int) -> float:
    return power(test, truth, subjects, pairs, request.margin, request.alpha, request.ceiling)


def _needed(request: Request, test: Test, truth: Truth, pairs: int) -> int | None:
    aim = request.margin, request.alpha, request.power
    return subjects_needed(test, truth, pairs, *aim, request.ceiling)


def _curve(request: Request, found: Size, sizes: list[Size]) -> PowerCurve:
    needed = [other.for_power for other in sizes if other.for_power]
    ends = max(min(needed) / 2, 3), max(1.8 * max(needed), 12)
    first = fewest_subjects(found.test)
    grid = {max(round(value), first) for value in np.geomspace(*ends, _CURVE_POINTS)}
    subjects = sorted(grid | {found.for_power or first})
    powers = [
        _power(request, found.test, request.truth, count, request.pairs) for count in subjects
    ]
    return PowerCurve(test=found.test, subjects=subjects, power=powers)


def _skin_notes(request: Request, whole: WholeStandard | None) -> list[str]:
    if (standard := request.standard) is None or (skin := request.skin) is None:
        return []
    if whole is None:
        return [
            f"This plan is for Arms alone. To plan for the endpoints of skin pigment in "
            f"{standard.name}, each subject needs two pairs in each of their ranges of the "
            "reference, and some scatter within subjects."
        ]
    smallest = min(min(c.cohorts) / c.subjects for c in (whole.supposed, whole.planned) if c)
    notes = [
        f"{standard.name} asks for at least {criterion.at_least:g}% of subjects in each cohort, "
        "which these cohorts do not give."
        for criterion in standard.criteria
        if criterion.measure == "cohort_percent" and smallest < (criterion.at_least or 0) / 100
    ]
    if skin.differential_bias == skin.differential_bias_low == 0:
        notes.append(
            "No differential bias is supposed, which is the best case. To allow for some, give "
            "--differential-bias."
        )
    return notes


def _notes(request: Request, sizes: list[Size]) -> list[str]:
    notes = list(request.pilot.notes) if request.pilot else []
    fewest, most = allowed_pairs(request.standard)
    if standard := request.standard:
        if not fewest <= request.pairs <= most:
            allowed = f"{fewest:g} to {most:g}" if most < math.inf else f"at least {fewest:g}"
            notes.append(
                f"{standard.name} asks for {allowed} pairs a subject, not {request.pairs}."
            )
        for name, theirs, ours in (
            ("margin", standard.margin_for(request.sensor), request.margin),
            ("alpha", standard.alpha, request.alpha),
        ):
            if theirs and ours != theirs:
                notes.append(
                    f"The {name} of this plan is {ours:g}; {standard.name} has {theirs:g}."
                )
        if standard.provenance == "second-hand":
            notes.append(
                f"The figures of {standard.name} are second-hand: check them against the document."
            )
    notes += [
        f"The {find_test(s.test).word} test is never planned with fewer than {s.for_power} "
        "subjects, since it may then miss its level."
        for s in sizes
        if s.for_power == fewest_subjects(s.test) > 2
    ]
    if request.standard is None and any(
        s.test == request.test and (s.analysed or 0) < 10 for s in sizes
    ):
        notes.append(
            "So few subjects give no check of the model, and oximeter standards ask for 10 or more."
        )
    return notes
