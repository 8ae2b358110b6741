"""The order in which the samples were drawn, for `trend` and for the queries of their times."""

import numpy as np
import pandas as pd

from ramgt.intake.cells import split_by
from ramgt.intake.claim_columns import ORDER_IN_TIME
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.roles import Column
from ramgt.intake.pairs.pairing import Pairing, StudyRows
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.streams.clocks import samples_past_midnight, samples_past_noon
from ramgt.intake.streams.draws import choose_time, times_of_rows
from ramgt.intake.streams.recognise import time_headings, with_date
from ramgt.study.file_settings import listed
from ramgt.study.model import StudyFile


def choose_order(chooser: Chooser, settings: StudyFile) -> None:
    if not settings.trend or any(role.startswith("time") for role in chooser.layout.labels):
        return
    headings = [name for source in chooser.sources for name in time_headings(source)]
    if settings.columns.time or any(map(chooser.is_free, headings)):
        choose_time(chooser)


def find_time_lookalikes(chooser: Chooser) -> None:
    """The columns that may hold the samples' times. No doubt about them stops the reading."""
    if named := listed(chooser.settings.columns.time):
        found = [[label[0] for name in named if (label := chooser.find(name))]]
    else:
        found = [
            [Column(table, heading) for heading in with_date(source, name)]
            for table, source in enumerate(chooser.sources)
            for name in time_headings(source)
            if chooser.is_free(name) and all(len(h.positions(name)) < 2 for h in source.sheets)
        ]
    chooser.layout.lookalikes["time"] = list(filter(None, found))


def read_order(rows: StudyRows, pairing: Pairing) -> dict[str, np.ndarray]:
    is_needed = is_left_in(rows.joined.main) & ~rows.subjects.blank
    if not rows.study.settings.trend or (times := times_of_rows(rows, is_needed)) is None:
        return {}
    line, values = times.line, np.where(times.known, times.line.values, np.nan)
    if line.clock == "time_of_day" or line.lacks_halves:
        for own in split_by(rows.subjects.codes, np.flatnonzero(times.known)):
            values[own] = samples_past_midnight(samples_past_noon(line.take(own))).values
    return {ORDER_IN_TIME: pd.Series(values).rank(method="dense").to_numpy()[pairing.row]}
