"""ramgt verify, diff, package and qualify"""

import shlex
import sys
from contextlib import redirect_stdout
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ramgt.text import one_line

if TYPE_CHECKING:
    from ramgt.audit.verify import Verification

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder, or a zip of one.")]


class Format(StrEnum):
    ESTAR = "estar"
    ECOPY = "ecopy"


def verify(
    folder: Folder,
    strict: Annotated[
        bool, typer.Option("--strict", help="Fail too if only the numbers can be verified.")
    ] = False,
    everything: Annotated[bool, typer.Option("--all", help="List every difference.")] = False,
) -> None:
    """Check a result folder: every hash, and every file against a fresh analysis of its inputs."""
    from ramgt.audit.verify import verify as check

    found = check(folder)
    _show(*([*found.causes, *found.problems] if everything else found.leading_problems()))
    _show(*found.details(), *_answer(found, folder))
    if found.problems or (strict and found.unchecked):
        raise typer.Exit(1)


def _answer(found: "Verification", folder: Path) -> list[str]:
    from ramgt.numbers import count

    if found.problems:
        return [f"NOT VERIFIED: {folder} has {count(len(found.problems), 'difference')}."]
    agreement = f"within a relative {found.tolerance:g}" if found.inexact else "to the last digit"
    answer = (
        f"{found.headline}: {folder}, fingerprint {found.fingerprint}. "
        f"{count(found.files, 'file')} match the manifest, and {count(found.numbers, 'number')} "
        f"recomputed from inputs/ agree {agreement}."
    )
    if not found.unchecked:
        return [f"{answer} Every table, figure and document was made again and agrees."]
    redo = shlex.join(["ramgt", "report", str(folder), "--out", "redone"])
    return [
        "Anyone can edit the versions in a manifest, so the stored report may say anything. For a "
        f"report that follows from these data, run: {redo}",
        answer,
    ]


def _show(*lines: str) -> None:
    """Text from someone else's folder must not be able to steer the terminal."""
    for line in lines:
        print(one_line(line))


def diff(
    first: Annotated[Path, typer.Argument(metavar="A", help="The earlier result folder.")],
    second: Annotated[Path, typer.Argument(metavar="B", help="The later one.")],
    everything: Annotated[bool, typer.Option("--all", help="List every row and value.")] = False,
) -> None:
    """Say what changed between two analyses: verdict, settings, rows and numbers.

    Rows are matched by their content before their position, so an inserted line is one change. It
    recomputes nothing, so run verify as well. The exit status is 0 whether or not the folders
    differ.
    """
    from ramgt.audit.diff import diff as compare
    from ramgt.audit.diff import outcomes

    sections = compare(first, second, everything)
    if not any(sections.values()):
        _show(f"No difference between {first} and {second}.", *outcomes(second))
        return
    _show(f"{first} -> {second}")
    for heading, lines in sections.items():
        _show("", heading if lines else f"{heading}: the same")
        if heading == "Verdict" and not lines:
            lines = outcomes(second)  # "the same" must not be taken for "passed"
        _show(*(f"  {line}" for line in lines))


def package(
    folder: Folder,
    out: Annotated[
        Path | None, typer.Option(help="The folder to write.", show_default="DIR-FORMAT")
    ] = None,
    name: Annotated[
        str | None,
        typer.Option(
            help="The PDF's name.",
            show_default="Accuracy Report.pdf, with 001_ before it in an eCopy",
        ),
    ] = None,
    format: Annotated[
        Format | None,
        typer.Option(
            help="estar for a 510(k); ecopy for an IDE, a PMA or a Pre-Submission.",
            show_default="ecopy",
            case_sensitive=False,
        ),
    ] = None,
) -> None:
    """Write the files for FDA: the PDF, the data with a guide, and an R script that checks them."""
    from ramgt.audit.package import package as write

    named = folder if folder.name not in ("", "..") else folder.resolve()
    if named.is_file():
        named = named.with_suffix("")

    def tell(found: "Verification") -> None:
        with redirect_stdout(sys.stderr):  # standard output is the list of files
            _show(*(found.details() if found.unchecked else found.notes), *_answer(found, folder))

    chosen = (format or Format.ECOPY).value
    for path in write(folder, out or Path(f"{named}-{chosen}"), name, tell, format=chosen):
        print(path)
    if format is None:
        print(
            "This is an eCopy, which serves an IDE, a PMA or a Pre-Submission. A 510(k) must go by "
            "eSTAR: add --format estar.",
            file=sys.stderr,
        )


def qualify(
    out: Annotated[Path, typer.Option(help="The PDF to write.")] = Path("ramgt-qualification.pdf"),
) -> None:
    """Test this installation on reference cases, and write the evidence as a PDF."""
    from ramgt.audit import qualification
    from ramgt.audit.qualification.document import check_target, write_evidence

    check_target(out)
    print("Running the reference cases and one whole report ...", file=sys.stderr)
    requirements = qualification.run_all()
    write_evidence(requirements, out)
    checks = [check for requirement in requirements for check in requirement.checks]
    for requirement in requirements:
        for check in requirement.checks:
            if not check.passed:
                print(
                    f"FAILED {requirement.title}: {check.name}: "
                    f"expected {check.expected}, observed {check.observed}"
                )
    passed = sum(check.passed for check in checks)
    answer = "Qualified" if passed == len(checks) else "NOT QUALIFIED"
    print(f"{answer}: {passed} of {len(checks)} checks passed.\n{out}")
    raise typer.Exit(int(passed < len(checks)))
