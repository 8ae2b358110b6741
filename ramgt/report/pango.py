"""Loads WeasyPrint, or says how to install the system library that it needs."""

import contextlib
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
    from weasyprint.text.ffi import ffi, fontconfig, harfbuzz, harfbuzz_subset, pango

    ffi.cdef("const char *hb_version_string(void); int FcGetVersion(void);", override=True)
    shaper = ffi.string(harfbuzz.hb_version_string()).decode()
    return {
        "Pango": _dotted(pango.pango_version()),
        "HarfBuzz": shaper,
        # It has HarfBuzz's version. Without it fontTools trims the fonts, to other bytes.
        "HarfBuzz-Subset": shaper if harfbuzz_subset else "not installed",
        "Fontconfig": _dotted(fontconfig.FcGetVersion()),
        **{name: metadata.version(name) for name in _INDIRECT_LIBRARIES},
    }


def _dotted(number: int) -> str:
    return f"{number // 10_000}.{number // 100 % 100}.{number % 100}"


if __name__ == "__main__":
    try:
        load_weasyprint()
    except RunError as missing:
        sys.exit(str(missing))
