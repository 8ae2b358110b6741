"""Decides what page one has room for. The rest goes to the report's first section.

Heights are estimated from the lengths of the texts, in points on letter paper, a little too high.
They follow the sizes in page-one.css.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ramgt.report.banner import Banner
from ramgt.report.findings import Finding
from ramgt.report.table import Table
from ramgt.study.report_settings import ReportOptions

_PAGE = 672
_FIGURE_CAPTION = 34
_POINTER = 15
_ROOM_TO_SPARE = 100
_LAST_TO_GO = ("device", "not_met", "cannot_be_assessed", "concern", "design")


@dataclass(frozen=True)
class PageOne:
    findings: list[Finding]
    """Those of the banner that it prints."""
    further_findings: int
    has_table: bool
    has_remarks: bool
    has_figure: bool
    is_roomy: bool
    """Whether it can be set in larger type."""


def plan_page_one(
    title: str,
    options: ReportOptions,
    banner: Banner,
    endpoints: Table,
    figure_height: float,
    remarks: Sequence[str],
) -> PageOne:
    """First the banner, then the table, the remarks, and the figure, which repeats the table."""
    room = _PAGE - _heading(title, options) - _banner_frame(banner)
    kept = list(range(len(banner.findings)))
    heights = [_lines(finding.sentence, 100) * 12.2 + 2 for finding in banner.findings]
    if sum(heights) > room:
        room -= _POINTER
        kept.sort(key=lambda index: _LAST_TO_GO.index(banner.findings[index].kind))
        while sum(heights[index] for index in kept) > room:
            kept.pop()
    room -= sum(heights[index] for index in kept)
    parts = [
        _table(endpoints),
        sum(_lines(remark, 118) * 11 + 1.5 for remark in remarks) + 6,
        figure_height + _FIGURE_CAPTION,
    ]
    fits = []
    for height in parts:
        fits.append(height <= room)
        room -= height * fits[-1]
    printed = [banner.findings[index] for index in sorted(kept)]
    further = sum(finding not in printed for finding in banner.findings)
    return PageOne(printed, further, fits[0], fits[1], fits[2], all(fits) and room > _ROOM_TO_SPARE)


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
    size, characters = (13, 78) if len(title) > 90 else (17, 58)
    of_title = max(1.2 * size * _lines(title, int(characters * narrowed)), 40 * bool(options.logo))
    return 37 + of_title + of_facts + 36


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
    return 42 + 10.7 * lines + 2.6 * len(table.rows) + 10 * _lines(table.note, 130)
