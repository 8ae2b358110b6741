"""Reads a study's files into pairs: the steps of intake, in order."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ramgt.intake.cells import Cells
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.misreadings import check_choices
from ramgt.intake.columns.roles import Layout
from ramgt.intake.columns.table_problems import name_of, table_problem
from ramgt.intake.columns.table_search import search_for
from ramgt.intake.findings import Findings
from ramgt.intake.formats.sheet import FileName
from ramgt.intake.formats.source import Source, open_source
from ramgt.intake.key_places import saying_where_keys_go
from ramgt.intake.layouts import layout_for
from ramgt.intake.pairs import account, claims, plausibility, unnamed_columns
from ramgt.intake.pairs.absent import find_absent
from ramgt.intake.pairs.covariates import Values, read_covariates
from ramgt.intake.pairs.devices import with_own_skin
from ramgt.intake.pairs.disposition import people_named, read_standings
from ramgt.intake.pairs.exclusions import excuse_rows, sponsor_reasons
from ramgt.intake.pairs.fates import Outcome, decide_fates
from ramgt.intake.pairs.matching import match_ids
from ramgt.intake.pairs.measurand import find_measurand, with_measurand
from ramgt.intake.pairs.other_devices import warn_of_other_devices
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.quantity import assume_saturation
from ramgt.intake.pairs.selection import apply_codes, is_left_in, pass_on_selection, select_rows
from ramgt.intake.pairs.shared_ids import check_ids_across_sites
from ramgt.intake.pairs.specimens import warn_of_specimens
from ramgt.intake.pairs.subjects import check_ids, implied_subjects, subject_ids, unmatched_subjects
from ramgt.intake.pairs.unpaired import find_unpaired
from ramgt.intake.pairs.visits import Visits
from ramgt.intake.read_once import has_room, how_a_file_is_read, remembered
from ramgt.intake.record import INCLUDED, ComparisonSource, FateCount, Intake, IntakeRecord
from ramgt.intake.store import no_pairs
from ramgt.intake.streams.order_in_time import choose_order, find_time_lookalikes, read_order
from ramgt.intake.tables.data_rows import load_table
from ramgt.intake.tables.joins import Joined
from ramgt.study import Study
from ramgt.study.stored import Stored


def read_intake(study: Study) -> Intake:
    """Every pair in the study's data, each with its origin and fate.

    Raises InputError, with all the problems found, rather than guess at a doubtful cell.
    """
    findings = Findings(stored_reading(study))
    if (stored := findings.stored) and stored.resolved:
        for key, default in stored.defaults.items():
            findings.warn_of_kept(key, default, getattr(stored.resolved, key))
    with saying_where_keys_go(study):
        return read_with(study, findings)


def read_with(
    study: Study,
    findings: Findings,
    on_read: Callable[[StudyRows, Pairing], None] = lambda rows, pairing: None,
    is_interim: bool = False,
) -> Intake:
    """`on_read` is shown the tables that the pairs were made from.

    An interim reading needs no pairs yet, and never holds the device against the reference.
    """
    settings = study.settings
    if settings.summary:
        study = find_measurand(study, [], study.name, findings)
        return _from_summary(study, sum(settings.summary.counts), findings)
    sources = open_sources(study, findings)
    chooser = Chooser(settings, sources, findings)
    kind = layout_for(chooser)
    layout = chooser.choose(kind.choose)
    choose_order(chooser, settings)
    claims.choose_claim_columns(chooser, settings)
    if is_interim:
        find_time_lookalikes(chooser)
    joined = _read_tables(study, sources, layout, findings)
    pass_on_selection(joined, layout, settings)
    subjects = subject_ids(joined, layout, settings, findings)
    was_in_doubt = findings.has_problems
    has_slipped = excuse_rows(joined, layout, subjects, settings, findings)
    if was_in_doubt and not findings.has_problems:
        check_choices(settings, sources, layout, findings)
    rows = StudyRows(study, joined, layout, subjects, findings)
    pairing = kind.pair(rows)
    rows = with_measurand(rows, pairing)
    assumptions = assume_saturation(rows, pairing)
    pairing.columns |= read_order(rows, pairing)
    outcome = _decide(rows, pairing, has_slipped)
    visits = Visits(joined, layout, subjects, settings, findings)
    covariates = read_covariates(joined, layout, subjects, settings, findings, visits)
    covariates = {name: values.take(pairing.row) for name, values in covariates.items()}
    covariates = with_own_skin(rows, pairing, covariates)
    _check(rows, pairing, outcome, name_of(sources[:1]), is_interim)
    _warn(rows, pairing, outcome, is_interim)

    pairs = _pairs_table(rows, pairing, outcome, covariates)
    absent = find_absent(rows, pairing, outcome.reference)
    comparisons = [
        ComparisonSource(
            device=device,
            reference=pairing.reference_name,
            rows_read=int(own.sum()),
            fates=outcome.counts(own),
            duplicates=int(pairs["duplicate"].to_numpy()[own].sum()),
            without_row=absent[index],
        )
        for index, device in enumerate(pairing.devices)
        for own in [pairing.comparison == index]
    ]
    files = account.describe_files(joined.main, "readings")
    for table in joined.tables[1:]:
        files += account.describe_files(table, "joined table")
    unpaired = find_unpaired(rows, pairing)
    standings = read_standings(rows, pairing, outcome.fate.equals(INCLUDED), unpaired)
    record = _record(
        findings,
        files=files + pairing.files,
        columns=layout.choices,
        comparisons=comparisons,
        runs=pairing.reference.samples.runs if pairing.reference else {},
        unpaired=unpaired,
        standings=standings,
        assumptions=assumptions + visits.assumptions + findings.assumptions,
    )
    on_read(rows, pairing)
    return Intake(record, pairs, pairing.logs)


def stored_reading(study: Study) -> Stored | None:
    if release := study.settings.read_as:
        return (study.stored or Stored(release=release)).model_copy(update={"release": release})
    return study.stored


def _record(findings: Findings, **parts: Any) -> IntakeRecord:
    return IntakeRecord(
        warnings=findings.warnings,
        decisions=findings.decisions,
        kept=findings.kept,
        read_as=findings.stored.release if findings.stored and findings.kept else None,
        **parts,
    )


def open_sources(study: Study, findings: Findings) -> list[Source]:
    """The table of readings, then the joined tables."""
    settings, names = study.settings, study.portable_names()
    sources = []
    for join in [None, *settings.join]:
        table = join or settings
        files = {FileName(names[f], f): study.folder / f for f in study.table_files(table)}
        name = (join.name or next(iter(files)).stem) if join else "data"
        search = search_for(settings, join)
        read = partial(open_source, name, files, table, search)
        if not has_room(files.values()):
            sources.append(read(findings))
            continue
        sought = frozenset(search.headings), search.every_sheet, repr(settings.columns)
        source = remembered(
            (name, *files.items(), how_a_file_is_read(table), sought), findings, read
        )
        # Each reading adds its own notes.
        sheets = [replace(h, sheet=replace(h.sheet, notes=[*h.sheet.notes])) for h in source.sheets]
        sources.append(Source(name, table, sheets))
    return sources


def _read_tables(study: Study, sources: list[Source], layout: Layout, findings: Findings) -> Joined:
    files = (study.folder / one.sheet.file.written for source in sources for one in source.sheets)
    is_kept = has_room(files)
    tables = [
        load_table(number, source, layout, study.settings, findings, is_kept=is_kept)
        for number, source in enumerate(sources)
    ]
    empty = [source for source, table in zip(sources, tables, strict=True) if not len(table)]
    for source in empty:
        cause = "the table has no rows of data below its header."
        findings.problem(table_problem(name_of([source]), cause, "Check the file."))
    if empty:
        findings.stop_if_any()
    if not findings.has_problems:  # a misread header or formula would explain the doubt
        check_choices(study.settings, sources, layout, findings)
    apply_codes(tables, layout, study.settings, findings)
    select_rows(tables, layout, study.settings, findings)
    implied = implied_subjects(tables[0], study.settings.subject_from, findings)
    match_ids(tables, layout, implied.distinct(), study.settings, findings)
    return Joined(tables, layout, implied, findings)


def _decide(rows: StudyRows, pairing: Pairing, has_slipped: np.ndarray) -> Outcome:
    joined, layout, subjects, findings = rows.joined, rows.layout, rows.subjects, rows.findings
    pairing.unmatched = pairing.unmatched | unmatched_subjects(joined, layout)[pairing.row]
    settings, people = rows.study.settings, people_named(rows, pairing)
    sponsor = sponsor_reasons(joined, layout, pairing, subjects, settings, findings, people)
    is_excluded = pairing.rows_of(~sponsor.blank, len(subjects))
    check_ids(
        joined, layout, ~is_excluded | pairing.rows_of(sponsor.blank, len(subjects)), findings
    )
    outcome = decide_fates(
        pairing,
        sponsor,
        rows.ranges(pairing),
        "difference" in layout.readings,
        findings,
        not_selected=~is_left_in(joined.main)[pairing.row],
        without_subject=(subjects.blank | has_slipped)[pairing.row],
    )
    pairing.columns |= claims.read_claims(rows, pairing, outcome, ~sponsor.blank)
    return claims.on_scale(outcome, rows.study.settings)


def _check(
    rows: StudyRows, pairing: Pairing, outcome: Outcome, where: str, is_interim: bool
) -> None:
    """Raises InputError with every problem found so far."""
    findings = rows.findings
    if pairing.reference is None and rows.study.settings.range:
        cause = "the table has differences but no reference, so `range` cannot be applied."
        findings.problem(
            table_problem(where, cause, "Remove it, or name the `reference` under `columns`.")
        )
    check_ids_across_sites(rows)
    plausibility.check_row_counter(rows.joined.main, rows.layout, rows.subjects, findings)
    if not is_interim:
        plausibility.check_enough(pairing, outcome, rows.subjects, where, findings)
    findings.stop_if_any()


def _warn(rows: StudyRows, pairing: Pairing, outcome: Outcome, is_interim: bool) -> None:
    findings = rows.findings
    if pairing.reference is None:
        _warn_of_range(rows.study, findings)
    if rows.study.settings.quantity.is_saturation and not is_interim:
        plausibility.warn_of_saturations(pairing, outcome, rows.joined.main, findings)
    warn_of_other_devices(rows, pairing)
    plausibility.warn_of_unused(rows.joined, rows.layout, findings)
    if not is_interim:
        plausibility.warn_of_differences(pairing, outcome, rows.subjects, rows.layout, findings)
    warn_of_specimens(rows, pairing, outcome.fate.equals(INCLUDED))


def _pairs_table(
    rows: StudyRows, pairing: Pairing, outcome: Outcome, covariates: dict[str, Values]
) -> pd.DataFrame:
    main, row = rows.joined.main, pairing.row
    sheets = [part.sheet for part in main.parts]
    columns: dict[str, Values | None] = {
        "comparison": pairing.comparison,
        "subject": rows.subjects.take(row),
        "device": outcome.device,
        "reference": outcome.reference,
        "difference": outcome.difference,
        "file": Cells.merging(main.part[row], (sheet.file.portable for sheet in sheets)),
        "sheet": Cells.merging(main.part[row], (sheet.name or "" for sheet in sheets)),
        "row": main.row[row],
        "fate": outcome.fate,
        "reason": outcome.reason,
        "duplicate": account.find_duplicates(main, rows.subjects, rows.findings)[row],
        **covariates,
        "other_rows": account.other_rows(rows.joined, pairing),
        **pairing.columns,
    }
    if covariates.keys() & {"mst", "ita", "dark"}:
        columns[unnamed_columns.SITE] = unnamed_columns.sites(rows, pairing)
    columns["sample"] = unnamed_columns.sample_numbers(rows, pairing)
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
    record = _record(findings, files=[], columns=[], comparisons=[source])
    return Intake(record, no_pairs())


def _warn_of_range(study: Study, findings: Findings) -> None:
    if study.range:
        findings.warn(
            "range_not_applied",
            f"The data hold no reference values, so it could not be checked that all pairs lie "
            f"from {study.range[0]:g} to {study.range[1]:g}. All were analysed.",
        )
