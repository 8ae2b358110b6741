"""The study file and the standards, as validated models."""

from ramgt.study.loading import load_study
from ramgt.study.model import Study, StudyFile

__all__ = ["Study", "StudyFile", "load_study"]
