"""Assembles the Word file, with the same bytes on every run."""

import datetime
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import docx
from docx.document import Document as WordFile
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import qn
from docx.shared import Mm, Twips

from ramgt.report.document import Block, Document, outline_of
from ramgt.report.outline import Outline
from ramgt.report.word import markup
from ramgt.report.word.body import Body, elements
from ramgt.report.word.styles import STYLES

_PAPERS = {"letter": (12240, 15840), "a4": (11906, 16838)}
_MARGIN = Mm(22)
_NO_DATE = datetime.datetime(2000, 1, 1)


def write_word(
    document: Document,
    path: Path,
    outline: Outline | None = None,
    printable: Mapping[str, Block] | None = None,
) -> None:
    """Where a user's templates have a part in the document, `outline` has the numbers that they
    gave, and `printable` what they can print, by anchor."""
    file = _blank(document)
    width = _PAPERS[document.paper][0] - 2 * _MARGIN.twips
    body = Body(file, outline or outline_of(document.blocks), printable or {}, width)
    body.write(document.blocks)
    _save(file, path)


def _blank(frame: Document) -> WordFile:
    document = docx.Document()
    document.styles.element[:] = elements(STYLES)
    # python-docx's template has a preview picture and a second set of styles, for Word 2010.
    for relations in (document.part.package.rels, document.part.rels):
        for key, relation in list(relations.items()):
            if relation.reltype.endswith((RELATIONSHIP_TYPE.THUMBNAIL, "stylesWithEffects")):
                del relations[key]
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    # So that Word fills in the pages of the contents.
    [compatibility] = document.settings.element.iter(qn("w:compat"))
    compatibility.addprevious(*elements('<w:updateFields w:val="true"/>'))
    about = document.core_properties
    about.title, about.author, about.comments = markup.legal(frame.title)[:255], "", ""
    about.created = about.modified = _NO_DATE

    [section] = document.sections
    section.page_width, section.page_height = map(Twips, _PAPERS[frame.paper])
    section.left_margin = section.right_margin = section.top_margin = _MARGIN
    section.bottom_margin = _MARGIN
    heading = " · ".join(filter(None, [frame.title[:100], frame.header_right]))
    lead = f"{frame.footer_left} · Page ".removeprefix(" · ")
    footing = markup.run(lead) + markup.field("PAGE", "1")
    footing += markup.run(" of ") + markup.field("NUMPAGES", "1")
    section.header.part.element[:] = elements(markup.paragraph("Header", markup.run(heading)))
    section.footer.part.element[:] = elements(markup.paragraph("Footer", footing))
    return document


def _save(document: WordFile, path: Path) -> None:
    """python-docx stamps each member of the zip file with the time, so they are zipped again."""
    document.save(stamped := io.BytesIO())
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            target.writestr(zipfile.ZipInfo(name), source.read(name), method)
