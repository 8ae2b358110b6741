"""Decides which kind of saturation a study measures, and holds the study to it."""

from collections.abc import Sequence
from dataclasses import replace

from ramgt.intake.findings import Findings, as_place, quote, some_quoted
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.record import IntakeRecord
from ramgt.study import Study
from ramgt.study.measurands import PULSE, saturations
from ramgt.study.stored import WHOLE_STUDY

_MEASURAND = "measurand"


def as_measured(study: Study, record: IntakeRecord) -> Study:
    """The study with the measurand that intake found."""
    return _with(study, record.decisions.get(WHOLE_STUDY, {}).get(_MEASURAND))


def is_named(rows: StudyRows) -> bool:
    """Whether the study file gives the measurand, so that nothing is assumed."""
    was_found = _MEASURAND in rows.findings.decisions.get(WHOLE_STUDY, {})
    return bool(rows.study.settings.measurand) and not was_found


def _kinds_told(names: Sequence[str]) -> dict[str, list[str]]:
    """The names by the kind that each tells. One such as rSpO2, which fits two, is the usual."""
    told: dict[str, list[str]] = {}
    for name in names:
        if kinds := [kind for kind, one in saturations().items() if one.is_told_by(name)]:
            told.setdefault(PULSE if PULSE in kinds else kinds[0], []).append(name)
    return told


def find_measurand(
    study: Study, names: list[str], where: str, findings: Findings, devices: Sequence[str] = ()
) -> Study:
    """`names` are those of all readings, and count where those of the `devices` tell nothing.

    The kind that most studies have is not recorded.
    """
    settings, before = study.settings, findings.count
    if settings.quantity.is_saturation and not settings.measurand:
        told = _kinds_told([settings.quantity.name, *devices]) or _kinds_told(names)
        if len(told) > 1:
            causes = (f"{some_quoted(found, 2)} a {kind} oximeter" for kind, found in told.items())
            problem = as_place(where).problem(
                f"the names suggest two kinds of oximeter: {', and '.join(causes)}.",
                f"In a study file, set `measurand` to {' or '.join(told)}.",
            )
            findings.doubts("measurand_assumed").problem(problem)
        elif told and (guess := next(iter(told))) != PULSE:
            study = _with(study, findings.decide(_MEASURAND, guess, unrecorded=PULSE))
    standard, kind = study.standard, study.settings.measurand
    if standard and kind and standard.measurand not in (None, kind):
        problem = as_place(where).problem(
            f"these are readings of a {kind} oximeter, and the `standard` {standard.name} is for "
            f"{standard.measurand} oximeters only.",
            "Remove `standard`, and give the `margin` and `range` of your protocol. If the device "
            f"is a {standard.measurand} oximeter, set `measurand: {standard.measurand}`.",
        )
        findings.doubts("standard_of_another_measurand").problem(problem)
    if findings.count > before:  # other problems, such as too few pairs, would follow
        findings.stop_if_any()
    return study


def with_measurand(rows: StudyRows, pairing: Pairing) -> StudyRows:
    """The rows of a study that knows its measurand."""
    headings = [column.heading for column in rows.layout.reading_columns()]
    names = list(dict.fromkeys([*headings, *pairing.devices]))
    place = rows.joined.main.whole()
    study = find_measurand(rows.study, names, place, rows.findings, pairing.devices)
    rows = replace(rows, study=study)
    _check_reference(rows, pairing)
    return rows


def _check_reference(rows: StudyRows, pairing: Pairing) -> None:
    """A reference that was taken for its usual name may be the usual one of another measurand."""
    name, measurand = pairing.reference_name, rows.study.measurand
    settings = rows.study.settings
    is_given = settings.columns.reference or any(s.columns.reference for s in settings.streams)
    if name and not is_given and measurand.is_unfit_reference(name):
        problem = rows.joined.main.whole(name).problem(
            f"{quote(name)} alone is no reference for {measurand.name.lower()}, which is mostly "
            "that of venous blood.",
            "Name the `reference` under `columns`: one column, or several with their weights, as "
            "in `reference: {SjvO2: 0.7, SaO2: 0.3}`.",
        )
        rows.findings.doubts("reference_assumed").problem(problem)


def _with(study: Study, kind: object) -> Study:
    if not isinstance(kind, str) or kind not in saturations():
        return study
    return replace(study, settings=study.settings.model_copy(update={_MEASURAND: kind}))
