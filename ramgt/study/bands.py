"""Bands of the reference, by which accuracy and missing readings are broken down."""

import itertools
import math
from dataclasses import dataclass

from ramgt import numbers
from ramgt.study.base import Settings


class Band(Settings):
    """A stretch of the reference, with its ends included unless said otherwise."""

    low: float
    """The lower end."""
    high: float
    """The upper end."""
    include_low: bool = True
    """Whether the lower end belongs to the band."""
    include_high: bool = True
    """Whether the upper end belongs to the band."""


def band_label(band: Band) -> str:
    low = ("" if band.include_low else ">") + numbers.plain(band.low)
    return f"{low} to {'' if band.include_high else '<'}{numbers.plain(band.high)}"


@dataclass(frozen=True)
class Bands:
    """Neighbouring bands. Each holds its lower edge, and the last its upper edge too."""

    edges: tuple[float, ...] = ()

    @classmethod
    def across(cls, low: float, high: float, width: float) -> "Bands":
        """From `low` to `high`, cut at the multiples of `width`."""
        steps = range(math.floor(low / width) + 1, math.ceil(high / width))
        return cls((low, *(step * width for step in steps), high))

    def __bool__(self) -> bool:
        return bool(self.edges)

    @property
    def inside(self) -> dict[str, Band]:
        """By label, from low to high."""
        bands = (
            Band(low=low, high=high, include_high=high == self.edges[-1])
            for low, high in itertools.pairwise(self.edges)
        )
        return {band_label(band): band for band in bands}

    @property
    def whole(self) -> Band:
        return Band(low=self.edges[0], high=self.edges[-1])

    @property
    def beyond(self) -> dict[str, Band]:
        """All that lies below the bands, and all that lies above them."""
        if not self.edges:
            return {}
        low, high, far = self.edges[0], self.edges[-1], 1e300
        return {
            f"Below {numbers.plain(low)}": Band(low=-far, high=low, include_high=False),
            f"Above {numbers.plain(high)}": Band(low=high, high=far, include_low=False),
        }

    def claimed(self, ends: tuple[float, float] | None) -> dict[str, Band]:
        """Those of which at least half lies in this range; all, without one."""
        low, high = ends or (-math.inf, math.inf)
        return {
            label: band
            for label, band in self.inside.items()
            if 2 * (min(high, band.high) - max(low, band.low)) >= band.high - band.low
        }
