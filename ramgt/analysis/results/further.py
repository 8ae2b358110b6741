"""The further analyses: the study judged again with some of its settings changed."""

from ramgt.analysis.results.verdict import StudyOutcome
from ramgt.documents import Document


class FurtherComparison(Document):
    """One device in a further analysis. The numbers are those of its main claim."""

    device: str
    label: str | None = None
    is_comparator: bool = False
    subjects: int
    pairs: int
    bias: float | None
    arms: float | None
    lower_limit: float | None
    upper_limit: float | None
    """The ends of the interval for Arms, at the analysis's own level."""
    margin: float
    range: tuple[float, float] | None
    unit: str
    """Of the differences."""
    outcome: StudyOutcome

    @property
    def name(self) -> str:
        return self.label or self.device


class FurtherAnalysis(Document):
    """It never changes the study's outcome."""

    name: str
    planned: bool
    """Whether the file under `planned` has it. Otherwise it is post hoc."""
    changes: str
    """How it differs from the main analysis, in words."""
    alpha: float
    comparisons: list[FurtherComparison]

    @property
    def title(self) -> str:
        return f"{self.name} ({'planned' if self.planned else 'post hoc'})"

    @property
    def under_test(self) -> list[FurtherComparison]:
        return [one for one in self.comparisons if not one.is_comparator]
