"""What the results say of readings that came from an instrument's log."""

from ramgt.documents import Document


class ShiftedWindow(Document):
    seconds: int
    """By which every window is moved later in the log."""
    pairs: int
    bias: float
    arms: float


class SuspectClock(Document):
    subject: str
    sitting: str
    """The subject, with the visit where there are several."""
    seconds: int
    """The shift of the window at which the log follows the samples best."""
    arms: float
    shifted_arms: float
    """The subject's own, over the pairs that have a reading in both windows."""


class WindowShift(Document):
    """A sensitivity analysis. No shift is ever applied to the results."""

    moved: str
    """The device, or the reference where only that comes from a log."""
    curve: list[ShiftedWindow]
    lowest: ShiftedWindow
    highest_nearby: ShiftedWindow
    """The highest Arms within `nearby_seconds` of the window as set."""
    nearby_seconds: int
    clocks_checked: int
    """Sittings with enough pairs; 0 where the two readings share a clock or need none."""
    suspect_clocks: list[SuspectClock]
    unstable_pairs: int
    """Left out by `max_spread`."""
    arms_with_unstable: float | None
