"""From a study file, or a data file and flags, to a Study that has been checked."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ramgt.errors import InputError
from ramgt.study import paths
from ramgt.study.analysis_settings import CLINICAL
from ramgt.study.claim_conflicts import claim_conflicts, standard_conflicts
from ramgt.study.data_settings import DataSettings, FileSettings, listed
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

    problems = [*_left_blank(file), *_conflicts(settings), *_absent_files(settings, folder)]
    _refuse(file, problems)
    check_report_files(settings.report, folder)
    if settings.planned:
        validate(StudyFile, read_yaml(folder / settings.planned))
    standard = _load_standard(settings, folder)
    _refuse(file, list(standard_conflicts(settings, standard)))
    ends = settings.range or (standard.range if standard else None)
    if standard and settings.population == CLINICAL:
        standard = standard.for_patients(ends)
    return Study(
        name=path.stem,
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


def _conflicts(settings: StudyFile) -> Iterator[Problem]:
    yield from claim_conflicts(settings)
    if settings.summary is None and not settings.data:
        yield (), "there are no data. Add `data: FILE`, or a `summary`."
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
    for key, written in singles + [("report", file) for file in settings.report.files()]:
        if not paths.is_file(folder / written):
            yield (key,), _not_found(folder, written)
    if templates := settings.report.templates:
        if not os.path.isdir(folder / templates):  # noqa: PTH112
            text = f"there is no folder {templates!r}. Paths start at the study file's folder."
            yield ("report", "templates"), text
        elif len(paths.files_under(folder / templates)) > paths.MAX_TEMPLATE_FILES:
            text = f"over {paths.MAX_TEMPLATE_FILES} files. Keep templates in their own folder."
            yield ("report", "templates"), text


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
