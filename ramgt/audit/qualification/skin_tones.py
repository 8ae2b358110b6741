"""Differential bias and the outcome, on a synthetic study whose faults are put in on purpose."""

import functools
import json
import math
from collections.abc import Callable, Iterator
from typing import Any

from ramgt.audit.qualification.raw_file import analysed
from ramgt.audit.qualification.requirements import Check, Requirement, equal, near

_STUDY = "synthetic: true\ndata: readings.csv\nstandard: fda-2025-draft\n"
_COHORTS = ((2, 45), (6, 5), (9, -45))
"""The Monk Skin Tone and the ITA of each."""
_SUBJECTS, _PAIRS = 24, 15

# From tests/audit/skin_tones.R, for references of 70 to 85: the estimate, and the 95% limits.
_BY_CLUB_SANDWICH = {
    ("mst", "MST 5–7 minus MST 1–4"): (0.104688, -0.552860, 0.762235),
    ("mst", "MST 8–10 minus MST 1–4"): (-0.085937, -1.063058, 0.891183),
    ("mst", "MST 8–10 minus MST 5–7"): (-0.190625, -1.055391, 0.674141),
    ("ita", "ITA −50° minus ITA +50°"): (-0.130659, -1.218224, 0.956905),
}


def readings(dark_bias: float = 0, has_ita: bool = True, is_silent_on_dark: bool = False) -> str:
    """The darkest cohort's subjects differ twice as much as the others'. Sines stand for noise."""
    rows = ["Subject,SpO2,SaO2,MST" + (",ITA" if has_ita else "")]
    for subject in range(_SUBJECTS):
        mst, ita = _COHORTS[subject % 3]
        is_dark = mst == 9
        bias = (0.8 if is_dark else 0.4) * math.sin(7 * subject**2) + (dark_bias if is_dark else 0)
        for pair in range(_PAIRS - subject % 2):
            reference = 71 + 2 * pair
            reading = f"{min(100, reference + bias + math.sin(subject + 11 * pair**2)):.1f}"
            is_missing = is_silent_on_dark and is_dark and reference < 80
            cells = [f"S{subject}", "" if is_missing else reading, reference, mst]
            if has_ita:
                cells.append(ita + subject % 5)
            rows.append(",".join(map(str, cells)))
    return "\n".join([*rows, ""])


@functools.cache
def _comparison(**faults: Any) -> Any:
    return json.loads(analysed(readings(**faults), _STUDY))["comparisons"][0]


def skin_tone_requirements() -> list[Requirement]:
    _comparison.cache_clear()
    return [
        Requirement(
            "Differential bias",
            "Each contrast and the limits of its cluster-robust 95% interval are within 1e-4.",
            f"R's lme4 and clubSandwich (CR2, Satterthwaite), on a synthetic file of {_SUBJECTS} "
            "subjects whose cohorts have unequal variances. The values are frozen.",
            [check for place in _BY_CLUB_SANDWICH for check in _contrast_checks(*place)],
        ),
        Requirement(
            "The outcome on page one",
            "The outcome covers every endpoint of the standard, and a fault is not hidden by an "
            "Arms that passes.",
            "The same file, under FDA's 2025 draft, with one fault put in at a time. The right "
            "outcome is known by construction.",
            list(_outcome_checks()),
        ),
    ]


def _contrast_checks(scale: str, label: str) -> Iterator[Check]:
    def value(index: int) -> Callable[[], float]:
        def observe() -> float:
            models = _comparison()["pigment"]["differential"]
            [model] = (m for m in models if (m["scale"], m["band"]["low"]) == (scale, 70))
            [contrast] = (one for one in model["contrasts"] if one["label"] == label)
            return float([contrast["estimate"], *contrast["robust_ci"]][index])

        return observe

    for index, what in enumerate(("estimate", "lower limit", "upper limit")):
        yield near(f"{label}: {what}", _BY_CLUB_SANDWICH[scale, label][index], value(index), 1e-4)


def _outcome_checks() -> Iterator[Check]:
    def outcome(**faults: Any) -> Callable[[], str]:
        def observe() -> str:
            found = _comparison(**faults)
            arms = "shown" if found["equivalent"] else "not shown"
            return f"Arms {arms}, outcome {found['outcome']['status']}"

        return observe

    def is_raised(**faults: Any) -> Callable[[], bool]:
        return lambda: any(
            "missing" in c["code"] for c in _comparison(**faults)["outcome"]["concerns"]
        )

    yield equal("No fault", "Arms shown, outcome met", outcome())
    yield equal("Reads 2% high on dark skin", "Arms shown, outcome not_met", outcome(dark_bias=2))
    yield equal("ITA was not measured", "Arms shown, outcome incomplete", outcome(has_ita=False))
    yield equal("No fault: a concern about missing readings", False, is_raised())
    silent = is_raised(is_silent_on_dark=True)
    yield equal("No reading below 80% on dark skin: that concern", True, silent)
