"""The three decades of oxygen saturation that a label reports."""

from ramgt.study.standards import Band

DECADES = {
    "70 to <80": Band(low=70, high=80, include_high=False),
    "80 to <90": Band(low=80, high=90, include_high=False),
    "90 to 100": Band(low=90, high=100),
}


def decades_in(low: float, high: float) -> dict[str, Band]:
    """Those of which at least half lies in this range."""
    return {
        label: band
        for label, band in DECADES.items()
        if min(high, band.high) - max(low, band.low) >= 5
    }
