"""The table of layouts. A new layout is a file that defines a `LayoutKind`, and a line here."""

from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.pairs.long import LONG
from ramgt.intake.pairs.pairing import LayoutKind
from ramgt.intake.pairs.side_by_side import REPLICATES, RUNS
from ramgt.intake.pairs.wide import WIDE
from ramgt.intake.streams.layout import STREAMS

# The first that fits is used, so those that the study file asks for by a key come first.
LAYOUTS = (
    STREAMS,
    REPLICATES,
    RUNS,
    LONG,
    WIDE,
)


def layout_for(chooser: Chooser) -> LayoutKind:
    return next(kind for kind in LAYOUTS if kind.fits(chooser))
