"""Problems with a whole table, which may lie in several files."""

from typing import Any

from ramgt.errors import Problem
from ramgt.intake.findings import Place, some
from ramgt.intake.formats.source import Source


def name_of(sources: list[Source]) -> str:
    """The tables' files for a message: a `Place` if there is one sheet."""
    if len(sources) == len(sources[0].sheets) == 1:
        return sources[0].sheets[0].sheet.place()
    return some([source.label for source in sources])


def table_problem(where: str, cause: str, cure: str, **parts: Any) -> Problem:
    """A problem with a whole table, which `where` names. As a `Place` it gives the file too."""
    if isinstance(where, Place):
        parts = {"file": where.file, "sheet": where.sheet} | parts
    return Problem(f"{where}: {cause} {cure}", cure=cure, **parts)
