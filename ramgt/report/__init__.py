"""Results and figures in, HTML and PDF out. No statistic is computed here."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from ramgt.analysis.results import Results
    from ramgt.documents import Notice
    from ramgt.report.provenance import Provenance
    from ramgt.study.model import Study


def write_report(
    study: "Study",
    results: "Results",
    pairs: "pd.DataFrame",
    figures_folder: Path,
    provenance: "Provenance",
    folder: Path,
) -> "list[Notice]":
    """Writes report.html, report.pdf and tables/. Returns the warnings that printing raised."""
    # Imported here, so that the other documents need not load this one's parts.
    from ramgt.report import writer

    return writer.write_report(study, results, pairs, figures_folder, provenance, folder)
