"""Compares figures and documents whose bytes differ, and that other libraries have made."""

import base64
import io
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from PIL import Image, ImageChops

from ramgt.audit.compare import show
from ramgt.audit.examination.printed import passages_not_printed, read_pdf
from ramgt.audit.examination.verification import Examination

_DRAW_DIFFERENTLY = {"matplotlib", "platform"}
_TOUCH_NO_DOCUMENT = {"numpy", "scipy", "pandas", "snakemake", "pydantic", "PyYAML"} | {
    *("charset-normalizer", "python-calamine", "pyreadstat", "xlrd", "kiwisolver", "ruamel.yaml")
}
"""The PDF is set from the HTML alone, so these cannot change it."""
_SHADES_APART = 8
_POINTS_APART = 0.01
_EMBEDDED_PNG = re.compile(r"data:image/png;base64,([^\"]*)")
_GENERATED_ID = re.compile(r"\b(?:m|p|image|C\w+_)[0-9a-f]{10}\b")
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?)")
_SVG_TEXT = re.compile(r">([^<]+)<")
_LOGO = re.compile(r'(?<=<img class="logo" src="data:image/png;base64,)[A-Za-z0-9+/=]*(?=")')
"""The picture alone, so that the tag round it is compared like any other text."""
_OTHER_DRAWING = "what the figures show, which another matplotlib or platform draws differently"
NOT_THE_SAME = "is not the file that the stored inputs give"


def compare_png(exam: Examination, name: str, fresh: Path) -> None:
    stored = _read_png((exam.folder / name).read_bytes())
    if exam.changed & _DRAW_DIFFERENTLY:
        exam.skip(name, _OTHER_DRAWING)
    elif not _look_alike(stored, _read_png(fresh.read_bytes())):
        exam.differs(name, "is not the picture that the stored inputs give")


def compare_svg(exam: Examination, name: str, fresh: Path) -> None:
    stored = (exam.folder / name).read_text(encoding="utf-8")
    ElementTree.fromstring(stored)
    if exam.changed & _DRAW_DIFFERENTLY:
        exam.skip(name, _OTHER_DRAWING)
    elif not _draw_alike(stored, fresh.read_text(encoding="utf-8")):
        exam.differs(name, "is not the picture that the stored inputs give")


def _read_png(content: bytes) -> Image.Image:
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
        [_read_png(base64.b64decode(data)) for data in _EMBEDDED_PNG.findall(svg)]
        for svg in (first, second)
    )
    return all(abs(one - other) <= _POINTS_APART for one, other in places) and all(
        _look_alike(*pair) for pair in zip(*pictures, strict=True)
    )


def compare_html(exam: Examination, name: str, fresh: Path) -> None:
    pages = [path.read_text(encoding="utf-8") for path in (exam.folder / name, fresh)]
    stored, again = (_LOGO.sub("", page).split() for page in pages)
    if stored != again or not exam.changed - _TOUCH_NO_DOCUMENT:
        exam.differs(name, NOT_THE_SAME)
    elif _LOGO.findall(pages[0]) != _LOGO.findall(pages[1]):
        exam.skip(name, "the logo")


def compare_pdf(exam: Examination, name: str, fresh: Path) -> None:
    """Every page must carry the fingerprint, and every passage of the HTML must be printed."""
    if not exam.changed - _TOUCH_NO_DOCUMENT:
        exam.differs(name, NOT_THE_SAME)
        return
    html = fresh.with_suffix(".html").read_text(encoding="utf-8")
    pdf, footer = read_pdf(exam.folder / name), "analysisfingerprint"
    # A study's own template may leave the footer out.
    if not all(footer in page for page in read_pdf(fresh).pages):
        exam.skip(name, "the fingerprint, which the study's own templates do not print")
    elif not all(footer + exam.manifest.fingerprint in page for page in pdf.pages):
        exam.differs(name, f"does not carry the fingerprint {exam.manifest.fingerprint} throughout")
        return
    for passage in passages_not_printed(html, pdf):
        exam.differs(name, f"does not print {show(passage)}")
    exam.skip(name, "the layout, the pictures, and anything added to the text or laid over it")


def compare_word(exam: Examination, name: str, fresh: Path) -> None:
    with zipfile.ZipFile(exam.folder / name) as stored, zipfile.ZipFile(fresh) as again:
        largest = 2 * max(entry.file_size for entry in again.infolist())
        is_bounded = all(entry.file_size <= largest for entry in stored.infolist())
        if exam.changed - _TOUCH_NO_DOCUMENT and is_bounded and _says(stored) == _says(again):
            exam.skip(name, "the styles")
        else:
            exam.differs(name, NOT_THE_SAME)


def _says(document: zipfile.ZipFile) -> list[tuple[str, object]]:
    """The text of each part of a Word file, and its pictures."""
    return [
        (name, ElementTree.canonicalize(document.read(name)))
        if re.fullmatch(r"word/(document|header\d*|footer\d*)\.xml", name)
        else (name, document.read(name) if name.startswith("word/media/") else None)
        for name in sorted(document.namelist())
    ]
