"""A study: its settings, validated and resolved."""

from dataclasses import dataclass
from pathlib import Path

from ramgt.study.analysis_settings import AnalysisSettings
from ramgt.study.data_settings import DataSettings
from ramgt.study.report_settings import ReportSettings
from ramgt.study.standards import Standard


class StudyFile(DataSettings, AnalysisSettings, ReportSettings):
    """The keys of a study file. Each base class holds the keys that one stage reads."""

    synthetic: bool = False
    """The data are made up; every page and figure says so."""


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
