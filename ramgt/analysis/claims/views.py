"""A condition, or a pulse rate, seen as a study of its own.

The rules, tables and figures that are written for a comparison then serve these claims too.
"""

from typing import Any

from ramgt.analysis.results import Comparison, Measurand, Pigment, Results, Robustness, Subgroups
from ramgt.analysis.results.claims import Accuracy, Condition, PulseAccuracy
from ramgt.analysis.terms import Terms

PULSE_RATE = "Pulse rate"

_SHARED = (
    *("subjects", "pairs", "bias", "sd", "arms", "reference_span", "regression", "accuracy"),
    *("limits_of_agreement", "missing", "robust"),
)


def of_condition(terms: Terms, condition: Condition) -> Terms:
    return _view(terms.results, condition, terms.comparison.device, terms.comparison.reference)


def of_pulse(results: Results, pulse: PulseAccuracy) -> Terms:
    quantity = Measurand(name=PULSE_RATE, unit=pulse.unit, is_saturation=False)
    changes = {"quantity": quantity, "range": pulse.range, "scale": "linear"}
    return _view(results.model_copy(update=changes), pulse, pulse.device, pulse.reference)


def pulse_rates_of(terms: Terms) -> list[PulseAccuracy]:
    return [pulse for pulse in terms.results.pulse_rate if terms.index in pulse.comparisons]


def _view(results: Results, claim: Accuracy, device: str, reference: str | None) -> Terms:
    """A number that the claim lacks is absent, so that the main one's can never pass for it."""
    groups = claim.subgroups if isinstance(claim, Condition) else {}
    fields: dict[str, Any] = {name: getattr(claim, name) for name in _SHARED} | {
        "device": device,
        "reference": reference,
        "arms": claim.arms or 0.0,
        "tests": {results.test: claim.test} if claim.test else {},
        "equivalent": claim.test is not None and claim.test.equivalent,
        "subgroups": [Subgroups(column=name, levels=levels) for name, levels in groups.items()],
        "pigment": Pigment(cohorts=claim.cohorts, decade_percents={}, differential=[]),
    }
    restored: dict[str, Any] = {"exclusions_restored": claim.exclusions_restored}
    fields["robustness"] = Robustness.model_construct(None, **restored)
    # Without a margin, this one only sets how many decimals are printed.
    margin = claim.margin or 5 * (claim.arms or 1)
    changes = {"margin": margin, "comparisons": [Comparison.model_construct(None, **fields)]}
    return Terms(results.model_copy(update=changes), 0)
