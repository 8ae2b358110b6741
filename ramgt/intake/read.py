"""Reads a study's files into pairs: the steps of intake, in order."""

from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells
from ramgt.intake.columns.chooser import Chooser, wish_for
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.formats.source import Source, open_source
from ramgt.intake.layouts import layout_for
from ramgt.intake.pairs import account, plausibility
from ramgt.intake.pairs.covariates import read_covariates
from ramgt.intake.pairs.exclusions import sponsor_reasons
from ramgt.intake.pairs.fates import decide_fates
from ramgt.intake.pairs.pairing import StudyRows
from ramgt.intake.pairs.subjects import implied_subjects, read_subjects, unmatched_subjects
from ramgt.intake.record import INCLUDED, ComparisonSource, FateCount, Intake, IntakeRecord
from ramgt.intake.store import no_pairs
from ramgt.intake.tables.data_rows import load_table
from ramgt.intake.tables.joins import Joined
from ramgt.study import Study


def read_intake(study: Study) -> Intake:
    """Every pair in the study's data, each with its origin and fate.

    Raises InputError, with all the problems found, rather than guess at a doubtful cell.
    """
    settings, findings = study.settings, Findings()
    if settings.summary:
        return _from_summary(study, sum(settings.summary.counts), findings)
    sources = open_sources(study, findings)
    chooser = Chooser(settings, sources, findings)
    kind = layout_for(chooser)
    layout = chooser.choose(kind.choose)
    joined = _read_tables(study, sources, layout, findings)
    main, where = joined.main, sources[0].label
    subjects = read_subjects(joined, layout, settings, findings)
    pairing = kind.pair(StudyRows(study, joined, layout, subjects, findings))
    pairing.unmatched = pairing.unmatched | unmatched_subjects(joined, layout)[pairing.row]
    sponsor = sponsor_reasons(joined, layout, pairing, subjects, settings, findings)
    outcome = decide_fates(pairing, sponsor, study.range, "difference" in layout.readings, findings)
    covariates = read_covariates(joined, layout, subjects, settings, findings)
    if pairing.reference is None and settings.range:
        findings.problem(
            f"{where} has differences but no reference, so `range` cannot be applied. Remove it, "
            "or name the `reference` under `columns`."
        )
    plausibility.check_row_counter(main, layout, subjects, findings)
    plausibility.check_enough(pairing, outcome, subjects, where, findings)
    findings.stop_if_any()

    if pairing.reference is None:
        _warn_of_range(study, findings)
    if settings.quantity.is_saturation:
        plausibility.warn_of_saturations(pairing, outcome, main, findings)
    plausibility.warn_of_unused(joined, layout, findings)
    is_duplicate = account.find_duplicates(main, subjects, findings)[pairing.row]

    row, sheets = pairing.row, [part.sheet for part in main.parts]
    columns: dict[str, Cells | np.ndarray | None] = {
        "comparison": pairing.comparison,
        "subject": subjects.take(row),
        "device": outcome.device,
        "reference": outcome.reference,
        "difference": outcome.difference,
        "file": Cells.merging(main.part[row], (sheet.file.portable for sheet in sheets)),
        "sheet": Cells.merging(main.part[row], (sheet.name or "" for sheet in sheets)),
        "row": main.row[row],
        "fate": outcome.fate,
        "reason": outcome.reason,
        "duplicate": is_duplicate,
        **{name: values.take(row) for name, values in covariates.items()},
        "other_rows": account.other_rows(joined, pairing),
        **pairing.columns,
    }
    comparisons = [
        ComparisonSource(
            device=device,
            reference=pairing.reference_name,
            rows_read=int(own.sum()),
            fates=outcome.counts(own),
            duplicates=int(is_duplicate[own].sum()),
        )
        for index, device in enumerate(pairing.devices)
        for own in [pairing.comparison == index]
    ]
    files = account.describe_files(main, "readings")
    for table in joined.tables[1:]:
        files += account.describe_files(table, "joined table")
    files += pairing.files
    record = IntakeRecord(
        files=files, columns=layout.choices, comparisons=comparisons, warnings=findings.warnings
    )
    return Intake(record, _frame(columns))


def open_sources(study: Study, findings: Findings) -> list[Source]:
    """The table of readings, then the joined tables."""
    settings, names = study.settings, study.portable_names()
    sources = []
    for join in [None, *settings.join]:
        table = join or settings
        files = {FileName(names[f], f): study.folder / f for f in study.table_files(table)}
        name = (join.name or PurePosixPath(next(iter(files)).portable).stem) if join else "data"
        sources.append(open_source(name, files, table, wish_for(settings, join), findings))
    return sources


def _read_tables(study: Study, sources: list[Source], layout: Layout, findings: Findings) -> Joined:
    tables = [
        load_table(number, source, layout, study.settings, findings)
        for number, source in enumerate(sources)
    ]
    empty = [source for source, table in zip(sources, tables, strict=True) if not len(table)]
    for source in empty:
        findings.problem(f"{source.label} has no rows of data below its header. Check the file.")
    if empty:
        findings.stop_if_any()
    implied = implied_subjects(tables[0], study.settings.subject_from, findings)
    return Joined(tables, layout, implied, findings)


def _frame(columns: dict[str, Cells | np.ndarray | None]) -> pd.DataFrame:
    arrays = {
        name: values.to_array() if isinstance(values, Cells) else values
        for name, values in columns.items()
        if values is not None
    }
    return pd.DataFrame(arrays, copy=False)


def _from_summary(study: Study, pairs: int, findings: Findings) -> Intake:
    _warn_of_range(study, findings)
    included = FateCount(fate=INCLUDED, description="Included in the analysis", pairs=pairs)
    source = ComparisonSource(
        device="Device", reference=None, rows_read=pairs, fates=[included], duplicates=0
    )
    record = IntakeRecord(files=[], columns=[], comparisons=[source], warnings=findings.warnings)
    return Intake(record, no_pairs())


def _warn_of_range(study: Study, findings: Findings) -> None:
    if study.range:
        findings.warn(
            "range_not_applied",
            f"The data hold no reference values, so it could not be checked that all pairs lie "
            f"from {study.range[0]:g} to {study.range[1]:g}. All were analysed.",
        )
