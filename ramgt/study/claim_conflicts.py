"""The claims that a study's other settings rule out."""

import math
from collections.abc import Iterator

from ramgt.study.analysis_settings import NO_TEST
from ramgt.study.claim_settings import ClaimSettings
from ramgt.study.model import StudyFile
from ramgt.study.standards import Standard
from ramgt.study.yaml_file import Location

_WIDEST_LOG_MARGIN = math.log(10)


def claim_conflicts(settings: StudyFile) -> Iterator[tuple[Location, str]]:
    if settings.summary is not None:
        for key in ClaimSettings.model_fields:
            if key != "planned" and getattr(settings, key):
                yield (key,), "a study given as a summary has no rows. Remove one of the two keys."
    if settings.detection and not settings.quantity.is_saturation:
        yield ("detection",), "hypoxaemia is found from oxygen saturation in %. Remove the key."
    if settings.pulse_rate and settings.pulse_rate.margins and not settings.conditions:
        yield ("pulse_rate", "margins"), "there are no `conditions`. Add them, or remove this key."
    if settings.measurand and not settings.quantity.is_saturation:
        text = f"it names a kind of oxygen saturation, and `quantity` is {settings.quantity.name}."
        yield ("measurand",), f"{text} Remove one of the two keys."
    if settings.scale == "log":
        yield from _of_log_scale(settings)


def standard_conflicts(
    settings: StudyFile, standard: Standard | None
) -> Iterator[tuple[Location, str]]:
    if settings.test == NO_TEST and not (standard and standard.arms_measures):
        lack = f"{standard.name} has none for Arms" if standard else "the study names no `standard`"
        text = f"`none` leaves the verdict to a standard's own endpoints, and {lack}."
        yield ("test",), f"{text} Name one such as fda-2013, or remove this key."
    for name, own in settings.devices.items() if standard else ():
        try:
            assert standard is not None
            standard.margin_for(own.sensor)
        except ValueError as error:
            yield ("devices", name, "sensor"), f"{error}."


def _of_log_scale(settings: StudyFile) -> Iterator[tuple[Location, str]]:
    if settings.quantity.is_saturation:
        text = "oxygen saturation is judged in percentage points. Remove the key, or name another "
        yield ("scale",), text + "`quantity`, as in {name: Hormone, unit: IU/L}."
    if settings.standard is not None:
        text = "a standard's limits are in the readings' unit. Remove it, or `scale: log`."
        yield ("standard",), text
    margins: dict[Location, float | None] = {("margin",): settings.margin}
    for name, own in settings.conditions.margins.items() if settings.conditions else ():
        margins["conditions", "margins", name] = own
    margins |= {("devices", name, "margin"): own.margin for name, own in settings.devices.items()}
    margins["trend", "margin"] = settings.trend.margin if settings.trend else None
    for location, margin in margins.items():
        if margin is not None and margin > _WIDEST_LOG_MARGIN:
            text = (
                f"with `scale: log`, a margin of {margin:g} allows more than a tenfold error. "
                "Give the natural logarithm of the factor: 0.14 for 1.15, which is 15%."
            )
            yield location, text
