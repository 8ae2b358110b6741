"""How each choice is undone. `study/choices.py` says which keys are choices."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import pandas as pd

from ramgt import numbers
from ramgt.analysis import put_back
from ramgt.intake import record
from ramgt.intake.claim_columns import PULSE_REFERENCE
from ramgt.intake.pairs.other_devices import DECISION as OTHER_DEVICES
from ramgt.intake.record import Intake
from ramgt.study.analysis_settings import CLINICAL
from ramgt.study.choices import selections
from ramgt.study.data_settings import RepeatRuns
from ramgt.study.file_settings import FileSettings
from ramgt.study.loading import DEFAULT_ALPHA
from ramgt.study.model import Study
from ramgt.study.stream_settings import Stream

_NO_RULE_FOR_RUNS = RepeatRuns(max_gap=1e300, max_from_median=1e300)
_OF_THE_DEVICES_ANALYSED = ("comparator", "pulse_rate", "poolability", "devices")
_NUMBER = re.compile(r"\D{0,8}?(-?\d+(?:[.,]\d+)?)\D{0,3}")


@dataclass(frozen=True)
class Undoing:
    words: str
    """They begin a sentence. Any `{pairs}` stands for those that come back."""
    change: Callable[[Study], Study] = lambda study: study
    reads_again: bool = True
    """Whether the files must be read again under the changed study."""
    restore: Callable[[Intake, Study], Intake] = lambda intake, _: intake
    """What is done to the pairs instead, where they are all there."""
    code: str = "depends_on_choice"
    """Of the concern."""
    hides: bool = False
    """Whether it is a concern too that it cannot be undone."""
    hides_coverage: bool = False
    """Whether the checks of the evidence are made again too, and not only those of the device."""

    def label(self, pairs: str) -> str:
        return self.words.replace("{pairs}", pairs)


def _with(study: Study, **changes: Any) -> Study:
    return replace(study, settings=study.settings.model_copy(update=changes))


def _in_logs(study: Study, changes: Callable[[Stream], dict[str, Any]]) -> Study:
    logs = [stream.model_copy(update=changes(stream)) for stream in study.settings.streams]
    return _with(study, streams=logs)


def _in_devices(study: Study, changes: Callable[[str], dict[str, Any]]) -> Study:
    devices = study.settings.devices.items()
    return _with(
        study, devices={name: own.model_copy(update=changes(name)) for name, own in devices}
    )


def _in_every_table(study: Study, **changes: Any) -> Study:
    joins = [join.model_copy(update=changes) for join in study.settings.join]
    return _in_logs(_with(study, join=joins, **changes), lambda _: changes)


def _tables(study: Study) -> list[FileSettings]:
    return [study.settings, *study.settings.join, *study.settings.streams]


def _has_fate(intake: Intake, *fates: str) -> bool:
    counts = (one for source in intake.record.comparisons for one in source.fates)
    return any(one.pairs and one.fate.endswith(fates) for one in counts)


def _has_rows(intake: Intake, kind: str) -> bool:
    return any(rows.kind == kind for file in intake.record.files for rows in file.rows)


def _exclude(study: Study, intake: Intake) -> Undoing | None:
    if put_back.with_pairs_put_back(intake, study, unstable=False) is intake:
        return None
    return Undoing(
        "With the {pairs} that the sponsor excluded put back",
        reads_again=False,
        restore=lambda found, study: put_back.with_pairs_put_back(found, study, unstable=False),
        code="depends_on_exclusions",
    )


def _stability(study: Study, intake: Intake) -> Undoing | None:
    if put_back.with_pairs_put_back(intake, study, excluded=False) is intake:
        return None
    return Undoing(
        "With the {pairs} that a rule for stability left out put back",
        reads_again=False,
        restore=lambda found, study: put_back.with_pairs_put_back(found, study, excluded=False),
        code="depends_on_exclusions",
    )


def _only(study: Study, intake: Intake) -> Undoing | None:
    def routine(table: Any) -> dict[str, Any]:
        given = table.only
        return {"only": {k: v for k, v in given.items() if k not in selections(given, study)}}

    settings = study.settings
    selecting: list[Mapping[str, Any]] = [settings.only, *(one.only for one in settings.streams)]
    chosen = [words for only in selecting for words in selections(only, study).values()]
    if not chosen or not _has_rows(intake, record.NOT_SELECTED):
        return None
    where = numbers.listed(dict.fromkeys(chosen))
    return Undoing(
        f"The results cover only the samples where {where}; with the other {{pairs}}",
        lambda study: _in_logs(_with(study, **routine(study.settings)), routine),
        code="rows_selected",
        hides=True,
    )


def _not_data(study: Study, intake: Intake) -> Undoing | None:
    if not any(table.not_data for table in _tables(study)) or not _has_rows(intake, "not_data"):
        return None
    words = "With the {pairs} marked as not data put back"
    return Undoing(words, lambda study: _in_every_table(study, not_data=[]), hides=True)


def _last_row(study: Study, intake: Intake) -> Undoing | None:
    if not _has_rows(intake, "after_last_row"):
        return None
    words = "With the {pairs} after the last one analysed"
    return Undoing(words, lambda study: _in_every_table(study, last_row=None), hides=True)


def _missing(study: Study, intake: Intake) -> Undoing | None:
    settings, pulse = study.settings, study.settings.pulse_rate
    codes = _possible(settings.missing, study.measurand.possible, intake.pairs["device"])
    of_pulse = _possible(pulse.missing, None, intake.pairs[PULSE_REFERENCE]) if pulse else []
    if not (codes or of_pulse):
        return None

    def change(study: Study) -> Study:
        pulse = study.settings.pulse_rate
        kept = [code for code in pulse.missing if code not in of_pulse] if pulse else []
        return _with(
            study,
            missing=[code for code in settings.missing if code not in codes],
            pulse_rate=pulse and pulse.model_copy(update={"missing": kept}),
        )

    values = numbers.first_few([*codes, *of_pulse])
    return Undoing(f"With the {{pairs}} in which {values} was taken for no reading", change)


def _possible(
    codes: list[str], ends: tuple[float, float] | None, readings: "pd.Series[float]"
) -> list[str]:
    """The codes for no reading that could be readings. Without `ends`, near those seen."""
    width = readings.max() - readings.min()
    low, high = ends or (readings.min() - width, readings.max() + width)
    found = ((code, _NUMBER.fullmatch(code)) for code in codes)
    values = {code: float(match[1].replace(",", ".")) for code, match in found if match}
    return [code for code, value in values.items() if low <= value <= high and (value or not ends)]


def _range(study: Study, intake: Intake) -> Undoing | None:
    """No further than the standard's range, or the bands that every such study has."""
    pairs, pulse, standard = intake.pairs, study.settings.pulse_rate, study.standard
    is_clinical, edges = study.settings.population == CLINICAL, study.usual_bands
    usual = (standard and not is_clinical and standard.range) or (edges and (edges[0], edges[-1]))

    def widened(own: tuple[float, float] | None) -> tuple[float, float] | None:
        return (min(own[0], usual[0]), max(own[1], usual[1])) if own and usual else None

    wider = widened(study.range)
    outside = pairs["reference"][pairs["fate"] == record.OUT_OF_RANGE]
    drops = outside.between(usual[0], usual[1]).any() if usual else len(outside)
    if pulse and pulse.range:
        drops = drops or not pairs[PULSE_REFERENCE].dropna().between(*pulse.range).all()
    if not drops:
        return None

    def change(study: Study) -> Study:
        pulse = study.settings.pulse_rate
        free = _with(
            study, range=wider, pulse_rate=pulse and pulse.model_copy(update={"range": None})
        )
        free = _in_devices(free, lambda name: {"range": widened(study.settings.own_of(name).range)})
        if standard and is_clinical:
            free = replace(free, standard=standard.for_patients(wider))
        return replace(free, range=wider)

    return Undoing("With the {pairs} outside the stated range", change)


