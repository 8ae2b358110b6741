"""What a check of the data finds."""

from itertools import groupby

from ramgt import numbers
from ramgt.analysis.results.verdict import EndpointStatus
from ramgt.documents import Document, Notice
from ramgt.text import one_line


class Query(Document):
    """A question for the site about one place in its data."""

    code: str
    message: str
    """The place, the subject and the sample, and then the question."""
    file: str
    sheet: str | None = None
    row: int | None = None
    """As a spreadsheet numbers it. Null for a whole file."""
    column: str | None = None
    subject: str | None = None
    sample: str | None = None
    """As the data number it; where they do not, its position among the subject's samples."""
    question: str


class Progress(Document):
    """One demand of the standard on the study's design, or a plain count."""

    device: str
    measure: str
    criterion: str
    required: str | None = None
    observed: str
    status: EndpointStatus | None = None
    """Null where nothing is required."""
    needed: str | None = None
    """What would meet it, such as "140 more pairs below 80"."""


class DataCheck(Document):
    """The queries of a study's data, and the state of its enrolment. It holds no accuracy.

    `print` gives the text of `ramgt check`, and `to_json()` that of `ramgt check --json`.

    Attributes
    ----------
    queries : list
        Each has a `code`, a `message`, and its `file`, `sheet`, `row`, `column`, `subject` and
        `sample`.
    enrolment : list
        For each device and design criterion: what is `required`, `observed` and still `needed`.
    notes : list
        Doubts about a whole file. Each has a `code` and a `message`.
    workbook : str or None
        The path of the workbook, if one was asked for.

    Examples
    --------
    >>> print(DataCheck(study="pilot", queries=[], enrolment=[]))
    pilot: no queries.
    """

    study: str
    synthetic: bool = False
    standard: str | None = None
    queries: list[Query]
    enrolment: list[Progress]
    notes: list[Notice] = []
    workbook: str | None = None

    @property
    def headline(self) -> str:
        count = len(self.queries)
        found = "1 query" if count == 1 else f"{count:,} queries" if count else "no queries"
        return f"{self.study}{' (synthetic data)' if self.synthetic else ''}: {found}."

    def __str__(self) -> str:
        lines = [self.headline, *(f"  {one.message}" for one in self.queries)]
        lines += [f"Note: {one.message}" for one in self.notes]
        for device, own in groupby(self.enrolment, lambda one: one.device):
            lines += ["", *self._enrolment_of(device, list(own))]
        return "\n".join(map(one_line, lines))

    def _enrolment_of(self, device: str, own: list[Progress]) -> list[str]:
        lines = [f"Enrolment for {device}{f', against {self.standard}' if self.standard else ''}:"]
        for one in own:
            state = f" ({one.required}: {one.status.replace('_', ' ')})" if one.status else ""
            lines.append(f"  {one.criterion}: {one.observed}{state}")
        if needed := list(dict.fromkeys(one.needed for one in own if one.needed)):
            return [*lines, "Still needed:", *(f"  {words}" for words in needed)]
        if judged := [one for one in own if one.status]:
            met = sum(one.status == "met" for one in judged)
            lines.append(f"Design criteria met: {numbers.count(met)} of {len(judged)}.")
        return lines
