"""A reference that is a weighted sum of several columns, such as jugular and arterial blood."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ramgt import numbers
from ramgt.intake.cells.numerals import without_dust
from ramgt.intake.claim_columns import REFERENCE_PREFIX
from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, some_quoted
from ramgt.intake.pairs.pairing import Pairing
from ramgt.intake.pairs.readings import side_by_side
from ramgt.intake.pairs.samples import Samples
from ramgt.intake.tables.joins import Joined
from ramgt.study.data_settings import DataSettings


@dataclass(frozen=True)
class Weighted(Samples):
    parts: dict[str, np.ndarray]
    """By heading, and then by sample."""


def reference_samples(
    joined: Joined,
    layout: Layout,
    settings: DataSettings,
    findings: Findings,
    samples_of: Callable[[Column], Samples],
) -> Samples:
    """Those of the reference's one column, or the weighted sum of its several."""
    columns, weights = layout.readings["reference"], list(settings.columns.weights.values())
    if not weights:
        return samples_of(columns[0])
    headings = [column.heading for column in columns]
    if len({column.table for column in columns}) > 1:
        findings.problem(
            joined.main.whole().problem(
                f"the parts of the reference, {some_quoted(headings)}, stand in different tables.",
                "Put them in one table, with a row for each sample.",
            )
        )
        findings.stop_if_any()
    parts = [samples_of(column) for column in columns]
    name = " + ".join(f"{numbers.plain(w)} {h}" for w, h in zip(weights, headings, strict=True))
    readings = side_by_side(name, [part.readings for part in parts])
    values = np.sum([w * part.values for w, part in zip(weights, parts, strict=True)], axis=0)
    return Weighted(
        readings,
        np.column_stack([part.of_row for part in parts]).ravel(),
        without_dust(values),
        np.logical_or.reduce([part.runs_disagree for part in parts]),
        np.logical_or.reduce([part.run_once for part in parts]),
        {heading: part.values for heading, part in zip(headings, parts, strict=True)},
        runs={heading: own for part in parts for heading, own in part.runs.items()},
    )


def part_columns(pairing: Pairing) -> dict[str, np.ndarray]:
    """The columns of pairs.csv that hold each part of a weighted reference."""
    side = pairing.reference
    if side is None or not isinstance(side.samples, Weighted):
        return {}
    return {REFERENCE_PREFIX + h: side.of(v, np.nan) for h, v in side.samples.parts.items()}
