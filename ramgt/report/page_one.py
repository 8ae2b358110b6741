"""Decides what page one has room for. The rest goes to the report's first section.

Heights are estimated from the lengths of the texts, in points on letter paper, a little too high.
They follow the sizes in page-one.css.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from ramgt.report.banner import Banner
from ramgt.report.remarks import Remark
from ramgt.report.statements import Statement
from ramgt.report.table import Table
from ramgt.study.report_settings import ReportOptions

_PAGE = 704
_FIGURE_CAPTION = 34
_POINTER = 15
_ROOM_TO_SPARE = 85
_LAST_TO_GO = ("device", "not_met", "cannot_be_assessed", "concern", "design")


@dataclass(frozen=True)
class PageOne:
    findings: list[Statement]
    """Those of the banner that it prints."""
    further_findings: int
    has_table: bool
    has_figure: bool
    remarks: list[Remark]
    further_remarks: list[Remark]
    is_roomy: bool
    """Whether it can be set in larger type."""


@dataclass
class _Room:
    points: float

    def take(self, height: float) -> bool:
        """Whether that fits, in which case there is so much less."""
        if fits := height <= self.points:
            self.points -= height
        return fits


def plan_page_one(
    title: str,
    options: ReportOptions,
    banner: Banner,
    endpoints: Table,
    figure_height: float,
    remarks: Sequence[Remark],
) -> PageOne:
    """The room goes to the banner, the table, the remarks, the figure and the routine remarks."""
    room = _Room(_PAGE - _heading(title, options) - _banner_frame(banner))
    findings = _fitting_findings(banner.findings, room)
    has_table = room.take(_table(endpoints))
    said = [r for r in remarks if not r.is_routine and room.take(_remark(r))]
    has_figure = room.take(figure_height + _FIGURE_CAPTION)
    said += [r for r in remarks if r.is_routine and room.take(_remark(r))]
    is_whole = has_table and has_figure and len(said) == len(remarks)
    return PageOne(
        findings=findings,
        further_findings=len(banner.findings) - len(findings),
        has_table=has_table,
        has_figure=has_figure,
        remarks=[remark for remark in remarks if remark in said],
        further_remarks=[remark for remark in remarks if remark not in said],
        is_roomy=is_whole and room.points > _ROOM_TO_SPARE,
    )


def _fitting_findings(findings: Sequence[Statement], room: _Room) -> list[Statement]:
    """All of them, or the gravest and a line that points to the rest."""
    heights = [_lines(finding.sentence, 103) * 12.2 + 3 for finding in findings]
    if room.take(sum(heights)):
        return list(findings)
    room.take(_POINTER)
    ranked = sorted(range(len(findings)), key=lambda n: _LAST_TO_GO.index(findings[n].kind))
    kept = itertools.takewhile(lambda n: room.take(heights[n]), ranked)
    return [findings[n] for n in sorted(kept)]


def _remark(remark: Remark) -> float:
    link = " See Section 1.1." if remark.anchor else ""
    return _lines(f"{remark.lead} {remark.text}{link}", 118) * 11 + 1.5


def _lines(text: str, characters: int) -> int:
    return math.ceil(len(text) / characters)


def _heading(title: str, options: ReportOptions) -> float:
    """With the note on synthetic data, and the two notes that close the page."""
    facts = [options.sponsor, options.device, options.date]
    facts += [options.protocol, options.document, options.revision]
    given = [fact for fact in facts if fact]
    rows = [given[:3], given[3:]]
    of_facts = sum(13 + 11 * _lines(max(row, key=len), 33) for row in rows if row)
    narrowed = 0.7 if options.logo else 1
    size, characters = (13, 78) if len(title) > 90 else (17, 61)
    of_title = max(1.2 * size * _lines(title, int(characters * narrowed)), 40 * bool(options.logo))
    return 37 + of_title + of_facts + 26


def _banner_frame(banner: Banner) -> float:
    """With its headline, and the paragraph on Arms."""
    return (
        32
        + 19 * _lines(banner.headline, 60)
        + (4 + _lines(banner.claims, 100)) * 12.2
        + 14 * bool(banner.glossary)
    )


def _table(table: Table) -> float:
    others = sum(max(map(len, column)) + 3 for column in list(zip(*table.rows, strict=True))[1:])
    lines = sum(_lines(row[0], max(20, 122 - others)) for row in table.rows)
    return 36 + 10.7 * lines + 2.6 * len(table.rows) + 10 * _lines(table.note, 130)
