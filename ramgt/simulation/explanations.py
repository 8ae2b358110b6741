"""Why some published cells do not reproduce."""

from ramgt.simulation.paper import Cell


def explanation(cell: Cell) -> str | None:
    return None
