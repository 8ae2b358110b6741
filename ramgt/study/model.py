"""A study: its settings, validated and resolved."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pydantic import model_validator

from ramgt.stats.registry import TESTS
from ramgt.study import paths
from ramgt.study.analysis_settings import CLINICAL, AnalysisSettings
from ramgt.study.bands import Bands
from ramgt.study.claim_settings import ClaimSettings
from ramgt.study.data_settings import DataSettings, FileSettings, listed
from ramgt.study.measurands import Measurand, saturations
from ramgt.study.plan_settings import PlanSettings
from ramgt.study.report_settings import ReportSettings, is_markdown_path
from ramgt.study.standards import Standard
from ramgt.study.stored import Stored

YAML_ENDINGS = (".yaml", ".yml")


class StudyFile(DataSettings, AnalysisSettings, ClaimSettings, PlanSettings, ReportSettings):
    """The keys of a study file. Each base class holds the keys that one stage reads."""

    synthetic: bool = False
    """The data are made up; every page and figure says so."""

    @model_validator(mode="after")
    def _has_what_its_test_needs(self) -> Self:
        if self.summary and TESTS[self.printed_test].needs == "pairs":
            raise ValueError(
                f"`test: {self.test}` needs the pairs, because a `summary` does not hold each "
                "subject's own scatter. Give the pairs under `data`, or choose another test"
            )
        return self

    @property
    def own_standard(self) -> str | None:
        """The path of the user's own standard, when `standard` is one."""
        is_path = self.standard is not None and self.standard.casefold().endswith(YAML_ENDINGS)
        return self.standard if is_path else None


@dataclass(frozen=True)
class Study:
    """`settings` are as written; margin, alpha and range have their defaults filled in."""

    name: str
    folder: Path
    """What the paths in the settings are relative to."""
    settings: StudyFile
    standard: Standard | None
    margin: float
    alpha: float
    range: tuple[float, float] | None
    stored: Stored | None = None
    """For the study of a result folder: how its data were read when the folder was made."""

    @cached_property
    def measurand(self) -> Measurand:
        """With what the study file says of its bands."""
        settings, changes = self.settings, dict[str, Any]()
        known = settings.quantity.measurand
        if settings.measurand:
            known = saturations()[settings.measurand]
            if "name" in settings.quantity.model_fields_set:
                changes["name"] = settings.quantity.name
        if settings.bands:
            changes["bands"] = tuple(settings.bands)
        # Bands that follow the references seen are no claim, and nobody steers a patient's.
        if settings.population == CLINICAL or not (self.range or known.bands or settings.bands):
            changes["every_band_counts"] = False
        return known.model_copy(update=changes)

    @property
    def usual_bands(self) -> tuple[float, ...]:
        """The edges that hold for every study of the measurand, whatever `bands` says."""
        return replace(
            self, settings=self.settings.model_copy(update={"bands": None})
        ).measurand.bands

    def of_device(self, device: str) -> Self:
        """The study as it holds for the device with this heading."""
        own, standard = self.settings.own_of(device), self.standard
        keys = own.model_dump(include={"sensor", "margin", "range"}, exclude_none=True)
        if not keys:
            return self
        settings, ends = self.settings.model_copy(update=keys), own.range or self.range
        by_sensor = standard.margin_for(own.sensor) if standard and own.sensor else None
        if standard and settings.population == CLINICAL:
            standard = standard.for_patients(ends)
        margin = settings.margin or by_sensor or self.margin
        return replace(self, settings=settings, standard=standard, margin=margin, range=ends)

    @cached_property
    def bands(self) -> Bands:
        return self.measurand.bands_for(self.range)

    @property
    def standards_margin(self) -> float:
        """That by which a standard's own criteria are judged, whatever the study sets."""
        return (self.standard and self.standard.margin_for(self.settings.sensor)) or self.margin

    def table_files(self, table: FileSettings) -> list[str]:
        """The files of `data` or of a joined table, with globs expanded."""
        return [
            file
            for written in listed(table.data)
            for file in paths.expand(self.folder, written) or [written]
        ]

    def data_files(self) -> list[str]:
        """The files that hold readings, joined tables and logs."""
        tables = [self.settings, *self.settings.join, *self.settings.streams]
        return list(dict.fromkeys(file for table in tables for file in self.table_files(table)))

    def files(self) -> list[str]:
        """Every file that the study reads, as written or globbed, relative to `folder`."""
        templates = Path(self.settings.report.templates or "")
        in_templates = [(templates / name).as_posix() for name in self._template_files()]
        return list(dict.fromkeys([*self.data_files(), *self._other_files(), *in_templates]))

    def portable_names(self) -> dict[str, str]:
        """For each file outside the templates folder, a unique name that holds on any machine."""
        files = [*self.data_files(), *self._other_files()]
        located = {file: paths.locate(self.folder, file) for file in files}
        names = paths.portable_names(located.values())
        return {file: names[path] for file, path in located.items()}

    def relocated(self) -> tuple[StudyFile, dict[str, Path]]:
        """The settings with portable names for paths, and the file that each name stands for.

        With the files copied under those names beside them, the settings give the same results.
        """
        names = self.portable_names()
        sources = {name: paths.locate(self.folder, file) for file, name in names.items()}
        content = self.settings.model_dump(mode="json", exclude_unset=True)
        tables = [self.settings, *self.settings.join, *self.settings.streams]
        written = [content, *content.get("join", []), *content.get("streams", [])]
        for table, keys in zip(tables, written, strict=True):
            if files := [names[file] for file in self.table_files(table)]:
                keys["data"] = files[0] if len(files) == 1 else files
        for keys in content.get("analyses", {}).values():
            _drop_paths(keys)
        for keys in [content, *content.get("analyses", {}).values()]:
            for exclusion in keys.get("exclude") or []:
                if exclusion.get("file") in names:
                    exclusion["file"] = names[exclusion["file"]]
        if self.settings.own_standard:
            content["standard"] = names[self.settings.own_standard]
        if self.settings.planned:
            content["planned"] = names[self.settings.planned]
        sources |= self._relocate_report(content.get("report", {}), names)
        return StudyFile.model_validate(content), dict(sorted(sources.items()))

    def _relocate_report(self, report: dict[str, Any], names: dict[str, str]) -> dict[str, Path]:
        if report.get("logo"):
            report["logo"] = names[report["logo"]]
        for table in report.get("tables", {}).values():
            table["data"] = names[table["data"]]
        if "fonts" in report:
            report["fonts"] = [names[font] for font in report["fonts"]]
        for section, text in report.get("narrative", {}).items():
            if is_markdown_path(text):
                report["narrative"][section] = names[text]
        folder = self.folder / report.pop("templates", "")
        templates = self._template_files()
        if templates:
            report["templates"] = paths.TEMPLATES_FOLDER
        return {
            f"{paths.TEMPLATES_FOLDER}/{name}": paths.locate(folder, name) for name in templates
        }

    def _other_files(self) -> list[str]:
        settings = self.settings
        return [*listed(settings.own_standard), *listed(settings.planned), *settings.report.files()]

    def _template_files(self) -> list[str]:
        templates = self.settings.report.templates
        return paths.files_under(self.folder / templates) if templates else []


def _drop_paths(analysis: dict[str, Any]) -> None:
    """A further analysis can only repeat the study's own, which are about to change."""
    for given in (analysis, analysis.get("join"), analysis.get("streams")):
        for table in given if isinstance(given, list) else [given]:
            if table:
                table.pop("data", None)
