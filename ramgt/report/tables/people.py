"""Who was studied: the flow from enrolled to analysed, and each subject's demographics."""

from collections.abc import Callable

from ramgt import numbers
from ramgt.analysis.results import Results
from ramgt.analysis.results.people import Person
from ramgt.analysis.terms import Terms
from ramgt.report.table import Table
from ramgt.report.tables.building import MOST_SUBJECTS_PRINTED, comparison_table, from_rows

_PERSONAL: dict[str, Callable[[Person], str]] = {
    "Sex": lambda person: person.sex or numbers.ABSENT,
    "Age": lambda person: numbers.plain(person.age and round(person.age, 1)),
    "Race": lambda person: person.race or numbers.ABSENT,
    "Ethnicity": lambda person: person.ethnicity or numbers.ABSENT,
    "Dark": lambda person: {True: "yes", False: "no", None: numbers.ABSENT}[person.dark],
    "MST": lambda person: numbers.plain(person.mst),
    "ITA, sensor": lambda person: numbers.fixed(person.ita, 1),
    "ITA, forehead": lambda person: numbers.fixed(person.ita_forehead, 1),
}
_LOOKED_FOR = {
    **{name: {name} for name in ("sex", "age", "race", "ethnicity")},
    "skin tone": {"mst", "ita", "ita_forehead", "l_star", "dark"},
}
"""Each characteristic, and the roles of the columns that give it."""
_IN_WORDS = ("Subject", "Sex", "Race", "Ethnicity", "Dark")


def flow(terms: Terms) -> Table | None:
    """None where it would only repeat the number of subjects."""
    steps = terms.comparison.flow
    if not steps or (len(steps) == 1 and steps[0].enrolled == steps[0].analysed):
        return None
    rows = [
        {
            "Cohort": step.label,
            "Enrolled": numbers.count(step.enrolled),
            "No sample": numbers.count(step.enrolled - step.sampled),
            "Sampled": numbers.count(step.sampled),
            "No usable pair": numbers.count(step.sampled - step.analysed),
            "Analysed": numbers.count(step.analysed),
        }
        for step in steps
    ]
    is_told = terms.results.disposition and terms.results.disposition.statuses
    note = "" if is_told else "Everyone who is named in the study's data counts as enrolled."
    caption = "From enrolled to analysed"
    return comparison_table(
        terms, "flow", caption, rows, is_of_all=True, note=note, strong_rows={len(rows) - 1}
    )


def each_person(results: Results) -> Table | None:
    """None where nothing is known of anyone, and everyone has pairs."""
    people = results.enrolment.people if results.enrolment else []
    columns = {heading: list(map(cell, people)) for heading, cell in _PERSONAL.items()}
    known = {name: cells for name, cells in columns.items() if set(cells) - {numbers.ABSENT}}
    if not known and all(person.pairs for person in people):
        return None
    unit = results.enrolment.age_unit if results.enrolment else ""
    known = {f"Age ({unit})" if name == "Age" else name: cells for name, cells in known.items()}
    rows = [
        {
            "Subject": person.subject,
            **{heading: cells[index] for heading, cells in known.items()},
            "Pairs": numbers.count(person.pairs),
        }
        for index, person in enumerate(people)
    ]
    return from_rows(
        "people",
        "Everyone enrolled, with the number of pairs analysed",
        rows,
        align="".join("l" if heading in _IN_WORDS else "r" for heading in rows[0]),
        printed_rows=MOST_SUBJECTS_PRINTED,
    )


def unrecorded(results: Results) -> list[str]:
    """The characteristics that a reviewer looks for, and that the data do not give."""
    roles = {choice.role for choice in results.data.columns}
    return [name for name, sources in _LOOKED_FOR.items() if not roles & sources]
