"""The parts of results.json on who was studied."""

from ramgt.documents import Document


class Level(Document):
    characteristic: str
    level: str
    enrolled: int
    analysed: int
    percent: float
    """Of the subjects analysed."""


class Spread(Document):
    characteristic: str
    subjects: int
    median: float
    low: float
    high: float


class Demographics(Document):
    """Enrolled: has a row in the pairs. Analysed: has an included pair, for any device."""

    enrolled: int
    analysed: int
    levels: list[Level]
    spreads: list[Spread]
