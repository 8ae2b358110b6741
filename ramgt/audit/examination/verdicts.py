"""Holds another release's verdicts to its own numbers, and says what this release would say."""

import operator
from collections.abc import Iterator
from typing import Any

from ramgt.audit.compare import comparison_label, show
from ramgt.audit.examination.verification import Examination

_RELATIONS = {"below": operator.lt, "at_most": operator.le, "at_least": operator.ge}
_STATUSES = {"met": "met", "not_met": "not met", "cannot_be_assessed": "not assessable"}


def unfounded_statuses(exam: Examination, results: Any) -> Iterator[str]:
    """Wherever an endpoint, an outcome or a criterion stands in the results."""
    for part in _mappings(results):
        status = part.get("status")
        if part.keys() >= {"code", "limit", "bound", "status"} and not _follows(exam, part):
            yield (
                f"gives {part['code']} the status {status}, which does not follow from its limit "
                f"{show(part['limit'], 6)} and its bound {show(part['bound'], 6)}"
            )
        elif part.keys() >= {"endpoints", "headline", "status"}:
            if status != _overall({endpoint["status"] for endpoint in part["endpoints"]}):
                yield f"has the outcome {status}, which does not follow from its endpoints"
        elif part.keys() >= {"criterion", "observed"} and status == "met" and not part["observed"]:
            yield f"has {part['criterion']!r} met, with nothing observed"


def _mappings(content: Any) -> Iterator[dict[str, Any]]:
    if isinstance(content, dict):
        yield content
        content = list(content.values())
    for inner in content if isinstance(content, list) else []:
        yield from _mappings(inner)


def _follows(exam: Examination, endpoint: Any) -> bool:
    limit, bound, status = endpoint["limit"], endpoint["bound"], endpoint["status"]
    if limit is None:
        return bool(status != "met")
    holds = _RELATIONS[endpoint.get("relation", "below")](limit, bound)
    return bool(holds == (status != "not_met")) or exam.is_close(limit, bound)


def _overall(statuses: set[str]) -> str:
    if "not_met" in statuses:
        return "not_met"
    return "met" if statuses == {"met"} else "incomplete"


def drop_repeats(results: Any) -> None:
    """What an endpoint with pairs put back merely repeats of the main one was not computed."""
    for comparison in results["comparisons"]:
        if (put_back := comparison.get("put_back")) and (outcome := comparison.get("outcome")):
            main = {endpoint["code"]: endpoint for endpoint in outcome["endpoints"]}
            for endpoint in put_back["endpoints"]:
                for key in ("estimate", "limit", "status"):
                    if endpoint["code"] in main and endpoint[key] == main[endpoint["code"]][key]:
                        del endpoint[key]


def said_differently(stored: Any, fresh: Any) -> Iterator[str]:
    again = {comparison_label(comparison): comparison for comparison in fresh["comparisons"]}
    told = set()
    for comparison in stored["comparisons"]:
        if (label := comparison_label(comparison)) in again:
            outcome = again[label]["outcome"]
            told |= {concern["message"] for concern in outcome["concerns"]}
            lines = _of_outcome(comparison.get("outcome"), outcome)
            yield from (f"{label}: {line}" for line in lines)
    known = {warning["code"] for warning in stored["warnings"]}
    for warning in fresh["warnings"]:
        if warning["code"] not in known and warning["message"] not in told:
            yield f"This release also warns: {warning['message']}"


def _of_outcome(stored: Any, fresh: Any) -> Iterator[str]:
    if stored is None:
        yield "the folder judges Arms alone, so its first page may be the more favourable."
        stored = {"endpoints": [], "concerns": []}
    statuses = {endpoint["code"]: endpoint["status"] for endpoint in stored["endpoints"]}
    for endpoint in fresh["endpoints"]:
        was, now = statuses.get(endpoint["code"]), endpoint["status"]
        if was != now and (was or now != "met"):
            before = f"has it {_STATUSES[was]}" if was else "lacks it"
            yield f"{endpoint['label']} is {_STATUSES[now]} by this release; the folder {before}."
    codes = {concern["code"] for concern in stored["concerns"]}
    messages = {concern["message"] for concern in stored["concerns"]}
    for concern in fresh["concerns"]:
        if concern["message"] not in messages:
            how = "words a concern otherwise" if concern["code"] in codes else "has a new concern"
            yield f"this release {how}: {concern['message']}"
    for code in sorted(codes - {concern["code"] for concern in fresh["concerns"]}):
        yield f"this release does not raise the folder's concern {code}."
