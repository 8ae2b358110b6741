"""What changed between two analyses: settings, files, rows, numbers and verdicts."""

import csv
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ramgt.archive.arrival import opened
from ramgt.archive.gate import admit
from ramgt.archive.manifest import INPUTS, SETTINGS, Damage, Manifest, find_damage
from ramgt.archive.refusal import refusal
from ramgt.archive.stored_verdicts import main_condition, remarks, stated_outcome
from ramgt.audit.compare import ABSENT, Leaf, comparison_label, leaves, read_rows, show_both
from ramgt.audit.rows import Row as Row
from ramgt.audit.rows import match_rows
from ramgt.study.yaml_file import read_yaml

LINES_SHOWN = 20
_MAIN_NUMBER = re.compile(
    r"((conditions|pulse_rate)\[\w+\]\.)?"
    r"(subjects|pairs|excluded|bias|sd|arms|model|limits_of_agreement|tests?|robust|comparator"
    r"|ratios|planned|upper_limit)\b"
    r"|outcome\.endpoints.*\.(estimate|limit|bound)$"
    r"|detection.*groups\[0\].*\.percent$|(device_)?poolability.*\.pvalue$"
    r"|.*\bstatus$"
)
"""The places in results.json that are shown without --all."""
_TOLD_ELSEWHERE = (
    *("study", "margin", "alpha", "range", "test", "comparisons", "warnings", "data"),
    "analyses",
)

Json = dict[str, Any]


@dataclass(frozen=True)
class _Analysis:
    manifest: Manifest
    damage: Damage
    settings: Json
    results: Json
    rows: list[Row]
    warnings: set[str]
    outcomes: list[tuple[str, str, list[str]]]
    """For each comparison: its name, its outcome, and the remarks on that."""

    def rows_of(self, index: int) -> list[Row]:
        return [row for row in self.rows if row.get("comparison") == str(index)]


def diff(first: Path, second: Path, everything: bool = False) -> dict[str, list[str]]:
    """Lines by heading; a heading with no lines has no change. Long lists are cut by default."""
    one, other = _read(first), _read(second)
    damages = {first: one.damage, second: other.damage}.items()
    damage = [f"{path}: {line}" for path, found in damages for line in found.lines(extra=False)]
    # The stored rows and numbers do not show an edit that was made after the analysis.
    edited = [
        f"edited since the analysis: {name}, in {path}"
        for path, found in damages
        for name in found.of_inputs()
    ]
    sections: dict[str, list[str]] = {
        **({"Not as in the manifest": damage} if damage else {}),
        "Verdict": [],
        "Settings": list(_changes(one.settings, other.settings)),
        "Input files": [*_file_changes(one.manifest.inputs, other.manifest.inputs), *edited],
        "Software": list(_changes(_software(one.manifest), _software(other.manifest))),
        "Rows": [],
        "Numbers": [],
    }
    for label, a, b in _matched_comparisons(one.results, other.results):
        before = None if a is None else one.results["comparisons"][a]
        after = None if b is None else other.results["comparisons"][b]
        sections["Verdict"] += _outcome_changes(label, before, after)
        if a is None or b is None or before is None or after is None:
            continue
        rows = _row_changes(one.rows_of(a), other.rows_of(b), everything)
        sections["Rows"] += _under(label, rows)
        of = f", in the condition {main_condition(after)}" if main_condition(after) else ""
        sections["Numbers"] += _under(label + of, _number_changes(before, after, everything))
    old, new = (
        {key: value for key, value in analysis.results.items() if key not in _TOLD_ELSEWHERE}
        for analysis in (one, other)
    )
    sections["Numbers"] += _under("The whole study", _number_changes(old, new, everything))
    if one.results.get("analyses") or other.results.get("analyses"):
        sections["Further analyses"] = list(_further(one.results, other.results, everything))
    sections["Warnings"] = [
        *(f"no longer raised: {code}" for code in sorted(one.warnings - other.warnings)),
        *(f"newly raised: {code}" for code in sorted(other.warnings - one.warnings)),
    ]
    return sections


def outcomes(folder: Path) -> list[str]:
    """What page one of the folder's report states for each device."""
    lines = []
    for label, outcome, found in _read(folder).outcomes:
        lines += [f"{label}: {outcome}", *(f"  {remark}" for remark in found)]
    return lines


def _read(path: Path) -> _Analysis:
    with opened(path) as arrival:
        return _read_folder(arrival.folder)


def _read_folder(folder: Path) -> _Analysis:
    manifest = admit(folder)
    try:
        results = json.loads((folder / "results.json").read_bytes())
        in_force = {key: results[key] for key in ("study", "margin", "alpha", "range")}
        warnings = {warning["code"] for warning in results["warnings"]}
        stated = [
            (comparison_label(c), stated_outcome(c), remarks(c)) for c in results["comparisons"]
        ]
        rows = read_rows(folder / "pairs.csv")
    except (OSError, ValueError, LookupError, TypeError, AttributeError, csv.Error) as error:
        cause = "has a results.json or pairs.csv that cannot be read."
        raise refusal(folder, cause, "`ramgt verify` lists what is damaged.") from error
    settings = {**read_yaml(folder / INPUTS / SETTINGS).content, **in_force}
    return _Analysis(
        manifest, find_damage(folder, manifest), settings, results, rows, warnings, stated
    )


def _software(manifest: Manifest) -> Json:
    return {**manifest.versions, "ramgt's code": manifest.code[:12]}


