"""A cure for a joined table or a log names keys that would do nothing at the top of the file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ramgt.errors import InputError, Problem
from ramgt.study import Study
from ramgt.study.file_settings import FileSettings

_OWN_KEYS = re.compile(rf"`(?:{'|'.join(set(FileSettings.model_fields) - {'data'})})\b")


@contextmanager
def saying_where_keys_go(study: Study) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        settings = study.settings
        places = {
            file: f"{key}[{number}]"
            for key, tables in (("join", settings.join), ("streams", settings.streams))
            for number, table in enumerate(tables, start=1)
            for file in study.table_files(table)
        }
        for file in study.table_files(settings) if places else ():
            places.pop(file, None)
        problems = (_placed(one, places.get(one.file or "")) for one in error.problems)
        raise InputError(*problems, total=error.total) from None


def _placed(problem: Problem, place: str | None) -> Problem:
    if not (place and problem.cure and _OWN_KEYS.search(problem.cure)) or place in problem.cure:
        return problem
    more = f" This file's keys go in {place}."
    return problem.replacing(message=problem + more, cure=problem.cure + more)
