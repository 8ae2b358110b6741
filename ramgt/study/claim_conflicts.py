"""The claims that a study's other settings rule out."""

import math
from collections.abc import Iterator

from ramgt.study.claim_settings import ClaimSettings
from ramgt.study.model import StudyFile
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
    if settings.scale == "log":
        yield from _of_log_scale(settings)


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
    for location, margin in margins.items():
        if margin is not None and margin > _WIDEST_LOG_MARGIN:
            text = (
                f"with `scale: log`, a margin of {margin:g} allows more than a tenfold error. "
                "Give the natural logarithm of the factor: 0.14 for 1.15, which is 15%."
            )
            yield location, text
