"""What is measured, as data: the files in config/measurands, and config/specimens.yaml."""

import math
import re
import unicodedata
from functools import cache
from typing import Literal

from ramgt.resources import resource
from ramgt.study.bands import Band, Bands
from ramgt.study.base import Settings
from ramgt.study.validation import validate
from ramgt.study.yaml_file import read_yaml

PULSE = "pulse"
PULSE_RATE = "pulse-rate"

_MOST_BANDS = 40


class Unreached(Settings):
    """How far the references may stop short of either end of a range: the larger of these."""

    share: float = 0.2
    """Of the range's width."""
    least: float = 0


class Measurand(Settings):
    """The defaults are those of a quantity of which ramgt knows nothing."""

    name: str
    unit: str
    names: str | None = None
    """A regular expression for the names under `quantity` that mean this measurand."""
    headings: str | None = None
    """One for the further words that suggest it in a heading."""
    other_headings: str | None = None
    """One for the words that speak against it."""
    told_by: str | None = None
    """One for the words that tell this kind of saturation from the others."""
    devices: str | None = None
    """One for the whole heading of a device's readings, for a file that has no usual one."""
    is_saturation: bool = False
    """Whether it is a percentage that may be written as a fraction, with no use for logarithms."""
    possible: tuple[float, float] | None = None
    """A reading outside these is a fault."""
    zero_is_missing: bool = False
    margin: float | None = None
    """For a study that gives none."""
    margin_note: str | None = None
    """Where that margin is from, if page one must say that it is a default."""
    bands: tuple[float, ...] = ()
    """Edges that hold for every study."""
    band_width: float | None = None
    """Without such edges, the study's own range is cut at the multiples of this."""
    every_band_counts: bool = False
    """Whether a claim needs pairs in each band of its range."""
    unreached: Unreached = Unreached()
    arterial_reference: bool = False
    """Whether the reference should be arterial blood."""
    usual_weights: dict[str, float] = {}
    """For a draft: regular expressions for the headings of a weighted reference."""
    unfit_reference: str | None = None
    """A regular expression for the headings that are a reference only if they are named as it."""
    follows_changes: bool = False
    """Whether such devices are used to follow changes, so that this is checked unasked."""
    pigment_bands: dict[Literal["mst", "ita"], list[Band]] = {}
    """The bands in which bias is modelled against skin pigment, under any standard or none."""

    def is_called(self, name: str, unit: str) -> bool:
        return unit == self.unit and _is_in(self.names, _plain(name))

    def is_suggested_by(self, heading: str) -> bool:
        words = _words(heading)
        is_hinted = any(_is_in(one, words) for one in (self.names, self.headings, self.told_by))
        return is_hinted and not self.is_belied_by(heading)

    def is_told_by(self, heading: str) -> bool:
        return _is_in(self.told_by, _words(heading))

    def is_device(self, heading: str) -> bool:
        return _is_in(self.devices, _words(heading))

    def weights_among(self, headings: list[str]) -> dict[str, float]:
        """The usual weighted reference, if exactly one heading fits each of its parts."""
        parts = [[h for h in headings if _is_in(one, _words(h))] for one in self.usual_weights]
        if any(len(part) != 1 for part in parts):
            return {}
        return {part[0]: w for part, w in zip(parts, self.usual_weights.values(), strict=True)}

    def is_unfit_reference(self, heading: str) -> bool:
        return _is_in(self.unfit_reference, _words(heading))

    def is_belied_by(self, heading: str) -> bool:
        return _is_in(self.other_headings, _words(heading))

    def bands_for(
        self, ends: tuple[float, float] | None, seen: tuple[float, float] | None = None
    ) -> Bands:
        """`ends` is the study's range. Without one, the references `seen` stand in."""
        if self.bands or not (width := self.band_width):
            return Bands(self.bands)
        if seen and not ends:
            ends = width * math.floor(seen[0] / width), width * math.ceil(seen[1] / width)
        if not ends or not 0 < ends[1] - ends[0] <= _MOST_BANDS * width:
            return Bands()
        return Bands.across(*ends, width)


@cache
def shipped_measurands() -> dict[str, Measurand]:
    files = sorted(resource("config", "measurands").glob("*.yaml"))
    return {file.stem: validate(Measurand, read_yaml(file)) for file in files}


def saturations() -> dict[str, Measurand]:
    """Those among which the study file's `measurand` chooses."""
    return {kind: one for kind, one in shipped_measurands().items() if one.is_saturation}


def measurand_called(name: str, unit: str) -> Measurand:
    """The shipped one that goes by this name, or one of which nothing more is known."""
    for known in shipped_measurands().values():
        if known.is_called(name, unit):
            return known.model_copy(update={"name": name})
    return Measurand(name=name, unit=unit)


class Specimens(Settings):
    heading: str
    arterial: str
    other_blood: str
    not_blood: str
    perhaps_not_blood: str

    def kind_of(self, text: str) -> Literal["arterial", "other_blood", "not_blood"] | None:
        """Of a cell in a column that is known to hold kinds of sample."""
        text = _plain(text)
        if _is_in(self.not_blood, text) or _is_in(self.perhaps_not_blood, text):
            return "not_blood"
        if _is_in(self.other_blood, text):
            return "other_blood"
        return "arterial" if _is_in(self.arterial, text) else None

    def is_spelt_out(self, text: str) -> bool:
        """Whether it begins with a kind of sample under any heading, as a lone "A" does not."""
        kinds = f"{self.arterial}|{self.other_blood}|{self.not_blood}"
        return len(text.strip()) > 1 and re.match(kinds, _plain(text)) is not None

    def is_heading(self, heading: str) -> bool:
        return _is_in(self.heading, re.sub(r"[\W_]", "", _plain(heading)))

    def is_arterial(self, heading: str, text: str) -> bool:
        is_kind = self.is_heading(heading) or self.is_spelt_out(text)
        return is_kind and self.kind_of(text) == "arterial"


@cache
def specimens() -> Specimens:
    return validate(Specimens, read_yaml(resource("config", "specimens.yaml")))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def _words(heading: str) -> str:
    return re.sub(r"[-_.]", " ", _plain(heading))


def _is_in(pattern: str | None, text: str) -> bool:
    return pattern is not None and re.search(pattern, text) is not None
