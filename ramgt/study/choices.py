"""Which keys of the study file are choices, and under which name each is undone.

A choice drops a complete pair, moves a reading in time, or loosens a criterion. The analysis is
judged again without it, as `analysis/choices.py` says. A test fails for a key that is not here.
"""

import re
from collections.abc import Mapping
from typing import Any

from ramgt.study.measurands import Measurand, specimens
from ramgt.study.model import Study

CHOICES = {
    "exclude": "exclude",
    "columns.exclude": "exclude",
    "unstable_plateaus": "unstable_plateaus",
    "streams.max_spread": "unstable_plateaus",
    "only": "only",
    "streams.only": "only",
    **dict.fromkeys(["not_data", "join.not_data", "streams.not_data"], "not_data"),
    **dict.fromkeys(["last_row", "join.last_row", "streams.last_row"], "last_row"),
    "missing": "missing",
    "pulse_rate.missing": "missing",
    "range": "range",
    "pulse_rate.range": "range",
    "devices.range": "range",
    "bands": "bands",
    "devices.margin": "margin",
    "repeat_runs": "repeat_runs",
    "streams.window": "window",
    "streams.take": "take",
    "streams.min_readings": "min_readings",
    "streams.clock_offset": "clock_offset",
    "margin": "margin",
    "conditions.margins": "margin",
    "alpha": "alpha",
    "columns.device": "columns.device",
    "streams.columns.device": "columns.device",
}
"""A key stands for all below it."""

_OF_A_FILE = (
    "data sheet header_row encoding delimiter decimal marks extra_cells fill_down merge_rows "
    "ignore_labels"
)
_NO_CHOICES = {
    "They say how a file is written.": (
        *(f"{table}{key}" for table in ("", "join.", "streams.") for key in _OF_A_FILE.split()),
        "join.keys join.name subject_from similar_ids side_by_side codes fractions read_as",
        "time_format utc_offset streams.time_format streams.utc_offset streams.start",
        "streams.name streams.subject_from streams.subject_pattern streams.match streams.gaps",
        "ignore_columns summary",
    ),
    "They say what a column holds.": (
        *(
            f"columns.{role}"
            for role in "subject reference difference method value pair time visit device_id "  # noqa: SIM905
            "exclude_reason sex mst ita ita_forehead l_star b_star dark age race ethnicity".split()
        ),
        *(f"streams.columns.{role}" for role in ("time", "reference", "marker", "subject")),
        "streams.columns.device_id streams.columns.method streams.columns.value",
        "conditions.column conditions.blank pulse_rate.columns pulse_rate.unit quantity",
        "measurand devices.ita devices.l_star devices.b_star disposition",
    ),
    "What they drop has no reading, or no one time, and is counted among the losses.": (
        "streams.uncovered streams.backward_times",
    ),
    "They state the claim, which page one prints, and no standard sets them otherwise.": (
        "standard sensor scale test ceiling darkly_pigmented conditions.main comparator",
        "pulse_rate.margin pulse_rate.margins devices.sensor population trend",
    ),
    "They add to the analysis or the report, and decide nothing.": (
        "estimation monte_carlo seed subgroups detection poolability varying_limits planned",
        "analyses sample_size title report label synthetic deming devices.label",
    ),
}
NO_CHOICES = {key: why for why, keys in _NO_CHOICES.items() for key in " ".join(keys).split()}

_PARAMETER = re.compile(
    r"(?:(?:lab|test|vitals?|obs(?:ervation)?|concept|component|loinc|lb|vs|item|param(?:eter)?"
    r"|variable|measure(?:ment)?|result)(?:name|id|code|cd|type|label|test|testcd)"
    r"|param(?:eter)?|item|itemid|label|variable|measure(?:ment)?|analyte|vitals?(?:sign)?|loinc)"
)
_VAGUE = re.compile(r"item|label|variable|measure(?:ment)?|result.*")
"""Such a column may as well number the repeats or grade them, so its values decide."""


def selections(only: Mapping[str, Any], study: Study) -> dict[str, str]:
    """By column, in words: the parts of `only` that are choices.

    Selecting arterial blood is none, and neither is selecting one parameter of a long table.
    """
    return {
        column: f"{column} is {_in_words(wanted)}"
        for column, wanted in only.items()
        if not _is_routine(column, wanted, study)
    }


def is_parameter(heading: str) -> bool:
    """Whether it heads the column of a long table that says what each row measures."""
    return _PARAMETER.fullmatch(re.sub(r"[\W_]", "", heading.casefold())) is not None


def _is_routine(column: str, wanted: Any, study: Study) -> bool:
    if not isinstance(wanted, list):
        return False
    measurand = study.measurand
    if is_parameter(column):
        is_vague = _VAGUE.fullmatch(column.casefold().strip())
        return not is_vague or any(_names_one(one, measurand) for one in wanted)
    return all(
        specimens().is_arterial(column, value)
        or (" " not in value and measurand.is_called(value, measurand.unit))
        for value in wanted
    )


def _names_one(value: str, measurand: Measurand) -> bool:
    """Whether the value could be a parameter's name or code."""
    if re.fullmatch(r"[\d.-]+", value):
        return len(value) > 3
    is_blood = specimens().is_spelt_out(value)
    return not measurand.is_saturation or is_blood or measurand.is_suggested_by(value)


def _in_words(wanted: Any) -> str:
    return (
        " or ".join(f"“{value}”" for value in wanted[:3])
        if isinstance(wanted, list)
        else wanted.describe()
    )
