"""Settings that cut a column of numbers: thresholds, and the edges of bands."""

import itertools
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from ramgt import numbers
from ramgt.study.base import Settings
from ramgt.study.file_settings import Texts

MOST_EDGES = 41


def _rising(edges: list[float]) -> list[float]:
    if not edges:
        raise ValueError("the list is empty. Give the edges from low to high")
    for low, high in itertools.pairwise(edges):
        if low >= high:
            cure = ", ".join(f"{edge:g}" for edge in sorted(set(edges)))
            raise ValueError(
                f"the edges are out of order, since {high:g} follows {low:g}. Give each once, from "
                f"low to high, as in [{cure}]"
            )
    return edges


Edges = Annotated[list[float], Field(max_length=MOST_EDGES), AfterValidator(_rising)]


class Threshold(Settings):
    """The numbers that meet all of its bounds. An empty cell meets none."""

    above: float | None = None
    """The number must be greater than this."""
    at_least: float | None = None
    """The number must be this or greater."""
    below: float | None = None
    """The number must be less than this."""
    at_most: float | None = None
    """The number must be this or less."""

    @property
    def bounds(self) -> dict[str, float]:
        return {relation: bound for relation, bound in self if bound is not None}

    def describe(self) -> str:
        """'at least 0.3 and below 1'."""
        bounds = self.bounds.items()
        return " and ".join(f"{how.replace('_', ' ')} {numbers.plain(n)}" for how, n in bounds)

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        bounds = self.bounds
        if not bounds:
            raise ValueError("give below, at_most, above or at_least, as in {below: 0.3}")
        lows = [bounds[how] for how in ("above", "at_least") if how in bounds]
        highs = [bounds[how] for how in ("below", "at_most") if how in bounds]
        if len(lows) > 1 or len(highs) > 1:
            raise ValueError("give at most one lower and one upper bound")
        is_open = "above" in bounds or "below" in bounds
        if lows and highs and (lows[0] > highs[0] or (lows[0] == highs[0] and is_open)):
            raise ValueError(
                f"no number is {self.describe()}. Correct a bound; to leave out both ends, write "
                "two exclusions"
            )
        return self


def _form(given: Any) -> str:
    return "(keys)" if isinstance(given, dict | Settings) else "(text)"


class Subgroup(Settings):
    column: str = Field(coerce_numbers_to_str=True)
    """A column of numbers, or a role such as age."""
    edges: Edges
    """Where it is cut. A number on an edge belongs to the group above."""

    @property
    def labels(self) -> list[str]:
        """From low to high."""
        edges = list(map(numbers.plain, self.edges))
        between = [f"{low} to <{high}" for low, high in itertools.pairwise(edges)]
        return [f"Below {edges[0]}", *between, f"{edges[-1]} or more"]


# Told apart by their form, so that a fault is explained for the form that was meant.
Match = Annotated[
    Annotated[Texts, Field(min_length=1), Tag("(text)")] | Annotated[Threshold, Tag("(keys)")],
    Discriminator(_form),
]
"""The values that a cell may have, or bounds on its number."""
Grouping = Annotated[
    Annotated[str, Field(coerce_numbers_to_str=True), Tag("(text)")]
    | Annotated[Subgroup, Tag("(keys)")],
    Discriminator(_form),
]
Reference = Annotated[
    Annotated[str | list[str], Tag("(text)")] | Annotated[dict[str, float], Tag("(keys)")],
    Discriminator(_form),
]
