import re
from dataclasses import dataclass, replace
from functools import cached_property
from html import unescape
from pathlib import Path

import docx
import pypdfium2

from ramgt.figures import draw_figures
from ramgt.report import write_report
from ramgt.report.provenance import Provenance
from ramgt.study.report_settings import ReportOptions

PROVENANCE = Provenance("0123abcd4567", {"data.csv": "5e" * 32}, {"ramgt": "0.0.test"})


@dataclass
class Printed:
    folder: Path
    notices: list

    @property
    def pdf(self):
        return self.folder / "report.pdf"

    @property
    def html(self):
        return (self.folder / "report.html").read_text(encoding="utf-8")

    @cached_property
    def pages(self):
        """Each page's text, on one line."""
        texts = (page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(self.pdf))
        return [re.sub(r"\s+", " ", text).replace("\ufffe", "-") for text in texts]

    @property
    def text(self):
        return " ".join(self.pages)


def printed(study, folder):
    figures = folder / "figures"
    if not figures.exists():
        draw_figures(study.results, study.pairs, figures)
    return Printed(
        folder, write_report(study.study, study.results, study.pairs, figures, PROVENANCE, folder)
    )


def body_of(html):
    """The text before Appendix A, without the contents."""
    body = html.partition("<body>")[2].partition('<h2 id="support"')[0]
    body = re.sub("</?(b|i|a|sub|sup)\\b[^>]*>", "", re.sub("(?s)<nav>.*?</nav>", "", body))
    return " ".join(unescape(re.sub("<[^>]+>", " ", body)).split())


def word_text(path):
    """Each paragraph and table cell of a Word file, on one line."""
    body = docx.Document(path).element.body
    lines = ("".join(p.xpath(".//w:t/text()")) for p in body.xpath(".//w:p"))
    return " ".join(" ".join(lines).split())


def with_options(study, folder, **options):
    settings = study.study.settings.model_copy(update={"report": ReportOptions(**options)})
    return replace(study, study=replace(study.study, folder=folder, settings=settings))


def with_template(study, folder, name, text):
    (folder / "own" / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / "own" / name).write_text(text)
    return with_options(study, folder, templates="own")
