"""Notices samples in the analysis that are not a subject's arterial blood."""

import numpy as np

from ramgt.intake.cells import first_rows, pick
from ramgt.intake.cells.ids import NOT_A_PERSON
from ramgt.intake.findings import counted, quote, some_quoted
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.selection import is_left_in
from ramgt.study.measurands import specimens


def warn_of_specimens(rows: StudyRows, pairing: Pairing, is_included: np.ndarray) -> None:
    """Venous samples and an analyser's controls are no reference for an oximeter."""
    is_used = pairing.rows_of(is_included, len(rows.joined.main))
    for [column, *_] in rows.layout.lookalikes.get("specimen", []):
        table, link = rows.joined.tables[column.table], rows.joined.links[column.table]
        groups = first_rows(link.group_of_main, link.size, is_used) >= 0
        used = pick(groups, link.group_of_row, False) & is_left_in(table)
        cells = table.cells[column.heading]
        kinds = {text: specimens().kind_of(text) for text in cells.select(used).distinct()}
        arterial = [text for text, kind in kinds.items() if kind == "arterial"]
        needs_arterial = rows.study.measurand.arterial_reference or arterial
        unwanted = ("not_blood", "other_blood") if needs_arterial else ("not_blood",)
        odd = [text for text, kind in kinds.items() if kind in unwanted]
        if odd:
            found = np.flatnonzero(used & cells.each(set(odd).__contains__))
            wanted = next((kind for kind in [*arterial, *kinds] if kind not in odd), "")
            only = f"`only: {{{column.heading}: {wanted}}}`"
            cure = f" To leave them out, set {only}." if wanted else ""
            rows.findings.concern(
                "reference_not_arterial",
                f"{counted(len(found), 'row')} marked {some_quoted(odd, 4)} in column "
                f"{quote(column.heading)} entered the analysis (first: "
                f"{table.recorded_place(found[0])}), though the reference should be a subject's "
                f"arterial blood.{cure}",
                f"{counted(len(found), 'sample')} marked {some_quoted(odd, 4)} entered the "
                "analysis, though the reference should be a subject's arterial blood.",
            )
    if controls := list(filter(NOT_A_PERSON.fullmatch, rows.subjects.select(is_used).distinct())):
        rows.findings.concern(
            "controls_as_subjects",
            f"{some_quoted(controls, 4)} entered the analysis as a subject, but may be an "
            "analyser's control. An exclusion in the study file leaves it out.",
            f"{some_quoted(controls, 4)} counts as a subject, but may be an analyser's control.",
        )
