"""A device that does not follow changes."""

from collections.abc import Iterator

from ramgt import numbers
from ramgt.analysis.estimates import Estimates
from ramgt.documents import Notice, Rank

USUAL_SHARE = (0.8, 1.2)
"""The share of a change that is shown is a concern when it lies outside these ..."""
CLOSE_SHARE = (0.9, 1.1)
"""... and its whole interval outside these."""

CONCERNS = {
    "changes_not_followed": "The share of a change that the device shows lies outside "
    f"{USUAL_SHARE[0]} to {USUAL_SHARE[1]}, and its whole 95% interval lies outside "
    f"{CLOSE_SHARE[0]} to {CLOSE_SHARE[1]}.",
}


def changes_not_followed(found: Estimates) -> Iterator[Notice]:
    if (share := found.share_shown) is None:
        return
    is_low = share.slope < USUAL_SHARE[0] and share.ci.high < CLOSE_SHARE[0]
    is_high = share.slope > USUAL_SHARE[1] and share.ci.low > CLOSE_SHARE[1]
    if is_low or is_high:
        yield Notice(
            code="changes_not_followed",
            rank=Rank.ERROR,
            numbers={"share": share.slope, "low": share.ci.low, "high": share.ci.high},
            message=f"The device shows {numbers.fixed(share.slope)} of each change in the "
            f"reference (95% interval {numbers.interval(share.ci)}), so it makes a fall or a rise "
            f"look {'smaller' if is_low else 'larger'} than it is.",
        )
