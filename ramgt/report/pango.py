"""Loads WeasyPrint, or says how to install the system library that it needs."""

import contextlib
import io
import sys
from typing import Any

from ramgt.errors import RunError

PANGO_HELP = (
    "The PDF needs the Pango library, which was not found. Install it:\n"
    "  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
    "  Fedora, RHEL:    sudo dnf install pango\n"
    "  macOS:           brew install pango"
)


def load_weasyprint() -> Any:
    try:
        # It prints its own advice on standard output, which is kept for results.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise RunError(PANGO_HELP) from error
    return weasyprint


def typesetting_versions() -> dict[str, str]:
    """Those of the system libraries that set the PDF's text. Loads WeasyPrint."""
    load_weasyprint()
    from weasyprint.text.ffi import pango

    number = pango.pango_version()
    return {"Pango": f"{number // 10_000}.{number // 100 % 100}.{number % 100}"}


if __name__ == "__main__":
    try:
        load_weasyprint()
    except RunError as missing:
        sys.exit(str(missing))
