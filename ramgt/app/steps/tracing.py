"""Step 5, continued: from a point or a table's row to its pairs, and on to their source cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from htmltools import Tag, TagChild, TagList, tags

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.rows import rows_under
from ramgt.analysis.terms import Terms
from ramgt.app import widgets as w
from ramgt.app.error_plot import error_plot
from ramgt.app.grid import grid
from ramgt.app.page import Page, folder_version
from ramgt.app.pair_groups import Group, group_tables
from ramgt.app.sheets import Sheets
from ramgt.app.study_file import EditedStudy
from ramgt.archive.gate import admit
from ramgt.archive.manifest import INPUTS, SETTINGS
from ramgt.errors import InputError
from ramgt.intake import load_intake
from ramgt.intake.cells import key_text
from ramgt.intake.log_record import Logs
from ramgt.intake.record import Intake

_PAIRS_AT_ONCE = 50
_MOST_SOURCE_ROWS = 60
_READING_ROLES = ("device", "reference", "difference", "value")
_OTHER_ROWS = re.compile(r"(?:^|; )(.+?)(?:, sheet '(.*?)')? row (\d+(?: \+ \d+)*)(?=; |$)")


@dataclass(frozen=True)
class Origin:
    file: str
    sheet: str | None
    rows: list[int]


def view(page: Page, folder: Path) -> TagChild:
    answer = page.background.ask("pairs", (folder, folder_version(folder)), lambda: _read(folder))
    if not answer.done() or answer.exception():  # the verification says what is wrong
        return None
    results, intake = answer.result()
    every_pair = intake.pairs
    if every_pair.empty:
        return w.message("plain", "This study was given as a summary, so it has no pairs to trace.")
    terms = Terms(results, page.chosen_index("comparison", len(results.comparisons)))
    pairs = every_pair[every_pair["comparison"] == terms.index]
    conditions = [one.condition for one in terms.comparison.conditions]
    condition = page.choices.get("condition", "")
    condition = condition if condition in conditions else terms.condition
    own = rows_under(every_pair, condition or None).index.intersection(pairs.index)
    tables = group_tables(terms, every_pair, condition)
    groups = {group.key: group for rows in tables.values() for group in rows}
    group = groups.get(page.choices.get("group", ""))
    chosen = page.choices.get("pair", "")
    pair = int(chosen) if chosen.isdecimal() and int(chosen) in pairs.index else None
    in_group = pairs.loc[group.pairs()] if group else None
    label, listed = group.label if group else "", in_group
    if pair is not None and (listed is None or pair not in listed.index):
        label, listed = "At this point", _at_the_same_point(pairs.loc[own.union([pair])], pair)
    devices = {str(at): one.label or one.device for at, one in enumerate(results.comparisons)}
    title = page.choices.get("grouping", "")
    title = title if title in tables else next(iter(tables))
    return w.card(
        "Trace a number to its cells",
        tags.p("Pick a point or a row. The numbers here are those stored in the folder."),
        w.row(
            w.chooser("Device", "comparison", devices, str(terms.index))
            if devices.get("1")
            else None,
            w.chooser("Condition", "condition", conditions, condition) if conditions else None,
        ),
        tags.div(
            error_plot(terms, pairs.loc[own], in_group, pair),
            tags.div(
                w.chooser("Table", "grouping", list(tables), title),
                _groups(title, tables[title], group),
            ),
            class_="columns",
        ),
        None if listed is None else _pairs(page, terms, label, listed, pair),
        _cells(page, folder, terms, pairs.loc[[pair]].iloc[0], intake.logs)
        if pair is not None
        else None,
    )


def _read(folder: Path) -> tuple[Results, Intake]:
    admit(folder)
    return Results.read(folder / "results.json"), load_intake(folder)


def _at_the_same_point(pairs: pd.DataFrame, pair: int) -> pd.DataFrame:
    """Readings are rounded, so one point of the plot often hides others."""
    place = pairs[["reference", "difference", "fate"]].fillna(0)
    return pairs[(place == place.loc[[pair]].iloc[0]).all(axis="columns")]


def _listing(label: str, header: list[str], rows: list[tuple[Tag, list[str], bool]]) -> Tag:
    body = [
        tags.tr(
            tags.th(control, scope="row"), *map(tags.td, cells), class_="chosen" if is_on else None
        )
        for control, cells, is_on in rows
    ]
    head = tags.tr(*(tags.th(name, scope="col") for name in header))
    return w.scrolling(label, tags.table(tags.thead(head), tags.tbody(*body), class_="list"), "low")


def _groups(title: str, groups: list[Group], chosen: Group | None) -> Tag:
    rows = [
        (
            w.go(one.label, "link", group=one.key),
            list(one.cells.values()),
            one is chosen,
        )
        for one in groups
    ]
    return _listing(title, [title, *groups[0].cells], rows)


def _pairs(page: Page, terms: Terms, label: str, pairs: pd.DataFrame, chosen: int | None) -> Tag:
    first = page.chosen_index("first_pair", len(pairs))
    shown = pairs.iloc[first : first + _PAIRS_AT_ONCE]
    fates = {one.fate: one.description for one in terms.results.data.comparisons[terms.index].fates}
    rows = [
        (
            w.go(f"{pair['file']}, row {pair['row']}", "link", pair=at),
            [
                pair["subject"],
                *(_reading(pair[name]) for name in ("device", "reference", "difference")),
                ": ".join(filter(None, [fates.get(pair["fate"]), pair["reason"]])),
            ],
            at == chosen,
        )
        for at, pair in shown.to_dict("index").items()
    ]
    turns = {"Previous": first - _PAIRS_AT_ONCE, "Next": first + _PAIRS_AT_ONCE}
    header = ["Source", "Subject", "Device", "Reference", "Difference", "What happened"]
    return tags.div(
        tags.h4(f"{label}: {numbers.count(len(pairs), 'pair')}"),
        _listing("Pairs", header, rows),
        w.row(
            *(
                w.go(f"{word} pairs", "small", first_pair=start)
                for word, start in turns.items()
                if 0 <= start < len(pairs)
            )
        ),
        id="pairs",
    )


def _reading(value: float) -> str:
    return numbers.ABSENT if pd.isna(value) else numbers.plain(value)


def _cells(
    page: Page, folder: Path, terms: Terms, pair: "pd.Series[str]", logs: Logs | None
) -> Tag:
    sheets = Sheets(EditedStudy.read(page.folder, folder / INPUTS / SETTINGS))
    is_matched = bool(sheets.study.get("streams", 0, "match"))
    facts = (f"{name} {_reading(float(pair[name]))}" for name in ("device", "reference"))
    return tags.div(
        tags.h4(f"The cells behind this pair: subject {pair['subject']}, {', '.join(facts)}"),
        w.bullets(_windows(logs, terms.index, pair["subject"], is_matched)) if logs else None,
        *(_source_grid(sheets, terms, pair, origin) for origin in _origins(pair)),
        id="cells",
    )


def _windows(logs: Logs, comparison: int, subject: str, logs_are_by_visit: bool) -> Iterator[str]:
    """How each log gave this pair its reading."""
    for channel in (one for one in logs.channels if one.comparison in (comparison, None)):
        rule = logs.streams[channel.stream]
        offsets = {key_text(name): own for name, own in rule.subject_offsets.items()}
        offset = offsets.get(key_text(subject), rule.clock_offset)
        start, end = map(numbers.plain, rule.window)
        clock = f"The offset added to the log's clock is {numbers.plain(offset)} s."
        if rule.subject_offsets and logs_are_by_visit:
            own = (f"{numbers.plain(s)} s for {name}" for name, s in rule.subject_offsets.items())
            clock = f"The offsets added to the logs' clocks are {numbers.listed(own)}."
        yield (
            f"{channel.name} is the {rule.take} of the log's readings in the window from {start} s "
            f"up to {end} s after the sample's {'marker' if rule.marker else 'time'}. "
            f"{'' if rule.marker else clock}"
        )


def _origins(pair: "pd.Series[str]") -> Iterator[Origin]:
    found: dict[tuple[str, str], list[int]] = {(pair["file"], pair["sheet"]): [int(pair["row"])]}
    for file, sheet, rows in _OTHER_ROWS.findall(pair.get("other_rows", "")):
        found.setdefault((file, sheet), []).extend(map(int, rows.split(" + ")))
    for side in ("log", "reference_log"):
        if label := pair.get(f"{side}_file", ""):
            file, _, sheet = label.removesuffix("'").partition(", sheet '")
            for low, high in re.findall(r"(\d+)(?:(?:-|–| to )(\d+))?", pair[f"{side}_rows"]):
                span = range(int(low), int(high or low) + 1)[:_MOST_SOURCE_ROWS]
                found.setdefault((file, sheet), []).extend(span)
    for (file, sheet), rows in found.items():
        yield Origin(file, sheet or None, sorted(set(rows))[:_MOST_SOURCE_ROWS])


def _source_grid(sheets: Sheets, terms: Terms, pair: "pd.Series[str]", origin: Origin) -> TagChild:
    try:
        table = sheets.table_of(origin.file, origin.sheet)
        if table is None:
            raise InputError(f"{origin.file} is not among the folder's inputs.")
        sheet = sheets.shown(table, origin.file, origin.sheet)
    except InputError as error:
        return w.message("bad", sheets.study.folder.shown(str(error)))
    columns = {at for at, role in sheet.roles.items() if role in _READING_ROLES}
    for role, name in (("device", terms.comparison.device), ("reference", "")):
        if own := sheet.headed.positions(pair.get(f"{role}_column", "") or name or "?"):
            columns = {at for at in columns if sheet.roles[at] != role} | {*own}
    near = {row + step for row in origin.rows for step in (-1, 0, 1)}
    return TagList(
        tags.p(str(sheet.headed.sheet.label), class_="caption"),
        grid(sheet, near, dict.fromkeys(origin.rows, columns), mark="traced"),
    )
