"""The roles that a column can be given from a list, and what each does to the study file."""

from ramgt.app.shapes import shape_at
from ramgt.app.sheets import Sheets, StudyTable
from ramgt.app.study_file import EditedStudy
from ramgt.app.words import label_of

ROLES = {role: label_of(("columns", role)) for role in shape_at(("columns",)).keys} | {
    "site": "Site (part of the subject's id)"
}
_OF_A_LOG = ("streams", 0, "columns")
LOG_ROLES = {role: label_of((*_OF_A_LOG, role)) for role in shape_at(_OF_A_LOG).keys}
_TAKE_SEVERAL = ("device", "pair", "time")


def give_role(study: EditedStudy, table: StudyTable, heading: str, role: str) -> None:
    """The empty role means that the column is not to be used."""
    columns = (*table.location, "columns") if table.is_log else ("columns",)
    before = Sheets(study).roles(table)
    for other in list(study.get(*columns) or ()):
        if not isinstance(study.get(*columns, other), dict):  # weights have their own controls
            _store(study, (*columns, other), _without(study.items(*columns, other), heading))
    if not table.is_log:
        ignored = _without(study.items("ignore_columns"), heading)
        study.set(("ignore_columns",), ignored + ([] if role else [heading]) or None)
    if not role:
        return
    key = "subject" if role == "site" else role
    recognised = [name for name, its in before.items() if its == key]
    others = _without(study.items(*columns, key) or recognised, heading)
    if role == "site":
        names = [heading, *others]
    elif role == "subject":
        names = [*(name for name in others if before.get(name) == "site"), heading]
    elif role in _TAKE_SEVERAL or (role == "reference" and study.get("side_by_side")):
        names = [*others, heading]
    else:
        names = [heading]
    _store(study, (*columns, key), names)


def _without(names: list[str], heading: str) -> list[str]:
    return [name for name in names if str(name).casefold() != heading.casefold()]


def _store(study: EditedStudy, location: tuple[str | int, ...], names: list[str]) -> None:
    study.set(location, names[0] if len(names) == 1 else names or None)
