"""Forms the pairs of a long table, where each row holds one instrument's reading."""

import numpy as np

from ramgt.intake.cells import (
    Cells,
    first_rows,
    folded,
    group_codes,
    group_count,
    key_text,
    pick,
    turns,
)
from ramgt.intake.cells.names import usual_role
from ramgt.intake.columns.chooser import Chooser
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings, quote, some_quoted
from ramgt.intake.pairs.pairing import LayoutKind, Pairing, Side, check_size
from ramgt.intake.pairs.readings import read_readings
from ramgt.intake.pairs.samples import Samples, averaged, sequence, single_valued, unstable
from ramgt.intake.pairs.selection import is_left_in
from ramgt.intake.pairs.subjects import could_pair, merge_spellings, report_blanks
from ramgt.intake.record import ColumnChoice
from ramgt.intake.tables.joins import Joined
from ramgt.intake.tables.row_kinds import Kind
from ramgt.study.data_settings import DataSettings, listed
from ramgt.study.validation import suggestion

_NAME_THE_PAIR = "Under `columns`, name as `pair` the column or columns that tell samples apart"


def pair_long(
    joined: Joined, layout: Layout, subjects: Cells, settings: DataSettings, findings: Findings
) -> Pairing:
    main, heading = joined.main, layout.readings["value"][0].heading
    methods = merge_spellings(joined.cells(layout.labels["method"]), main)
    keys = [joined.cells(label).map(key_text) for label in layout.pair]
    devices, reference = _choose_methods(joined, layout, methods, settings, findings)
    numbering = {name: index for index, name in enumerate([reference, *devices])}
    method = methods.each(lambda name: numbering.get(name, -1), int)
    _check_filled(joined, layout, methods, method, keys, findings)
    is_selected = is_left_in(main)
    main.kinds[:] = np.select(
        [~is_selected, method == 0, method > 0],
        [Kind.NOT_SELECTED, Kind.REFERENCE_READING, Kind.DEVICE_READING],
        Kind.OTHER_METHOD,
    )
    matched_on = some_quoted([label[0].heading for label in layout.pair])
    same = f"subject and {matched_on}" if keys else "subject"
    main.note(
        f"Each row holds one reading. Rows with the same {same} form a pair; a reading without "
        "its partner forms an incomplete pair."
    )

    readings = read_readings(main, heading, settings, findings, methods=method)
    sample = group_codes(subjects.codes, *(key.codes for key in keys), is_selected)
    size = group_count(sample)
    check_size(len(devices), len(devices) * size, joined)
    runs = np.where(method == 0, sample, -1)
    if settings.repeat_runs:
        references = averaged(readings, runs, size, settings.repeat_runs, findings)
    else:
        cure = f"{_NAME_THE_PAIR}, or set `repeat_runs: true` if these are repeat runs."
        references = single_valued(readings, runs, size, cure, findings)
    series = [subjects.codes, *(key.codes for key in keys[:-1])]
    position = sequence(keys[-1] if keys else None, len(main))
    first = first_rows(sample, size)
    place = np.lexsort((position[first], group_codes(*series)[first])).argsort()

    rows: list[np.ndarray] = []
    sides, samples = [], []
    for index in range(1, len(devices) + 1):
        own = np.where(method == index, sample, -1)
        single_valued(readings, own, size, f"{_NAME_THE_PAIR}.", findings)
        row, device_row, partner = _pairs_of(own, runs, place, bool(settings.repeat_runs))
        by_row = Samples.by_row(readings, own >= 0)
        start = sum(map(len, rows))
        sides.append(Side(by_row, slice(start, start + len(row)), device_row))
        rows.append(row)
        samples.append(partner)
    comparison = np.repeat(np.arange(len(devices)), list(map(len, rows)))
    side = Side(references, slice(None), np.concatenate(samples), has_own_rows=True)
    pairing = Pairing(devices, reference, comparison, np.concatenate(rows), sides, side)
    if settings.unstable_plateaus:
        pairing.unstable = unstable(references, series, position, settings.unstable_plateaus)
    return pairing


def _pairs_of(
    own: np.ndarray, runs: np.ndarray, place: np.ndarray, has_runs: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each pair's leading row, device row and reference sample, in the order measured.

    A sample's second device row pairs only with a second reference row, so that no reading is
    used twice.
    """
    size = len(place)
    device_rows = np.flatnonzero(own >= 0)
    sample = own[device_rows]
    available = np.bincount(runs[runs >= 0], minlength=size)
    turn = turns(sample)
    partner = np.where(
        turn < (available.clip(max=1) if has_runs else available)[sample], sample, -1
    )
    alone = np.flatnonzero((available > 0) & (np.bincount(sample, minlength=size) == 0))
    order = np.argsort(place[np.concatenate([sample, alone])], kind="stable")
    return (
        np.concatenate([device_rows, pick(first_rows(runs, size), alone, -1)])[order],
        np.concatenate([device_rows, np.full(len(alone), -1)])[order],
        np.concatenate([partner, alone])[order],
    )


def _choose_methods(
    joined: Joined, layout: Layout, methods: Cells, settings: DataSettings, findings: Findings
) -> tuple[list[str], str]:
    names = methods.distinct()
    by_spelling = {folded(name): name for name in names}
    where = joined.main.whole(layout.labels["method"][0].heading)
    chosen: dict[str, list[str]] = {}
    is_settled = True
    for role in ("device", "reference"):
        given = listed(getattr(settings.columns, role))
        usual = [name for name in names if usual_role(name) == role]
        chosen[role] = [by_spelling.get(folded(name), name) for name in given or usual]
        absent = [name for name in chosen[role] if name not in names]
        for name in absent:
            findings.problem(
                where.problem(
                    f"no row has the {role} {quote(name)}.{suggestion(name, names)} The "
                    f"methods are {some_quoted(names, 20) or 'none'}.",
                    "Name one of them.",
                    value=name,
                )
            )
        if is_unclear := not given and len(usual) != 1:
            findings.problem(
                where.problem(
                    f"the {role} could be any of the methods {some_quoted(usual or names, 20)}.",
                    f"Name it with --{role}, or under `columns` in a study file.",
                )
            )
        is_settled &= not absent and not is_unclear
        layout.choices += [
            ColumnChoice(role=role, column=name, found_by_name=not given) for name in chosen[role]
        ]
    everyone = chosen["device"] + chosen["reference"]
    if is_settled and len(set(everyone)) < len(everyone):
        findings.problem(
            where.problem("one method is named twice.", "Name a different one for each role.")
        )
        is_settled = False
    if not is_settled:
        findings.stop_if_any()
    if others := [name for name in names if name not in everyone]:
        joined.main.note(f"Methods that are not compared: {some_quoted(others)}.")
    return chosen["device"], chosen["reference"][0]


def _check_filled(
    joined: Joined,
    layout: Layout,
    methods: Cells,
    method: np.ndarray,
    keys: list[Cells],
    findings: Findings,
) -> None:
    has_reading = could_pair(joined, layout)
    blanks = [methods.blank, *(key.blank & (method >= 0) for key in keys)]
    for label, blank in zip([layout.labels["method"], *layout.pair], blanks, strict=True):
        report_blanks(
            joined,
            label,
            blank & has_reading,
            "the cell is empty, so the reading cannot be paired.",
            "Fill it in",
            findings,
        )


LONG = LayoutKind(
    fits=Chooser.is_long,
    choose=Chooser.choose_long,
    pair=lambda rows: pair_long(
        rows.joined, rows.layout, rows.subjects, rows.study.settings, rows.findings
    ),
)
