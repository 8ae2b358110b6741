"""From the options of `ramgt plan`, and perhaps a pilot's result folder, to a checked request."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ramgt.analysis.results import Results
from ramgt.analysis.summary import StudySummary
from ramgt.analysis.terms import Terms
from ramgt.archive.gate import read_intact
from ramgt.errors import InputError
from ramgt.planning.sample_size import Pilot, Request, Unfavourable, standard_minimum
from ramgt.planning.skin_options import build_skin, flag
from ramgt.simulation.scenario import Truth
from ramgt.stats import Summary, generalized_test
from ramgt.stats.profile import Likelihood, maximise
from ramgt.stats.registry import DECIDING
from ramgt.stats.summary import as_batch
from ramgt.study.standards import Standard, shipped_standards
from ramgt.study.validation import suggestion, validate
from ramgt.study.yaml_file import read_yaml

_DEFAULTS = {"alpha": 0.05, "power": 0.8, "dropout": 0.0, "test": "generalized", "unit": "%"}
_PARAMETERS = ("mu", "sd_between", "sd_within")
_RANGES = {
    "mu": (-1e30, 1e30, "a finite number"),
    "sd_between": (0, 1e30, "zero or positive"),
    "sd_within": (0, 1e30, "zero or positive"),
    "pairs": (1, 1e6, "from 1 to 1,000,000"),
    "margin": (1e-30, 1e30, "positive"),
    "ceiling": (1e-30, 1e30, "positive"),
    "alpha": (1e-4, 0.25, "from 0.0001 to 0.25, as 0.05 is"),
    "power": (0.5, 0.999, "from 0.5 to 0.999, as 0.8 is"),
    "dropout": (0, 0.9, "a share from 0 to 0.9, as 0.1 is"),
}
_SKIN_RANGES = {
    "differential_bias": (-1e30, 1e30, "a finite number"),
    "differential_bias_low": (-1e30, 1e30, "a finite number"),
    "ita_sd": (0, 90, "from 0 to 90 degrees"),
}


def build_request(options: Mapping[str, Any], pilot_folder: Path | None = None) -> Request:
    """Options outrank the standard named in them, which outranks the pilot. None is not given."""
    given = {name: value for name, value in options.items() if value is not None}
    _check_options(given, has_pilot=pilot_folder is not None)
    settings: dict[str, Any] = dict(_DEFAULTS)
    if pilot_folder is not None:
        settings |= _from_pilot(pilot_folder, given.get("device"))
    if "standard" in given:
        settings |= _from_standard(given["standard"], given.get("sensor"))
    elif "sensor" in given:
        raise InputError("--sensor chooses among a standard's margins. Give --standard too.")
    settings |= {name: given[name] for name in (*_RANGES, "test", "unit") if name in given}
    if given.get("standard") in shipped_standards() and settings["unit"] != "%":
        raise InputError(
            f"--standard {given['standard']} is for oxygen saturation in %. Remove it."
        )
    if "margin" not in settings and settings["unit"] != "%":
        raise InputError("Only oxygen saturation has a default margin. Give --margin.")
    truth = Truth(**{name: settings.pop(name) for name in _PARAMETERS})
    standard = settings.get("standard")
    skin = build_skin(given, standard, standard_minimum(standard, settings["pairs"]) or 0)
    request = Request(truth=truth, skin=skin, **{"margin": 3, **settings})
    scale = max(truth.rho, request.margin)
    if math.hypot(truth.sd_between, truth.sd_within) < 1e-8 * scale:
        raise InputError("--sd-between and --sd-within leave no variance. Give the expected SDs.")
    if 0 < truth.sd_within < 1e-8 * scale:
        raise InputError("--sd-within is too small beside the margin to matter. Give 0.")
    if request.ceiling and request.test != "robust":
        raise InputError("--ceiling is for the robust test. Give --test robust too.")
    if request.ceiling and request.ceiling <= request.margin:
        raise InputError(
            f"--ceiling is {request.ceiling:g}, which assumes what the study is to show. It must "
            f"be above the margin of {request.margin:g}."
        )
    return request


def _check_options(given: Mapping[str, Any], has_pilot: bool) -> None:
    problems = [
        f"{flag(name)} is {given[name]:g}. It must be {allowed}."
        for name, (low, high, allowed) in (_RANGES | _SKIN_RANGES).items()
        if name in given and not low <= given[name] <= high
    ]
    if given.get("test", "generalized") not in DECIDING:
        problems.append(f"--test is {given['test']!r}. Use one of {', '.join(DECIDING)}.")
    if has_pilot:
        if clashes := [flag(name) for name in _PARAMETERS if name in given]:
            problems.append(f"The pilot supplies {', '.join(clashes)}. Give one or the other.")
    else:
        if missing := [flag(name) for name in (*_PARAMETERS, "pairs") if name not in given]:
            problems.append(f"Give {', '.join(missing)}, or the result folder of a pilot study.")
        if "device" in given:
            problems.append("--device chooses among a pilot's devices. Give its result folder too.")
    if problems:
        raise InputError(*problems)


def _load_standard(source: str) -> Standard:
    shipped = shipped_standards()
    if source not in shipped and not Path(source).is_file():
        raise InputError(
            f"--standard: there is no standard {source!r}.{suggestion(source, shipped)} "
            f"Give a YAML file, or one of {', '.join(shipped)}."
        )
    return validate(Standard, read_yaml(shipped.get(source, Path(source))))


def _from_standard(source: str, sensor: str | None) -> dict[str, Any]:
    standard = _load_standard(source)
    try:
        settings = {"margin": standard.margin_for(sensor), "alpha": standard.alpha}
    except ValueError as error:
        raise InputError(f"--sensor: {error}.") from None
    return {"standard": standard, "sensor": sensor} | {
        name: value for name, value in settings.items() if value
    }


def _from_pilot(folder: Path, device: str | None) -> dict[str, Any]:
    read_intact(folder)
    try:
        results = Results.read(folder / "results.json")
        stored = StudySummary.read(folder / "summary.json").comparisons
        index = _choose_device(folder, results, device)
        summary, comparison = stored[index].statistics(), results.comparisons[index]
        unfavourable = [_unfavourable(summary, confidence) for confidence in (0.8, 0.95)]
        model = comparison.model
        sds = {"sd_between": math.sqrt(model.var_between), "sd_within": math.sqrt(model.var_within)}
    except InputError:
        raise
    except (OSError, ValueError, IndexError):
        raise InputError(
            f"{folder} does not hold results that this version of ramgt can plan from. "
            "Run the pilot's study again, or give --mu, --sd-between and --sd-within."
        ) from None
    notes = list(_pilot_notes(Terms(results, index)))
    settings: dict[str, Any] = {}
    if used := results.standard:
        if used.provenance != "user" and used.name in shipped_standards():
            settings = {
                "standard": _load_standard(used.name),
                "sensor": comparison.sensor or used.sensor,
            }
        else:
            notes.append("The pilot's own standard is not applied. Give its file with --standard.")
    pilot = Pilot(
        study=results.study,
        device=comparison.device,
        subjects=summary.subjects,
        pairs=summary.pairs,
        synthetic=results.synthetic,
        unfavourable=unfavourable,
        notes=notes,
    )
    return settings | {
        "pilot": pilot,
        "mu": model.mu,
        **sds,
        "pairs": round(summary.pairs / summary.subjects),
        "unit": results.unit,
        "margin": comparison.margin or results.margin,
        **{name: getattr(results, name) for name in ("alpha", "test")},
    }


def _choose_device(folder: Path, results: Results, device: str | None) -> int:
    devices = [comparison.device for comparison in results.comparisons]
    if device not in devices and (device is not None or len(devices) > 1):
        raise InputError(
            f"{folder} holds results for {', '.join(map(repr, devices))}. Choose one with --device."
        )
    return devices.index(device) if device is not None else 0


def _pilot_notes(terms: Terms) -> Iterator[str]:
    checks, model = terms.comparison.robustness.checks, terms.comparison.model
    yield from (f"In the pilot: {check.finding}" for check in checks if check.raised)
    if not model.is_split:
        yield (
            "The pilot cannot split its variance, so all of it is taken to lie between subjects. "
            "More pairs a subject then add no power, which errs on the safe side."
        )
    elif model.var_between == 0:
        yield "The pilot's between-subject SD is estimated as 0, which is likely too low."
    if terms.condition:
        yield f"The plan is for the pilot's condition “{terms.condition}” only."
    if terms.results.test == "robust":
        yield "A ceiling that the pilot stated is not carried over. Give it with --ceiling."


def _unfavourable(summary: Summary, confidence: float) -> Unfavourable:
    limit = generalized_test(summary, summary.arms).distribution.ppf(confidence)
    held = maximise(as_batch(summary), Likelihood(restricted=True), np.array([limit**2]))
    truth = Truth(
        mu=held.mu.item(),
        sd_between=math.sqrt(held.var_between.item()),
        sd_within=math.sqrt(held.var_within.item()),
    )
    return Unfavourable(confidence=confidence, truth=truth)
