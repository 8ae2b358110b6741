"""The results as HTML, for a notebook."""

from html import escape

from ramgt.analysis.results import Results
from ramgt.report.words import describe


def overview_html(results: Results) -> str:
    return f"<pre>{escape(describe(results))}</pre>"
