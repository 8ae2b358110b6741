"""ramgt verify, diff, package and qualify"""

import sys
from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")]


def verify(folder: Folder) -> None:
    """Check a result folder: every hash, and every file against a fresh analysis of its inputs."""
    from ramgt.audit.verify import verify as check
    from ramgt.numbers import count

    found = check(folder)
    _show(*found.problems, *found.notes, *(f"Not checked: {line}." for line in found.unchecked))
    _show(*(f"Recomputed outcome of {line}" for line in found.outcomes))
    if found.problems:
        _show(f"NOT VERIFIED: {folder} has {count(len(found.problems), 'difference')}.")
        raise typer.Exit(1)
    agreement = f"within a relative {found.tolerance:g}" if found.inexact else "to the last digit"
    extent = (
        "The parts listed above as not checked are vouched for by their hashes alone."
        if found.unchecked
        else "Every table, figure and document was made again and agrees."
    )
    _show(
        f"Verified: {folder}, fingerprint {found.fingerprint}. {count(found.files, 'file')} match "
        f"the manifest, and {count(found.numbers, 'number')} recomputed from inputs/ agree "
        f"{agreement}. {extent}"
    )


def _show(*lines: str) -> None:
    """Text from someone else's folder must not be able to steer the terminal."""
    for line in lines:
        print("".join(c if c.isprintable() else " " for c in line))


def diff(
    first: Annotated[Path, typer.Argument(metavar="A", help="The earlier result folder.")],
    second: Annotated[Path, typer.Argument(metavar="B", help="The later one.")],
    everything: Annotated[bool, typer.Option("--all", help="List every row and value.")] = False,
) -> None:
    """Say what changed between two analyses: verdict, settings, rows and numbers."""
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
        Path | None, typer.Option(help="The folder to write.", show_default="DIR-ecopy")
    ] = None,
    name: Annotated[str, typer.Option(help="The PDF's name.")] = "001_Accuracy Report.pdf",
) -> None:
    """Write the FDA eCopy folder: the PDF, and the data as CSV and SAS XPORT with a dictionary."""
    from ramgt.audit.package import package as write

    named = folder if folder.name not in ("", "..") else folder.resolve()
    for path in write(folder, out or Path(f"{named}-ecopy"), name):
        print(path)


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
