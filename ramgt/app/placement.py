"""Where each key has its control. A key that is not listed here is among the further settings."""

from collections.abc import Iterable

from ramgt.app.shapes import shape_at, study_shape
from ramgt.app.study_file import TABLE_KEYS
from ramgt.study.data_settings import DataSettings
from ramgt.study.file_settings import FileSettings
from ramgt.study.yaml_file import Location

Sections = dict[str, tuple[str, ...]]
"""Keys, by the title of the section in which they are folded away."""

_OF_ANY_TABLE: Sections = {"Files, and where the table lies in them": (*FileSettings.model_fields,)}
READINGS: Sections = _OF_ANY_TABLE | {
    "What the readings are": (
        *("quantity", "measurand", "missing", "fractions", "subject_from", "similar_ids"),
        *("side_by_side", "repeat_runs", "unstable_plateaus", "time_format", "utc_offset"),
    ),
    "Which rows count, and what codes mean": ("only", "codes"),
    "Every column's role": ("columns", "ignore_columns"),
}
FIRST_OF_TABLE = {"join": ("keys", "name"), "streams": ("window", "take", "name", "subject_from")}
OF_TABLE: dict[str, Sections] = {
    "join": _OF_ANY_TABLE,
    "streams": _OF_ANY_TABLE | {"Every column's role, and which rows count": ("columns", "only")},
}

TESTED = ("standard", "test", "margin", "sensor", "alpha", "range")
PLAN: Sections = {
    "Conditions, such as motion": ("conditions",),
    "Pulse rate": ("pulse_rate",),
    "Several devices, and a comparator": ("devices", "comparator"),
    "Subgroups, skin pigment and who took part": (
        *("subgroups", "poolability", "population", "darkly_pigmented", "disposition"),
    ),
    "Trend, bands and thresholds": (
        *("bands", "detection", "scale", "trend", "deming", "varying_limits"),
    ),
    "Further analyses": ("analyses",),
}
OF_THE_PLAN_DOCUMENT = ("planned", "sample_size")
FACTS = ("sponsor", "device", "protocol", "date")
REPORT: Sections = {
    "Sections that only the sponsor can write": ("narrative",),
    "Tables and signatures": ("tables", "signatures"),
}
_PLACED_BY_THE_STEPS = (
    "exclude",
    "title",
    "synthetic",
    "report",
    "summary",
    *TABLE_KEYS,
    *OF_THE_PLAN_DOCUMENT,
)


def others(above: Location, sections: Sections, *placed: str) -> list[str]:
    listed = {*placed, *_keys(sections)}
    return [key for key in shape_at(above).keys if key not in listed]


def further_keys(step: str) -> list[str]:
    """The study's own keys that no section lists."""
    rest = others((), READINGS | PLAN, *TESTED, *_PLACED_BY_THE_STEPS)
    return [key for key in rest if step_of((key,)) == step]


def step_of(at: Location) -> str:
    if at[0] in (*TESTED, *_keys(PLAN), "exclude") or at[0] not in study_shape().keys:
        return "plan"
    return "files" if at[0] in DataSettings.model_fields else "plan"


def _keys(sections: Sections) -> Iterable[str]:
    return (key for keys in sections.values() for key in keys)
