"""Pairs and a study in, the results document out."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ramgt.analysis.results import Results
    from ramgt.analysis.summary import StudySummary
    from ramgt.intake.record import Intake
    from ramgt.study.model import Study


def analyse(study: "Study", intake: "Intake", summary: "StudySummary | None" = None) -> "Results":
    # Imported here, so that stages which only read results do not load SciPy.
    from ramgt.analysis import assemble

    return assemble.analyse(study, intake, summary)
