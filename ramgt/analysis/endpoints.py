"""The endpoints of a comparison: the test of Arms, and the standard's criteria of performance."""

import math
from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.pigment import SCALE_OF_MEASURE, endpoint_code
from ramgt.analysis.results import ChecklistItem, Endpoint
from ramgt.analysis.results.verdict import EndpointStatus, Relation
from ramgt.analysis.terms import Terms, band_label
from ramgt.study.model import Study
from ramgt.study.standards import Criterion

ARMS = "arms"
POOLED_ARMS = "pooled_arms"
ARMS_UPPER_LIMIT = "arms_upper_limit"

_STANDARDS_LEVEL = 0.95
_STATUSES: dict[str, EndpointStatus] = {
    "met": "met",
    "not met": "not_met",
    "cannot be assessed": "cannot_be_assessed",
}
_PIGMENT_LABELS = {"mst": "Bias between MST cohorts", "ita": "Bias over 100° of ITA"}


def of_arms(terms: Terms, study: Study) -> Iterator[Endpoint]:
    """The deciding test. It does not meet a claim for a range that the pairs do not cover."""
    comparison, results = terms.comparison, terms.results
    status: EndpointStatus = "met" if comparison.equivalent else "not_met"
    note = None
    if comparison.equivalent and terms.range and (empty := terms.empty_decades):
        status = "cannot_be_assessed"
        note = (
            f"the claim is for {terms.range}, and no pair has a reference of {' or '.join(empty)}"
        )
    elif comparison.equivalent and _assumes_result(terms):
        status = "cannot_be_assessed"
        note = "the robust test's ceiling is not above the margin, so it assumes the result"
    yield Endpoint(
        code=ARMS,
        label="Arms",
        estimate=comparison.arms,
        limit=terms.deciding.ci.high,
        bound=results.margin,
        status=status,
        confidence_level=round(results.confidence_level, 12),
        unit=results.unit,
        note=note,
    )


def _assumes_result(terms: Terms) -> bool:
    robust = terms.comparison.robust
    if terms.results.test != "robust" or robust is None or robust.stated_ceiling is None:
        return False
    return robust.ceiling <= terms.results.margin


def of_standard(terms: Terms, study: Study) -> Iterator[Endpoint]:
    [test] = of_arms(terms, study)
    criteria = study.standard.criteria if study.standard else []
    for criterion, item in zip(criteria, terms.comparison.checklist, strict=True):
        if criterion.is_endpoint:
            endpoint = _of_criterion(terms, criterion, item)
            if not _repeats(endpoint, test):
                yield endpoint


def _repeats(endpoint: Endpoint, test: Endpoint) -> bool:
    """Whether the standard asks just what the study's own test asks, and gets the same answer."""
    return (
        endpoint.code == ARMS_UPPER_LIMIT
        and (endpoint.bound, endpoint.relation) == (test.bound, test.relation)
        and math.isclose(test.confidence_level or 0, _STANDARDS_LEVEL)
        and endpoint.status == test.status
    )


def _of_criterion(terms: Terms, criterion: Criterion, item: ChecklistItem) -> Endpoint:
    relation: Relation = (
        "below"
        if criterion.below is not None
        else "at_most"
        if criterion.at_most is not None
        else "at_least"
    )
    is_pooled = criterion.measure == "arms"
    endpoint = Endpoint(
        code=POOLED_ARMS if is_pooled else ARMS_UPPER_LIMIT,
        label="Pooled Arms" if is_pooled else "Arms, by the standard's limit",
        estimate=terms.comparison.arms,
        limit=item.observed[-1] if item.observed else None,
        bound=item.limits[-1],
        status=_STATUSES[item.status],
        relation=relation,
        confidence_level=None if is_pooled else _STANDARDS_LEVEL,
        unit=item.unit,
        note=item.note,
    )
    if criterion.band is None:
        return endpoint
    scale = SCALE_OF_MEASURE[criterion.measure]
    code, pigment = endpoint_code(scale, criterion.band), terms.comparison.pigment
    model = next((m for m in pigment.differential if m.endpoint == code), None) if pigment else None
    band = numbers.with_unit(band_label(criterion.band), item.unit)
    changes = {
        "code": code,
        "label": f"{_PIGMENT_LABELS[scale]}, reference {band}",
        "estimate": model.largest if model and item.observed else None,
    }
    if model and model.extrapolation and item.observed:
        # A profile without `ita_needs_both_ends` keeps its checklist, but page one claims less.
        unknown = {"estimate": None, "limit": None, "status": "cannot_be_assessed"}
        return endpoint.model_copy(update={**changes, **unknown, "note": model.extrapolation})
    return endpoint.model_copy(update=changes)
