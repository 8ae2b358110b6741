"""The tables that speak of the whole study."""

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.terms import Terms, each_comparison
from ramgt.intake.log_record import LOG_ROLE
from ramgt.report.provenance import Provenance
from ramgt.report.statements import outcome_of
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, from_rows, shown, without_repeats

_MOST_FILES_PRINTED = 200
_ROLE_NAMES = {
    "mst": "Monk Skin Tone",
    "ita": "ITA, sensor site",
    "ita_forehead": "ITA, forehead",
    "l_star": "CIELAB L*",
    "b_star": "CIELAB b*",
    "dark": "Darkly pigmented",
    "exclude": "Exclusion flag",
    "exclude_reason": "Exclusion reason",
}


def verdicts(results: Results) -> Table:
    rows = [
        {
            "Device": terms.device,
            "Subjects": numbers.count(terms.comparison.subjects),
            "Pairs": numbers.count(terms.comparison.pairs),
            "Left out": numbers.count(terms.comparison.excluded),
            terms.axis("Arms"): terms.judged(terms.comparison.arms),
            f"{terms.level} interval": terms.judged_span(terms.deciding.ci),
            "p-value": terms.pvalue(terms.deciding.pvalue),
            terms.axis("Margin"): numbers.plain(terms.bound),
            "Equivalence": "comparator"
            if terms.comparison.is_comparator
            else shown(terms.comparison.equivalent),
        }
        for terms in each_comparison(results)
    ]
    return from_rows("verdicts", f"Arms against the margin{Terms(results, 0).under}", rows)


def overview(results: Results) -> Table:
    def row(terms: Terms) -> Row:
        found, limits = terms.comparison, terms.comparison.limits_of_agreement
        return {
            "Device": terms.device,
            "Bias": terms.value(found.bias),
            "SD": terms.value(found.sd),
            "Limits of agreement": terms.span((limits.low, limits.high)),
            "Pooled Arms": terms.judged(found.arms),
            "Model ρ": terms.judged(found.model.rho),
            "Endpoints": "comparator"
            if found.is_comparator
            else outcome_of(terms).status.replace("_", " "),
        }

    caption = Terms(results, 0).axis("The devices side by side") + Terms(results, 0).under
    return from_rows("overview", caption, [row(terms) for terms in each_comparison(results)])


def sources(results: Results) -> Table | None:
    rows = [
        {
            "No.": str(number),
            "File": file.name + (f", sheet {file.sheet}" if file.sheet else ""),
            "Holds": file.role,
            "Rows read": numbers.count(file.rows_read),
            "How it was read": " ".join(file.notes),
        }
        for number, file in enumerate(results.data.files, start=1)
        if file.role != LOG_ROLE  # they have a table in the appendix
    ]
    if not rows:
        return None
    caption = "The data files, and what became of their rows"
    return from_rows("sources", caption, rows, align="lllrl", printed_rows=_MOST_FILES_PRINTED)


def columns(results: Results) -> Table | None:
    rows = [
        {
            "Role": _ROLE_NAMES.get(choice.role, choice.role.replace("_", " ").capitalize()),
            "Column": choice.column,
            "Chosen": "by its usual name" if choice.found_by_name else "in the study's settings",
        }
        for choice in results.data.columns
    ]
    return from_rows("columns", "The columns used", rows, align="lll") if rows else None


def demographics(results: Results) -> Table | None:
    people = results.enrolment or results.demographics
    if people is None or not (people.levels or people.spreads):
        return None

    def row(
        name: str, value: str, enrolled: int | None, analysed: int, percent: float | None
    ) -> Row:
        return {
            "Characteristic": name,
            "Value": value,
            "Enrolled": "" if enrolled is None else numbers.count(enrolled),
            "Analysed": numbers.count(analysed),
            "% of analysed": "" if percent is None else numbers.fixed(percent, 1),
        }

    rows = [row("All subjects", "", people.enrolled, people.analysed, 100)]
    rows += [
        row(v.characteristic, v.level, v.enrolled, v.analysed, v.percent) for v in people.levels
    ]
    for spread in people.spreads:
        span = numbers.interval((spread.low, spread.high), 1)
        summary = f"median {numbers.fixed(spread.median, 1)}, range {span}"
        rows.append(row(spread.characteristic, summary, None, spread.subjects, None))
    rows = without_repeats(rows, "Characteristic")
    note = "A subject counts as analysed with at least one included pair."
    return from_rows("demographics", "The subjects", rows, align="llrrr", note=note)


def input_hashes(provenance: Provenance) -> Table:
    rows = [{"File": name, "SHA-256": sha256} for name, sha256 in provenance.inputs.items()]
    return from_rows("input-hashes", "The inputs of this analysis", rows, align="lm")


def versions(provenance: Provenance) -> Table:
    rows = [{"Component": name, "Version": number} for name, number in provenance.versions.items()]
    return from_rows("versions", "The software", rows, align="ll")
