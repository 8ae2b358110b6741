"""The study so far against the standard's design, as what is still needed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ramgt import numbers, stats
from ramgt.analysis.checklist import checklist
from ramgt.analysis.claim import Claim, main_claim
from ramgt.analysis.cohorts import cohort_masks, cohorts_of
from ramgt.analysis.criteria import RELATIONS
from ramgt.analysis.demographics import with_dark_subjects
from ramgt.analysis.measures import DARK_ITA
from ramgt.analysis.results import ChecklistItem
from ramgt.analysis.results.verdict import EndpointStatus
from ramgt.analysis.sample import DECADES, Sample, in_band
from ramgt.errors import InputError
from ramgt.intake.record import Intake
from ramgt.interim.reading import Interim
from ramgt.interim.results import Progress
from ramgt.study.bands import Band, band_label
from ramgt.study.standards import Criterion

_NO_SUMMARY = stats.Summary([1, 1], [0, 0], 0)
"""No design criterion reads the summary."""
_STATUSES: dict[str, EndpointStatus] = {"met": "met", "not met": "not_met"}
_PEOPLE = {"female": ("woman", "women"), "male": ("man", "men")}
_MOST_ROUNDS = 1_000


def enrolment(data: Interim) -> Iterator[Progress]:
    intake = _with_dark(data)
    for comparison in range(len(data.pairing.devices)):
        claim = main_claim(data.study, intake, comparison)
        sample = Sample.of(claim.rows(intake.pairs), comparison)
        written = claim.standard.criteria if claim.standard else []
        if design := [one for one in written if not one.is_endpoint]:
            yield from _against(design, claim, sample)
        else:
            yield from _counts(claim, sample)


def _with_dark(data: Interim) -> Intake:
    """The study file may list dark subjects who have yet to come."""
    study, rule = data.study, data.study.settings.darkly_pigmented
    if rule and rule.subjects is not None:
        here = sorted(set(rule.subjects) & set(data.subjects))
        keys = {"darkly_pigmented": rule.model_copy(update={"subjects": here})}
        study = replace(study, settings=study.settings.model_copy(update=keys))
    return with_dark_subjects(data.intake, study)


def _counts(claim: Claim, sample: Sample) -> Iterator[Progress]:
    counts = [("subjects", "Subjects", len(sample.names)), ("pairs", "Pairs", len(sample))]
    bands = sample.by_band(claim.bands).items()
    counts += [("pairs_in_band", f"Pairs, reference {label}", len(own)) for label, own in bands]
    for measure, label, count in counts:
        yield Progress(device=claim.device, measure=measure, criterion=label, observed=f"{count:,}")


def _against(design: list[Criterion], claim: Claim, sample: Sample) -> Iterator[Progress]:
    assert claim.standard is not None
    study = replace(claim, standard=claim.standard.model_copy(update={"criteria": design}))
    if (ends := claim.standard.range) and sample.has_references:
        sample = sample.within(Band(low=ends[0], high=ends[1]))
    needs = _Needs(design, claim, sample)
    for written, item in zip(design, checklist(study, _NO_SUMMARY, sample, None), strict=True):
        is_known = item.status != "cannot be assessed" or not len(sample)
        yield Progress(
            device=claim.device,
            measure=written.measure,
            criterion=item.criterion,
            required=item.required,
            observed=_observed(item),
            status=_STATUSES.get(item.status, "cannot_be_assessed"),
            needed=(needs.of(written) or None) if is_known else None,
        )


def _observed(item: ChecklistItem) -> str:
    shown = (
        numbers.beside(one, item.limits, 0 if one.is_integer() else 1) for one in item.observed
    )
    told = " to ".join(numbers.with_unit(one, item.unit) for one in shown)
    return told or f"unknown, as {item.note}"


def _share(percent: float, total: int) -> int:
    return math.ceil(round(percent * total / 100, 9))


def _smallest(start: int, needs: Callable[[int], int]) -> int:
    """The smallest total from `start` on that has room for all that it needs."""
    for _ in range(_MOST_ROUNDS):
        if (needed := needs(start)) <= start:
            return start
        start = needed
    raise InputError("The standard asks for shares that add up to over 100%. Correct its criteria.")


def _with_shares(counts: list[int], percent: float, total: int) -> list[int]:
    """How many more of each kind, so that each has this share of at least this total."""
    others = max(total, sum(counts))
    final = _smallest(others, lambda n: sum(max(one, _share(percent, n)) for one in counts))
    return [max(0, _share(percent, final) - one) for one in counts]


def _more(count: int, noun: str, rest: str = "") -> str:
    return f"{count:,} more {noun}{'' if count == 1 else 's'}{rest}" if count > 0 else ""


def _joined(parts: Iterator[str] | list[str]) -> str:
    return "; ".join(filter(None, parts))


@dataclass(frozen=True)
class _Needs:
    """A share is of the finished study: the smallest that can meet all the criteria together."""

    design: list[Criterion]
    claim: Claim
    sample: Sample

    def of(self, criterion: Criterion) -> str:
        people, least = len(self.sample.names), criterion.at_least or 0
        match criterion.measure:
            case "subjects":
                return _more(self._subjects - people, "subject", " in all")
            case "pairs":
                return _more(self._pairs - len(self.sample), "pair", " in all")
            case "cohort_percent" | "cohort_sex_percent" | "darkest_cohort_ita_percent":
                return _joined([self._of_cohort(label) for label in self._cohorts])
            case "sex_percent":
                more = self._sexes(np.ones(people, bool), least, self._subjects).items()
                return _joined([f"{n} more {_PEOPLE[sex][n > 1]}" for sex, n in more if n])
            case "dark_subjects" | "dark_percent":
                return _more(self._dark(self._subjects), "darkly pigmented subject")
            case "decade_percent":
                return self._of_decades(self.sample, least, self._pairs)
            case "decade_percent_by_cohort":
                return _joined(map(partial(self._decades_in, least), self._cohorts))
            case "subjects_reaching_percent" if criterion.band:
                lacking = self._not_reaching(criterion, self._subjects)
                return _more(lacking, "subject", f" with a pair {_where(criterion.band)}")
            case "lowest_reference" | "highest_reference":
                return self._of_extreme(criterion)
            case "pairs_per_subject":
                short = zip(self.sample.names, math.ceil(least) - self.sample.counts, strict=True)
                return numbers.first_few(
                    (_more(int(n), "pair", f" of {name}") for name, n in short if n > 0), 5
                )
        return ""

    def _least(self, measure: str) -> float:
        return max((one.at_least or 0 for one in self.design if one.measure == measure), default=0)

    def _of_subjects(self, column: str) -> np.ndarray:
        return self.sample.subject_means(self.sample.numbers(column))

    @cached_property
    def _cohorts(self) -> dict[str, np.ndarray]:
        return cohort_masks(self._of_subjects("mst"), cohorts_of(self.claim))

    @cached_property
    def _subjects(self) -> int:
        people, everyone = len(self.sample.names), np.ones(len(self.sample.names), bool)
        reaching = [one for one in self.design if one.measure == "subjects_reaching_percent"]

        def needs(total: int) -> int:
            sexes = self._sexes(everyone, self._least("sex_percent"), total)
            more = [self._not_reaching(one, total) for one in reaching]
            if self._is_recorded("mst"):
                more.append(
                    sum(self._size(k, total) - own.sum() for k, own in self._cohorts.items())
                )
            more += [sum(sexes.values())] if self._is_recorded("sex") else []
            more += [self._dark(total)] if self._is_recorded("dark") else []
            return people + int(max(more, default=0))

        return _smallest(max(people, math.ceil(self._least("subjects"))), needs)

    def _is_recorded(self, column: str) -> bool:
        """What is unknown of some subjects cannot make the study larger."""
        if column == "sex":
            return set(self.sample.texts("sex")) <= set(_PEOPLE)
        return bool(np.isfinite(self._of_subjects(column)).all())

    @cached_property
    def _pairs(self) -> int:
        least = max(len(self.sample), math.ceil(self._least("pairs")))
        more = _with_shares(self._decades(self.sample), self._least("decade_percent"), least)
        return max(least, len(self.sample) + sum(more))

    def _size(self, label: str, total: int) -> int:
        """Of a cohort in the finished study."""
        own = self._cohorts[label]

        def needs(size: int) -> int:
            sexes = self._sexes(own, self._least("cohort_sex_percent"), size)
            return int(own.sum()) + max(sum(sexes.values()), self._darkest(label, size))

        return _smallest(max(int(own.sum()), _share(self._least("cohort_percent"), total)), needs)

    def _sexes(self, among: np.ndarray, percent: float, total: int) -> dict[str, int]:
        sexes = self.sample.texts("sex")[self.sample.first_rows][among]
        if not set(sexes) <= set(_PEOPLE) and not set(sexes) >= set(_PEOPLE):
            return {}
        return {sex: max(0, _share(percent, total) - int((sexes == sex).sum())) for sex in _PEOPLE}

    def _darkest(self, label: str, size: int) -> int:
        angles = self._of_subjects("ita_forehead")[self._cohorts[label]]
        if label != list(self._cohorts)[-1] or np.isnan(angles).any():
            return 0
        wanted = _share(self._least("darkest_cohort_ita_percent"), size)
        return max(0, wanted - int((angles <= DARK_ITA).sum()))

    def _of_cohort(self, label: str) -> str:
        own, size = self._cohorts[label], self._size(label, self._subjects)
        sexes = self._sexes(own, self._least("cohort_sex_percent"), size).items()
        parts = [
            f"{n} of them {'a ' if n == 1 else ''}{_PEOPLE[sex][n > 1]}" for sex, n in sexes if n
        ]
        if dark := self._darkest(label, size):
            parts.append(
                f"{dark} of them with a forehead ITA of {numbers.plain(DARK_ITA)}° or less"
            )
        parts[1:] = [one.replace(" of them", "") for one in parts[1:]]
        among = f", at least {numbers.listed(parts)}" if parts else ""
        return _more(size - int(own.sum()), "subject", f" of {label}{among}")

    def _dark(self, total: int) -> int:
        wanted = max(self._least("dark_subjects"), _share(self._least("dark_percent"), total))
        return max(0, math.ceil(wanted) - int((self._of_subjects("dark") == 1).sum()))

    def _not_reaching(self, criterion: Criterion, total: int) -> int:
        assert criterion.band is not None
        reached = len(self.sample.within(criterion.band).names)
        return max(0, _share(criterion.at_least or 0, total) - reached)

    def _decades(self, sample: Sample) -> list[int]:
        return [int(in_band(sample.references, band).sum()) for band in DECADES.values()]

    def _of_decades(self, sample: Sample, percent: float, total: int, whose: str = "") -> str:
        more = _with_shares(self._decades(sample), percent, total)
        bands = zip(more, DECADES.values(), strict=True)
        return _joined([_more(n, "pair", f" {_where(band)}{whose}") for n, band in bands])

    def _decades_in(self, percent: float, label: str) -> str:
        """Of the pairs that a cohort has so far, since those to come can keep the balance."""
        own = self.sample.where(self._cohorts[label][self.sample.codes])
        return self._of_decades(own, percent, 0, f" in {label}")

    def _of_extreme(self, criterion: Criterion) -> str:
        references = self.sample.references
        for relation, holds in RELATIONS.items():
            bound = getattr(criterion, relation)
            if isinstance(bound, float) and not any(holds(one, bound) for one in references):
                return f"a pair with a reference of {relation.replace('_', ' ')} {bound:g}"
        return ""


def _where(band: Band) -> str:
    """The lowest band is "below 80", as a lab says it."""
    is_lowest = band.low <= min(one.low for one in DECADES.values()) and not band.include_high
    return f"below {band.high:g}" if is_lowest else f"at {band_label(band)}"