def _repeat_runs(study: Study, intake: Intake) -> Undoing | None:
    drops = _has_fate(intake, record.RUNS_DISAGREE, record.SINGLE_RUN)
    if not study.settings.repeat_runs or not (drops or _has_rows(intake, "stray_run")):
        return None
    words = "With all runs of each sample averaged, whether they agree or not"
    return Undoing(words, lambda study: _with(study, repeat_runs=_NO_RULE_FOR_RUNS))


def _window(study: Study, intake: Intake) -> Undoing | None:
    def at_the_draw(stream: Stream) -> dict[str, Any]:
        half = (stream.window[1] - stream.window[0]) / 2
        return {"window": (-half, half)}

    if all(sum(stream.window) == 0 for stream in study.settings.streams):
        return None
    return Undoing("With the window centred on each draw", lambda s: _in_logs(s, at_the_draw))


def _take(study: Study, intake: Intake) -> Undoing | None:
    if all(stream.take == "nearest" for stream in study.settings.streams):
        return None
    words = "With the one reading nearest to each draw, in place of the window's average"
    return Undoing(words, lambda study: _in_logs(study, lambda _: {"take": "nearest"}))


def _min_readings(study: Study, intake: Intake) -> Undoing | None:
    if not _has_fate(intake, record.TOO_FEW_READINGS, record.TOO_FEW_ROWS):
        return None
    words = "With the {pairs} from windows that held too few readings"
    return Undoing(words, lambda study: _in_logs(study, lambda _: {"min_readings": 1}))


