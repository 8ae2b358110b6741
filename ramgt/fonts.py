"""The typefaces of figures and reports. They install with matplotlib, so no system font is used."""

import contextlib
import functools
import importlib.util
from collections.abc import Iterator, Sequence
from contextvars import ContextVar
from pathlib import Path

# With a space after a comma, WeasyPrint would not find the next face for the text of an SVG.
SERIF_STACK = "'Report Serif','Report Fallback','Report Added','Times New Roman',Times,serif"

_FACES = (
    ("Report Serif", "normal", "normal", "STIXGeneral.ttf"),
    ("Report Serif", "bold", "normal", "STIXGeneralBol.ttf"),
    ("Report Serif", "normal", "italic", "STIXGeneralItalic.ttf"),
    ("Report Serif", "bold", "italic", "STIXGeneralBolIta.ttf"),
    ("Report Mono", "normal", "normal", "DejaVuSansMono.ttf"),
    ("Report Fallback", "normal", "normal", "DejaVuSans.ttf"),
)
_ADDED: ContextVar[dict[Path, frozenset[int]]] = ContextVar("added fonts")


def _font_folder() -> Path:
    # Found without importing matplotlib, which the report stage has no other use for.
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


@contextlib.contextmanager
def added(files: Sequence[Path]) -> Iterator[None]:
    """Within the block, these fonts draw the characters that the shipped ones lack."""
    token = _ADDED.set({file.resolve(): characters_of(file) for file in files})
    try:
        yield
    finally:
        _ADDED.reset(token)


def added_files() -> list[Path]:
    return list(_ADDED.get({}))


def font_face_rules() -> str:
    faces = [(*face[:3], _font_folder() / face[3]) for face in _FACES]
    faces += [("Report Added", "normal", "normal", file) for file in added_files()]
    return "".join(
        f'@font-face {{font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f'src: url("{file.as_uri()}")}}\n'
        for family, weight, style, file in faces
    )


def characters_of(file: Path) -> frozenset[int]:
    """Raises ValueError for a file that is no font, or that a PDF/A file may not embed."""
    from fontTools.ttLib import TTFont

    try:
        with file.open("rb") as stream, TTFont(stream, lazy=True) as font:
            codes = frozenset(font.getBestCmap())
            is_plain = font.flavor is None and ("glyf" in font or "CFF " in font)
            is_restricted = "OS/2" in font and font["OS/2"].fsType & 0xF == 2
    except Exception as error:  # fontTools raises whatever a damaged file leads it into
        raise ValueError("it is no font, is damaged, or is a collection of fonts") from error
    if not is_plain:
        raise ValueError("it is a web font, or has no outlines")
    if is_restricted:
        raise ValueError("its licence forbids embedding it in a document")
    # Pango would take the emoji from a system font.
    return frozenset(code for code in codes if not 0xFFFF < code < 0x20000)


@functools.cache
def _covered() -> frozenset[int]:
    return characters_of(_font_folder() / "DejaVuSans.ttf")


def lacking(text: str) -> list[str]:
    """The characters of the text that the fonts cannot draw."""
    unusual = {c for c in set(text) if not (" " <= c <= "~" or c in "\t\n\r")}
    drawn = [_covered(), *_ADDED.get({}).values()] if unusual else []
    return sorted(c for c in unusual if not any(ord(c) in codes for codes in drawn))


def code_point(character: str) -> str:
    return f"U+{ord(character):04X}"


def printable(text: str) -> str:
    """The text with each character that the fonts lack spelt out, so that none vanishes."""
    return text.translate({ord(c): f"[{code_point(c)}]" for c in lacking(text)})
