"""Results and pairs in, figures out. No statistic is computed here."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from ramgt.analysis.results import Results
    from ramgt.intake.log_record import Logs


def draw_figures(
    results: "Results",
    pairs: "pd.DataFrame",
    folder: Path,
    workers: int = 1,
    logs: "Logs | None" = None,
) -> None:
    """Fills the folder with NAME.svg and NAME.png for each figure, and with figures.json."""
    # Imported here, so that reading the catalogue does not load matplotlib.
    from ramgt.figures import gallery

    gallery.draw_figures(results, pairs, folder, workers, logs)
