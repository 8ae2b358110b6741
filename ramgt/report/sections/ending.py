"""Safety, discussion and conclusion."""

from ramgt.report.conclusion import caveats, own_conclusion
from ramgt.report.document import Blocks, Heading, paragraph, under_heading
from ramgt.report.material import Material
from ramgt.report.sections.study import own_part
from ramgt.report.spans import bold


def safety(report: Material) -> Blocks:
    parts = [*own_part(report, "adverse_events"), *own_part(report, "deficiencies")]
    yield from under_heading(Heading("safety", 1, "Safety"), parts)


def discussion(report: Material) -> Blocks:
    parts = [*report.sponsor.part("discussion"), *own_part(report, "outliers")]
    yield from under_heading(Heading("discussion", 1, "Discussion"), parts)


def conclusion(report: Material) -> Blocks:
    yield Heading("conclusion", 1, "Conclusion")
    if len(report.tested) == 1:
        yield paragraph(own_conclusion(report.tested[0]), " ", caveats(report.tested))
    else:
        yield from (paragraph(report.named(one), own_conclusion(one)) for one in report.tested)
        yield paragraph(caveats(report.tested))


def sponsors_conclusion(report: Material) -> Blocks:
    if own := report.sponsor.part("conclusion"):
        yield paragraph(bold("The sponsor concludes:"), style="lead-in")
        yield from own
