"""Traces the many differences that one edit causes back to the rows that were edited."""

from collections.abc import Iterator
from pathlib import Path

from ramgt import numbers
from ramgt.archive.manifest import INPUTS, SETTINGS, Damage
from ramgt.archive.refusal import first_few
from ramgt.audit.compare import read_rows
from ramgt.audit.rows import Row, match_rows

_MOST_NAMED = 5
_FOLLOWS_FROM_OTHERS = ("reason", "duplicate", "sample")


def find_causes(stored: Path, fresh: Path, damage: Damage) -> list[str]:
    """Sentences on the rows in which a folder's pairs.csv and the recomputed one part."""
    edited = [name.removeprefix(f"{INPUTS}/") for name in damage.of_inputs()]
    if "pairs.csv" in (*damage.changed, *damage.missing) or SETTINGS in edited:
        return []
    found: dict[tuple[str, str, str], str] = {}  # one row may give several devices a pair
    for row, how, detail in _changes(read_rows(stored), read_rows(fresh)):
        sheet = f", sheet {row['sheet']}," if row["sheet"] else ""
        place = f"row {row['row']} of {row['file']}{sheet}"
        if others := row.get("other_rows"):  # the edit may be in any of them
            place = f"the pair of {place} ({others})"
        if [row["file"]] == edited:
            sentence = f"{place} was {how}{detail}."
        elif edited:
            sentence = f"a change to {first_few(edited)} has {how} {place}{detail}."
        else:
            sentence = f"{place} is not what pairs.csv lists{detail}."
        found.setdefault((row["file"], row["sheet"], row["row"]), sentence)
    more = len(found) - _MOST_NAMED
    rest = [f"and {numbers.count(more, 'further row')}."] if more > 0 else []
    return [*list(found.values())[:_MOST_NAMED], *rest]


def _changes(stored: list[Row], fresh: list[Row]) -> Iterator[tuple[Row, str, str]]:
    for comparison in dict.fromkeys(row["comparison"] for row in [*stored, *fresh]):
        own = ([row for row in rows if row["comparison"] == comparison] for rows in (stored, fresh))
        changes = match_rows(next(own), next(own), _FOLLOWS_FROM_OTHERS)
        yield from ((row, "removed", "") for row in changes.removed)
        yield from ((row, "added", "") for row in changes.added)
        for old, new in changes.edited:
            yield new, "changed", f" ({changes.edits(old, new)})"
