"""The sponsor's part of the report: narrative sections, tables, signatures and logo."""

import io
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup, escape

from ramgt.report.document import Block, Blocks, Box, Heading, OwnText, Signatures
from ramgt.report.render import data_uri
from ramgt.report.sponsor_tables import sponsor_table
from ramgt.study.model import Study
from ramgt.study.report_files import opened_logo, read_narrative
from ramgt.study.report_settings import is_markdown_path

NARRATIVE_TITLES = {
    "device_configuration": "Device configuration",
    "apparatus": "Apparatus",
    "eligibility": "Inclusion and exclusion criteria",
    "conditions": "Test conditions and motion",
    "stability": "How stability was judged",
    "desaturation_profile": "Desaturation profile",
    "outliers": "Discussion of outliers",
    "conclusion": "Sponsor's conclusion",
    "objective": "Objective",
    "sites": "Sites and investigators",
    "dates": "Dates",
    "ethics": "Ethics",
    "deviations": "Deviations from the protocol",
    "adverse_events": "Adverse events",
    "deficiencies": "Device deficiencies",
    "discussion": "Discussion",
}
_TABLES = ("deviations", "adverse_events", "deficiencies")
_OF_A_STUDY_REPORT = ("sites", "dates", "ethics", *_TABLES, "discussion")
_LOGO_PIXELS = (1600, 500)


@dataclass(frozen=True)
class NarrativeSection:
    key: str
    title: str
    html: Markup | None
    """None for a section that the standard asks for and the sponsor has not written."""


@dataclass(frozen=True)
class SponsorParts:
    texts: dict[str, OwnText]
    tables: dict[str, list[Block]]
    """Both by the keys of NARRATIVE_TITLES."""
    other_tables: list[Block]
    not_supplied: list[str]
    """The titles of the parts that a study report has, and this one lacks."""

    def part(self, key: str) -> list[Block]:
        return [*filter(None, [self.texts.get(key)]), *self.tables.get(key, [])]


def sponsor_parts(study: Study) -> SponsorParts:
    sections = narrative_sections(study)
    texts = {one.key: OwnText(str(one.html)) for one in sections if one.html}
    tables: dict[str, list[Block]] = {}
    others: list[Block] = []
    for number, (title, file) in enumerate(study.settings.report.tables.items(), start=1):
        key = "_".join(title.casefold().split()).removeprefix("protocol_").removeprefix("device_")
        if key in _TABLES and key not in tables:
            tables[key] = sponsor_table(study, file, key.replace("_", "-"), NARRATIVE_TITLES[key])
        else:
            others += sponsor_table(study, file, f"sponsor-table-{number}", title)
    is_study_report = study.standard or tables or texts.keys() & _OF_A_STUDY_REPORT
    asked = [*(one.key for one in sections), *(_OF_A_STUDY_REPORT if is_study_report else ())]
    lacking = (key for key in dict.fromkeys(asked) if key not in texts and key not in tables)
    return SponsorParts(texts, tables, others, [NARRATIVE_TITLES[key] for key in lacking])


def narrative_sections(study: Study) -> list[NarrativeSection]:
    required = study.standard.narrative if study.standard else []
    sections = []
    for key, given in study.settings.report.narrative:
        text = read_narrative(study.folder, given) if is_markdown_path(given) else given or ""
        if text.strip() or key in required:
            html = markdown_html(text) if text.strip() else None
            sections.append(NarrativeSection(key, NARRATIVE_TITLES[key], html))
    return sections


def signatures(study: Study) -> Blocks:
    if signatories := study.settings.report.signatures:
        lines = Signatures([(one.role, one.name or "") for one in signatories])
        yield Box("together", [Heading("signatures", 1, "Approval"), lines])


def _image_as_written(_renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    return str(escape(f"![{tokens[index].content}]({tokens[index].attrs['src']})"))


def markdown_html(text: str) -> Markup:
    """Raw HTML and images stay text, and headings go below the section's own."""
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.add_render_rule("image", _image_as_written)
    tokens = parser.parse(text)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(6, int(token.tag[1]) + 3)}"
    return Markup(parser.renderer.render(tokens, parser.options, {}))


def logo_uri(study: Study) -> str | None:
    """Redrawn as RGB on white: PDF/A allows no CMYK here, and a photo's metadata stays out."""
    if (name := study.settings.report.logo) is None:
        return None
    from PIL import Image, ImageOps

    with opened_logo(study.folder, name) as source:
        logo = ImageOps.exif_transpose(source).convert("RGBA")
    logo.thumbnail(_LOGO_PIXELS)
    on_white, buffer = Image.new("RGB", logo.size, "white"), io.BytesIO()
    on_white.paste(logo, mask=logo)
    on_white.save(buffer, "PNG")
    return data_uri(buffer.getvalue(), "image/png")
