"""Drafts a study file: tells the samples from logs and demographics, and describes each."""

from collections.abc import Iterator
from pathlib import Path

from ramgt.intake.cells.names import simplify
from ramgt.intake.drafts import kinds, main_table
from ramgt.intake.drafts.entries import Draft, Entry, choice, guess
from ramgt.intake.drafts.logs import marker_of, stream_items, time_entry, written_as
from ramgt.intake.drafts.survey import Found, survey_files
from ramgt.intake.findings import quote, some_quoted
from ramgt.study.standards import shipped_standards
from ramgt.text import one_line

_OPENING = (
    "A ramgt study file. Check it, settle each line marked TO DO, then run `ramgt report`.",
    "The # at the start of a line switches its setting off.",
)
_CLOSING = """
# Fix what is tested before you look at the results.
{tested}

# missing: [127, 255]             # further codes that mean "no reading"
# subgroups: [sex]                # columns to break the results down by
# exclude:                        # each exclusion is printed in the report, with its reason
#   - {{subject: S07, reason: Arterial line failed}}
#   - {{row: 41, reason: Sensor came off}}
#   - {{where: {{Perfusion: {{below: 0.3}}}}, reason: Perfusion too low}}

# report:
#   sponsor: Company name
#   device: Trade name and model
#   protocol: Protocol number
#   date: YYYY-MM-DD"""
_TESTED = {
    "standard": "fda-2013              # sets margin, alpha and range: {standards}",
    "margin": "3                       # the largest acceptable Arms; by default 3 for SpO2",
    "alpha": "0.05                     # one-sided; 0.05 goes with a 90% interval",
    "range": "[70, 100]                # of the reference, inclusive; all pairs by default",
}
_BLANK_LINE = Entry("")


def draft_study_file(data: list[Path], folder: Path, title: str) -> str:
    """The text of a study file that will lie in `folder`. Every guess is marked TO DO."""
    return draft_study(data, folder, title).text


def draft_study(data: list[Path], folder: Path, title: str) -> Draft:
    """A draft for these files and folders, with paths relative to `folder`. Writes nothing."""
    survey = survey_files(data, folder)
    main = max(survey.tables, key=_fitness_as_data)
    others = [table for table in survey.tables if table is not main]
    if main.is_log:  # there are no samples, so every row of these logs is a pair
        alike = [table for table in others if table.key_headings == main.key_headings]
        main.files += [file for table in alike for file in table.files]
        others = [table for table in others if table not in alike]
    joins = [(table, keys) for table in others if (keys := _join_keys(main, table))]
    joined = [table for table, _ in joins]
    logs = [] if main.is_log else [table for table in others if table.is_log]

    entries = [Entry("", comment=line) for line in _OPENING]
    entries += [Entry("title", title), _data_entry(main, others, folder)]
    entries += [*main_table.file_entries(main), _BLANK_LINE]
    entries.append(Entry("", comment=f"The headings are {some_quoted(main.source.headings, 60)}."))
    tables, columns = [main, *joined], list(_columns(main, joined, logs))
    other = kinds.other_saturation(tables, logs)
    if other:
        columns = kinds.with_readings_of(other[1], tables, columns)
    else:
        columns = kinds.with_sensors(main, columns)
    entries.append(Entry("columns", keys=columns))
    entries += kinds.device_entries(tables, columns, is_pulse=not other)
    entries += main_table.selection_entries(main)
    for table in [one for one in (main, *joined) if _holds_only_references(one)][:1]:
        entries += main_table.repeat_run_entries(table)
    names = [name for table in (main, *joined, *logs) for name in table.source.headings]
    names += [name for heading in main.named("method") for name in main.source.sample(heading)]
    if other:
        entries += kinds.tissue_entries(other[0])
    else:
        entries += [main_table.quantity_entry(names), *kinds.population_entries(tables)]
    entries += kinds.disposition_entries(tables)
    if joins:
        items = [list(_join_entries(table, keys, folder)) for table, keys in joins]
        entries += [_BLANK_LINE, Entry("join", items=items)]
    if logs:
        seeks_reference = not any(table.named("reference") for table in (main, *joined))
        items = stream_items(logs, main, folder, seeks_reference)
        entries += [_BLANK_LINE, Entry("streams", items=items)]

    unused = [table for table in others if table not in (*joined, *logs)]
    remarks = [
        f"{some_quoted(table.files, 3)} went unused. The headings there are "
        f"{some_quoted(table.source.headings)}."
        for table in unused
    ]
    remarks += [
        f"{quote(name)} went unused: {one_line(why)}" for name, why in survey.unread.items()
    ]
    entries += [_BLANK_LINE] if remarks else []
    entries += [Entry("", comment=remark, is_to_do=True) for remark in remarks]
    drafted = {entry.key for entry in entries} | ({"standard"} if other else set())
    tested = "\n".join(f"# {key}: {rest}" for key, rest in _TESTED.items() if key not in drafted)
    standards = ", ".join(shipped_standards())
    return Draft(entries, _CLOSING.format(tested=tested.format(standards=standards)))


