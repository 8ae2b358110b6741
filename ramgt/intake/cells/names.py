"""The names that labs usually give to each kind of column."""

import re
import unicodedata
from functools import lru_cache

READING_ROLES = ("device", "reference", "difference", "value")
_PEOPLE = "subject subj sub participant patient pt volunteer person individual proband"
_USUAL = {
    "subject": "id pid usubjid item "
    + " ".join(
        person + ending
        for person in _PEOPLE.split()
        for ending in ("", "id", "no", "nr", "num", "number", "code")
    ),
    "device": "device devicereading devicevalue testdevice oximeter pulseox pulseoximeter "
    "pulseoximetry",
    "reference": "reference ref referencereading referencevalue so2 coox cooximeter cooximetry",
    "difference": "difference differences diff d error bias delta",
    "method": "method meth instrument",
    "value": "value y reading result measurement",
    "pair": "pair pairid repl replicate rep sample sampleid sampleno samplenumber timepoint",
    "device_id": "deviceid devicename devicemodel devicetype oximeterid oximetermodel",
    "exclude": "exclude excluded exclusion excludeflag exclusionflag omit",
    "sex": "sex gender assignedsex sexatbirth biologicalsex",
    "mst": "mst monk monkskintone monkscale mstscore mstforehead foreheadmst monkforehead",
    "ita": "ita itasensor itasensorsite sensorsiteita sensorita individualtypologyangle",
    "ita_forehead": "itaforehead foreheadita",
    "l_star": "lstar",
    "b_star": "bstar",
    "dark": "dark darkskin darkpigment darklypigmented darkpigmentation",
    "age": "age ageyears ageyrs agedays ageweeks agemonths agehours ageindays ageinyears",
    "race": "race",
    "ethnicity": "ethnicity ethnic ethnicgroup",
}
_ROLE_OF = {name: role for role, names in _USUAL.items() for name in names.split()}
_BRACKETS = re.compile(r"\([^)]{0,200}\)|\[[^\]]{0,200}\]")


@lru_cache(maxsize=4096)
def simplify(heading: str) -> str:
    """A heading without case, spaces, punctuation or per cent: `SpO₂ (%)` is `spo2`."""
    text = unicodedata.normalize("NFKC", heading).casefold().replace("*", "star")
    words = re.findall(r"[^\W_]+", text)
    return "".join(word for word in words if word not in ("pct", "percent")) or text.strip()


@lru_cache(maxsize=4096)
def usual_role(heading: str) -> str | None:
    """The role that a column of this name usually has."""
    name = simplify(heading)
    if name in _ROLE_OF:
        return _ROLE_OF[name]
    is_pulse, is_arterial = re.search("sp[o0]2", name), re.search("sa[o0]2", name)
    if not (is_pulse or is_arterial):
        return _ROLE_OF.get(simplify(_BRACKETS.sub("", heading)))
    if is_pulse and is_arterial:
        # SaO2 - SpO2 has the opposite sign, so it is not found by name.
        is_minus = re.search("[-−–]|minus", heading) and is_pulse.start() < is_arterial.start()
        return "difference" if is_minus and "mean" not in name else None
    if re.search("diff|bias|error|delta|target|alarm|limit", name):
        return None
    return "reference" if is_arterial or "ref" in name else "device"


def column_letters(position: int) -> str:
    """A spreadsheet's name for a column: A, B, ... AA."""
    rest, last = divmod(position, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def column_position(letters: str) -> int:
    position = 0
    for letter in letters:
        position = position * 26 + ord(letter) - ord("A") + 1
    return position - 1
