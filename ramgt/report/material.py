"""What the report's sections are written from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from ramgt.analysis.results import Results
from ramgt.analysis.terms import Terms, each_comparison
from ramgt.documents import Notice
from ramgt.figures.catalogue import CATALOGUE_FILE, Catalogue, FigureEntry
from ramgt.report.document import Blocks, Figure, Heading, paragraph
from ramgt.report.provenance import Provenance
from ramgt.report.render import data_uri
from ramgt.report.spans import Piece, bold
from ramgt.report.sponsor import SponsorParts, sponsor_parts
from ramgt.report.table import Table
from ramgt.report.tables.pairs import PairTables
from ramgt.report.tables.side_by_side import side_by_side
from ramgt.study.model import Study


class _AmongOthers(Terms):
    """For a table that holds every device, and so names none in its caption or its file."""

    def stem(self, name: str) -> str:
        return name

    def titled(self, title: str, is_of_all: bool = False) -> str:
        return title if is_of_all else f"{title}{self.under}"


@dataclass(frozen=True)
class Material:
    study: Study
    results: Results
    pairs: pd.DataFrame
    figures_folder: Path
    provenance: Provenance
    printing_warnings: Sequence[Notice] = ()
    only: int | None = None
    """One comparison, for a user's report.html that gives each device a chapter."""

    @cached_property
    def devices(self) -> list[Terms]:
        return [one for one in each_comparison(self.results) if self.only in (None, one.index)]

    @cached_property
    def tested(self) -> list[Terms]:
        """Without the comparator."""
        found = [one for one in self.devices if not one.comparison.is_comparator]
        return found or self.devices

    @property
    def has_pairs(self) -> bool:
        return bool(self.results.data.files)

    @cached_property
    def sponsor(self) -> SponsorParts:
        return sponsor_parts(self.study)

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue.read(self.figures_folder / CATALOGUE_FILE)

    def stem(self, name: str) -> str:
        return name if self.only is None else self.devices[0].stem(name)

    def heading(self, anchor: str, title: str, level: int = 2) -> Heading:
        return Heading(self.stem(anchor), level, title)

    def named(self, terms: Terms) -> Piece:
        """To open a sentence about one of several devices."""
        return bold(f"{name_of(terms)}. ") if len(self.devices) > 1 else None

    def table(
        self,
        make: Callable[[Terms], Table | None],
        keys: int = 0,
        merge_alike: bool = False,
        of: Sequence[Terms] = (),
    ) -> Table | None:
        """One table of all devices, or of those given. See `side_by_side`."""
        kind = _AmongOthers if self.only is None else Terms
        tables = {name_of(one): make(kind(self.results, one.index)) for one in of or self.devices}
        table = side_by_side(tables, "Device", keys, merge_alike)
        if table and len(tables) == 1 and len(self.devices) > 1:
            return replace(table, caption=f"{table.caption[:-1]}, for {next(iter(tables))}.")
        return table

    def of_pairs(
        self, make: Callable[[PairTables], Table | None]
    ) -> Callable[[Terms], Table | None]:
        return lambda terms: make(PairTables(terms, self.pairs))

    def figures(self, kind: str, terms: Terms | None = None) -> Iterator[Figure]:
        """Those of one device, or of the whole study."""
        wanted = kind, terms.index if terms else None
        entries = (e for e in self.catalogue.figures if (e.kind, e.comparison) == wanted)
        return map(self.figure, entries)

    def figures_of_all(self, kind: str) -> list[Figure]:
        """With a panel for each device and condition, where there are several."""
        panels = list(self.figures(f"{kind}-panels")) if self.only is None else []
        return panels or [one for terms in self.tested for one in self.figures(kind, terms)]

    def why_absent(self, kind: str, name: str) -> Blocks:
        reasons = (absent.reason for absent in self.catalogue.absent if absent.kind == kind)
        yield from (paragraph(f"{name} not drawn: {why}.") for why in dict.fromkeys(reasons))

    def figure(self, entry: FigureEntry) -> Figure:
        svg, png = (self.figures_folder / f"{entry.name}.{end}" for end in ("svg", "png"))
        pictures = data_uri(svg.read_bytes()), data_uri(png.read_bytes(), "image/png")
        return Figure(entry.name, entry.title, entry.caption, *pictures)


def name_of(terms: Terms) -> str:
    device = terms.device
    return f"{device} (comparator)" if terms.comparison.is_comparator else device