def _fitness_as_data(table: Found) -> tuple[bool, ...]:
    """Samples come before logs, and a table with both readings before one with a part."""
    device, reference = bool(table.named("device")), bool(table.named("reference"))
    is_whole = (device and reference) or table.chooser.is_long()
    has_numbers = not table.describes_people and bool(main_table.numeric_headings(table))
    is_samples = not table.is_log and has_numbers
    has_subjects = bool(table.named("subject"))
    return (
        is_samples and (table.has_readings or has_subjects),
        is_whole,
        device,
        table.has_readings,
        has_numbers,
    )


def _holds_only_references(table: Found) -> bool:
    return bool(table.named("reference")) and not table.named("device")


def _data_entry(main: Found, others: list[Found], folder: Path) -> Entry:
    written = written_as(main.files, folder)
    if len(main.files) > 1:
        return guess("data", written, "check that these files belong to one comparison")
    if any(not (table.is_log or table.describes_people) for table in others):
        return guess("data", written, "check that this is the table of samples")
    return Entry("data", written, "relative to this file")


def _join_keys(main: Found, table: Found) -> dict[str, str]:
    """The headings to match, for demographics or for the references of a table that has none."""
    is_reference = _holds_only_references(table) and not main.named("reference")
    if table.is_log or not (table.describes_people or is_reference):
        return {}
    keys = {}
    for role in ("subject", "pair") if is_reference else ("subject",):
        theirs = table.named(role)[:1]
        # Without a column, the subject is the file's or sheet's name, which any usual key matches.
        own = main.named(role)[:1] or (theirs if role == "subject" else [])
        if not (own and theirs):
            return {}
        keys[own[0]] = theirs[0]
    return keys


def _join_entries(table: Found, keys: dict[str, str], folder: Path) -> Iterator[Entry]:
    what = "demographics" if table.describes_people else "the references"
    yield guess("data", written_as(table.files, folder), f"check; taken for {what}")
    if len(table.sheets) == 1:
        yield Entry("sheet", table.sheets[0])
    are_alike = all(simplify(own) == simplify(theirs) for own, theirs in keys.items())
    yield guess("keys", list(keys) if are_alike else keys, "check the columns to match on")


def _columns(main: Found, joined: list[Found], logs: list[Found]) -> Iterator[Entry]:
    yield main_table.subject_entry(main)
    if not logs:
        yield from main_table.reading_entries(main, joined)
    else:
        if main.named("pair"):
            yield choice("pair", main.named("pair"), [])
        if not all(marker_of(log, main) for log in logs):
            yield time_entry(main)
        references = [name for table in (main, *joined) for name in table.named("reference")]
        if references or not any(log.named("reference") for log in logs):
            yield choice("reference", references, main_table.numeric_headings(main))
    yield from main_table.further_entries([main, *joined])
