"""The sponsor's exclusions, from the study file and from a flag column."""

import re
from collections.abc import Collection
from functools import partial
from pathlib import PurePosixPath

import numpy as np

from ramgt.errors import Problem
from ramgt.intake.cells import Cells, clean, folded, key_text
from ramgt.intake.cells.ids import named_id_key
from ramgt.intake.cells.numerals import is_missing
from ramgt.intake.columns.roles import Layout
from ramgt.intake.findings import Findings, quote
from ramgt.intake.pairs.cuts import meets, numbers_in
from ramgt.intake.pairs.pairing import Pairing
from ramgt.intake.pairs.selection import is_left_in, warn_of_near_misses
from ramgt.intake.tables.joins import Joined
from ramgt.intake.tables.ragged_rows import SLIPPED
from ramgt.study.cuts import Threshold
from ramgt.study.data_settings import DataSettings, Exclusion
from ramgt.study.validation import suggestion

# Spreadsheets write TRUE and FALSE in their user's language.
YES = frozenset([
    "1", "1.0", "y", "yes", "t", "true", "x", "ja", "oui", "si", "sí", "sim", "wahr", "vrai",
    "vero", "waar", "verdadero",
])  # fmt: skip
NO = frozenset([
    "0", "0.0", "n", "no", "f", "false", "nein", "non", "nee", "nej", "nei", "nie", "não",
    "falsch", "faux", "falso", "onwaar",
])  # fmt: skip
_FLAGGED = YES | {"exclude", "excluded"}
_KEEPS = re.compile(
    r"include|included|keep|kept|use|used|retain|retained|accept|accepted|ok|okay|good|valid|none"
    r"|(?:no|not|do not|don.?t)[ -](?:to |be )*(?:exclu|omit|drop|remov|flag)[a-z]*"
)
_BY_THRESHOLD = "a threshold"
_ALSO = " and meets the other conditions"


def is_flagged(text: str) -> bool:
    word = text.casefold().rstrip(".!")
    return not (is_missing(text) or word in NO or _KEEPS.fullmatch(word))


def sponsor_reasons(
    joined: Joined,
    layout: Layout,
    pairing: Pairing,
    subjects: Cells,
    settings: DataSettings,
    findings: Findings,
    people: Collection[str] = (),
) -> Cells:
    """For each pair, the first reason given for leaving it out; blank where there is none.

    `people` are those of any table, with a pair or without.
    """
    codes = np.zeros(len(pairing), np.int32)
    texts = [""]
    matcher = _Matcher(joined, layout, pairing, subjects, settings, findings)
    for number, exclusion in enumerate(settings.exclude, start=1):
        codes[matcher.pairs(exclusion, number, people) & (codes == 0)] = number
        texts.append(clean(exclusion.reason))
    reasons = Cells.merging(codes, texts)
    if "exclude" not in layout.labels:
        return reasons
    by_row = _flagged(joined, layout, findings)
    flagged = np.where(by_row.blank[pairing.row], -1, pairing.row)
    for side in pairing.sides_with_own_rows:
        so_far = flagged[side.pairs]
        flagged[side.pairs] = np.where(so_far < 0, side.first_row(~by_row.blank), so_far)
    return reasons.or_else(by_row.take(flagged))


