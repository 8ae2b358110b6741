"""A result folder's analyses, each with its pairs, their sources and the report's results."""

import json
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ramgt.analysis.claim import Claim, claims_of
from ramgt.analysis.demographics import with_dark_subjects
from ramgt.analysis.results.further import FurtherAnalysis
from ramgt.archive.inputs import load_stored
from ramgt.archive.manifest import INPUTS
from ramgt.audit.submission.source_data import SourceData, read_with_sources
from ramgt.intake import load_intake
from ramgt.intake.read_once import reading_once
from ramgt.intake.record import Intake
from ramgt.study.loading import further_study
from ramgt.study.model import Study

MAIN = "main"


@dataclass(frozen=True)
class Analysis:
    name: str
    study: Study
    intake: Intake
    sources: SourceData
    reported: dict[str, Any]
    """Its part of results.json, as the folder's own release wrote it."""

    @cached_property
    def claims(self) -> list[Claim]:
        return claims_of(self.study, self.intake)

    @cached_property
    def device_names(self) -> list[str]:
        """By comparison, as the report prints them. No two are the same."""
        headings = [one.device for one in self.intake.record.comparisons]
        names = [self.study.settings.own_of(heading).label or heading for heading in headings]
        uses = Counter(names)
        return [f"{name} ({at})" if uses[name] > 1 else name for at, name in enumerate(names, 1)]


def analyses_of(folder: Path, name: str) -> list[Analysis]:
    """The main one is first. The folder must have been verified."""
    study = load_stored(folder / INPUTS, name)
    results = json.loads((folder / "results.json").read_bytes())
    with reading_once():
        intake, sources = read_with_sources(study)
        further = [_further(study, reported) for reported in results.get("analyses", [])]
    # The stored cells stand, since an earlier release may have worded its reasons otherwise.
    stored = load_intake(folder).pairs
    pairs = stored.join(intake.pairs.drop(columns=stored.columns, errors="ignore"))
    intake = with_dark_subjects(replace(intake, pairs=pairs), study)
    return [Analysis(MAIN, study, intake, sources, results), *further]


def _further(main: Study, reported: dict[str, Any]) -> Analysis:
    study = further_study(main, reported["name"])
    intake, sources = read_with_sources(study, main)
    title = FurtherAnalysis.model_validate(reported).title
    return Analysis(title, study, with_dark_subjects(intake, study), sources, reported)
