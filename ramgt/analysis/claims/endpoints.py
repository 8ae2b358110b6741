"""The endpoints that the claims add to a comparison's outcome."""

from collections.abc import Callable, Iterable, Iterator

from ramgt.analysis.claims import views
from ramgt.analysis.endpoints import ARMS, of_arms
from ramgt.analysis.results import Endpoint
from ramgt.analysis.results.claims import Accuracy, AgainstComparator, Condition, PulseAccuracy
from ramgt.analysis.results.verdict import EndpointStatus
from ramgt.analysis.terms import Terms
from ramgt.study.model import Study

CONDITION = "arms_under"
PULSE = "pulse_rate"
RATIO = "comparator_ratio"

Source = Callable[[Terms, Study], Iterable[Endpoint]]


def in_main_condition(source: Source) -> Source:
    """Its endpoints, each naming the condition that it is about."""

    def named(terms: Terms, study: Study) -> Iterator[Endpoint]:
        for endpoint in source(terms, study):
            yield endpoint.model_copy(update={"label": under(endpoint.label, terms.condition)})

    return named


def under(label: str, condition: str | None) -> str:
    return f"{label} ({condition})" if condition else label


def condition_code(condition: Condition) -> str:
    return ARMS if condition.is_main else f"{CONDITION}:{condition.condition}"


def pulse_code(terms: Terms, pulse: PulseAccuracy) -> str:
    is_alone = all(one.device == pulse.device for one in views.pulse_rates_of(terms))
    return ":".join(filter(None, [PULSE, "" if is_alone else pulse.device, pulse.condition]))


def of_conditions(terms: Terms, study: Study) -> Iterator[Endpoint]:
    for one in terms.comparison.conditions:
        if not one.is_main:
            code, label = condition_code(one), under("Arms", one.condition)
            yield _of_accuracy(one, views.of_condition(terms, one), study, code, label)


def of_pulse_rate(terms: Terms, study: Study) -> Iterator[Endpoint]:
    for pulse in views.pulse_rates_of(terms):
        if pulse.margin is not None:
            code, label = pulse_code(terms, pulse), pulse_label(terms, pulse, "Arms of pulse")
            view = views.of_pulse(terms.results, pulse)
            yield _of_accuracy(pulse, view, study, code, label)


def pulse_label(terms: Terms, pulse: PulseAccuracy, start: str) -> str:
    """It names the column unless that is plainly the device's one pulse rate."""
    columns = {one.device for one in views.pulse_rates_of(terms)}
    is_plain = len(columns) == len(pulse.comparisons) == 1
    return under(f"{start} rate" + f" {pulse.device}" * (not is_plain), pulse.condition)


def _of_accuracy(claim: Accuracy, view: Terms, study: Study, code: str, label: str) -> Endpoint:
    if claim.test:
        [endpoint] = of_arms(view, study)
        return endpoint.model_copy(update={"code": code, "label": label})
    return Endpoint(
        code=code,
        label=label,
        estimate=claim.arms,
        limit=None,
        bound=view.results.margin,
        status="cannot_be_assessed",
        unit=view.results.unit,
        note=f"it has {claim.note}",
    )


def comparisons_of(terms: Terms) -> list[tuple[str, AgainstComparator]]:
    """With the comparator: one for each condition, or one alone."""
    comparison = terms.comparison
    found = [(one.condition, one.comparator) for one in comparison.conditions]
    return [(name, own) for name, own in found or [("", comparison.comparator)] if own]


def of_comparator(terms: Terms, study: Study) -> Iterator[Endpoint]:
    for condition, found in comparisons_of(terms):
        if found.bound is None:
            continue
        limit = found.ratio_ci.high if found.ratio_ci else None
        status: EndpointStatus = "cannot_be_assessed"
        note = found.note
        if limit is not None and limit >= found.bound:
            status = "not_met"
        elif limit is not None and (empty := [d.label for d in found.decades if not d.pairs]):
            note = f"no sample that both devices read has a reference of {' or '.join(empty)}"
        elif limit is not None:
            status = "met"
        yield Endpoint(
            code=f"{RATIO}:{condition}" if condition else RATIO,
            label=under("Ratio of Arms to the comparator's", condition),
            estimate=found.ratio,
            limit=limit,
            bound=found.bound,
            status=status,
            confidence_level=0.95,
            note=note,
        )