def _flagged(joined: Joined, layout: Layout, findings: Findings) -> Cells:
    """The reason of each flagged row."""
    label, reason_label = layout.labels["exclude"], layout.labels.get("exclude_reason")
    flags = joined.cells(label)
    flagged = flags.each(is_flagged)
    is_bare = flags.each(lambda text: text.casefold() in _FLAGGED)
    is_wordy = flags.each(lambda text: any(map(str.isalpha, text))) & ~is_bare
    written = joined.cells(reason_label) if reason_label else flags
    if reason_label:
        is_clear, has_reason = is_bare, ~written.each(is_missing)
        cure = f"Write the reason in column {quote(reason_label[0].heading)}."
    else:
        is_clear, has_reason = is_bare | is_wordy, is_wordy
        cure = "Write the reason in its place, or name an `exclude_reason` column."

    def describe(row: int) -> Problem:
        place, text = joined.place(label, row), flags[row]
        if is_clear[row]:
            return place.problem(
                f"{quote(text)} excludes the row without a reason.", cure, value=text
            )
        yes_or_no = "Write yes or no, 1 or 0, or nothing."
        return place.problem(f"{quote(text)} is neither yes nor no.", yes_or_no, value=text)

    findings.problems_at(flagged & ~(is_clear & has_reason), describe)
    return written.take(np.where(flagged, np.arange(len(flags)), -1))


def excuse_rows(
    joined: Joined, layout: Layout, subjects: Cells, settings: DataSettings, findings: Findings
) -> np.ndarray:
    """Clears the problems of the rows that are excluded for every device.

    A row of a joined table is excluded when every row of readings that it serves is. Returns the
    rows of readings whose cells may have slipped, here or there, and which so cannot be put back.
    """
    main, matcher = joined.main, _RowMatcher(joined, layout, subjects, settings)
    is_excluded = main.is_excluded
    for exclusion in (one for one in settings.exclude if not one.device):
        is_excluded |= matcher.rows(matcher.conditions(exclusion))
    if "exclude" in layout.labels:
        has_reason = ~_flagged(joined, layout, faults := Findings()).blank
        is_excluded |= has_reason & (not faults.has_problems)
    for table, link in zip(joined.tables[1:], joined.links[1:], strict=True):
        serves = np.isin(link.group_of_row, link.group_of_main[link.group_of_main >= 0])
        table.is_excluded = serves & ~np.isin(link.group_of_row, link.group_of_main[~is_excluded])

    def rows_at(problem: Problem) -> list[tuple[int, int]]:
        """The table and the row. One sheet may serve as several tables."""
        found = enumerate(table.index_of(problem) for table in joined.tables)
        return [(table, row) for table, row in found if row is not None]

    def is_excused(problem: Problem) -> bool:
        rows = rows_at(problem)
        return bool(rows) and all(joined.tables[table].is_excluded[row] for table, row in rows)

    has_slipped = np.zeros(len(main), bool)
    for problem in findings.excuse(is_excused):
        for number, row in rows_at(problem) if (problem.kind or "").startswith(SLIPPED) else ():
            link = joined.links[number]
            has_slipped |= link.group_of_main == link.group_of_row[row]
    return has_slipped


class _RowMatcher:
    def __init__(
        self, joined: Joined, layout: Layout, subjects: Cells, settings: DataSettings
    ) -> None:
        self.joined, self.main, self.layout, self.subjects = joined, joined.main, layout, subjects
        self.settings, self.findings = settings, Findings()
        self.spell_id = named_id_key(settings.similar_ids)

    def rows(self, conditions: list[dict[str, np.ndarray]]) -> np.ndarray:
        rows = np.ones(len(self.main), bool)
        for options in conditions:
            rows &= np.logical_or.reduce(list(options.values()))
        return rows

    def conditions(self, exclusion: Exclusion) -> list[dict[str, np.ndarray]]:
        """For each condition, the rows of each of its values."""
        main, ids = self.main, self.subjects.map(self.spell_id)
        conditions = [
            {f"subject {quote(s)}": ids.equals(self.spell_id(s)) for s in exclusion.subject},
            {
                f"row {text}": (main.row >= low) & (main.row <= high)
                for text, (low, high) in zip(exclusion.row, exclusion.row_spans, strict=True)
            },
        ]
        if file := exclusion.file:
            names = [part.sheet.file for part in main.parts]
            fits = [file in (name.written, name.portable) for name in names]
            if not any(fits):
                fits = [file == PurePosixPath(name.portable).name for name in names]
            conditions.append({f"file {quote(file)}": np.array(fits)[main.part]})
        if sheet := exclusion.sheet:
            fits = [folded(part.sheet.name or "") == folded(sheet) for part in main.parts]
            conditions.append({f"sheet {quote(sheet)}": np.array(fits)[main.part]})
        conditions += [self._where(name, wanted) for name, wanted in exclusion.where.items()]
        return [options for options in conditions if options]

    def _where(self, name: str, wanted: list[str] | Threshold) -> dict[str, np.ndarray]:
        label = self.layout.named[name]
        cells = self.joined.cells(label)
        if not isinstance(wanted, Threshold):
            keys = cells.map(key_text)
            return {f"{name} {quote(value)}": keys.equals(key_text(value)) for value in wanted}
        place, among = partial(self.joined.place, label), is_left_in(self.main)
        values = numbers_in(cells, "exclude", place, among, self.settings, self.findings)
        return {_BY_THRESHOLD: meets(values, wanted)}


