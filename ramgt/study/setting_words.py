"""A difference between settings in words, for a reader who has never seen a study file."""

import re
from collections.abc import Iterable
from typing import Any

from ramgt import numbers
from ramgt.study.differences import Difference

# In a key, * stands for a name that the user gave. In the words, {} stands for that name.
_WITH_VALUES = {
    "margin": "the margin",
    "alpha": "the one-sided level α",
    "range": "the range of the reference",
    "standard": "the standard",
    "sensor": "the type of sensor",
    "test": "the deciding test",
    "ceiling": "the robust test's ceiling",
    "estimation": "the method that fits the model",
    "population": "the population",
    "scale": "the scale of the differences",
    "measurand": "the kind of saturation",
    "quantity.name": "the quantity",
    "quantity.unit": "the unit",
    "bands": "the set of edges of the bands",
    "seed": "the seed of the bootstrap",
    "missing": "the code for no reading",
    "not_data": "the label of what is not data",
    "subgroups": "the breakdown into subgroups",
    "poolability": "the grouping for poolability",
    "detection": "the threshold of hypoxaemia",
    "columns.device": "the device",
    "columns.reference": "the reference",
    "columns.reference.*": "the weight of {} in the reference",
    "columns.subject": "what tells subjects apart",
    "repeat_runs.max_gap": "the widest gap between two runs",
    "repeat_runs.max_from_median": "the greatest distance of a run from the median",
    "repeat_runs.single_run": "the rule for a sample that was run once",
    "unstable_plateaus.step": "the step that makes a sample unstable",
    "window": "the window, in seconds from the sample,",
    "take": "the value taken from a window",
    "min_readings": "the least number of readings in a window",
    "max_spread": "the widest spread within a window",
    "clock_offset": "the correction of the clock, in seconds,",
    "clock_offset.*": "the correction of the clock of {}, in seconds,",
    "conditions.main": "the main condition",
    "conditions.margins.*": "the margin under “{}”",
    "pulse_rate.margin": "the margin for pulse rate",
    "pulse_rate.margins.*": "the margin for pulse rate under “{}”",
    "pulse_rate.range": "the range of pulse rate",
    "comparator.device": "the comparator",
    "comparator.bound": "the bound of the ratio to the comparator",
    "trend.margin": "the margin for trend",
    "trend.from": "the start of each change",
    "deming.variance_ratio": "the ratio of variances in Deming's regression",
    "devices.*.margin": "the margin for {}",
    "devices.*.range": "the range for {}",
    "devices.*.sensor": "the type of sensor of {}",
    "darkly_pigmented.mst_at_least": "the least Monk Skin Tone of dark skin",
    "darkly_pigmented.ita_at_most": "the greatest ITA of dark skin",
}
_PARTS = {
    "repeat_runs": "the rule for runs of the reference",
    "unstable_plateaus": "the rule for unstable plateaus",
    "conditions": "the analysis by condition",
    "pulse_rate": "the analysis of pulse rate",
    "comparator": "the comparison with another device",
    "trend": "the analysis of trend",
    "deming": "Deming's regression",
    "varying_limits": "the analysis of limits that vary with the level",
    "monte_carlo": "the cross-check by random draws",
    "darkly_pigmented": "the rule for who is darkly pigmented",
    "disposition": "the account of who was enrolled",
    "devices.*": "what is stated for {} alone",
    "columns.exclude": "the exclusion of flagged samples",
    "columns.exclude_reason": "the exclusion of flagged samples",
    "columns": "the choice of the data that are analysed",
    "last_row": "an end before the last of the data",
    "side_by_side": "the rule for repeated readings of a sample",
    "similar_ids": "the rule for which ids are one subject",
    "streams": "the pairing with the instruments' logs",
    "join": "the use of further data",
}
"""A key stands for all below it. These are added, dropped or changed, with no value told."""
_OTHERWISE = "the way in which the data are read"
_OF_A_TABLE = re.compile(r"^(?:streams|join)\.\d+\.")


def in_words(found: Iterable[Difference]) -> list[str]:
    """Clauses such as "the margin is 3.5, not 3", each once."""
    return list(dict.fromkeys(map(clause, found)))


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def clause(one: Difference) -> str:
    key, whose = _OF_A_TABLE.sub("", one.key), f"for {one.table}, " if one.table else ""
    if key == "exclude":
        is_added = one.before is None
        which = excluded(one.after if is_added else one.before)
        return f"{which} {'are excluded' if is_added else 'are not excluded'}"
    if key.startswith("analyses."):
        fate = "is not made" if one.after is None else "is changed"
        return f"the further analysis “{key.removeprefix('analyses.')}” {fate}"
    if key == "only" or key.startswith("only."):
        before, after = (
            v and _where(v if key == "only" else {key[5:]: v}) for v in (one.before, one.after)
        )
        if not after:
            return f"{whose}the analysis is not limited to samples where {before}"
        return f"{whose}only samples where {after} are analysed" + (
            f", in place of those where {before}" if before else ""
        )
    if name := _look_up(key, _WITH_VALUES, ""):
        return f"{whose}{name} is {_value(one.after, key)}, not {_value(one.before, key)}"
    name = _look_up(key, _PARTS, r"(?:\..*)?")
    is_whole = name is not None and _look_up(key, _PARTS, "") == name
    fate = "added" if not one.before else "dropped" if not one.after else "changed"
    return f"{whose}{name or _OTHERWISE} is {fate if is_whole else 'changed'}"


def _look_up(key: str, names: dict[str, str], below: str) -> str | None:
    for pattern, words in names.items():
        if match := re.fullmatch(
            re.escape(pattern).replace(r"\*", "(.+?)") + below, key, re.DOTALL
        ):
            return words.format(*match.groups())
    return None


def excluded(exclusion: dict[str, Any]) -> str:
    """The pairs that an exclusion leaves out, with its reason."""
    subjects, where, devices = (exclusion.get(key) for key in ("subject", "where", "device"))
    if exclusion.keys() == {"reason"}:
        return f"the pairs to which the reason “{exclusion['reason']}” applies"
    is_partial = exclusion.keys() & {"row", "file", "sheet"}
    words = ["some pairs" if is_partial else "the pairs"]
    words += [f"of {numbers.first_few(subjects)}"] if subjects else []
    words += [f"with {numbers.listed(devices)}"] if devices else []
    words += [f"where {_where(where)}"] if where else []
    return f"{' '.join(words)} (“{exclusion['reason']}”)"


def _where(wanted: dict[str, Any]) -> str:
    def match(values: Any) -> str:
        if isinstance(values, dict):
            bounds = ((how, n) for how, n in values.items() if n is not None)
            return " and ".join(f"{how.replace('_', ' ')} {numbers.plain(n)}" for how, n in bounds)
        return " or ".join(f"“{value}”" for value in values)

    return " and ".join(f"{column} is {match(values)}" for column, values in wanted.items())


def _value(value: Any, key: str) -> str:
    if value is None:
        return (
            "unlimited" if key.endswith("range") else "the default" if _has_default(key) else "none"
        )
    if isinstance(value, dict):
        if "edges" in value:
            return f"{value['column']} cut at {_value(value['edges'], '')}"
        return numbers.listed(f"{_value(own, '')} for {name}" for name, own in value.items())
    if isinstance(value, list):
        items = [_value(one, "") for one in value]
        return " to ".join(items) if key.endswith(("range", "window")) else numbers.listed(items)
    return f"“{value}”" if isinstance(value, str) else numbers.plain(value)


def _has_default(key: str) -> bool:
    return "margin" in key or key.startswith(("columns", "bands", "measurand", "conditions"))
