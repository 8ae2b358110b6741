"""Keeps one device from being credited with another's pulse rates."""

import re

import numpy as np

from ramgt.intake.cells import folded
from ramgt.intake.findings import quote, some_quoted
from ramgt.intake.pairs.pairing import Pairing, StudyRows

_OF_QUANTITY = re.compile(r"sp[o0][2₂]|pulse|rate|bpm", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+")


def check_order(rows: StudyRows, devices: list[str], headings: list[str]) -> None:
    """Columns go to devices by position, so a heading must not name another device."""
    asked = rows.study.settings.comparator
    under_test = [one for one in devices if not asked or folded(one) != folded(asked.device)]
    owners = devices if len(headings) == len(devices) else under_test
    if len(owners) != len(headings):
        return
    for heading, owner in zip(headings, owners, strict=True):
        likeness = {one: len(_words(heading) & _words(one)) for one in devices}
        likeliest = max(devices, key=likeness.__getitem__)
        if likeness[likeliest] > likeness[owner]:
            rows.problem(
                f"by its place in the list, the pulse rate {quote(heading)} would count for "
                f"{quote(owner)}, but its name points to {quote(likeliest)}.",
                "Under `pulse_rate`, list the columns in the order of the devices, "
                f"{some_quoted(devices, 20)}. If the order is right, rename the column.",
            )
            return


def _words(name: str) -> set[str]:
    return {word.casefold() for word in _WORD.findall(_OF_QUANTITY.sub(" ", name))}


def of_other_devices(rows: StudyRows, pairing: Pairing, heading: str) -> np.ndarray:
    """The pairs of other devices, if the column stands in a joined table with a device's own."""
    label = rows.layout.named.get(heading)
    table = label[0].table if label else 0
    beside = {one.heading for one in rows.layout.readings.get("device", []) if one.table == table}
    owners = [index for index, name in enumerate(pairing.devices) if name in beside]
    if not (table and owners):
        return np.zeros(len(pairing), bool)
    return ~np.isin(pairing.comparison, owners)
