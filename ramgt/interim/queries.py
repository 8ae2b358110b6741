"""All that is asked of a study's data. Nothing here may hold the device against the reference."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ramgt.intake.findings import Place
from ramgt.intake.pairs.covariates import ONE_A_SUBJECT
from ramgt.interim import copied, lacking, order, people, plateaus
from ramgt.interim.enrolment import enrolment
from ramgt.interim.reading import Interim, query_at, read_interim
from ramgt.interim.results import DataCheck, Query
from ramgt.study.model import Study

QUERIES: list[Callable[[Interim], Iterable[Query]]] = [
    plateaus.jumps,
    order.sample_numbers,
    order.times,
    people.changed_traits,
    people.skin_contradictions,
    copied.copies,
    lacking.lacking,
]
_BLIND_WARNINGS = (
    *("identical_files", "ids_spelled_differently", "ids_merged", "ids_in_several_files"),
    *("reference_not_arterial", "controls_as_subjects", "value_nearly_matches", "sex_as_written"),
    *("samples_share_a_time", "times_without_seconds", "marker_repeated", "column_not_used"),
    *("empty_file", "devices_pooled", "flags_not_applied"),
)
"""The warnings of intake that no reading of the device can raise or quiet."""


def check_study(study: Study) -> DataCheck:
    data = read_interim(study)
    found = [query for ask in QUERIES for query in ask(data)]
    found += _unreadable(data)
    files = list(dict.fromkeys([*study.data_files(), *(one.file for one in found)]))
    # Devices that share a row share its faults.
    distinct = {one.message: one for one in found}.values()
    ordered = sorted(distinct, key=lambda q: (files.index(q.file), q.sheet or "", q.row or 0))
    far = {file: name for file, name in study.portable_names().items() if Path(file).is_absolute()}
    return DataCheck(
        study=study.name,
        synthetic=study.settings.synthetic,
        standard=study.standard.name if study.standard else None,
        queries=[_for_the_site(one, far) for one in ordered],
        enrolment=list(enrolment(data)),
        notes=[one for one in data.intake.record.warnings if one.code in _BLIND_WARNINGS],
    )


def _for_the_site(query: Query, names: dict[str, str]) -> Query:
    """A path on this machine means nothing there, so such a file goes by its name."""
    texts = {key: getattr(query, key) for key in ("file", "message", "question")}
    for path, name in names.items():
        texts = {key: text.replace(path, name) for key, text in texts.items()}
    return query.model_copy(update=texts)


def _unreadable(data: Interim) -> Iterator[Query]:
    pairs = data.pairs_by_row() if data.unreadable else {}
    # A change within a subject has its own query, which names the odd row.
    for problem in (one for one in data.unreadable if one.kind != ONE_A_SUBJECT):
        place = Place(problem.file or "", problem.sheet, problem.row, problem.column)
        pair = pairs.get((place.file, place.sheet, place.row))
        question = problem.removeprefix(f"{place}: ")
        if pair is None or not data.subjects[pair]:
            yield query_at(place, "unreadable", question)
        else:
            yield data.query("unreadable", pair, question, place)
