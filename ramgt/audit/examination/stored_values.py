"""Sets each value that another release stored beside the one that this release computes.

A release may add keys, columns and entries, and may reword any text. It may not lose or change a
number. Nothing here knows a release: names of keys say what is a fact and what is a wording.
"""

import re
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ramgt.audit.compare import ABSENT, Leaf
from ramgt.audit.examination.verification import Examination

_NOT_COMPARED = {
    *("warnings", "concerns", "assumptions", "notes", "unmet_design", "unassessed_design"),
    *("raised", "stands_out", "agrees", "grows"),  # whether a diagnostic deserves a remark
    "departures",  # what counts as one is a release's judgement
    *("decisions", "kept", "read_as"),  # the record by which the folder was just read
}
_CODES = (
    *("code", "fate", "kind", "role", "measure", "setting", "scale", "band", "threshold"),
    *("subject", "device", "reference", "condition", "file", "sheet", "row", "seconds"),
)
"""These tell the entries of a list apart, and never change."""
_LABELS = ("label", "criterion", "column", "characteristic", "level", "group", "name")
"""So do these, but a release may reword them."""
_FACTS = {
    *_CODES,
    "study",
    "test",
    "estimation",
    "relation",
    "sha256",
    "sensor",
    "sex",
    "take",
    "measurand",
    "population",
}
"""The texts that must be equal. Any other is a wording."""
_FAILED = ("not_met", "not met")
_DIGITS = re.compile(r"\d+(?:\.\d+)?")


@dataclass
class Matching:
    """`leaves` yields what must be equal. What may differ is gathered on the way."""

    exam: Examination
    lacking: list[str] = field(default_factory=list)
    """The places of what this release computes and the folder does not hold."""
    renamed: list[tuple[str, str]] = field(default_factory=list)

    def leaves(self, stored: Any, fresh: Any, path: str = "", key: str = "") -> Iterator[Leaf]:
        if key in _NOT_COMPARED or (stored in (None, [], {}) and fresh in (None, ABSENT, [], {})):
            return
        if stored is ABSENT or (stored is None and key not in _FACTS):
            if fresh not in (None, [], {}) and not isinstance(fresh, str):
                self.lacking.append(path)
        elif isinstance(stored, dict) and isinstance(fresh, dict):
            yield from self._of_mapping(stored, fresh, path)
        elif isinstance(stored, list) and isinstance(fresh, list):
            yield from self._of_list(stored, fresh, path, key)
        elif key == "status":
            # What can be assessed is a release's judgement. What has failed is not.
            if (stored in _FAILED) != (fresh in _FAILED):
                yield Leaf(path, key, stored, fresh)
        elif not _is_wording(stored, fresh, key) or path == "standard.name":
            yield Leaf(path, key, stored, fresh)

    def _of_mapping(
        self, stored: dict[str, Any], fresh: dict[str, Any], path: str
    ) -> Iterator[Leaf]:
        spare = {key: value for key, value in fresh.items() if key not in stored}
        for key, value in stored.items():
            # Some mappings are keyed by labels.
            alike = (one for one in spare if self._is_relabelled(key, one, value, spare[one]))
            if key not in fresh and (label := next(alike, None)) is not None:
                self.renamed.append((key, label))
                other = spare.pop(label)
            else:
                other = fresh.get(key, ABSENT)
            yield from self.leaves(value, other, f"{path}.{key}" if path else key, key)
        for key, value in spare.items():
            yield from self.leaves(ABSENT, value, f"{path}.{key}" if path else key, key)

    def _of_list(self, stored: list[Any], fresh: list[Any], path: str, key: str) -> Iterator[Leaf]:
        entries = [*stored, *fresh]
        are_entries = all(isinstance(one, dict) for one in entries)
        codes, labels = (
            [name for name in names if are_entries and _tells_apart(name, entries)]
            for names in (_CODES, _LABELS)
        )
        if not stored and "device" not in codes:
            self.lacking.append(path)
        elif not codes and not labels:
            for at in range(max(len(stored), len(fresh))):
                one, other = (items[at] if at < len(items) else ABSENT for items in (stored, fresh))
                if one is ABSENT or other is ABSENT or (one is None) != (other is None):
                    yield Leaf(f"{path}[{at}]", key, one, other)
                else:
                    yield from self.leaves(one, other, f"{path}[{at}]", key)
        else:
            yield from self._of_entries(stored, fresh, path, codes, labels)

    def _of_entries(
        self, stored: list[Any], fresh: list[Any], path: str, codes: list[str], labels: list[str]
    ) -> Iterator[Leaf]:
        waiting: dict[str, deque[int]] = defaultdict(deque)
        for at, entry in enumerate(fresh):
            waiting[_name(entry, [*codes, *labels])].append(at)
        queues = [waiting[_name(entry, [*codes, *labels])] for entry in stored]
        partners = [queue.popleft() if queue else None for queue in queues]
        spare = {at: fresh[at] for at in sorted(set(range(len(fresh))).difference(partners))}
        for entry, partner in zip(stored, partners, strict=True):
            other = (
                self._relabelled(entry, spare, codes, labels) if partner is None else fresh[partner]
            )
            place = f"{path}[{_name(entry, codes or labels)}]"
            yield from self.leaves(entry, other, place)
        for entry in spare.values():
            place = f"{path}[{_name(entry, codes or labels)}]"
            if "subject" in codes or "device" in codes:  # no release finds more of these
                yield Leaf(place, "", ABSENT, entry)
            else:
                self.lacking.append(place)

    def _relabelled(
        self, entry: Any, spare: dict[int, Any], codes: list[str], labels: list[str]
    ) -> Any:
        """Takes from `spare` the entry that has these codes, or else these very values."""
        old = _name(entry, labels)
        alike = [at for at, other in spare.items() if _name(other, codes) == _name(entry, codes)]
        if "code" not in codes:
            alike = [
                at
                for at in alike
                if self._is_relabelled(old, _name(spare[at], labels), entry, spare[at])
            ]
            self.renamed += [(old, _name(spare[at], labels)) for at in alike[:1]]
        return spare.pop(alike[0]) if alike else ABSENT

    def _is_relabelled(self, old: str, new: str, stored: Any, fresh: Any) -> bool:
        """A label's numbers, such as the edges of a band, are no part of its wording."""
        edges = [_DIGITS.findall(label) for label in (old, new)]
        if all(edges) and edges[0] != edges[1]:
            return False
        places = Matching(self.exam).leaves(stored, fresh)
        return all(leaf.is_same or self.exam.differs_by_rounding(leaf) for leaf in places)


def _tells_apart(key: str, entries: list[dict[str, Any]]) -> bool:
    """A measured number under such a key, as a pair's reference, is a value like any other."""
    is_kept = key in ("threshold", "seconds", "row")
    return all(key in one and (is_kept or not isinstance(one[key], int | float)) for one in entries)


def _name(entry: dict[str, Any], keys: list[str]) -> str:
    values = [entry[key] for key in keys if entry[key] is not None]
    parts = [part for one in values for part in (one.values() if isinstance(one, dict) else [one])]
    return ", ".join(map(str, parts))


def _is_wording(stored: Any, fresh: Any, key: str) -> bool:
    is_text = isinstance(stored, str) and (fresh in (None, ABSENT) or isinstance(fresh, str))
    return is_text and key not in _FACTS
