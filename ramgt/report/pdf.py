"""HTML to PDF/A-2b: the same bytes every time, and no file or address read on the way."""

import contextlib
import gc
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ramgt import fonts
from ramgt.errors import RunError
from ramgt.report.pango import load_weasyprint

# A page that begins inside a table says so, in its margin and just above the repeated head.
_CONTINUED = """
.table tbody > tr:first-child { string-set: continued "(continued)" }
.table tbody > tr:last-child { string-set: continued "" }
@page { @top-left-corner {
  content: string(continued, start);
  margin: 0 -100% 0 100%; text-align: left; vertical-align: bottom; font-style: italic;
} }
"""
_VARIANT = "pdf/a-2b"
_ONE_AT_A_TIME = threading.Lock()
"""The stopped clock is in the environment, which threads share."""


class ExternalResourceError(RunError):
    """The markup names something that is not embedded in it."""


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
    from weasyprint.urls import URLFetcher

    font_config = FontConfiguration()
    faces = weasyprint.CSS(
        string=fonts.font_face_rules() + _CONTINUED,
        font_config=font_config,
        url_fetcher=URLFetcher(allowed_protocols={"file"}, fail_on_errors=True),
    )
    embedded_only = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    page = weasyprint.HTML(string=fonts.printable(html), url_fetcher=embedded_only)
    return page.render(font_config=font_config, stylesheets=[faces], pdf_variant=_VARIANT)


def _mend_for_pdfa(_document: Any, pdf: Any) -> None:
    """WeasyPrint leaves empty resource dictionaries, and smooths the pictures inside an SVG."""
    for item in pdf.objects:
        entries = item if isinstance(item, dict) else getattr(item, "extra", {})
        if "Interpolate" in entries:
            entries["Interpolate"] = "false"
        for key in ("Pattern", "Shading"):
            entry = entries.get(key)
            if isinstance(entry, bytes):
                entry = pdf.objects[int(entry.split()[0])]
            if entry is not None and not entry:
                del entries[key]


def write_pdf(html: str, path: Path) -> None:
    refusal = None
    try:
        with _ONE_AT_A_TIME, _stopped_clock():
            content = lay_out(html).write_pdf(pdf_variant=_VARIANT, finisher=_mend_for_pdfa)
    except load_weasyprint().urls.FatalURLFetchingError as error:
        refusal = str(error)  # raised below, or its traceback would keep the document alive
    # WeasyPrint removes its temporary copies of the fonts once the document is collected.
    gc.collect()
    if refusal is not None:
        raise ExternalResourceError(refusal)
    path.write_bytes(content)
