"""The typefaces of figures and reports. They install with matplotlib, so no system font is used."""

import functools
import importlib.util
from pathlib import Path

SERIF_STACK = "'Report Serif', 'Report Fallback', 'Times New Roman', Times, serif"

_FACES = (
    ("Report Serif", "normal", "normal", "STIXGeneral.ttf"),
    ("Report Serif", "bold", "normal", "STIXGeneralBol.ttf"),
    ("Report Serif", "normal", "italic", "STIXGeneralItalic.ttf"),
    ("Report Serif", "bold", "italic", "STIXGeneralBolIta.ttf"),
    ("Report Mono", "normal", "normal", "DejaVuSansMono.ttf"),
    ("Report Fallback", "normal", "normal", "DejaVuSans.ttf"),
)


def _font_folder() -> Path:
    # Found without importing matplotlib, which the report stage has no other use for.
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


def font_face_rules() -> str:
    folder = _font_folder()
    return "".join(
        f'@font-face {{font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f'src: url("{(folder / file).as_uri()}")}}\n'
        for family, weight, style, file in _FACES
    )


@functools.cache
def _covered() -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(_font_folder() / "DejaVuSans.ttf", lazy=True) as fallback:
        # Beyond the basic plane lie the emoji, which Pango would take from a system font.
        return frozenset(code for code in fallback.getBestCmap() if code <= 0xFFFF)


def lacking(text: str) -> list[str]:
    """The characters of the text that the fonts cannot draw."""
    unusual = {c for c in set(text) if not (" " <= c <= "~" or c in "\t\n\r")}
    return sorted(c for c in unusual if ord(c) not in _covered())


def code_point(character: str) -> str:
    return f"U+{ord(character):04X}"


def printable(text: str) -> str:
    """The text with each character that the fonts lack spelt out, so that none vanishes."""
    return text.translate({ord(c): f"[{code_point(c)}]" for c in lacking(text)})
