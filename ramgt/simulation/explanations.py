"""Why some published cells do not reproduce."""

from ramgt.simulation.paper import Cell

_SHIFTED_ROW = (
    "This row of the paper's Table S3 (n = 30, m = 20, Z-Wald, α = 0.05) appears to have lost a "
    "value. Its fifth to eighth entries, 0.073, 0.108, 0.103 and 0.094, fit the columns one place "
    "to their right, both in our runs and in the paper's own rows for m = 5 and m = 10. Its last "
    "entry, 0.105, is then left over. The cells are compared as printed."
)


def explanation(cell: Cell) -> str | None:
    row = cell.table, cell.design, cell.test, cell.alpha
    column = cell.variance_share, cell.within_to_between
    is_in_last_five = column[0] == "0.8" or column in (("0.4", "1:1"), ("0.4", "3:1"))
    return _SHIFTED_ROW if row == ("S3", ((20, 30),), "z_wald", 0.05) and is_in_last_five else None
