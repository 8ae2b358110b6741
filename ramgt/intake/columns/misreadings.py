"""Tables whose headings invite a wrong choice of columns, and what to tell their authors."""

from ramgt.errors import Problem
from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.columns import clues
from ramgt.intake.columns.roles import Column, Label, Layout
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.formats.source import Headed, Source
from ramgt.study.data_settings import DataSettings

SIDE_BY_SIDE = (
    "List them as `reference` under `columns`, and set `side_by_side: runs` if they are repeat "
    "runs of one sample, or `side_by_side: replicates` if each pairs with its own device column."
)


def find_lookalikes(
    settings: DataSettings, sources: list[Source], layout: Layout
) -> dict[str, list[Label]]:
    """The columns that look like a site, a visit, a specimen or a sample number."""
    ignored = set(map(simplify, settings.ignore_columns))
    taken = {*layout.reading_columns(), *layout.labels.get("subject", [])}
    # A site that the study file uses to tell one subject's rows apart is meant to differ.
    telling = [layout.labels.get(role, []) for role in ("visit", "device_id", "method")]
    not_sites = {column for label in (*layout.pair, *telling) for column in label}
    return {
        role: [
            [column]
            for table, source in enumerate(sources)
            for heading in clues.headings_like(source.sheets[0], role)
            if (column := Column(table, heading)) not in taken
            and not (role == "site" and column in not_sites)
            and simplify(heading) not in ignored
            and all(len(sheet.positions(heading)) < 2 for sheet in source.sheets)
        ]
        for role in ("site", "visit", "specimen", "sample")
    }


def check_choices(
    settings: DataSettings, sources: list[Source], layout: Layout, findings: Findings
) -> None:
    """Raises InputError where the cells cast doubt on the columns that were chosen."""
    if not settings.columns.difference:
        for column in layout.readings.get("difference", []):
            _check_difference(sources[column.table].sheets[0], column.heading, findings)
    _check_further_runs(settings, sources, layout, findings)
    findings.stop_if_any()


def _check_difference(headed: Headed, heading: str, findings: Findings) -> None:
    """Beside the readings, a column such as Error may be absolute, relative or reversed."""
    if beside := clues.readings_beside(headed, heading):
        names = sorted(beside.headings, key=lambda name: headed.positions(name))
        cure = (
            "Name the device and the reference, with --device and --reference or under `columns`."
        )
        if not beside.explain_it:
            cure += f" If they are not in the file, name {quote(heading)} as the `difference`."
        cause = (
            f"{some_quoted(names)} look like the readings, so {quote(heading)} may be an absolute "
            "or relative error, or have the opposite sign to device minus reference."
        )
        problem = headed.sheet.place(None, heading).problem(cause, cure)
        findings.doubts("difference_assumed").problem(problem)


def long_table(headed: Headed, names: list[str]) -> Problem | None:
    """The problem of a device and reference that are no headings, but cells of some column."""
    if (method := clues.column_holding(headed, names)) is None:
        return None
    numeric = [name for name in clues.numeric_columns(headed) if name != method]
    values = [name for name in numeric if usual_role(name) == "value"]
    values = values or [name for name in numeric if usual_role(name) is None]
    value = values[0] if len(values) == 1 else None
    return headed.sheet.place(None, method).problem(
        f"this column has {some_quoted(names)} among its cells, and no column is headed so: the "
        "table seems to have one row for each reading.",
        f"In a study file, set `method: {method}` and "
        + (f"`value: {value}`" if value else f"`value` (one of {some_quoted(values or numeric)})")
        + " under `columns`, beside `device` and `reference`.",
        settings={"columns": {"method": method, "value": value}} if value else None,
    )


def _check_further_runs(
    settings: DataSettings, sources: list[Source], layout: Layout, findings: Findings
) -> None:
    """One run of the reference must not stand for all of them unnoticed."""
    used = {simplify(column.heading) for column in layout.columns()}
    used |= set(map(simplify, settings.ignore_columns))
    devices = {clues.stem(column.heading) for column in layout.readings.get("device", [])}
    for column in layout.readings.get("reference", [])[-1:]:
        if clues.stem(column.heading) in devices:
            return  # numbered oximeters, of which one serves as the reference
        headed = sources[column.table].sheets[0]
        others = [n for n in clues.further_runs(headed, column.heading) if simplify(n) not in used]
        cause = (
            f"{some_quoted(others)} may hold further runs of the reference {quote(column.heading)}"
        )
        if any(name not in headed.headings for name in others):
            problem = headed.sheet.place(None, column.heading).problem(
                f"{cause}, with no heading of their own.",
                "If the header has two rows, list both under `header_row`. Then list the runs as "
                "`reference` under `columns`, and set `side_by_side: runs`. If they are something "
                "else, list them under `ignore_columns`.",
            )
            findings.doubts("reference_runs_unnamed").problem(problem)
        elif others:
            findings.warn(
                "reference_runs_unused",
                f"{cause}, and went unused. The study file's `side_by_side` brings them in.",
            )
