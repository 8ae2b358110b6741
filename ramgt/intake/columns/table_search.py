"""What to look for in a file, to find its header and the right sheet."""

from ramgt.intake.cells.names import simplify, usual_role
from ramgt.intake.formats.source import Headed, TableSearch
from ramgt.study.data_settings import Columns, DataSettings, Join, listed


def search_for(settings: DataSettings, join: Join | None = None) -> TableSearch:
    """What marks the header, and the sheet, of the readings or of a joined table."""
    columns = settings.columns
    given = {role: listed(getattr(columns, role)) for role in Columns.model_fields}
    if columns.method or columns.value:
        given["device"] = given["reference"] = []
    keys = [key for other in settings.join for pair in other.key_pairs for key in pair]
    names = [name for names in given.values() for name in names] + keys

    def has(headed: Headed, role: str) -> bool:
        if given[role]:
            return any(headed.positions(name.removeprefix("data.")) for name in given[role])
        return role in map(usual_role, headed.headings)

    def rank(headed: Headed) -> int:
        if join:
            return all(headed.positions(own) for _, own in join.key_pairs)
        if settings.streams:
            return has(headed, "reference") or has(headed, "device")
        if has(headed, "device") and not columns.difference:
            return 2 + (has(headed, "reference") or bool(settings.join))
        return 3 if has(headed, "method") and has(headed, "value") else has(headed, "difference")

    every_sheet = join is None and settings.subject_from == "sheet"
    return TableSearch({simplify(name) for name in names}, rank, every_sheet)
