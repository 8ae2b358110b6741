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
    age_unit: str = "years"


class Person(Document):
    """What the study's tables say of someone. A measurement is the mean of those recorded."""

    subject: str
    pairs: int
    """Analysed, for the device that has most."""
    sex: str | None = None
    age: float | None = None
    race: str | None = None
    ethnicity: str | None = None
    mst: float | None = None
    ita: float | None = None
    ita_forehead: float | None = None
    dark: bool | None = None


class Enrolment(Demographics):
    """Here everyone in any table of the study counts as enrolled, with a sample or without."""

    people: list[Person]
    """Empty beyond 10,000 people."""


class StatusCount(Document):
    status: str
    """Empty where none is recorded."""
    is_enrolled: bool
    people: int
    analysed: int


class NotAnalysed(Document):
    subject: str
    status: str | None
    reason: str | None
    is_enrolled: bool


class Disposition(Document):
    """From screened to analysed, for any device."""

    screened: int
    enrolled: int
    analysed: int
    statuses: list[StatusCount]
    """Such as withdrawn. Empty without the study file's `disposition`."""
    not_analysed: list[NotAnalysed]
    """Those who have no analysed pair. At most 10,000 are listed."""


class Flow(Document):
    """From enrolled to analysed, for one device, in one cohort or in all."""

    label: str
    enrolled: int
    sampled: int
    """Those with a row among the pairs, whatever its fate."""
    analysed: int
