"""The units that headings state. A number is never printed or judged in another."""

import re
import unicodedata

from ramgt.intake.columns.roles import Column, Layout
from ramgt.intake.findings import Findings, quote
from ramgt.intake.pairs.pairing import StudyRows
from ramgt.intake.record import IntakeRecord
from ramgt.intake.tables.joins import Joined
from ramgt.study.stored import WHOLE_STUDY

AGE_UNIT = "age_unit"
YEARS, MIXED = "years", "mixed"
IN_A_YEAR = {YEARS: 1, "months": 12, "weeks": 53, "days": 366, "hours": 8784, "minutes": 527_040}
"""At most."""

_AGE_UNITS = {
    YEARS: "y|yrs?|years?|jahren?|ans|años",
    "months": "mos?|mths?|months?|monaten?|mois|meses",
    "weeks": "w|wks?|weeks?|wochen|semaines|semanas",
    "days": "d|days?|dol|tagen?|jours|días",
    "hours": "h|hrs?|hours?|stunden|heures|horas",
    "minutes": "mins?|minutes?",
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]{1,20})[)\]]")
_AMOUNT = r"(?:[kdcmµμunp]?(?:g|l|mol|iu|eq|m))"
_UNIT = re.compile(
    rf"%|mmhg|cmh2o|kpa|°[cf]|bpm|hz|{_AMOUNT}/(?:{_AMOUNT}|min|h|s)|[kmµμ]g|[cm]m|ml"
)
_SAME = {"µ": "u", "μ": "u", "beats/min": "bpm", "1/min": "bpm", "percent": "%"}


def age_unit_in(text: str) -> str | None:
    """Of a heading such as `Age (days)`, `age_d` or `AgeWeeks`, or of a cell such as DAYS."""
    words = [word.removeprefix("age") for word in re.findall(r"[^\W\d_]+", text.casefold())]
    found = (u for word in words[::-1] for u, way in _AGE_UNITS.items() if re.fullmatch(way, word))
    return next(found, None)


def decide_age_unit(joined: Joined, layout: Layout, findings: Findings) -> str | None:
    """From the heading, or from a column of units such as SDTM's AGEU. None for several."""
    column = layout.labels["age"][0]
    units = {age_unit_in(column.heading)} - {None}
    for label in layout.labels.get(AGE_UNIT, [])[:1] if not units else ():
        units = set(map(age_unit_in, joined.tables[label.table].cells[label.heading].distinct()))
    guess = MIXED if len(units) > 1 else next(iter(units), None) or YEARS
    unit = guess if guess == YEARS else findings.decide(AGE_UNIT, guess, unrecorded=YEARS)
    return unit if unit in IN_A_YEAR else None


def age_unit_of(record: IntakeRecord) -> str:
    unit = record.decisions.get(WHOLE_STUDY, {}).get(AGE_UNIT)
    return unit if isinstance(unit, str) and unit in IN_A_YEAR else YEARS


def is_in_radians(heading: str) -> bool:
    return re.search(r"(?<![a-z])rad(?:ians?)?(?![a-z])", heading.casefold()) is not None


def check_units(rows: StudyRows) -> None:
    """Stops where a heading states one known unit, and the study another."""
    settings, layout = rows.study.settings, rows.layout
    if not settings.fractions:
        for column in layout.reading_columns():
            _check_unit(rows, column, settings.quantity.unit, "quantity")
    if pulse := settings.pulse_rate:
        for label in filter(None, map(layout.named.get, pulse.headings)):
            _check_unit(rows, label[0], pulse.unit, "pulse_rate.unit")


def _check_unit(rows: StudyRows, column: Column, unit: str, key: str) -> None:
    joined, findings = rows.joined, rows.findings
    stated = [text for text in _BRACKETS.findall(column.heading) if _known(text)]
    if stated and _known(unit) not in (None, *map(_known, stated)):
        place = joined.tables[column.table].whole(column.heading)
        problem = place.problem(
            f"the heading gives the unit {quote(stated[0])}, but the study's is {quote(unit)}.",
            f"Convert the column, or correct its heading or `{key}`.",
        )
        findings.doubts("unit_differs").problem(problem)


def _known(unit: str) -> str | None:
    plain = "".join(unicodedata.normalize("NFKC", unit).casefold().split())
    for written, usual in _SAME.items():
        plain = plain.replace(written, usual)
    return plain if _UNIT.fullmatch(plain) else None
