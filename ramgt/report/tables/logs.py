"""The logs, and the rule that paired samples with them."""

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.results.logs import ShiftedWindow
from ramgt.analysis.terms import Terms
from ramgt.intake.log_record import LOG_ROLE, StreamRule
from ramgt.report.table import Table
from ramgt.report.tables.building import from_rows

_MOST_LOGS_PRINTED = 24
_TAKES = {
    "mean": "the mean of the readings",
    "median": "the median of the readings",
    "nearest": "the reading nearest in time (the earlier of two as near) among those",
}
_BACKWARD_TIMES = {
    "sort": "Rows that were out of order were sorted by time.",
    "drop": "Where the clock was set back, the times that it passed twice were not used.",
}


def pairing_rules(results: Results) -> list[dict[str, str]]:
    """A paragraph for each stream."""
    terms = Terms(results, 0)
    return [{"name": rule.name, "words": " ".join(_rule(rule, terms))} for rule in results.streams]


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
        return (
            f"{terms.with_unit(terms.judged(point.arms))} ({where if point.seconds else 'as set'})"
        )

    found = [
        f"Pooled Arms is {terms.with_unit(terms.judged(terms.comparison.arms))} with the window "
        f"as the study file sets it. Within {shift.nearby_seconds} s of that, it is highest at "
        f"{arms_at(shift.highest_nearby)}. Over all the shifts drawn, it is lowest at "
        f"{arms_at(shift.lowest)}. No shift was applied to any result."
    ]
    if shift.arms_with_unstable is not None:
        found.append(
            f"With the {numbers.count(shift.unstable_pairs, 'pair')} whose window was unstable put "
            f"back, it is {terms.with_unit(terms.judged(shift.arms_with_unstable))}."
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


def _rule(rule: StreamRule, terms: Terms) -> list[str]:
    low, high = rule.window
    origin = (
        f"the log's last row with the sample's number in column {rule.marker}"
        if rule.marker
        else "the time of the sample"
    )
    step = (
        f", one about every {numbers.plain(rule.seconds_between_rows)} s"
        if rule.seconds_between_rows
        else ""
    )
    sentences = [
        f"The logs are {numbers.count(rule.files, 'file')} with {rule.rows:,} rows{step}.",
        f"A sample's value is {_TAKES[rule.take]} in a window that starts {_from(low)} {origin} "
        f"and lasts {numbers.plain(high - low)} s, its start included and its end not.",
    ]
    if rule.min_readings > 1:
        sentences.append(f"A window with fewer than {rule.min_readings} readings gives no pair.")
    if rule.max_spread is not None:
        spread = terms.reading(numbers.plain(rule.max_spread))
        sentences.append(
            f"A window whose readings span more than {spread} is left out as unstable."
        )
    offsets = [f"{numbers.plain(by)} s for {who}" for who, by in rule.subject_offsets.items() if by]
    offsets += [f"{numbers.plain(rule.clock_offset)} s throughout"] * bool(rule.clock_offset)
    if offsets:
        sentences.append(f"The study file corrects the log's clock by {numbers.listed(offsets)}.")
    elif not rule.marker:
        sentences.append("No correction was made to the log's clock.")
    if rule.backward_times:
        sentences.append(_BACKWARD_TIMES[rule.backward_times])
    if rule.gaps_are_silence:
        sentences.append(
            "Rows that are lacking within a log count as the device giving no reading."
        )
    return sentences


def _from(seconds: float) -> str:
    if not seconds:
        return "at"
    return f"{numbers.plain(abs(seconds))} s {'after' if seconds > 0 else 'before'}"
