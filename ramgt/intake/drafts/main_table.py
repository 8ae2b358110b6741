"""Drafts the keys that describe the table under `data`."""

from collections.abc import Iterator
from functools import partial

from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.cells.numerals import looks_numeric
from ramgt.intake.drafts.entries import Entry, ask, choice, guess, one_or_list
from ramgt.intake.drafts.survey import Found
from ramgt.intake.findings import quote, some_quoted
from ramgt.study.data_settings import COVARIATES
from ramgt.study.measurands import PULSE, shipped_measurands, specimens

_REDCAP_KEYS = ("redcap_event_name", "redcap_repeat_instance")
_MOST_METHODS = 10
_OPTIONAL_ROLES = {
    "device_id": "set this to give each device its own comparison",
    "exclude": "set this to leave out the rows that it flags",
}


def file_entries(table: Found) -> Iterator[Entry]:
    """Which sheets are read, and where a subject's id is written if no column has it."""
    files, sheets = len(table.files), table.sheets
    has_several_sheets = len(table.source.sheets) > files and not table.is_log
    if table.may_lack_header:
        yield guess("header_row", "none", "check; the first row looks like data")
    if has_several_sheets:
        question = f"choose from {some_quoted(sheets, 40)}, or list those of one comparison"
        yield ask("sheet", sheets[0], question, sheets)
    elif len(sheets) == 1 and not (table.is_log and files > 1):
        yield Entry("sheet", sheets[0])
    if _is_redcap(table):
        yield guess("merge_rows", True, "check; this looks like REDCap's one row for each form")
    elif not table.named("subject"):
        origin = "sheet" if has_several_sheets else "filename" if files > 1 else "row"
        question = f"set this only if each {origin.removesuffix('name')} is a different subject"
        yield ask("subject_from", origin, question)


def subject_entry(table: Found) -> Entry:
    names = table.named("subject")
    if _is_redcap(table):
        return guess("subject", table.source.headings[0], "check; REDCap puts the record first")
    # Left to be found by its name, such a column is checked for being a row counter.
    if len(names) == 1 and simplify(names[0]) in ("id", "item"):
        return ask("subject", names[0], "set this if it names the person, and not the row")
    return choice("subject", names, table.source.headings)


def reading_entries(table: Found, joined: list[Found]) -> list[Entry]:
    """The columns of readings, or in a long table the methods."""

    def named(role: str) -> list[str]:
        return table.named(role) or [name for other in joined for name in other.named(role)]

    if table.chooser.is_long():
        headings = table.source.headings
        entries = [
            choice(role, table.named(role), headings) for role in ("method", "value", "pair")
        ]
        methods = table.source.distinct(table.named("method")[0])
        devices, references = (
            [name for name in methods if usual_role(name) == role]
            for role in ("device", "reference")
        )
        listing = Entry("", comment=f"The methods are {some_quoted(methods, 60)}.")
        return [*entries, listing, *_sides(devices, references, methods)]
    numeric = numeric_headings(table)
    entries = _sides(named("device"), named("reference"), numeric)
    if (differences := table.named("difference")) and not (named("device") or named("reference")):
        question = "set this only if it is device minus reference, with its sign"
        asked = ask("difference", differences[0], question, differences)
        entries = [asked, *entries] if len(numeric) > 2 else [asked]
    elif not (named("device") or named("reference")):
        entries += _long_layout_questions(table, numeric)
    if _is_redcap(table):
        keys = [key for key in _REDCAP_KEYS if key in table.source.headings]
        entries.append(guess("pair", one_or_list(keys), "check that it is one sample on all forms"))
    return entries


def _long_layout_questions(table: Found, numeric: list[str]) -> list[Entry]:
    """Under headings of no usual name, a column of a few words may say which method a row is."""
    others = (
        name for name in table.source.headings if name not in numeric and not usual_role(name)
    )
    for name in others:
        cells = list(filter(None, table.source.sample(name)))
        if 1 < len(set(cells)) <= min(_MOST_METHODS, len(cells) / 4):
            methods = some_quoted(table.source.distinct(name), 60)
            question = f"set this if each row is one reading; the methods are then {methods}"
            return [ask("method", name, question), choice("value", [], numeric)]
    return []


def _sides(devices: list[str], references: list[str], others: list[str]) -> list[Entry]:
    device = choice("device", devices, others)
    if len(devices) > 1 and len(references) == 1:
        device = guess("device", devices, "check; each gets a comparison of its own")
    if len(references) < 2:
        return [device, choice("reference", references, others)]
    question = f"choose from {some_quoted(references)}, or list several and set `side_by_side`"
    return [device, ask("reference", None, question, references)]


def numeric_headings(table: Found) -> list[str]:
    others = [name for name in table.source.headings if name not in table.named("subject")]
    return [name for name in others if any(map(looks_numeric, table.source.sample(name)))]


def further_entries(tables: list[Found]) -> Iterator[Entry]:
    """The covariates, and the columns that change the result only when they are named."""

    def named(role: str) -> list[str]:
        return list({simplify(name): name for one in tables for name in one.named(role)}.values())

    has_lab_values = bool(named("l_star") and named("b_star")) and not named("ita")
    for role in COVARIATES:
        if named(role) and (has_lab_values or not role.endswith("_star")):
            yield choice(role, named(role), [])
    for role, question in _OPTIONAL_ROLES.items():
        if names := tables[0].named(role):
            yield ask(role, names[0], question, names)


def selection_entries(table: Found) -> Iterator[Entry]:
    """An analyser's export has controls and venous samples among the arterial ones."""
    for heading in table.source.headings:
        is_arterial = partial(specimens().is_arterial, heading)
        if any(map(is_arterial, set(table.source.sample(heading)))):
            kinds = table.source.distinct(heading)
            arterial = list(filter(is_arterial, kinds))
            is_method = usual_role(heading) == "method" and table.chooser.is_long()
            if (others := [kind for kind in kinds if kind not in arterial]) and not is_method:
                question = f"check; it leaves out the rows with {some_quoted(others)}"
                yield guess("only", {heading: one_or_list(arterial)}, question)
                return


def repeat_run_entries(table: Found) -> Iterator[Entry]:
    """For a table of references, in which a sample may have a row for each run."""
    keys = [*table.named("subject")[:1], *table.named("pair")[:1]]
    cells = zip(*map(table.source.sheets[0].sample, keys), strict=False)
    samples = [sample for sample in cells if all(sample)]
    if len(keys) == 2 and len(set(samples)) < len(samples):
        question = f"set this if rows with the same {quote(keys[1])} are runs of one sample"
        yield ask("repeat_runs", True, question)


def quantity_entry(names: list[str]) -> Entry:
    """`names` are the headings of the study's tables, and its methods."""
    example = {"name": "Cardiac output", "unit": "L/min"}
    if any(map(shipped_measurands()[PULSE].is_suggested_by, names)):
        return Entry("quantity", example, "if it is not oxygen saturation in %", is_on=False)
    return ask("quantity", example, "no heading says that this is oxygen saturation")


def _is_redcap(table: Found) -> bool:
    return _REDCAP_KEYS[-1] in table.source.headings