def _line(leaf: Leaf) -> str:
    return "{}: {} -> {}".format(leaf.path, *show_both(leaf.first, leaf.second))


def _changes(first: Json, second: Json) -> Iterator[str]:
    return (_line(leaf) for leaf in leaves(first, second) if not leaf.is_same)


def _file_changes(first: dict[str, str], second: dict[str, str]) -> Iterator[str]:
    for name in sorted({*first, *second} - {f"{INPUTS}/{SETTINGS}"}):
        if first.get(name) != second.get(name):
            state = "added" if name not in first else "changed" if name in second else "removed"
            yield f"{state}: {name}"


def _matched_comparisons(first: Json, second: Json) -> Iterator[tuple[str, int | None, int | None]]:
    ones, others = (
        {comparison_label(c): index for index, c in enumerate(results["comparisons"])}
        for results in (first, second)
    )
    if len(ones) == len(others) == 1:
        yield " -> ".join({**ones, **others}), 0, 0
    else:
        yield from ((label, ones.get(label), others.get(label)) for label in {**ones, **others})


def _further(first: Json, second: Json, everything: bool) -> Iterator[str]:
    old, new = ({one["name"]: one for one in r.get("analyses", [])} for r in (first, second))
    for name in old | new:
        if name not in old or name not in new:
            yield f"{name}: {'added' if name in new else 'removed'}"
            continue
        timing = ["planned" if one[name]["planned"] else "post hoc" for one in (old, new)]
        lines = [" -> ".join(timing)] if timing[0] != timing[1] else []
        before, after = ({c["device"]: c for c in one[name]["comparisons"]} for one in (old, new))
        for device in before | after:
            was, now = before.get(device), after.get(device)
            lines += _outcome_changes(device, was, now)
            lines += _under(device, _number_changes(was, now, everything)) if was and now else []
        yield from _under(name, lines)


def _outcome_changes(label: str, before: Json | None, after: Json | None) -> list[str]:
    """Two outcomes with one headline may still fail different endpoints."""
    old, new = (stated_outcome(c) if c else "not in the study" for c in (before, after))
    was, now = (remarks(c) if c else [] for c in (before, after))
    if (old, was) == (new, now):
        return []
    return [
        f"{label}: {old} -> {new}",
        *(f"  before: {remark}" for remark in was if remark not in now),
        *(f"  {'in both' if remark in was else 'after'}: {remark}" for remark in now),
    ]


def _under(label: str, lines: list[str]) -> list[str]:
    return [label, *(f"  {line}" for line in lines)] if lines else []


def _number_changes(first: Json, second: Json, everything: bool) -> list[str]:
    changed = [
        leaf
        for leaf in leaves(first, second)
        # A key that an earlier release lacked, and that this analysis does not use, is no change.
        if not leaf.is_same and not all(v is None or v is ABSENT for v in (leaf.first, leaf.second))
    ]
    shown = [leaf for leaf in changed if everything or _is_main(leaf)]
    rest = len(changed) - len(shown)
    return [
        *map(_number_line, shown),
        *([f"and {rest:,} other values; --all lists them"] if rest else []),
    ]


def _number_line(leaf: Leaf) -> str:
    if not _is_whole_part(leaf):
        return _line(leaf)
    return f"{leaf.path}: {'added' if isinstance(leaf.second, dict | list) else 'removed'}"


def _is_whole_part(leaf: Leaf) -> bool:
    """Whether only one of the analyses has this part of the results."""
    return isinstance(leaf.first, dict | list) or isinstance(leaf.second, dict | list)


def _is_main(leaf: Leaf) -> bool:
    if _is_whole_part(leaf):
        is_filled = any(isinstance(v, dict | list) and v for v in (leaf.first, leaf.second))
        return is_filled and ("." not in leaf.path or leaf.key == "endpoints")
    return bool(_MAIN_NUMBER.match(leaf.path))


def _row_changes(first: list[Row], second: list[Row], everything: bool) -> list[str]:
    old_columns, new_columns = (list(rows[0]) if rows else [] for rows in (first, second))
    found = match_rows(first, second)
    lines = [
        *(f"changed: {_where(new)}: {found.edits(old, new)}" for old, new in found.edited),
        *(f"removed: {_where(row)}: {_readings(row)}" for row in found.removed),
        *(f"added: {_where(row)}: {_readings(row)}" for row in found.added),
    ]
    if not everything and len(lines) > LINES_SHOWN:
        lines[LINES_SHOWN:] = [f"and {len(lines) - LINES_SHOWN:,} more; --all lists them"]
    if lines or found.moved:
        counts = f"{len(found.edited):,} changed, {len(found.removed):,} removed"
        same = f"{found.moved:,} the same in another row or file"
        lines.insert(0, f"{counts}, {len(found.added):,} added, {same}")
    if old_columns and new_columns:
        lines += [f"column removed: {name}" for name in old_columns if name not in new_columns]
        lines += [f"column added: {name}" for name in new_columns if name not in old_columns]
    return lines


def _where(row: Row) -> str:
    sheet = f", sheet {row['sheet']}" if row.get("sheet") else ""
    return f"{row.get('file')}{sheet}, row {row.get('row')}, subject {row.get('subject')}"


def _readings(row: Row) -> str:
    names = ("device", "reference", "difference", "fate")
    return ", ".join(f"{name} {row[name]}" for name in names if row.get(name))
