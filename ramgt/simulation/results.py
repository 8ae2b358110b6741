"""simulation.json: what a finished simulation found."""

from typing import Literal

from ramgt.archive.software import versions
from ramgt.documents import Document
from ramgt.simulation import paper
from ramgt.simulation.scenario import Outcome


class SimulationResults(Document):
    format: Literal[1] = 1
    title: str
    versions: dict[str, str]
    names: list[str]
    """One for each outcome."""
    outcomes: list[Outcome]
    comparisons: list[paper.Comparison]
    """With the published cells; empty unless the paper was reproduced."""


def computing_versions() -> dict[str, str]:
    return {name: versions()[name] for name in ("ramgt", "Python", "numpy", "scipy")}
