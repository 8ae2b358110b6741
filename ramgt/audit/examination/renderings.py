"""Compares figures and documents whose bytes differ, and that other libraries have made."""

import base64
import io
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from PIL import Image, ImageChops

from ramgt.audit.compare import show
from ramgt.audit.examination.findings import Examination
from ramgt.audit.examination.printed import PdfText, passages_not_printed, read_pdf

_DRAW_DIFFERENTLY = {"matplotlib", "platform"}
_TOUCH_NO_DOCUMENT = {"ramgt", "numpy", "scipy", "pandas", "snakemake", "pydantic", "PyYAML"} | {
    *("charset-normalizer", "python-calamine", "pyreadstat", "xlrd", "kiwisolver", "ruamel.yaml")
}
"""The PDF is set from the HTML alone, so these cannot change it."""
_SHADES_APART = 8
_POINTS_APART = 0.01
_EMBEDDED_PNG = re.compile(r"data:image/png;base64,([^\"]*)")
_GENERATED_ID = re.compile(r"\b(?:m|p|image|C\w+_)[0-9a-f]{10}\b")
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?)")
_SVG_TEXT = re.compile(r">([^<]+)<")
_LOGO = re.compile(r'<img class="logo" src="data:image/png;base64,[^"]*"')
_OTHER_DRAWING = "what the figures show, which another matplotlib or platform draws differently"
_NOT_THE_SAME = "is not the file that the stored inputs give"


def compare_png(exam: Examination, name: str, fresh: Path) -> None:
    stored = read_png((exam.folder / name).read_bytes())
    if exam.changed & _DRAW_DIFFERENTLY:
        exam.skip(name, _OTHER_DRAWING)
    elif not _look_alike(stored, read_png(fresh.read_bytes())):
        exam.differs(name, "is not the picture that the stored inputs give")


def compare_svg(exam: Examination, name: str, fresh: Path) -> None:
    stored = (exam.folder / name).read_text(encoding="utf-8")
    ElementTree.fromstring(stored)
    if exam.changed & _DRAW_DIFFERENTLY:
        exam.skip(name, _OTHER_DRAWING)
    elif not _draw_alike(stored, fresh.read_text(encoding="utf-8")):
        exam.differs(name, "is not the picture that the stored inputs give")


def read_png(content: bytes) -> Image.Image:
    return Image.open(io.BytesIO(content), formats=["PNG"]).convert("RGBA")


def _look_alike(first: Image.Image, second: Image.Image) -> bool:
    return (
        first.size == second.size
        and max(ImageChops.difference(first, second).tobytes()) <= _SHADES_APART
    )


def _draw_alike(first: str, second: str) -> bool:
    ones, others = (
        _NUMBER.split(_GENERATED_ID.sub("", _EMBEDDED_PNG.sub("", svg))) for svg in (first, second)
    )
    if ones[::2] != others[::2] or _SVG_TEXT.findall(first) != _SVG_TEXT.findall(second):
        return False
    places = zip(map(float, ones[1::2]), map(float, others[1::2]), strict=True)
    pictures = (
        [read_png(base64.b64decode(data)) for data in _EMBEDDED_PNG.findall(svg)]
        for svg in (first, second)
    )
    return all(abs(one - other) <= _POINTS_APART for one, other in places) and all(
        _look_alike(*pair) for pair in zip(*pictures, strict=True)
    )


def compare_html(exam: Examination, name: str, fresh: Path) -> None:
    pages = [path.read_text(encoding="utf-8") for path in (exam.folder / name, fresh)]
    stored, again = (_LOGO.sub("", page).split() for page in pages)
    if stored != again or not exam.changed - _TOUCH_NO_DOCUMENT:
        exam.differs(name, _NOT_THE_SAME)
    elif _LOGO.findall(pages[0]) != _LOGO.findall(pages[1]):
        exam.skip(name, "the logo")


def compare_pdf(exam: Examination, name: str, fresh: Path) -> None:
    if not exam.changed - _TOUCH_NO_DOCUMENT:
        exam.differs(name, _NOT_THE_SAME)
        return
    html = fresh.with_suffix(".html").read_text(encoding="utf-8")
    check_pdf_text(exam, name, read_pdf(exam.folder / name), html, read_pdf(fresh))


def check_pdf_text(
    exam: Examination, name: str, pdf: PdfText, html: str, fresh: PdfText | None
) -> None:
    """Every page must carry the fingerprint, and every passage of the HTML must be printed."""
    footer = "analysisfingerprint"
    # A study's own template may leave the footer out.
    is_expected = fresh is None or all(footer in page for page in fresh.pages)
    if not is_expected:
        exam.skip(name, "the fingerprint, which the study's own templates do not print")
    elif not all(footer + exam.manifest.fingerprint in page for page in pdf.pages):
        exam.differs(name, f"does not carry the fingerprint {exam.manifest.fingerprint} throughout")
        return
    for passage in passages_not_printed(html, pdf):
        exam.differs(name, f"does not print {show(passage)}")
    exam.skip(name, "the layout, the pictures, and any text added to that of report.html")


def compare_word(exam: Examination, name: str, fresh: Path) -> None:
    with zipfile.ZipFile(exam.folder / name) as stored, zipfile.ZipFile(fresh) as again:
        largest = 2 * max(entry.file_size for entry in again.infolist())
        is_bounded = all(entry.file_size <= largest for entry in stored.infolist())
        if exam.changed - _TOUCH_NO_DOCUMENT and is_bounded and _says(stored) == _says(again):
            exam.skip(name, "the styles")
        else:
            exam.differs(name, _NOT_THE_SAME)


def _says(document: zipfile.ZipFile) -> list[tuple[str, object]]:
    """The text of each part of a Word file, and its pictures."""
    return [
        (name, ElementTree.canonicalize(document.read(name)))
        if re.fullmatch(r"word/(document|header\d*|footer\d*)\.xml", name)
        else (name, document.read(name) if name.startswith("word/media/") else None)
        for name in sorted(document.namelist())
    ]
