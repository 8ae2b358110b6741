"""The study-file keys for what is fixed before the study, and for what is asked after it."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ramgt.study.base import Settings, by_name

MOST_ANALYSES = 50


class SampleSize(Settings):
    """The assumptions from which the analysis plan works out the number of subjects."""

    mu: float = Field(gt=-1e30, lt=1e30)
    """The mean bias."""
    sd_between: float = Field(ge=0, lt=1e30)
    """The SD of the subjects' biases."""
    sd_within: float = Field(ge=0, lt=1e30)
    """The SD within a subject."""
    pairs: int = Field(ge=1, le=10**6)
    """Pairs a subject."""
    power: float = Field(0.8, ge=0.5, le=0.999)
    """The chance of success that the study is planned for."""
    dropout: float = Field(0, ge=0, le=0.9)
    """The share of the subjects enrolled who give no pair."""
    differential_bias: float | None = Field(None, gt=-1e30, lt=1e30)
    """For a standard with such endpoints: the darkest cohort's bias minus the lightest's."""


class PlanSettings(Settings):
    sample_size: SampleSize | None = None
    """The assumptions from which `ramgt protocol` works out the number of subjects."""
    analyses: Annotated[
        dict[Annotated[str, Field(min_length=1, max_length=120)], dict[str, Any]],
        BeforeValidator(by_name),
    ] = Field({}, max_length=MOST_ANALYSES)
    """Further analyses, by name. Each is the study with these keys changed.

    A mapping, such as `only` or `columns`, is merged with the study's own, and any other value
    replaces the study's. Under `streams` or `join`, one set of keys changes every table, and a list
    changes them in their order. A further analysis reads the study's own files, and cannot change
    the report's look. It counts as planned when the file under `planned` has one with the same
    changes, and otherwise as post hoc. It never changes the outcome.

    `null` removes a key. An analysis with its own `range` is judged over that range: an endpoint
    for 70 to 85 becomes one for 80 to 85, and the design criteria are left out.
    """
