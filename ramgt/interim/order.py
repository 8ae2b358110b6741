"""Sample numbers that repeat or are skipped, and times out of order."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ramgt import numbers
from ramgt.intake.cells import group_codes
from ramgt.intake.cells.time_parts import join_parts
from ramgt.intake.cells.times import HALF_DAY, TimeFault, TimeStyle, parse_times
from ramgt.intake.columns.roles import Column
from ramgt.intake.findings import quote
from ramgt.interim.reading import Interim, named_from, split_by
from ramgt.interim.results import Query

_MOST_FAULTY = 0.2
"""Where a larger share of the samples breaks a rule, the lab does not follow that rule."""


def sample_numbers(data: Interim) -> Iterator[Query]:
    series = _numbered_series(data)
    steps = [step for own in series for step in np.diff(np.unique(data.numbering[1][own]))]
    counts_on = bool(steps) and np.mean(np.array(steps) != 1) <= _MOST_FAULTY
    # A row that is not selected, or that cannot be read, still takes up a number.
    others = {data.sittings[own[0]]: own for own in split_by(data.sittings, ~data.is_sample)}
    for pairs in series:
        passed_over = data.numbering[1][others.get(data.sittings[pairs[0]], [])]
        yield from _of_one_series(data, pairs, set(passed_over.tolist()), counts_on)
    if not series:
        yield from _repeated_labels(data)


def _numbered_series(data: Interim) -> list[np.ndarray]:
    """The numbers may run through a visit, or start again with each condition or each run."""
    prefixes, written = data.numbering
    is_numbered = ~np.isnan(written) & data.is_sample
    if 2 * is_numbered.sum() <= data.is_sample.sum():
        return []
    whole = group_codes(data.sittings, prefixes)
    by_condition = group_codes(whole, data.conditions)
    for groups in (whole, by_condition, _restarts(by_condition, written, is_numbered)):
        series = split_by(groups, is_numbered)
        repeats = [1 - len(set(written[own])) / len(own) for own in series]
        if np.median(repeats) <= _MOST_FAULTY:
            return series
    return []


def _restarts(groups: np.ndarray, written: np.ndarray, among: np.ndarray) -> np.ndarray:
    runs = np.zeros(len(groups), int)
    for own in split_by(groups, among):
        is_start = (np.diff(written[own]) < 0) & (written[own][1:] <= written[own][0])
        runs[own[1:]] = np.cumsum(is_start)
    return group_codes(groups, runs)


def _of_one_series(
    data: Interim, pairs: np.ndarray, taken: set[float], counts_on: bool
) -> Iterator[Query]:
    own = data.numbering[1][pairs].astype(int).tolist()
    taken = {*own, *taken}
    first: dict[int, int] = {}
    for at, (pair, number) in enumerate(zip(pairs.tolist(), own, strict=True)):
        if (earlier := first.setdefault(number, at)) == at:
            continue
        # Of two rows with one number, the wrong one stands where another number is lacking.
        wrong, twin, lacking = pair, int(pairs[earlier]), ""
        for here, there in ((at, earlier), (earlier, at)):
            expected = own[here - 1] + 1 if here else own[1] - 1
            if counts_on and expected not in taken and min(own) < expected < max(own):
                wrong, twin = int(pairs[here]), int(pairs[there])
                lacking = f", and none has the number {expected}"
                taken.add(expected)
                break
        yield from _repeat(data, wrong, twin, lacking)
    for before, after in zip(sorted(first), sorted(first)[1:], strict=False) if counts_on else ():
        if after - before == 1:
            continue
        pair = int(pairs[first[after]])
        unread = int((~data.is_sample[pairs[first[before]] : pair]).sum())
        absent = after - before - 1 - max(unread, sum(before < one < after for one in taken))
        if absent > 0 and data.is_open[pair]:
            yield data.query(
                "sample_skipped",
                pair,
                f"the numbers go from {before} to {after}, so {numbers.count(absent, 'sample')} "
                "may be lacking. Add what was taken, or correct the number.",
            )


def _repeated_labels(data: Interim) -> Iterator[Query]:
    """Labels that are no numbers, or that hardly any sample shares."""
    first: dict[tuple[int, str], int] = {}
    pairs = np.flatnonzero(data.is_sample & (data.labels != "")).tolist()
    twins = {one: first.setdefault((data.sittings[one], data.labels[one]), one) for one in pairs}
    repeats = {pair: twin for pair, twin in twins.items() if pair != twin}
    for pair, twin in repeats.items() if len(repeats) <= _MOST_FAULTY * len(pairs) else ():
        yield from _repeat(data, pair, twin, "")


def _repeat(data: Interim, pair: int, twin: int, lacking: str) -> Iterator[Query]:
    is_copy = data.pairs["duplicate"].iloc[[pair, twin]].any()  # and is queried as one
    if data.is_open[pair] and data.is_open[twin] and not is_copy:
        other = named_from(data.place(pair), data.place(twin))
        question = f"the sample in {other} has this number too{lacking}. Correct the number."
        yield data.query("sample_repeated", pair, question)


def times(data: Interim) -> Iterator[Query]:
    """By the study's own time, or else by the first column of times that mostly rise."""
    layout = data.rows.layout
    named = [one[0] for role, one in reversed(layout.labels.items()) if role.startswith("time")]
    for columns in [named] if named else layout.lookalikes.get("time", []):
        if (found := _out_of_order(data, columns)) is not None:
            yield from found
            return


def _out_of_order(data: Interim, columns: list[Column]) -> list[Query] | None:
    joined, row, headings = data.rows.joined, data.pairing.row, [one.heading for one in columns]
    style = TimeStyle(data.study.settings.time_formats, "" if columns[1:] else headings[0], True)
    cells = join_parts(headings, [joined.unchecked_cells(one) for one in columns], style)
    read = parse_times(cells, style)
    # Within a sitting, it does not matter whether the day or the month comes first.
    is_known = (read.known | (read.faults == TimeFault.DATE_ORDER))[row]
    values, steps, found = read.values[row], Counter[bool](), []

    def is_before(one: int, other: int) -> bool:
        gap = values[other] - values[one]
        return bool(gap > 0 and not (read.clock == "time_of_day" and gap > HALF_DAY))

    for pairs in data.series:
        own = pairs[is_known[pairs] & ~data.pairs["duplicate"].to_numpy()[pairs]].tolist()
        for at in range(1, len(own)):
            steps[falls := is_before(own[at], own[at - 1])] += 1
            if not falls:
                continue
            # The one to ask about is the one without which the rest are in order.
            stays_low = at + 1 < len(own) and is_before(own[at + 1], own[at - 1])
            is_late = stays_low and (at == 1 or not is_before(own[at], own[at - 2]))
            pair, other = (own[at - 1], own[at]) if is_late else (own[at], own[at - 1])
            place = joined.place(columns[-1:], int(row[pair]))
            question = (
                f"the time {quote(cells[row[pair]])} is {'later' if is_late else 'earlier'} than "
                f"{quote(cells[row[other]])}, that of the sample {'after' if is_late else 'before'}"
                f" it in {named_from(place, joined.place(columns[-1:], int(row[other])))}. Check "
                "both."
            )
            if data.is_open[pair]:
                found.append(data.query("time_out_of_order", pair, question, place))
    return found if steps and steps[True] <= max(1, _MOST_FAULTY * steps.total()) else None