def _clock_offset(study: Study, intake: Intake) -> Undoing | None:
    if not any(stream.clock_offset for stream in study.settings.streams):
        return None
    words = "With the logs' clocks left uncorrected"
    return Undoing(words, lambda study: _in_logs(study, lambda _: {"clock_offset": 0.0}))


def _margin(study: Study, intake: Intake) -> Undoing | None:
    conditions, usual = study.settings.conditions, study.standards_margin
    devices = {name: study.of_device(name) for name in study.settings.devices}
    widest = max([study.margin, *(conditions.margins.values() if conditions else ())])
    is_wider = widest > usual or any(one.margin > one.standards_margin for one in devices.values())
    if not (study.standard and study.standard.margin_for(study.settings.sensor) and is_wider):
        return None

    def of_device(name: str) -> dict[str, float]:
        return {"margin": min(devices[name].margin, devices[name].standards_margin)}

    def change(study: Study) -> Study:
        own = (
            {name: min(one, usual) for name, one in conditions.margins.items()}
            if conditions
            else {}
        )
        held = _with(
            study, conditions=conditions and conditions.model_copy(update={"margins": own})
        )
        return replace(_in_devices(held, of_device), margin=min(study.margin, usual))

    margin = numbers.with_unit(numbers.plain(usual), study.measurand.unit)
    is_shared = all(one.standards_margin == usual for one in devices.values())
    which = f"of {margin}" if is_shared else "for each sensor"
    return Undoing(f"At the standard's margin {which}", change, reads_again=False)


def _bands(study: Study, intake: Intake) -> Undoing | None:
    """Wide bands can hide a stretch in which the device errs, and narrow ones hold too few."""
    if not (study.measurand.is_saturation and (edges := study.settings.bands)):
        return None
    usual, pairs = study.usual_bands, intake.pairs
    references = pairs["reference"][pairs["fate"] == record.INCLUDED]
    references = references.clip(usual[0], usual[-1]) if usual else references
    # What lies beyond the edges is a band too.
    is_covered = references.min() >= edges[0] - 5 and references.max() <= edges[-1] + 5
    if is_covered and all(5 <= high - low <= 10 for low, high in pairwise(edges)):
        return None
    return Undoing(
        "With the reference in bands of ten",
        lambda study: _with(study, bands=None),
        reads_again=False,
        hides_coverage=bool(usual),
    )


def _alpha(study: Study, intake: Intake) -> Undoing | None:
    stated = study.standard and study.standard.alpha
    if study.alpha <= (usual := stated or DEFAULT_ALPHA):
        return None
    whose, used = "standard's" if stated else "usual", numbers.plain(study.alpha)
    words = f"At the {whose} α of {numbers.plain(usual)}, in place of {used}"
    return Undoing(words, lambda study: replace(study, alpha=usual), reads_again=False)


UNDOINGS: dict[str, Callable[[Study, Intake], Undoing | None]] = {
    "exclude": _exclude,
    "unstable_plateaus": _stability,
    "only": _only,
    "not_data": _not_data,
    "last_row": _last_row,
    "missing": _missing,
    "range": _range,
    "repeat_runs": _repeat_runs,
    "window": _window,
    "take": _take,
    "min_readings": _min_readings,
    "clock_offset": _clock_offset,
    "margin": _margin,
    "bands": _bands,
    "alpha": _alpha,
}
"""Each gives None where the study does not make the choice, or the choice drops nothing."""


def with_other_devices(study: Study, intake: Intake) -> tuple[Study, list[str]] | None:
    """The study of the columns that look like a device's and are not analysed, with their names."""
    portable, decisions = study.portable_names(), intake.record.decisions

    def found_in(*tables: FileSettings) -> list[str]:
        files = [portable[file] for table in tables for file in study.table_files(table)]
        lists = (decisions.get(file, {}).get(OTHER_DEVICES) for file in files)
        return list(dict.fromkeys(name for one in lists if isinstance(one, list) for name in one))

    def of_log(stream: Stream) -> dict[str, Any]:
        columns = stream.columns.model_copy(update={"device": found_in(stream)})
        return {"columns": columns, "name": None} if columns.device else {}

    settings = study.settings
    if not (names := found_in(*_tables(study))):
        return None
    in_tables = found_in(settings, *settings.join) or settings.columns.device
    changed = _with(
        _in_logs(study, of_log),
        columns=settings.columns.model_copy(update={"device": in_tables}),
        exclude=[one for one in settings.exclude if not one.device],
        **{key: type(settings).model_fields[key].default for key in _OF_THE_DEVICES_ANALYSED},
    )
    return changed, names
