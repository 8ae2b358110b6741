"""Page one of the report as a piece of HTML, for a notebook and for the browser page."""

from collections.abc import Callable, Iterable
from html import escape

from ramgt.analysis.results import Results
from ramgt.analysis.terms import SYNTHETIC, each_comparison
from ramgt.report.banner import banner
from ramgt.report.kinds.summary import kind_sentences
from ramgt.report.table import Table
from ramgt.report.tables.accuracy import by_decade
from ramgt.report.tables.endpoints import endpoints
from ramgt.report.words import override_sentence

# Styles are inline, because a notebook drops or shares a stylesheet.
_BORDER_AND_FILL = {
    "met": ("#23713a", "#eef8f0"),
    "qualified": ("#a86a00", "#fff8e6"),
    "incomplete": ("#a86a00", "#fff8e6"),
    "not_met": ("#b3261e", "#fdefee"),
}
_CELL = "padding:.2em .7em;border-bottom:1px solid #8885;text-align:"


def overview_html(results: Results, reworded: Callable[[str], str] = str) -> str:
    """The outcome, the endpoints, the accuracy and the warnings. All text is escaped.

    `reworded` puts a warning, which may name keys of the study file, into the reader's terms.
    """
    verdict = banner(results)
    border, fill = _BORDER_AND_FILL[verdict.status]
    findings = (f"<b>{escape(one.lead)}</b> {escape(one.text)}" for one in verdict.findings)
    told = " ".join(one.text for one in verdict.findings)
    kind = " ".join(kind_sentences(results))
    notices = [*results.warnings, *results.data.assumptions]
    remarks = [reworded(one.message) for one in notices if one.message not in told]
    remarks += map(override_sentence, results.standard.overrides if results.standard else ())
    return "".join(
        [
            f'<div style="border-left:6px solid {border};background:{fill};color:#1c2733;',
            f'padding:.6em 1em"><small>{escape(results.study)}',
            f" ({SYNTHETIC.lower()})" if results.synthetic else "",
            f'</small><div style="font-size:1.4em"><b>{escape(verdict.headline)}</b></div>',
            _paragraphs([*findings, *map(escape, (verdict.claims, kind, verdict.glossary))]),
            "</div>",
            _table(endpoints(results)),
            *(_table(by_decade(terms)) for terms in each_comparison(results)),
            _paragraphs(f"<b>Note.</b> {escape(remark)}" for remark in remarks),
        ]
    )


def _paragraphs(pieces: Iterable[str]) -> str:
    return "".join(f'<p style="margin:.4em 0">{piece}</p>' for piece in pieces if piece)


def _table(table: Table) -> str:
    sides = ["right" if letter == "r" else "left" for letter in table.alignments]

    def row(cells: Iterable[str], tag: str, is_strong: bool) -> str:
        inner = "".join(
            f'<{tag} style="{_CELL}{side}">{escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f'<tr style="font-weight:{"bold" if is_strong else "normal"}">{inner}</tr>'

    body = "".join(row(cells, "td", at in table.strong_rows) for at, cells in enumerate(table.rows))
    return (
        '<div style="overflow-x:auto;margin:1em 0"><table style="border-collapse:collapse">'
        f'<caption style="caption-side:top;text-align:left">{escape(table.caption)}</caption>'
        f"<thead>{row(table.header, 'th', True)}</thead><tbody>{body}</tbody></table>"
        f"<small>{escape(table.note)}</small></div>"
    )
