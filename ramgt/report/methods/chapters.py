"""Methods under their headings. A document that prints `methods` must print `formulas` too."""

from collections.abc import Iterable

from ramgt.report.document import (
    Block,
    Heading,
    Paragraph,
    Section,
    leaves,
    paragraph,
    present,
    under_heading,
)
from ramgt.report.methods import analysis, pairs
from ramgt.report.methods import formulas as in_full
from ramgt.report.methods.references import works_cited
from ramgt.report.methods.scope import Scope


def methods(scope: Scope, as_done: Iterable[Block | None] = ()) -> list[Block]:
    """`as_done` follows the rule for the reference: what the data show of how it went."""
    return present(
        [
            Heading("methods", 1, "Methods"),
            Heading("pairs", 2, "The reference and the pairs"),
            *pairs.reference(scope),
            *as_done,
            Section("pairing", present(pairs.pairing(scope))),
            *pairs.pairs_analysed(scope),
            Heading("model", 2, "Arms and its test"),
            *analysis.accuracy(scope),
            Heading("other-analyses", 2, "Other analyses"),
            *analysis.other_analyses(scope),
            *analysis.sensitivity(scope),
        ]
    )


def formulas(scope: Scope, level: int = 2) -> list[Block]:
    """At level 1 they are an appendix of their own."""
    heading = Heading("formulas", level, "Formulas", appendix=level == 1)
    return under_heading(heading, in_full.formulas(scope))


def references(scope: Scope) -> list[Block]:
    paragraphs = (
        b for b in leaves([*methods(scope), *formulas(scope)]) if isinstance(b, Paragraph)
    )
    text = "".join(span.text for one in paragraphs for span in one.spans)
    standards = filter(None, [scope.study.standard])
    cited = [*works_cited(text), *(paragraph(f"{s.title}.", style="reference") for s in standards)]
    return under_heading(Heading("references", 2, "References"), cited)
