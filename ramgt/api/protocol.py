"""The statistical analysis plan from Python."""

import os
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class WrittenProtocol:
    """What `write_protocol` wrote.

    Attributes
    ----------
    folder : Path
        It holds the plan as `pdf` and `docx`.
    source : Path
        The study file that the plan was made from.
    sha256 : str
        That file's hash, which a report cites when its study names the file under `planned`.
    warnings : tuple of str
        What `ramgt protocol` would print as warnings.

    Examples
    --------
    >>> from pathlib import Path
    >>> WrittenProtocol(Path("results"), Path("pilot.yaml"), "9f86").pdf.as_posix()
    'results/analysis-plan.pdf'
    """

    folder: Path
    source: Path
    sha256: str
    warnings: tuple[str, ...] = ()

    @property
    def pdf(self) -> Path:
        """The plan."""
        return self.folder / "analysis-plan.pdf"

    @property
    def docx(self) -> Path:
        """The plan as a Word file."""
        return self.folder / "analysis-plan.docx"


def write_protocol(
    source: str | os.PathLike[str], out: str | os.PathLike[str] | None = None
) -> WrittenProtocol:
    """Write the statistical analysis plan of a study file, as `ramgt protocol` does.

    It reads no data. It takes no further settings, because the hash must cover them all.

    Parameters
    ----------
    source : str or Path
        A study file, whose data need not exist. If it names a `planned` file, the plan is that
        file's.
    out : str or Path, optional
        The folder for the two files. The default is `results/NAME-plan`.

    Returns
    -------
    WrittenProtocol
        With the attributes `pdf`, `docx` and `sha256`.

    Raises
    ------
    InputError
        If the settings cannot be used. Its `problems` say where and why.

    Examples
    --------
    >>> from pathlib import Path
    >>> import ramgt
    >>> _ = Path("pilot.yaml").write_text("standard: fda-2013")
    >>> done = ramgt.write_protocol("pilot.yaml")
    >>> done.pdf.as_posix(), len(done.sha256)
    ('results/pilot-plan/analysis-plan.pdf', 64)
    """
    from ramgt.planning.protocol.writing import write_plan

    folder = Path("results", f"{Path(source).stem}-plan") if out is None else Path(out)
    path, sha256, warnings = write_plan(Path(source), folder)
    return WrittenProtocol(folder, path, sha256, tuple(one.message for one in warnings))
