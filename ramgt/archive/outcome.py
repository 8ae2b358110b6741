"""The outcome that a stored results.json gives, for those that read it as plain JSON."""

from typing import Any

ARMS_ONLY = "arms_only"
"""The status of a comparison from before results.json had an outcome."""


def outcome_status(comparison: Any) -> str:
    if outcome := comparison.get("outcome"):
        return str(outcome["status"])
    return ARMS_ONLY if comparison["equivalent"] else "not_met"


def stated_outcome(comparison: Any) -> str:
    """Page one's headline. An older folder's is its verdict on Arms, with what that leaves out."""
    if outcome := comparison.get("outcome"):
        return str(outcome["headline"])
    statuses = [item["status"] for item in comparison["checklist"]]
    counts = {status: statuses.count(status) for status in ("not met", "cannot be assessed")}
    remarks = [
        f"{count} of {len(statuses)} criteria {status}" for status, count in counts.items() if count
    ]
    verdict = "shown" if comparison["equivalent"] else "not shown"
    return "; ".join([f"Arms only, by an earlier release: equivalence {verdict}", *remarks])
