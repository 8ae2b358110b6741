"""The part of results.json that page one states: endpoints, concerns and the outcome over all."""

from collections.abc import Iterable, Mapping
from typing import Literal

from ramgt.documents import Document, Notice

ARMS = "arms"
POOLED_ARMS = "pooled_arms"
OWN_POOLED_ARMS = "own_pooled_arms"
TREND_ARMS = "trend_arms"
ARMS_UPPER_LIMIT = "arms_upper_limit"
RATIO = "comparator_ratio"

EndpointStatus = Literal["met", "not_met", "cannot_be_assessed"]
Relation = Literal["below", "at_most", "at_least"]


def is_arms_alone(codes: Iterable[str]) -> bool:
    return set(codes) <= {ARMS, POOLED_ARMS, OWN_POOLED_ARMS, ARMS_UPPER_LIMIT}


def is_about_arms(statuses: Mapping[str, EndpointStatus], overall: str) -> bool:
    """Without a test, nothing is said of equivalence."""
    is_alone = ARMS in statuses and is_arms_alone(statuses)
    return is_alone and (overall == "met" or statuses[ARMS] == "not_met")


class Endpoint(Document):
    """One claim about the device's performance, held against its bound."""

    code: str
    """What programs know it by.

    `arms` is the deciding test, and `arms_under:NAME` that of a further condition. A standard adds
    `pooled_arms`, `arms_upper_limit`, `mst_bias_LOW_HIGH` or `ita_bias_LOW_HIGH`. The others are
    `own_pooled_arms`, `trend_arms`, `pulse_rate` and `comparator_ratio`; with conditions, the last
    two end in `:NAME`.
    """
    label: str
    """Its name on page one."""
    estimate: float | None
    """The point estimate."""
    limit: float | None
    """The value that is judged: a confidence limit, or the estimate where that is what counts."""
    bound: float
    """The value that the limit is held to."""
    status: EndpointStatus
    """Whether the limit stays within the bound."""
    relation: Relation = "below"
    """How the limit must stand to the bound."""
    confidence_level: float | None = None
    """Of the two-sided interval that the limit ends. Null where the estimate is judged."""
    unit: str = ""
    """Of the estimate, the limit and the bound."""
    note: str | None = None
    """Why it cannot be assessed."""


class PutBack(Document):
    """The endpoints as they would be with every complete pair in the range."""

    excluded: int
    """The pairs put back that the sponsor excluded."""
    unstable: int
    """Those that `unstable_plateaus` or `max_spread` left out."""
    endpoints: list[Endpoint]


class ChoiceUndone(Document):
    """The device's claims, judged again without a choice that the study file makes."""

    key: str
    """The study file's, or `all`."""
    label: str
    """What was done, as in "With the 34 pairs marked as not data put back"."""
    subjects: int | None = None
    pairs: int | None = None
    bias: float | None = None
    arms: float | None = None
    upper_limit: float | None = None
    """These five are of the main claim, and null where the choice cannot be undone."""
    status: Literal["met", "not_met", "incomplete"] = "incomplete"
    endpoints: list[Endpoint] = []
    concerns: list[Notice] = []
    """Those about the device that the main analysis does not raise."""
    note: str | None = None
    """Why it cannot be undone."""


class StudyOutcome(Document):
    """What the study shows for one device."""

    status: Literal["met", "not_met", "incomplete"]
    """`not_met` if any endpoint is, else `incomplete` if any cannot be assessed."""
    headline: str
    """The outcome in one line, as page one, the terminal and the index print it."""
    endpoints: list[Endpoint]
    """Those of all the device's claims."""
    concerns: list[Notice]
    """What a reader must know before relying on the endpoints. They do not change the status."""
    unmet_design: list[str] = []
    """The standard's criteria for the study's design that are not met."""
    unassessed_design: list[str] = []
    """Those that the data do not allow to be checked."""

    @property
    def is_about_arms(self) -> bool:
        """Whether the verdict on Arms is the whole answer, there being nothing else to judge."""
        statuses = {endpoint.code: endpoint.status for endpoint in self.endpoints}
        return is_about_arms(statuses, self.status)

    @property
    def is_clear(self) -> bool:
        """Whether every endpoint is met, with nothing to qualify it."""
        remarks = self.concerns or self.unmet_design or self.unassessed_design
        return self.status == "met" and not remarks
