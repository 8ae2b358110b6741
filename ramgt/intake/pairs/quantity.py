"""Decides whether readings of no stated quantity may be taken for oxygen saturation.

That assumption sets the default margin and makes 0 mean "no reading", so it needs evidence.
"""

import numpy as np

from ramgt.documents import Notice
from ramgt.errors import InputError
from ramgt.intake.findings import some_quoted
from ramgt.intake.pairs.measurand import is_named
from ramgt.intake.pairs.pairing import Pairing, StudyRows

_DEVICE_CODES = (0, 127, 255)
_USUAL_SPAN = (50, 100.5)
_LEAST_SHARE_IN_SPAN = 0.8
_MOST_SHARE_ABOVE = 0.05
_LOWEST_TOP = 90
"""A study of saturations has some that are nearly normal."""
_LARGEST_USUAL_ERROR = 10
_CURE = (
    "Say what was measured, with --quantity and --unit, or in a study file with "
    "`quantity: {name: Heart rate, unit: bpm}`. For a saturation, give --quantity SpO2 --unit %."
)


def assume_saturation(rows: StudyRows, pairing: Pairing) -> list[Notice]:
    """The assumption for the record, where the headings support it.

    Where only the values do, it is a warning. Where neither does, this raises InputError with
    that one problem: most others would follow from it. A shipped standard is evidence enough,
    unless the headings name another quantity.
    """
    settings = rows.study.settings
    is_shipped_standard = settings.standard and not settings.own_standard
    if "quantity" in settings.model_fields_set or is_named(rows):
        return []
    headings = [column.heading for column in rows.layout.reading_columns()]
    names = list(filter(None, [*headings, *pairing.devices, pairing.reference_name]))
    names, measurand = list(dict.fromkeys(names)), rows.study.measurand
    others = list(filter(measurand.is_belied_by, names))
    telling = list(filter(measurand.is_suggested_by, names))
    if is_shipped_standard and (telling or not others):
        return []
    taken = f"The readings were taken to be {measurand.name.lower()} in %, because"
    if telling:
        message = f"{taken} of the name{'s' if telling[1:] else ''} {some_quoted(telling[:2])}."
        return [Notice(code="saturation_by_name", message=message)]

    is_differences = "difference" in rows.layout.readings and not pairing.reference
    sides = pairing.sides[-1:] if "difference" in rows.layout.readings else pairing.sides
    values = np.concatenate([side.samples.written for side in sides])
    if not len(values):
        return []  # the cells have problems of their own
    span = f"run from {values.min():g} to {values.max():g}"
    are_usual = _are_errors if is_differences else _are_saturations
    fits = settings.fractions is not None or are_usual(values)
    if fits and not others:
        what = "differences" if is_differences else "values"
        rows.findings.concern(
            "saturation_assumed",
            f"{taken} the {what}, which {span}, fit it. No heading says so. If they are "
            "something else, give --quantity and --unit, or `quantity` in the study file.",
            f"{taken} the {what}, which {span}, fit it. The data do not say so.",
        )
        return []
    why = f"{some_quoted(others, 3)} suggests another quantity" if others else f"the values {span}"
    cause = f"nothing shows that {some_quoted(names, 4)} hold oxygen saturation: {why}."
    cure = _CURE
    if is_shipped_standard:
        cure += " Another quantity cannot be judged by this `standard`."
    problem = rows.joined.main.whole().problem(cause, cure, kind="quantity")
    if rows.findings.stored is None:
        raise InputError(problem)
    rows.findings.doubts("saturation_assumed").problem(problem)
    return []


def _are_saturations(values: np.ndarray) -> bool:
    values = values[~np.isin(values, _DEVICE_CODES)]
    low, high = _USUAL_SPAN
    usual = values[(values >= low) & (values <= high)]
    return bool(
        len(usual) >= _LEAST_SHARE_IN_SPAN * len(values)
        and (values > high).sum() <= max(1, _MOST_SHARE_ABOVE * len(values))
        and usual.max(initial=0) >= _LOWEST_TOP
    )


def _are_errors(differences: np.ndarray) -> bool:
    return bool(np.mean(np.abs(differences) <= _LARGEST_USUAL_ERROR) >= 1 - _MOST_SHARE_ABOVE)
