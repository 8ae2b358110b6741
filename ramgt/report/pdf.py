"""HTML to PDF/A-2b: the same bytes every time, and no file or address read on the way."""

import contextlib
import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ramgt import fonts
from ramgt.errors import RunError

PANGO_HELP = (
    "The PDF needs the Pango library, which was not found. Install it:\n"
    "  Debian, Ubuntu:  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0\n"
    "  Fedora, RHEL:    sudo dnf install pango\n"
    "  macOS:           brew install pango"
)


class ExternalResourceError(RunError):
    """The markup names something that is not embedded in it."""


def load_weasyprint() -> Any:
    """The weasyprint module. Raises RunError, with the cure, where Pango is missing."""
    try:
        # It prints its own advice on standard output, which is kept for results.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise RunError(PANGO_HELP) from error
    return weasyprint


@contextlib.contextmanager
def _stopped_clock() -> Iterator[None]:
    """Embedded fonts are stamped with SOURCE_DATE_EPOCH, or else with the time of day."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    try:
        yield
    finally:
        if before is None:
            del os.environ["SOURCE_DATE_EPOCH"]
        else:
            os.environ["SOURCE_DATE_EPOCH"] = before


def lay_out(html: str) -> Any:
    """The paginated WeasyPrint document."""
    weasyprint = load_weasyprint()
    from weasyprint.text.fonts import FontConfiguration

    font_config = FontConfiguration()
    faces = weasyprint.CSS(
        string=fonts.font_face_rules(),
        font_config=font_config,
        url_fetcher=weasyprint.URLFetcher(allowed_protocols={"file"}, fail_on_errors=True),
    )
    embedded_only = weasyprint.URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    page = weasyprint.HTML(string=fonts.printable(html), url_fetcher=embedded_only)
    return page.render(font_config=font_config, stylesheets=[faces], pdf_variant="pdf/a-2b")


def _drop_empty_resources(_document: Any, pdf: Any) -> None:
    """PDF/A validators object to the empty /Pattern and /Shading dictionaries."""
    for item in pdf.objects:
        if isinstance(item, dict):
            resources = item
        else:
            resources = getattr(item, "extra", {}).get("Resources")
        if not isinstance(resources, dict):
            continue
        for key in ("Pattern", "Shading"):
            entry = resources.get(key)
            if isinstance(entry, bytes):
                entry = pdf.objects[int(entry.split()[0])]
            if entry is not None and not entry:
                del resources[key]


def write_pdf(html: str, path: Path) -> None:
    refused = load_weasyprint().urls.FatalURLFetchingError
    try:
        with _stopped_clock():
            content = lay_out(html).write_pdf(
                pdf_variant="pdf/a-2b", finisher=_drop_empty_resources
            )
    except refused as error:
        raise ExternalResourceError(str(error)) from error
    path.write_bytes(content)
