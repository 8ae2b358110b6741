"""The study: its objective, the sponsor's account of it, who took part, and what was left out."""

from ramgt import numbers
from ramgt.analysis.results import Comparison
from ramgt.analysis.terms import Terms
from ramgt.intake.record import RunAgreement
from ramgt.report.document import Block, Blocks, Heading, paragraph, under_heading
from ramgt.report.kinds.people import cohort_shares, disposition_sentence, disposition_tables
from ramgt.report.kinds.sensors import devices_table
from ramgt.report.material import Material, name_of
from ramgt.report.methods import analysis
from ramgt.report.methods.scope import Scope
from ramgt.report.spans import Piece, Span, bold, ref
from ramgt.report.sponsor import NARRATIVE_TITLES
from ramgt.report.table import Table
from ramgt.report.tables import people, study
from ramgt.report.tables.pairs import PairTables
from ramgt.report.tables.side_by_side import across

_MOST_COLUMNS = 5
_ACCOUNT = (
    *("device_configuration", "sites", "dates", "ethics", "eligibility", "apparatus"),
    *("conditions", "desaturation_profile", "stability"),
)


def objective(report: Material, scope: Scope) -> Blocks:
    yield Heading("objective", 2, "Objective")
    yield paragraph(analysis.objective(scope))
    if own := report.sponsor.part("objective"):
        yield paragraph(bold("In the sponsor's words:"), style="lead-in")
        yield from own
    yield devices_table(report.results)


def own_part(report: Material, key: str) -> list[Block]:
    heading = Heading(f"narrative-{key}", 2, NARRATIVE_TITLES[key])
    return under_heading(heading, report.sponsor.part(key))


def sponsors_account(report: Material) -> Blocks:
    parts: list[Block] = []
    for key in _ACCOUNT:
        if own := report.sponsor.part(key):
            parts += [paragraph(NARRATIVE_TITLES[key], style="subheading"), *own]
    yield from under_heading(Heading("narrative", 2, "The study, in the sponsor's words"), parts)


def not_supplied(report: Material) -> Blocks:
    if titles := report.sponsor.not_supplied:
        yield Heading("narrative-missing", 2, "Parts not supplied")
        yield paragraph(
            "Only the sponsor can supply these parts. They are not supplied, and this report says "
            f"nothing of them: {'; '.join(title.lower() for title in titles)}."
        )


def subjects(report: Material) -> Blocks:
    results = report.results
    if not (report.has_pairs and (everyone := results.enrolment or results.demographics)):
        return
    yield Heading("data", 2, "Subjects")
    analysed = "all" if everyone.analysed == everyone.enrolled else f"{everyone.analysed:,}"
    text = f"Of {numbers.count(everyone.enrolled, 'subject')} enrolled, {analysed} were analysed."
    if counts := disposition_sentence(results):
        text = f"{counts}."
    if counts_of_pairs := [one.pairs for t in report.tested for one in t.comparison.by_subject]:
        fewest, most = min(counts_of_pairs), max(counts_of_pairs)
        each = (f"{fewest:,} to " if fewest < most else "") + numbers.count(most, "pair")
        per_device = " for a device" if len(report.tested) > 1 else ""
        text += f" Each of these has {each}{per_device}{report.tested[0].under}."
    if lacking := people.unrecorded(results):
        listed = numbers.listed(lacking).replace(" and ", " or ")
        text += f" The data do not record the subjects' {listed}."
    table = study.demographics(results)
    yield paragraph(text, style="lead-in" if table else "body")
    yield table
    shares: dict[str, list[str]] = {}
    for terms in report.tested:
        shares.setdefault(cohort_shares(terms), []).append(name_of(terms))
    each_device = [
        f"{share} for {numbers.listed(names)}" if len(shares) > 1 else share
        for share, names in shares.items()
        if share
    ]
    if each_device:
        yield paragraph(f"The shares of the pairs are {'; '.join(each_device)}.")


def disposition(report: Material) -> Blocks:
    if not report.has_pairs:
        return
    yield report.heading("disposition", "Disposition")
    yield from disposition_tables(report.results)
    if any(terms.comparison.flow and _loses_someone(terms.comparison) for terms in report.devices):
        yield report.table(people.flow, keys=1, merge_alike=True)
    fates = (report.results.data.comparisons[terms.index].fates for terms in report.devices)
    aside = _set_aside(report)
    if all(len(own) == 1 for own in fates):
        yield paragraph("Every pair that was read was analysed.", aside)
        return
    yield paragraph(
        ref(f"table-{report.stem('disposition')}"),
        " accounts for every pair, and ",
        ref(f"table-{report.stem('exclusions')}"),
        " names each that was left out.",
        aside,
        style="lead-in",
    )
    yield disposition_of_pairs(report)
    yield report.table(report.of_pairs(PairTables.sponsors_exclusions), keys=1, merge_alike=True)


def _set_aside(report: Material) -> Piece:
    """The pairs that no count of fates includes."""
    if not any(
        choice.key in ("not_data", "last_row") and choice.pairs != terms.comparison.pairs
        for terms in report.devices
        for choice in terms.comparison.choices
    ):
        return None
    text = " The data hold further readings, which were set aside unread. "
    return text, ref(report.stem("robustness")), " puts them back."


def _loses_someone(comparison: Comparison) -> bool:
    return comparison.flow[-1].analysed < comparison.flow[-1].enrolled


def disposition_of_pairs(report: Material) -> Table | None:
    """With few devices and no conditions, each device has a column."""
    make = report.of_pairs(PairTables.disposition)
    table = report.table(make, keys=1)
    if table and 1 < len(report.devices) <= _MOST_COLUMNS and len(table.header) == 3:
        return across(table, absent="0")
    return table


def planned(report: Material) -> Blocks:
    if (plan := report.results.planned) is None:
        return
    yield Heading("planned", 2, "The planned analysis")
    if clauses := dict.fromkeys(one.words or one.setting for one in plan.departures):
        count = numbers.count(len(clauses), "respect")
        yield paragraph(f"The analysis differs from the plan in {count}.", style="lead-in")
        yield from (paragraph(f"{one[0].upper()}{one[1:]}.", style="item") for one in clauses)
    yield paragraph(
        "" if clauses else "The analysis follows the plan. ",
        "Only the protocol can show that the plan came first, by recording its SHA-256 hash:",
        style="lead-in",
    )
    yield paragraph(Span(plan.sha256, ("code",)), style="formula")


def agreement_of_runs(report: Material) -> Blocks:
    every = report.results.data.runs
    for name, runs in every.items():
        named = bold(f"{name}. ") if len(every) > 1 else None
        yield paragraph(named, _of_runs(report.devices[0], runs))


def _of_runs(terms: Terms, runs: RunAgreement) -> str:
    if runs.sd is None:
        return "No sample was run twice, so the agreement of runs is not known."
    repeated = "all" if runs.repeated == runs.samples else numbers.count(runs.repeated)
    decimals = numbers.decimals_for(runs.sd, 2)
    sd, gap = (terms.reading(numbers.fixed(one, decimals)) for one in (runs.sd, runs.largest_gap))
    dropped = [(runs.disagreeing, "sample"), (runs.stray_runs, "stray run")]
    left_out = numbers.listed(numbers.count(*one) for one in dropped if one[0])
    return (
        f"Of {numbers.count(runs.samples, 'sample')}, {repeated} had more than one run. "
        f"The SD between the runs of a sample was {sd}, and the widest gap {gap}. "
        + (f"Left out for disagreeing: {left_out}." if left_out else "No run was left out.")
    )
