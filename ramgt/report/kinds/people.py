"""Who took part: patients, the way from screened to analysed, and each cohort's share."""

from ramgt import numbers
from ramgt.analysis.cohorts import NOT_RECORDED
from ramgt.analysis.results import Results
from ramgt.analysis.terms import Terms, under_test
from ramgt.report.table import Table
from ramgt.report.tables.building import MOST_SUBJECTS_PRINTED, from_rows


def patients(results: Results) -> str:
    """For page one: the range that was really covered."""
    if results.population != "clinical":
        return ""
    sentences = ["The blood was drawn for patients' care, not in a controlled desaturation."]
    if results.standard:
        sentences[0] = sentences[0][:-1] + ", so the standard's design criteria are not applied."
    devices = under_test(results)
    covered = {one.device: covered_range(one) for one in devices if one.comparison.reference_span}
    if len(set(covered.values())) == 1:
        sentences.append(f"The references cover {next(iter(covered.values()))}.")
    elif covered:
        each = (f"{span} for {device}" for device, span in covered.items())
        sentences.append(f"The references cover {'; '.join(each)}.")
    return " ".join(sentences)


def covered_range(terms: Terms) -> str:
    """'82.1 to 99%, half of them from 89 to 94.5%'."""
    comparison = terms.comparison
    whole = terms.reading(terms.ends(comparison.reference_span))
    if not comparison.reference_quartiles:
        return whole
    middle = numbers.interval(comparison.reference_quartiles, max(0, terms.decimals - 1))
    return f"{whole}, half of them from {terms.reading(middle)}"


def disposition_sentence(results: Results) -> str:
    if (found := results.disposition) is None:
        return ""
    screened = f"{found.screened:,} screened, " if found.statuses else ""
    return f"{screened}{found.enrolled:,} enrolled, {found.analysed:,} analysed"


def disposition_tables(results: Results) -> list[Table]:
    if (found := results.disposition) is None:
        return []
    tables = []
    if found.statuses:
        rows = [
            {
                "Status": one.status or NOT_RECORDED,
                "Screened": numbers.count(one.people),
                "Enrolled": numbers.count(one.people if one.is_enrolled else 0),
                "Analysed": numbers.count(one.analysed),
            }
            for one in found.statuses
        ]
        totals = map(numbers.count, (found.screened, found.enrolled, found.analysed))
        rows.append(dict(zip(rows[0], ["Everyone", *totals], strict=True)))
        caption = "From screened to analysed"
        tables.append(from_rows("screening", caption, rows, strong_rows={len(rows) - 1}))
    rows = [
        {"Subject": one.subject, "Enrolled": "yes" if one.is_enrolled else "no"}
        | ({"Status": one.status or NOT_RECORDED} if found.statuses else {})
        | {"Reason": one.reason or "None given"}
        for one in found.not_analysed
    ]
    if rows:
        options = {"align": "l" * len(rows[0]), "printed_rows": MOST_SUBJECTS_PRINTED}
        tables.append(from_rows("not-analysed", "Who was not analysed, and why", rows, **options))
    return tables


def cohort_shares(terms: Terms) -> str:
    """Each skin cohort's share of the pairs, for a standard that asks to see it."""
    shares = terms.comparison.cohort_pair_percents
    return numbers.listed(f"{numbers.fixed(share, 1)}% in {name}" for name, share in shares.items())
