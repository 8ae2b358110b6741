"""The logs, and the rule that paired samples with them."""

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.results.logs import ShiftedWindow
from ramgt.analysis.terms import Terms
from ramgt.intake.log_record import LOG_ROLE, StreamRule
from ramgt.report.methods.pairs import window_rule
from ramgt.report.table import Table
from ramgt.report.tables.building import from_rows

_MOST_LOGS_PRINTED = 24


def pairing_rules(results: Results) -> list[dict[str, str]]:
    """A paragraph for each stream."""
    unit = results.quantity.unit
    return [
        {"name": rule.name, "words": " ".join([log_size(rule), *window_rule(rule, unit)])}
        for rule in results.streams
    ]


def log_files(results: Results) -> Table | None:
    rows = [
        {
            "File": file.name + (f", sheet {file.sheet}" if file.sheet else ""),
            "Rows read": numbers.count(file.rows_read),
            "How it was read": " ".join(file.notes),
        }
        for file in results.data.files
        if file.role == LOG_ROLE
    ]
    if not rows:
        return None
    caption = "The logs, and what became of their rows"
    return from_rows("log-files", caption, rows, align="lrl", printed_rows=_MOST_LOGS_PRINTED)


def shift_findings(terms: Terms) -> list[str]:
    """What moving the window shows, sentence by sentence."""
    shift = terms.comparison.window_shift
    if not shift:
        return []

    def arms_at(point: ShiftedWindow) -> str:
        where = f"{abs(point.seconds)} s {'later' if point.seconds > 0 else 'earlier'}"
        return f"{terms.arms(point.arms)} ({where if point.seconds else 'as set'})"

    found = [
        f"Pooled Arms is {terms.arms(terms.comparison.arms)} with the window "
        f"as it is set. Within {shift.nearby_seconds} s of that, it is highest at "
        f"{arms_at(shift.highest_nearby)}. Over all the shifts drawn, it is lowest at "
        f"{arms_at(shift.lowest)}. No shift was applied to any result."
    ]
    if shift.arms_with_unstable is not None:
        found.append(
            f"With the {numbers.count(shift.unstable_pairs, 'pair')} whose window was unstable put "
            f"back, it is {terms.arms(shift.arms_with_unstable)}."
        )
    if shift.clocks_checked:
        suspects = [clock.sitting for clock in shift.suspect_clocks]
        outcome = (
            f"It suggests that the clock is off for {numbers.listed(suspects)}."
            if suspects
            else "It found no such log, which does not show that the clocks were right."
        )
        found.append(
            f"A check of {numbers.count(shift.clocks_checked, 'log')} looked for one that follows "
            f"the samples far better at another time. {outcome}"
        )
    return found


def log_size(rule: StreamRule) -> str:
    step = rule.seconds_between_rows
    every = f", one about every {numbers.plain(step)} s" if step else ""
    return f"The logs are {numbers.count(rule.files, 'file')} with {rule.rows:,} rows{every}."
