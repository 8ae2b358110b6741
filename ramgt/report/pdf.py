"""HTML to PDF/A-2b: the same bytes every time, and no file or address read on the way."""

import contextlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ramgt import fonts
from ramgt.errors import RunError
from ramgt.report.pango import load_weasyprint
from ramgt.report.plain_figures import with_plain_figures
from ramgt.report.plain_lines import with_plain_lines

_CONTINUED = '.continued::after { content: "\\a0(continued)"; white-space: nowrap }'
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
    return _lay_out(html, _font_configuration())


def _font_configuration() -> Any:
    load_weasyprint()
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


def _lay_out(html: str, font_config: Any) -> Any:
    weasyprint = load_weasyprint()
    faces = weasyprint.CSS(
        string=fonts.font_face_rules() + _CONTINUED,
        font_config=font_config,
        url_fetcher=weasyprint.URLFetcher(allowed_protocols={"file"}, fail_on_errors=True),
    )
    embedded_only = weasyprint.URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    markup, lines = with_plain_lines(fonts.printable(html))
    markup, figures = with_plain_figures(markup)
    page = weasyprint.HTML(string=markup, url_fetcher=embedded_only)
    document = page.render(
        font_config=font_config,
        stylesheets=[faces],
        cache={**lines, **figures},
        pdf_variant="pdf/a-2b",
    )
    _unmark_first_parts(document)
    return document


def _unmark_first_parts(document: Any) -> None:
    """CSS cannot tell a table's first head from its repeats, so all are laid out as continued."""
    seen = set()
    for page in document.pages:
        for box in page._page_box.descendants():
            is_mark = box.element_tag == "span::after" and box.element.get("class") == "continued"
            if is_mark and box.element not in seen:
                seen.add(box.element)
                box.children = ()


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
    refused = load_weasyprint().urls.FatalURLFetchingError
    font_config = _font_configuration()
    try:
        with _ONE_AT_A_TIME, _stopped_clock():
            document = _lay_out(html, font_config)
            content = document.write_pdf(pdf_variant="pdf/a-2b", finisher=_mend_for_pdfa)
    except refused as error:
        raise ExternalResourceError(str(error)) from error
    finally:
        # Removes its temporary copies of the fonts. A stage ends before it would be collected.
        font_config.__del__()
    path.write_bytes(content)
