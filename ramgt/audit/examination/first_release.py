"""Checks a folder of release 0.1.0, which had fewer keys and columns, and other wording.

Anyone can write 0.1.0 into a manifest. So the folder must have exactly that release's keys, every
value must be the recomputed one, and its report must agree with those values.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ramgt.archive.hashing import hash_file, holds
from ramgt.audit.compare import ABSENT, Leaf, leaves
from ramgt.audit.examination import first_report
from ramgt.audit.examination.findings import Examination
from ramgt.audit.examination.renderings import read_png
from ramgt.audit.examination.values import (
    compare_cells,
    compare_values,
    read_json,
    read_table,
    report_difference,
)
from ramgt.intake.record import SPONSOR_EXCLUDED, SUBGROUP_PREFIX

VERSION = "0.1.0"

_KEYS = Path(__file__).with_name(f"keys-{VERSION}.json")
"""Each JSON file's keys, from that release's schemas. A list stands for its items; * is any key."""
_COLUMNS = {
    *("comparison", "subject", "device", "reference", "difference", "file", "sheet", "row"),
    *("other_rows", "fate", "reason", "duplicate", "sex", "mst", "ita", "ita_forehead", "dark"),
    *("age", "race", "ethnicity"),
}
_WORDING = {"message", "finding", "note", "notes", "description", "required"}
_REWORDED = "sentences that this release words differently"
_VERDICTS = {"shown", "not shown", "met", "not met", "cannot be assessed"}
_NUMBER = re.compile(r"[-−]?\d[\d,]*(?:\.\d+)?")


def made(exam: Examination) -> bool:
    return exam.manifest.versions.get("ramgt") == VERSION


def check_file(exam: Examination, name: str, remade: Mapping[str, Path]) -> None:
    keys = json.loads(_KEYS.read_bytes())
    if name in keys:
        _check_json(exam, name, remade[name], keys[name])
    elif name == "pairs.csv":
        _check_pairs(exam, name, remade[name])
    elif name == "report.html":
        first_report.check_html(exam, name)
    elif name == "report.pdf":
        first_report.check_pdf(exam, name, remade.get(name))
    elif re.fullmatch(r"tables/[\w-]+\.csv", name):
        _check_table(exam, name, remade.get(name))
    elif re.fullmatch(r"figures/([\w-]+\.(svg|png)|figures\.json)", name):
        _check_figure(exam, name, remade.get(name))
    else:
        exam.differs(name, f"is no file that ramgt {VERSION} wrote")


def _check_json(exam: Examination, name: str, fresh: Path, keys: Any) -> None:
    places = leaves(read_json(exam.folder / name), _only(keys, read_json(fresh)))
    compare_values(exam, name, (leaf for leaf in places if not _is_excused(exam, name, leaf)))


def _only(keys: Any, content: Any) -> Any:
    if isinstance(content, list):
        return [_only(keys, item) for item in content]
    if not isinstance(content, dict) or keys is None:
        return content
    kept = content if "*" in keys else [key for key in content if key in keys]
    return {key: _only(keys.get(key, keys.get("*")), content[key]) for key in kept}


def _is_excused(exam: Examination, name: str, leaf: Leaf) -> bool:
    if leaf.is_same:
        return False
    whole, other = (leaf.first, leaf.second) if leaf.second is ABSENT else (leaf.second, leaf.first)
    if leaf.key == "warnings" and isinstance(whole, dict) and other is ABSENT:
        if name == "results.json" and leaf.path.startswith("warnings"):
            exam.found.notes.append(
                f"This release also warns: {whole['message']}"
                if leaf.first is ABSENT
                else f"This release does not raise the folder's warning {whole['code']}."
            )
        return True
    texts = [value for value in (leaf.first, leaf.second) if value not in (None, ABSENT)]
    if leaf.key not in _WORDING or not all(isinstance(text, str) for text in texts):
        return False
    if leaf.first is ABSENT and leaf.key != "notes":
        return False
    if len(texts) == 2 and _contradict(*texts):
        return False
    exam.skip(name, _REWORDED)
    return True


def _contradict(stored: str, fresh: str) -> bool:
    """Whether they give two verdicts, or the same words with other numbers."""
    if stored in _VERDICTS and fresh in _VERDICTS:
        return stored != fresh
    if _NUMBER.split(stored) != _NUMBER.split(fresh):
        return False
    return not all(map(_round_alike, _NUMBER.findall(stored), _NUMBER.findall(fresh)))


def _round_alike(first: str, second: str) -> bool:
    one, other = (float(text.replace("−", "-").replace(",", "")) for text in (first, second))
    steps = [10.0 ** -len(text.partition(".")[2]) for text in (first, second)]
    if "." not in first and "." not in second:
        return one == other
    # A value half-way between two printed ones may be rounded either way.
    return abs(one - other) <= 1.001 * sum(steps) / 2


def _check_pairs(exam: Examination, name: str, fresh: Path) -> None:
    stored, again = read_table(exam.folder / name), read_table(fresh)
    wanted = [c for c in again[0] if c in _COLUMNS or c.startswith(SUBGROUP_PREFIX)]
    if sorted(stored[0]) != sorted(wanted):
        report_difference(exam, name, "columns", stored[0], wanted)
        return
    places = [again[0].index(column) for column in stored[0]]
    again = [[row[place] for place in places] for row in again]
    fate, reason = stored[0].index("fate"), stored[0].index("reason")
    for one, other in zip(stored[1:], again[1:], strict=False):
        texts = one[reason], other[reason]
        is_ours = other[fate] != SPONSOR_EXCLUDED  # the sponsor's own words do not change
        if is_ours and all(texts) and texts[0] != texts[1] and not _contradict(*texts):
            exam.skip(name, _REWORDED)
            other[reason] = one[reason]
    compare_cells(exam, name, stored, again)


def _check_table(exam: Examination, name: str, fresh: Path | None) -> None:
    """Compares the cells that this release's table has under the same headings."""
    stored = read_table(exam.folder / name)
    first_report.check_table(exam, name, stored)
    again = dict(_cells(read_table(fresh))) if fresh else {}
    for place, cell in _cells(stored):
        if again.get(place) == cell:
            continue
        if place in again and _contradict(cell, again[place]):
            report_difference(exam, name, f"{place[0]!r}, {place[2]}", cell, again[place])
        else:
            exam.skip(name, "cells that this release words differently or no longer has")


def _cells(table: list[list[str]]) -> Iterator[tuple[tuple[str, int, str], str]]:
    """Each under its row's first cell, that cell's count so far, and its column's heading."""
    seen = Counter[str]()
    for row in table[1:]:
        seen[row[0]] += 1
        for heading, cell in zip(table[0], row, strict=True):
            yield (row[0], seen[row[0]], heading), cell


def _check_figure(exam: Examination, name: str, fresh: Path | None) -> None:
    path = exam.folder / name
    if fresh and holds(path, hash_file(fresh)):
        return
    if path.suffix == ".png":
        read_png(path.read_bytes())
    elif path.suffix == ".svg":
        ElementTree.fromstring(path.read_bytes())
    elif not read_json(path)["figures"]:
        exam.differs(name, "lists no figure")
    exam.skip(name, "what the figures show, which this release draws differently")
