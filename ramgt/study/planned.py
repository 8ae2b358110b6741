"""The study file as the protocol fixed it, and how the analysis departs from it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ramgt.study.differences import Difference, comparable, differences
from ramgt.study.further import further_settings
from ramgt.study.loading import DEFAULT_ALPHA, read_plan
from ramgt.study.model import Study, StudyFile
from ramgt.study.yaml_file import YamlFile

_OF_THE_EXPORT = re.compile(
    r"(?:(?:streams|join)\.\d+\.)?"
    r"(?:header_row|encoding|delimiter|decimal|time_format|subject_pattern|read_as)"
)
"""How a lab writes its files, which a plan cannot know."""
_NAMES_PAIRS = {"subject", "row", "file", "sheet"}


def plan_of(study: Study) -> StudyFile | None:
    return read_plan(study.folder / study.settings.planned) if study.settings.planned else None


def departures(study: Study) -> Iterator[Difference]:
    """An exclusion under a planned rule is none, and neither is an analysis that is added."""
    if (planned := plan_of(study)) is None:
        return
    plan, used = comparable(planned), comparable(study.settings)
    if all(plan[key] == used[key] for key in ("standard", "sensor", "quantity")):
        for key, default in _defaults(study).items():  # to write one out is no departure
            plan[key], used[key] = plan[key] or default, used[key] or default
    plan["exclude"], used["exclude"] = _beyond_the_rules(plan["exclude"], used["exclude"])
    yield from (one for one in differences(plan, used) if not _OF_THE_EXPORT.fullmatch(one.key))
    made = [_changes(study.settings, name) for name in study.settings.analyses]
    for name, keys in planned.analyses.items():
        if _changes(planned, name) not in made:
            yield Difference(f"analyses.{name}", keys, study.settings.analyses.get(name))


def is_planned(study: Study, name: str) -> bool:
    """Whether the plan has a further analysis with the same changes, under any name."""
    planned = plan_of(study)
    foreseen = [_changes(planned, one) for one in planned.analyses] if planned else []
    return _changes(study.settings, name) in foreseen


def _changes(settings: StudyFile, name: str) -> dict[str, Any]:
    """The keys that a further analysis gives, each as it then stands."""
    further, _ = further_settings(settings, name, YamlFile("", {}), is_plan=True)
    own, changed = comparable(settings), comparable(further)
    found = [replace(one, table="") for one in differences(own, changed)]
    # The study's own exclusions come with the data, so putting them back is one change.
    added = [one.after for one in found if one.key == "exclude" and one.after]
    keys = {one.key: one.after for one in found if one.key != "exclude"}
    return keys | ({"exclude": added} if "exclude" in settings.analyses[name] else {})


def _beyond_the_rules(
    planned: list[dict[str, Any]], used: list[dict[str, Any]]
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """A plan cannot name the pairs, so it gives rules. An exclusion follows one by its reason."""
    rules = [one for one in planned if not one.keys() & _NAMES_PAIRS]
    following = [(rule, one) for rule in rules for one in used if _follows(one, rule)]
    done = [rule for rule, _ in following] + [rule for rule in rules if "where" not in rule]
    return (
        [one for one in planned if one not in done],
        [one for one in used if all(one is not other for _, other in following)],
    )


def _follows(exclusion: dict[str, Any], rule: dict[str, Any]) -> bool:
    """The reason may go on with the particulars: "Sensor fell off (at 10:42)"."""
    if exclusion | {"reason": ""} == rule | {"reason": ""}:
        return True
    reason, planned = (" ".join(one["reason"].casefold().split()) for one in (exclusion, rule))
    has_reason = re.match(rf"{re.escape(planned.rstrip('.'))}(?:$|\s*[.,:;(]|\s[-–—])", reason)
    # Another threshold under the same reason is another rule.
    is_within = "where" not in rule or exclusion.get("where", rule["where"]) == rule["where"]
    return bool(has_reason) and is_within


def _defaults(study: Study) -> dict[str, Any]:
    standard, settings = study.standard, study.settings
    return {
        "margin": (standard and standard.margin_for(settings.sensor)) or study.measurand.margin,
        "alpha": (standard and standard.alpha) or DEFAULT_ALPHA,
        "range": list(standard.range) if standard and standard.range else None,
    }
