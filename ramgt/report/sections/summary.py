"""Page one. Nothing in it is cut: what has no room runs on to the next page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ramgt.analysis.terms import SYNTHETIC, Terms
from ramgt.report import page_one, sponsor
from ramgt.report.banner import Banner, banner
from ramgt.report.document import (
    Block,
    Blocks,
    Box,
    Facts,
    Logo,
    Paragraph,
    Section,
    paragraph,
    present,
)
from ramgt.report.kinds.summary import kind_sentences
from ramgt.report.material import Material
from ramgt.report.remarks import remarks
from ramgt.report.spans import Piece, bold, ref
from ramgt.report.statements import Statement, outcome_of
from ramgt.report.tables.endpoints import endpoints

_MEANING = (
    "Equivalence here means agreement with the reference within a margin. It is not substantial "
    "equivalence to a predicate device."
)


def title_of(report: Material) -> str:
    return report.study.settings.title or report.study.name


def summary(report: Material) -> tuple[Box, bool]:
    """Page one, and whether it runs on. Its figure goes first, then what its table repeats."""
    whole, table = banner(report.results), endpoints(report.results)
    title, closing = present(_title(report)), present(_remarks(report))

    def page(found: Banner, figures: Sequence[Block] = (), runs_on: bool = False) -> Box:
        blocks = [
            *title,
            Section("banner", [_outcome(report, found, runs_on)]),
            table,
            *figures,
            Section("remarks", [Box("remarks", closing)]),
            paragraph(_MEANING, style="note"),
        ]
        return Box("summary", blocks)

    plots = report.figures_of_all("error-plot") or list(report.figures("verdict"))
    for tried in (page(whole, plots), page(whole), page(_condensed(report, whole))):
        if page_one.fits(tried):
            return tried, False
    return page(whole, runs_on=True), True


def _condensed(report: Material, found: Banner) -> Banner:
    """The table names each failure, and one line will do for the design."""
    findings = [one for one in found.findings if one.kind not in ("not_met", "design")]
    outcomes = [outcome_of(terms) for terms in report.tested]
    for lead, criteria in (
        ("not met", [name for one in outcomes for name in one.unmet_design]),
        ("that cannot be checked", [name for one in outcomes for name in one.unassessed_design]),
    ):
        if criteria:
            named = "; ".join(dict.fromkeys(criteria))
            findings.append(Statement("design", f"Design criteria {lead}.", f"{named}."))
    return replace(found, findings=findings)


def _title(report: Material) -> Blocks:
    options = report.study.settings.report
    if logo := sponsor.logo_uri(report.study):
        yield Logo(logo)
    yield paragraph("Equivalency report", style="kind")
    yield paragraph(title_of(report), style="title")
    if report.results.synthetic:
        text = f"{SYNTHETIC}: the values are made up, and describe no real device or person."
        yield paragraph(text, style="synthetic")
    names = ("sponsor", "device", "date", "protocol", "document", "revision")
    if facts := [(n.capitalize(), value) for n in names if (value := getattr(options, n))]:
        yield Facts(facts)


def _outcome(report: Material, found: Banner, runs_on: bool) -> Box:
    first = report.tested[0]
    findings = [
        paragraph(
            bold(one.lead), f" {one.text}", style="body" if one.kind == "device" else "finding"
        )
        for one in found.findings
    ]
    claims = [paragraph(found.claims)] if found.claims else []
    if len(report.tested) > 1:
        said = [*findings, _of_several(report)]
    elif first.comparison.equivalent:  # the bad news comes first, wherever it is
        said = [*findings, paragraph(_of_arms(first, found)), *claims]
    else:
        said = [paragraph(_of_arms(first, found)), *claims, *findings]
    blocks = [
        paragraph(found.headline, style="answer"),
        paragraph(bold("This summary may continue on the next page.")) if runs_on else None,
        *said,
        paragraph(kind) if (kind := " ".join(kind_sentences(report.results))) else None,
        paragraph(found.glossary, style="note") if found.glossary else None,
    ]
    adverse = "" if found.status == "met" else " adverse"
    return Box(f"verdict {found.status}{adverse}", present(blocks))


def _of_several(report: Material) -> Paragraph:
    reference = report.tested[0].comparison.reference
    text = f"Arms is the root mean square difference from {reference or 'the reference'}."
    if report.results.test_decides and not all(t.comparison.equivalent for t in report.tested):
        text += " A test that fails does not by itself prove a device worse than its margin."
    return paragraph(text)


def _of_arms(terms: Terms, found: Banner) -> Iterator[Piece]:
    own, test = terms.comparison, terms.deciding
    is_partial = outcome_of(terms).endpoints[0].status == "cannot_be_assessed"
    if is_partial and own.reference_span:
        yield f"For references from {terms.reading(terms.ends(own.reference_span))} only, the"
    else:
        yield "The"
    between = f"{terms.device} and {own.reference}" if own.reference else "device and reference"
    yield f" root mean square difference (Arms) between {between} was "
    yield bold(terms.arms(own.arms))
    yield f", over the pairs{terms.under}. " if terms.under else ", pooled over all pairs. "
    if not terms.results.test_decides:
        interval = terms.with_unit(terms.judged_span(test.ci))
        yield f"Its true value has a {terms.level} interval of {interval}."
        return
    if terms.results.test == "robust":
        yield "Its true value has"
    else:
        yield f"Its true value is estimated by the model at {terms.arms(own.model.rho)}, with"
    yield f" a {terms.level} interval of "
    yield bold(terms.with_unit(terms.judged_span(test.ci)))
    is_above = test.ci.low > terms.bound
    place = (
        "lies wholly below" if own.equivalent else "lies wholly above" if is_above else "reaches"
    )
    yield f", which {place} the margin of ", bold(terms.margin)
    yield f" ({terms.p_equals(test.pvalue)})."
    if not own.equivalent and not is_above:
        yield " The study does not rule out an Arms at or beyond the margin; nor does it prove one."
    elif own.equivalent and not is_partial and found.status in ("not_met", "incomplete"):
        yield " That alone is not enough: every endpoint must be met."
    elif own.equivalent and terms.results.test == "robust" and own.robust:
        ceiling = terms.with_unit(terms.value(own.robust.ceiling))
        yield f" This assumes that no subject's own Arms can exceed {ceiling}."


def _remarks(report: Material) -> Blocks:
    lacking = len(report.sponsor.not_supplied)
    options = report.study.settings.report
    for one in remarks(report.results, options, lacking, report.printing_warnings):
        where = (" See ", ref(one.anchor), ".") if one.anchor else None
        yield paragraph(bold(one.lead), f" {one.text}", where, style="remark")