class _Matcher(_RowMatcher):
    def __init__(
        self,
        joined: Joined,
        layout: Layout,
        pairing: Pairing,
        subjects: Cells,
        settings: DataSettings,
        findings: Findings,
    ) -> None:
        super().__init__(joined, layout, subjects, settings)
        self.pairing, self.findings, self.exclusions = pairing, findings, settings.exclude

    def listed(self, name: str) -> list[str]:
        wanted = (one.where.get(name) for one in self.exclusions)
        return [value for values in wanted if isinstance(values, list) for value in values]

    def pairs(self, exclusion: Exclusion, number: int, people: Collection[str]) -> np.ndarray:
        """The pairs that meet every condition. Each value listed must pick out some of them.

        A threshold need not, and neither need one of the study's `people` who is left out whole.
        """

        def refuse(cause: str, cure: str) -> None:
            key = f"exclude[{number}]"
            message = f"{key} in the study file ({quote(exclusion.reason)}): {cause} {cure}"
            self.findings.problem(Problem(message, column=key, cure=cure))

        conditions = self.conditions(exclusion)
        rows = self.rows(conditions)
        for name, values in exclusion.where.items():
            if isinstance(values, Threshold):
                continue
            held = self.joined.cells(self.layout.named[name]).distinct()
            what = f"`where` of exclude[{number}] in column {quote(name)}"
            warn_of_near_misses(values, held, what, self.findings, self.listed(name))
        if exclusion.row and len(np.unique(self.main.part[rows])) > 1:
            refuse("several files or sheets have that row.", "Say which, with `file` or `sheet`.")

        devices = self.pairing.devices
        chosen = np.full(len(devices), not exclusion.device)
        for name in exclusion.device:
            same = np.array([folded(device) == folded(name) for device in devices])
            chosen |= same
            if not same.any():
                refuse(
                    f"there is no device {quote(name)}.{suggestion(name, devices)}",
                    "Correct or remove it.",
                )
        of_device = chosen[self.pairing.comparison]
        options = {what: mask for options in conditions for what, mask in options.items()}
        is_rule = options.pop(_BY_THRESHOLD, None) is not None
        known = set(map(self.spell_id, people)) if exclusion.is_of_people else set()
        for name in (name for name in exclusion.subject if self.spell_id(name) in known):
            options.pop(f"subject {quote(name)}", None)
        absent = [what for what, mask in options.items() if not mask.any()]
        for what in absent or ([] if is_rule else options):
            if chosen.any() and not (self.pairing.any_row(rows & options[what]) & of_device).any():
                also = "" if absent or len(conditions) + bool(exclusion.device) < 2 else _ALSO
                others = " or the other files" if len(self.main.parts) > 1 else ""
                refuse(
                    f"no pair in {self.main.whole()}{others} has {what}{also}.",
                    "Correct or remove the exclusion.",
                )
        return np.asarray(self.pairing.any_row(rows) & of_device)
