"""Loads WeasyPrint, or says how to install the system library that it needs."""

import contextlib
import ctypes
import ctypes.util
import functools
import io
import sys
from importlib import metadata
from typing import Any

from ramgt.errors import RunError

PANGO_HELP = (
    "The PDF needs the Pango library, which was not found. Install it:\n"
    "  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
    "  Fedora, RHEL:    sudo dnf install pango\n"
    "  macOS:           brew install pango"
)
# WeasyPrint reads its HTML and CSS with these.
_INDIRECT_LIBRARIES = ("cssselect2", "tinycss2", "tinyhtml5")


def load_weasyprint() -> Any:
    try:
        # It prints its own advice on standard output, which is kept for results.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise RunError(PANGO_HELP) from error
    return weasyprint


def typesetting_versions() -> dict[str, str]:
    """What shapes the bytes of the PDF, beyond ramgt's own dependencies.

    Loads WeasyPrint, to ask the very system libraries that it has opened.
    """
    return dict(_versions())


@functools.cache
def _versions() -> dict[str, str]:
    load_weasyprint()
    pango, harfbuzz = _library("pango-1.0", 0), _library("harfbuzz", 0)
    fontconfig = _library("fontconfig", 1)
    if not (pango and harfbuzz and fontconfig):
        raise RunError(PANGO_HELP)
    harfbuzz.hb_version_string.restype = ctypes.c_char_p
    shaper = harfbuzz.hb_version_string().decode()
    return {
        "Pango": _dotted(pango.pango_version()),
        "HarfBuzz": shaper,
        # It has HarfBuzz's version. Without it fontTools trims the fonts, to other bytes.
        "HarfBuzz-Subset": shaper if _library("harfbuzz-subset", 0) else "not installed",
        "Fontconfig": _dotted(fontconfig.FcGetVersion()),
        **{name: metadata.version(name) for name in _INDIRECT_LIBRARIES},
    }


def _library(name: str, major: int) -> ctypes.CDLL | None:
    """A system library. One that WeasyPrint has opened is not opened a second time."""
    for file in f"lib{name}.so.{major}", f"lib{name}.{major}.dylib":
        with contextlib.suppress(OSError):
            return ctypes.CDLL(file)
    found = ctypes.util.find_library(name)
    return ctypes.CDLL(found) if found else None


def _dotted(number: int) -> str:
    return f"{number // 10_000}.{number // 100 % 100}.{number % 100}"


if __name__ == "__main__":
    try:
        load_weasyprint()
    except RunError as missing:
        sys.exit(str(missing))
