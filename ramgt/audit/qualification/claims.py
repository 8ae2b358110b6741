"""The claims of a label, on the shipped synthetic example and on a file built from known ratios."""

import functools
import hashlib
import json
import math
from collections.abc import Callable, Iterator
from typing import Any

from ramgt.analysis import analyse
from ramgt.audit.qualification.raw_file import analysed, value_at
from ramgt.audit.qualification.requirements import Check, Requirement, equal, near
from ramgt.errors import InputError
from ramgt.intake import read_intake
from ramgt.resources import resource
from ramgt.study import load_study

_EXAMPLE = ("config", "examples", "every-claim")
_ALLOWED = 1e-5
_FIRST = "comparisons.0"
_AT_88 = f"{_FIRST}.detection.thresholds.0"

# From tests/claims/frozen/claims.R: each check's name, its place in results.json, and R's value.
_BY_R: dict[str, list[tuple[str, str, float]]] = {
    "Conditions and pulse rate": [
        ("Arms, still", f"{_FIRST}.arms", 1.494657),
        ("Arms, motion", f"{_FIRST}.conditions.1.arms", 2.147957),
        ("Margin, motion", f"{_FIRST}.outcome.endpoints.1.bound", 3.5),
        ("Pulse rate's bias, motion", "pulse_rate.1.bias", -0.120370),
        ("Pulse rate's Arms, motion", "pulse_rate.1.arms", 2.736922),
    ],
    "A comparator": [
        ("Ratio of Arms", f"{_FIRST}.comparator.ratio", 0.828687),
        ("Its lower limit", f"{_FIRST}.comparator.ratio_ci.0", 0.750394),
        ("Its upper limit", f"{_FIRST}.comparator.ratio_ci.1", 0.927711),
        (
            "Difference in bias, motion, upper limit",
            f"{_FIRST}.conditions.1.comparator.bias_difference_ci.1",
            0.131020,
        ),
        (
            "Difference in missing readings, motion, upper limit",
            f"{_FIRST}.conditions.1.comparator.missing_difference_ci.1",
            1.740909,
        ),
    ],
    "Finding hypoxaemia": [
        ("Sensitivity at 88", f"{_AT_88}.groups.0.sensitivity.percent", 96.753247),
        ("Its lower limit", f"{_AT_88}.groups.0.sensitivity.ci.0", 94.670081),
        ("Specificity at 88, lower limit", f"{_AT_88}.groups.0.specificity.ci.0", 93.081044),
        ("Area under the ROC curve", f"{_AT_88}.area", 0.994766),
    ],
    "Poolability": [
        ("Sites, p-value for bias", f"{_FIRST}.poolability.0.bias.pvalue", 0.969504),
        ("Sites, p-value for Arms", f"{_FIRST}.poolability.0.arms.pvalue", 0.270327),
        ("Sensors, p-value for bias", f"{_FIRST}.poolability.1.bias.pvalue", 0.043942),
        ("Sensors, upper limit for Arms", f"{_FIRST}.poolability.1.arms.ci.1", 0.300103),
    ],
    "Limits that vary with the level": [
        ("Bias, intercept", f"{_FIRST}.varying_limits.bias.intercept", -2.195246),
        ("Bias, slope", f"{_FIRST}.varying_limits.bias.slope", 0.024324),
        ("SD, intercept", f"{_FIRST}.varying_limits.sd.intercept", 2.452257),
        ("SD, slope", f"{_FIRST}.varying_limits.sd.slope", -0.011620),
    ],
}

_LOG_STUDY = (
    "synthetic: true\ndata: readings.csv\nquantity: {name: Hormone, unit: IU/L}\n"
    "scale: log\nmargin: 0.5\n"
)
# Half of the device's readings are 1.21 times the reference, and half equal it.
_LOG_READINGS = (
    "Subject,Device,Reference\nA,121,100\nA,50,50\nB,242,200\nB,1210,1000\nC,7,7\nC,9,9\n"
)


@functools.cache
def _example() -> Any:
    study = load_study(resource(*_EXAMPLE, "every-claim.yaml"))
    return json.loads(analyse(study, read_intake(study)).to_json())


def _on_log_scale() -> Any:
    return json.loads(analysed(_LOG_READINGS, _LOG_STUDY))


def _at(place: str, results: Callable[[], Any] = _example) -> Callable[[], Any]:
    return value_at(place, results)


def claim_requirements() -> list[Requirement]:
    _example.cache_clear()
    return [
        *(
            Requirement(
                title,
                "Each value is within 1e-5 of the expected one.",
                "R, with survey, lme4 and clubSandwich, on the shipped synthetic example with "
                "every claim. The values are frozen.",
                [near(name, value, _at(place), _ALLOWED) for name, place, value in checks],
            )
            for title, checks in _BY_R.items()
        ),
        Requirement(
            "The log scale",
            "Differences are of natural logarithms and are reported as ratios, within 1e-5. A "
            "reading of zero stops the run.",
            "A synthetic file whose ratios are 1 and 1.21. The results are known by construction.",
            list(_log_checks()),
        ),
        Requirement(
            "What was planned",
            "The planned study file's hash is recorded, with every setting that differs from it.",
            "The shipped example, which differs from its plan in one setting.",
            list(_plan_checks()),
        ),
    ]


def _log_checks() -> Iterator[Check]:
    arms = math.log(1.21) / math.sqrt(2)
    yield near("Arms", arms, _at(f"{_FIRST}.arms", _on_log_scale), _ALLOWED)
    yield near("Geometric mean ratio", 1.1, _at(f"{_FIRST}.ratios.bias", _on_log_scale), _ALLOWED)
    yield equal("A zero stops the run", True, _refuses_a_zero)


def _refuses_a_zero() -> bool:
    try:
        analysed(_LOG_READINGS.replace("A,50,", "A,0,"), _LOG_STUDY)
    except InputError as error:
        return "logarithm" in str(error)
    return False


def _plan_checks() -> Iterator[Check]:
    def is_its_hash() -> bool:
        expected = hashlib.sha256(resource(*_EXAMPLE, "protocol.yaml").read_bytes()).hexdigest()
        return bool(_at("planned.sha256")() == expected)

    def settings() -> str:
        return ", ".join(one["setting"] for one in _at("planned.departures")())

    yield equal("The hash is the file's", True, is_its_hash)
    yield equal("Settings that differ", "poolability", settings)
