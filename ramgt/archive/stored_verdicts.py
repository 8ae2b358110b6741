"""The outcome that a stored results.json gives, for the index, `diff` and `verify`.

The functions take plain JSON, so as to read any release's. A folder of 0.1.0 has no outcome. That
release judged Arms alone, and must not be taken to have met anything else.
"""

from typing import Any

ARMS_ONLY = "arms_only"
"""The status of a comparison of release 0.1.0 in which equivalence was shown."""

NOT_JUDGED = "not_judged"
"""The status of the comparator, which is there to be compared with."""

_ADVERSE = {"not_met": "Not met", "cannot_be_assessed": "Cannot be assessed"}


def outcome_status(comparison: Any) -> str:
    if comparison.get("is_comparator"):
        return NOT_JUDGED
    if outcome := comparison.get("outcome"):
        return str(outcome["status"])
    return ARMS_ONLY if comparison["equivalent"] else "not_met"


def stated_outcome(comparison: Any) -> str:
    """Page one's headline, with its first letter in lower case."""
    if outcome_status(comparison) == NOT_JUDGED:
        return "not judged, as it is the comparator"
    if outcome := comparison.get("outcome"):
        return str(outcome["headline"][0].lower() + outcome["headline"][1:])
    if comparison["equivalent"]:
        return "equivalence shown for Arms, but other endpoints and concerns were not assessed"
    return "equivalence not shown"


def remarks(comparison: Any) -> list[str]:
    """Sentences on each endpoint that is not met, each concern, and the design."""
    if outcome_status(comparison) == NOT_JUDGED:
        return []
    if not (outcome := comparison.get("outcome")):
        failed = [item for item in comparison["checklist"] if item["status"] != "met"]
        return [
            "An earlier release made this folder; `ramgt analyze` on it gives the whole outcome.",
            *(f"{item['status'].capitalize()}: {item['criterion']}." for item in failed),
        ]
    endpoints = [endpoint for endpoint in outcome["endpoints"] if endpoint["status"] != "met"]
    design = {"not met": outcome["unmet_design"], "unchecked": outcome["unassessed_design"]}
    return [
        *(f"{_ADVERSE[endpoint['status']]}: {endpoint['label']}." for endpoint in endpoints),
        *(f"Concern: {concern['message']}" for concern in outcome["concerns"]),
        *(f"Design criteria {how}: {'; '.join(names)}." for how, names in design.items() if names),
    ]


def is_clear(comparison: Any) -> bool:
    return outcome_status(comparison) in ("met", NOT_JUDGED) and not remarks(comparison)


def main_condition(comparison: Any) -> str:
    """The condition that the comparison's own numbers describe, in a study with conditions."""
    return next((c["condition"] for c in comparison.get("conditions", []) if c["is_main"]), "")


def unit_of_differences(results: Any) -> str:
    return "log units" if results.get("scale") == "log" else str(results["quantity"]["unit"])
