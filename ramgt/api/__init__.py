"""The whole job from Python. The command line and the browser page call these functions too."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ramgt.api.sources import as_files

if TYPE_CHECKING:
    import pandas as pd

    from ramgt.api.results import Results
    from ramgt.interim.results import DataCheck
    from ramgt.pipeline.run import Ending
    from ramgt.pipeline.studies import Batch

__all__ = ["WrittenReport", "analyze", "check", "write_report"]


@dataclass(frozen=True)
class WrittenReport:
    """What `write_report` wrote.

    Attributes
    ----------
    folder : Path
        The result folder, which `ramgt verify` checks.
    warnings : tuple of str
        What `ramgt report` would print as warnings.

    Examples
    --------
    >>> from pathlib import Path
    >>> WrittenReport(Path("results/pilot")).pdf.as_posix()
    'results/pilot/report.pdf'
    """

    folder: Path
    warnings: tuple[str, ...] = ()

    @property
    def pdf(self) -> Path:
        """The report."""
        return self.folder / "report.pdf"

    @property
    def docx(self) -> Path:
        """The report as a Word file."""
        return self.folder / "report.docx"

    @cached_property
    def results(self) -> "Results":
        """Every number of the report, as `analyze` returns them."""
        from ramgt.api.results import Results

        return Results.read(self.folder / "results.json")

    def _repr_html_(self) -> str:
        return f"{self.results._repr_html_()}<p>Report: <code>{escape(str(self.pdf))}</code></p>"


def analyze(source: "str | os.PathLike[str] | pd.DataFrame", **settings: Any) -> "Results":
    """Compute every number of a study's report, without printing or keeping any file.

    Parameters
    ----------
    source : str, Path or DataFrame
        A study file, a data file, a result folder or a zip of one, or a table of readings.
    **settings
        Any keys of a study file, such as `margin=3.5` or `columns={"device": "Ear"}`. They
        override the study file. A dict is merged key by key, and any other value replaces the
        file's. `subject`, `device` and `reference` are short for the same keys under `columns`.

    Returns
    -------
    Results
        The content of results.json, with its keys as attributes.

    Raises
    ------
    InputError
        If the settings or the data cannot be used. Its `problems` say where and why.

    Examples
    --------
    >>> import pandas as pd
    >>> import ramgt
    >>> synthetic = pd.DataFrame({
    ...     "Subject": ["A", "A", "B", "B", "C", "C", "D", "D"],
    ...     "Ear": [91, 79, 96, 84, 88, 74, 93, 82],
    ...     "SaO2": [90, 80, 95, 83, 89, 75, 92, 83],
    ... })
    >>> results = ramgt.analyze(synthetic, margin=3.5, columns={"device": "Ear"})
    >>> ear = results.comparisons[0]
    >>> ear.pairs, ear.arms, ear.outcome.status
    (8, 1.0, 'met')
    """
    from ramgt.analysis import analyse
    from ramgt.api.results import Results
    from ramgt.archive.arrival import readable
    from ramgt.archive.inputs import open_study
    from ramgt.intake import read_intake
    from ramgt.intake.read_once import reading_once

    with as_files(source, _given(settings)) as (path, overrides), readable(path) as source_path:
        study = open_study(source_path, overrides)
        # Most other studies are read only once, and then nothing need be kept.
        with reading_once() if study.settings.streams or study.settings.analyses else nullcontext():
            return Results.model_construct(**dict(analyse(study, read_intake(study))))


def write_report(
    source: "str | os.PathLike[str] | pd.DataFrame",
    out: str | os.PathLike[str] = "results",
    *,
    name: str | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    cancel: threading.Event | None = None,
    **settings: Any,
) -> WrittenReport:
    """Write a study's PDF report and result folder, as `ramgt report` does, without printing.

    Only what has changed since the last run is redone. A run that fails or is cancelled leaves
    the earlier report in place.

    Parameters
    ----------
    source : str, Path or DataFrame
        A study file, a data file, a result folder to redo, or a table of readings. A table is
        stored in the result folder as `inputs/NAME.csv`, with every digit.
    out : str or Path
        The result folder is `out/NAME`, where NAME is the source's file name without its ending.
    name : str, optional
        NAME for a DataFrame. The default is "data".
    on_progress : callable, optional
        Called with the number of steps done and the number in all.
    cancel : threading.Event, optional
        Set it from another thread to stop the run.
    **settings
        Any keys of a study file, as for `analyze`.

    Returns
    -------
    WrittenReport
        With the attributes `pdf`, `docx`, `folder`, `results` and `warnings`.

    Raises
    ------
    InputError
        If the settings or the data cannot be used. Its `problems` say where and why.
    RunError
        If the run failed for another reason, or was cancelled.

    Examples
    --------
    >>> import ramgt
    >>> from ramgt.resources import resource
    >>> study = resource("config", "examples", "bai-2019.yaml")
    >>> done = ramgt.write_report(study, out="results", report={"sponsor": "Example Ltd"})
    >>> done.pdf.is_file(), done.folder.name, done.results.comparisons[0].subjects
    (True, 'bai-2019', 16)
    """
    with as_files(source, _given(settings), name) as (path, overrides):
        batch, ending = run_reports([path], Path(out), overrides, (), on_progress, cancel)
        if ending.failures:
            raise ending.error()
    study = batch.jobs[0].name
    warnings = tuple(warning.removeprefix(f"{study}: ") for warning in ending.warnings)
    return WrittenReport(Path(out, study).absolute(), warnings)


def check(
    source: "str | os.PathLike[str] | pd.DataFrame",
    out: str | os.PathLike[str] | None = None,
    **settings: Any,
) -> "DataCheck":
    """Query the data of a running study and count its enrolment, as `ramgt check` does.

    Nothing that it returns depends on device minus reference.

    Parameters
    ----------
    source : str, Path or DataFrame
        A study file, a data file or a table of readings.
    out : str or Path, optional
        Where to write a workbook for the site to answer: a file that ends in .xlsx, or a folder
        for queries.xlsx. A workbook that holds answers is never replaced.
    **settings
        Any keys of a study file, as for `analyze`.

    Returns
    -------
    DataCheck
        With the attributes `queries` and `enrolment`.

    Raises
    ------
    InputError
        If the settings or a whole table cannot be used. A row that cannot be read is a query.

    Examples
    --------
    >>> import pandas as pd
    >>> import ramgt
    >>> synthetic = pd.DataFrame({
    ...     "Subject": ["A", "A", "B", "B"], "SpO2": [91, 79, None, 84], "SaO2": [90, 80, 95, 83]
    ... })
    >>> [(query.code, query.subject, query.row) for query in ramgt.check(synthetic).queries]
    [('blood_without_reading', 'B', 4)]
    """
    from ramgt.archive.arrival import readable
    from ramgt.archive.inputs import open_study
    from ramgt.interim.queries import check_study

    with as_files(source, _given(settings)) as (path, overrides), readable(path) as source_path:
        found = check_study(open_study(source_path, overrides))
    if out is None:
        return found
    from ramgt.interim.workbook import write_workbook

    return found.model_copy(update={"workbook": str(write_workbook(found, Path(out)))})


def run_reports(
    sources: Sequence[Path],
    out: Path,
    settings: Mapping[str, Any],
    snakemake_arguments: Sequence[str] = (),
    on_progress: Callable[[int, int], None] | None = None,
    cancel: threading.Event | None = None,
    on_waiting: Callable[[str], None] | None = None,
) -> "tuple[Batch, Ending]":
    """Several studies in one run. A study that fails is listed in the ending, and not raised."""
    from ramgt.pipeline.run import run_batch
    from ramgt.pipeline.studies import planned

    with planned(sources, settings, out) as batch:
        return batch, run_batch(
            batch,
            snakemake_arguments,
            on_progress or (lambda done, total: None),
            cancel=cancel,
            on_waiting=on_waiting or (lambda message: None),
        )


def _given(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in settings.items() if value is not None}
