"""From a study file, or a data file and flags, to a Study that has been checked."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ramgt.errors import InputError
from ramgt.study import paths
from ramgt.study.analysis_settings import CLINICAL
from ramgt.study.claim_conflicts import claim_conflicts, standard_conflicts
from ramgt.study.data_settings import DataSettings, FileSettings, listed
from ramgt.study.further import further_settings, standard_over
from ramgt.study.measurands import PULSE, shipped_measurands
from ramgt.study.model import YAML_ENDINGS, Study, StudyFile
from ramgt.study.overrides import with_overrides
from ramgt.study.report_files import check_report_files
from ramgt.study.standards import Standard, shipped_standards
from ramgt.study.validation import suggestion, validate
from ramgt.study.yaml_file import Location, YamlFile, read_yaml

DEFAULT_ALPHA = 0.05
DEFAULT_SATURATION_MARGIN = shipped_measurands()[PULSE].margin

_DECIDING_KEYS = ("margin", "alpha", "range", "standard", "sensor", "test", "population")
_KEYS_OF_A_SUMMARY = {"summary", "quantity", "measurand", "range", "scale"}

Problem = tuple[Location, str]


def load_study(path: Path | str, overrides: Mapping[str, Any] | None = None) -> Study:
    """Read and check a study file, or make the study of a data file.

    `overrides` are study-file keys, or subject, device and reference for those under `columns`.
    Mappings are merged, and None means not given. Raises InputError. No data file is opened.
    """
    path = path if isinstance(path, Path) else Path(path)  # archive.gate passes a subclass
    if not paths.is_file(path):
        raise InputError(f"{path}: {_not_found(Path(), str(path))}")
    if path.suffix.casefold() in (*YAML_ENDINGS, ".json"):
        file = read_yaml(path)
    else:
        file = YamlFile(str(path), {"data": path.name})
    file = with_overrides(file, overrides or {})
    settings = validate(StudyFile, file)
    folder = path.parent.resolve()

    problems = [*_left_blank(file), *_without_data(settings), *_conflicts(settings)]
    _refuse(file, [*problems, *_absent_files(settings, folder)])
    check_report_files(settings.report, folder)
    if settings.planned:
        read_plan(folder / settings.planned)
    return _with_analyses_checked(path.stem, folder, settings, file)


def read_plan(path: Path) -> StudyFile:
    """The settings of a study file that was written before there were data."""
    file = read_yaml(path)
    settings = validate(StudyFile, file, is_plan=True)
    for name in settings.analyses:
        further_settings(settings, name, file, is_plan=True)
    return settings


def load_plan(path: Path) -> Study:
    """As `load_study`, for a study whose data need not exist."""
    if not paths.is_file(path):
        raise InputError(f"{path}: {_not_found(Path(), str(path))}")
    if path.suffix.casefold() not in (*YAML_ENDINGS, ".json"):
        raise InputError(f"{path} is no study file. Give a .yaml file with the planned settings.")
    file, folder = read_yaml(path), path.parent.resolve()
    settings = validate(StudyFile, file, is_plan=True)
    report = settings.report
    needed = [("standard", one) for one in listed(settings.own_standard)]
    needed += [("report", one) for one in [*listed(report.logo), *report.fonts]]
    _refuse(file, [*_left_blank(file), *_conflicts(settings), *_absent(needed, folder)])
    return _with_analyses_checked(path.stem, folder, settings, file, is_plan=True)


def _with_analyses_checked(
    name: str, folder: Path, settings: StudyFile, file: YamlFile, is_plan: bool = False
) -> Study:
    study = _resolved(name, folder, settings, _load_standard(settings, folder), file)
    for analysis in settings.analyses:
        further_study(study, analysis, file, is_plan)
    return study


def further_study(
    study: Study, name: str, file: YamlFile | None = None, is_plan: bool = False
) -> Study:
    """The study as the further analysis of this name has it. Raises InputError."""
    file = file or YamlFile(study.name, {})
    settings, file = further_settings(study.settings, name, file, is_plan)
    _refuse(file, list(_conflicts(settings)))
    changed = study.settings.analyses[name].keys()
    # For patients, the study's own standard has lost its design criteria.
    is_reloaded = (
        "standard" in changed or study.settings.population == CLINICAL != settings.population
    )
    standard = _load_standard(settings, study.folder) if is_reloaded else study.standard
    if "quantity" not in changed:  # a result folder may record how it was taken
        settings = settings.model_copy(update={"quantity": study.settings.quantity})
    further = _resolved(study.name, study.folder, settings, standard, file)
    # So may it record the defaults of its day.
    kept: dict[str, Any] = {
        key: getattr(study, key)
        for key in ("margin", "alpha", "range")
        if not changed & {key, "standard", "sensor", "quantity", "measurand"}
    }
    further = replace(further, stored=study.stored, **kept)
    if further.standard and "range" in changed:
        return replace(further, standard=standard_over(further.standard, further.range))
    return further


def _resolved(
    name: str, folder: Path, settings: StudyFile, standard: Standard | None, file: YamlFile
) -> Study:
    _refuse(file, list(standard_conflicts(settings, standard)))
    ends = settings.range or (standard.range if standard else None)
    if standard and settings.population == CLINICAL:
        standard = standard.for_patients(ends)
    return Study(
        name=name,
        folder=folder,
        settings=settings,
        standard=standard,
        margin=_margin(settings, standard, file),
        alpha=settings.alpha or (standard.alpha if standard else None) or DEFAULT_ALPHA,
        range=ends,
    )


def _refuse(file: YamlFile, problems: list[Problem]) -> None:
    if problems:
        raise InputError(*(f"{file.place(*location)}: {text}" for location, text in problems))


def _left_blank(file: YamlFile) -> Iterator[Problem]:
    for key in _DECIDING_KEYS:
        if (key,) in file.blanks:
            yield (key,), "there is no value. Write one, or remove the key to have the default."


def _without_data(settings: StudyFile) -> Iterator[Problem]:
    if settings.summary is None and not settings.data:
        yield (), "there are no data. Add `data: FILE`, or a `summary`."


def _conflicts(settings: StudyFile) -> Iterator[Problem]:
    yield from claim_conflicts(settings)
    if settings.summary is not None:
        for key, field in DataSettings.model_fields.items():
            if key not in _KEYS_OF_A_SUMMARY and getattr(settings, key) != field.default:
                yield (key,), "a study given as a summary has no rows. Remove one of the two keys."
    if settings.subject_from != "column" and settings.columns.subject:
        yield ("subject_from",), "columns.subject is set too. Remove one of the two."
    if not (settings.streams or settings.trend):
        for key in ("time_format", "utc_offset"):
            if getattr(settings, key):
                yield (key,), "times are read only for `streams` and `trend`. Remove the key."
    if settings.fractions and settings.quantity.unit != "%":
        yield ("fractions",), "only a quantity in % can be written as fractions. Remove the key."
    if settings.standard is not None and not settings.own_standard:
        shipped = shipped_standards()
        if settings.standard not in shipped:
            text = (
                f"there is no standard {settings.standard!r}."
                f"{suggestion(settings.standard, shipped)} "
                f"Use {', '.join(shipped)}, or the path of your own .yaml file."
            )
            yield ("standard",), text
        elif not settings.quantity.is_saturation:
            text = f"{settings.standard} is for oxygen saturation in %. Remove it, or use your own."
            yield ("standard",), text


def _absent_files(settings: StudyFile, folder: Path) -> Iterator[Problem]:
    tables: dict[Location, FileSettings] = {("data",): settings}
    tables |= {("join", index, "data"): join for index, join in enumerate(settings.join)}
    tables |= {("streams", index, "data"): logs for index, logs in enumerate(settings.streams)}
    for location, table in tables.items():
        seen: Counter[Path] = Counter()
        for written in listed(table.data):
            files = paths.expand(folder, written)
            if not files:
                yield location, _not_found(folder, written)
            # A glob such as **/*.csv finds the last run's copies, and each row would count twice.
            if copies := [f for f in files if f != written and paths.is_stored_copy(folder, f)]:
                text = (
                    f"the glob also matches {copies[0]}, a copy in a result folder. "
                    "Narrow the glob, or keep the results elsewhere with --out."
                )
                yield location, text
            seen.update((folder / file).resolve() for file in files)
        for twice in (path for path, count in seen.items() if count > 1):
            yield location, f"{twice.name} is named twice, and would count twice. Name it once."
    singles = [("standard", file) for file in listed(settings.own_standard)]
    singles += [("planned", file) for file in listed(settings.planned)]
    yield from _absent(singles + [("report", file) for file in settings.report.files()], folder)
    if templates := settings.report.templates:
        if not os.path.isdir(folder / templates):  # noqa: PTH112
            text = f"there is no folder {templates!r}. Paths start at the study file's folder."
            yield ("report", "templates"), text
        elif len(paths.files_under(folder / templates)) > paths.MAX_TEMPLATE_FILES:
            text = f"over {paths.MAX_TEMPLATE_FILES} files. Keep templates in their own folder."
            yield ("report", "templates"), text


def _absent(files: list[tuple[str, str]], folder: Path) -> Iterator[Problem]:
    """Each file comes with the key that names it."""
    for key, written in files:
        if not paths.is_file(folder / written):
            yield (key,), _not_found(folder, written)


def _not_found(folder: Path, written: str) -> str:
    path = folder / written
    if os.path.isdir(path):  # noqa: PTH112
        return (
            f"{written!r} is a folder. Name a file; `data` also takes a glob such as 'lab/*.csv'."
        )
    try:
        beside = [str(Path(written).with_name(other.name)) for other in path.parent.iterdir()]
    except (OSError, ValueError):
        beside = []
    start = " Paths start at the study file's folder." if folder != Path() else ""
    return f"no file matches {written!r}.{suggestion(written, beside) or start}"


def _load_standard(settings: StudyFile, folder: Path) -> Standard | None:
    if settings.standard is None:
        return None
    own = settings.own_standard
    file = read_yaml(folder / own if own else shipped_standards()[settings.standard])
    standard = validate(Standard, file)
    if standard.range and standard.range[0] >= standard.range[1]:
        raise InputError(f"{file.place('range')}: give the lower end first, as in [70, 100].")
    return standard


def _margin(settings: StudyFile, standard: Standard | None, file: YamlFile) -> float:
    try:
        from_standard = standard.margin_for(settings.sensor) if standard else None
    except ValueError as error:
        raise InputError(f"{file.place('sensor')}: {error}.") from None
    margin = settings.margin or from_standard or settings.quantity.measurand.margin
    if margin is None:
        raise InputError(
            f"{file.place('margin')}: only oxygen saturation has a default margin. Add `margin:` "
            f"with the largest acceptable Arms for {settings.quantity.name}."
        )
    return margin
