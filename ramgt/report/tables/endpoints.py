"""Page one's table: every endpoint against its bound."""

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.terms import TEST_NAMES, under_test
from ramgt.report import statements
from ramgt.report.table import Table
from ramgt.report.tables.building import Row, from_rows
from ramgt.stats.registry import TESTS


def endpoints(results: Results) -> Table:
    devices = under_test(results)
    judged = [(t, endpoint) for t in devices for endpoint in statements.outcome_of(t).endpoints]
    rows: list[Row] = [
        {
            "Endpoint": (f"{terms.device}: " if len(devices) > 1 else "") + e.label,
            "Estimate": statements.held_to_bound(terms, e, e.estimate),
            "Judged by": statements.judged_by(e) if e.limit is not None else numbers.ABSENT,
            "Value": statements.held_to_bound(terms, e, e.limit),
            "Bound": statements.requirement(e),
            "Outcome": statements.STATUS_WORDS[e.status],
        }
        for terms, e in judged
    ]
    first = devices[0]
    caption = "The endpoints"
    if len(devices) == 1:
        subjects, pairs = first.comparison.subjects, first.comparison.pairs
        caption += f", from {numbers.count(subjects, 'subject')} and {numbers.count(pairs, 'pair')}"
        if left_out := first.comparison.excluded:
            caption += f" ({left_out:,} more left out)"
        if first.condition:
            caption = "The endpoints. Each condition is judged on its own pairs"
    paper = " of Bai et al. (2019)" if results.test == "generalized" else ""
    note = (
        f"Limits are ends of two-sided intervals. Arms: {TEST_NAMES[results.test]}{paper}, "
        f"one-sided at α = {numbers.plain(results.alpha)}."
    )
    if not results.test_decides:
        has_limits = any(endpoint.confidence_level for _, endpoint in judged)
        note = "Limits are ends of two-sided intervals." if has_limits else ""
    if not TESTS[results.test].is_always_run:
        note += " This test is not the method of Bai et al. (2019)."
    if any(statements.is_about_pigment(endpoint) for _, endpoint in judged):
        note += " MST (Monk Skin Tone) and ITA (individual typology angle) measure skin pigment."
    unmet = {index for index, (_, endpoint) in enumerate(judged) if endpoint.status != "met"}
    return from_rows(
        "endpoints", caption, rows, align="lrlrrr", note=note.strip(), strong_rows=unmet
    )
