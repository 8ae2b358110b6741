"""The qualification as a PDF."""

import platform
from pathlib import Path

from ramgt.archive.folders import scratch_folder
from ramgt.archive.hashing import hash_file
from ramgt.archive.software import versions
from ramgt.audit.qualification.reference import CASES_FILE
from ramgt.audit.qualification.requirements import Requirement
from ramgt.errors import InputError
from ramgt.pipeline.code import code_fingerprint
from ramgt.pipeline.job import STAGES
from ramgt.report.pango import typesetting_versions
from ramgt.report.render import render_html, write_pdf
from ramgt.report.table import Table


def check_target(path: Path) -> None:
    if path.suffix.casefold() != ".pdf" or path.is_dir():
        raise InputError(f"--out {path}: give the name of a PDF file, such as {path}/evidence.pdf.")


def write_evidence(requirements: list[Requirement], path: Path) -> None:
    html = evidence_html(requirements)
    with scratch_folder(path.parent) as scratch:
        write_pdf(html, scratch / path.name)
        (scratch / path.name).replace(path)


def evidence_html(requirements: list[Requirement]) -> str:
    checks = [check for requirement in requirements for check in requirement.checks]
    code = code_fingerprint([*STAGES, "publish"])
    return render_html(
        "qualification/qualification.html",
        {
            "title": f"Qualification of ramgt {versions()['ramgt']}",
            "footer_left": f"Code {code[:12]}",
            "checks": len(checks),
            "failed": sum(not check.passed for check in checks),
            "overview": _overview(requirements),
            "environment": _environment(code),
            "requirements": [(r, _checks(n, r)) for n, r in enumerate(requirements, start=1)],
        },
    )


def _result(passed: bool) -> str:
    return "Pass" if passed else "FAIL"


def _overview(requirements: list[Requirement]) -> Table:
    rows = []
    for requirement in requirements:
        total, passed = len(requirement.checks), sum(check.passed for check in requirement.checks)
        rows.append([requirement.title, str(total), str(passed), _result(passed == total)])
    header = ["Requirement", "Checks", "Passed", "Result"]
    return Table("overview", "Result by requirement.", header, rows, strong_rows=_failures(rows))


def _checks(number: int, requirement: Requirement) -> Table:
    rows = [[c.name, c.expected, c.observed, _result(c.passed)] for c in requirement.checks]
    header = ["Check", "Expected", "Observed", "Result"]
    caption = f"{requirement.title}."
    return Table(f"checks-{number}", caption, header, rows, "llll", strong_rows=_failures(rows))


def _failures(rows: list[list[str]]) -> frozenset[int]:
    return frozenset(index for index, row in enumerate(rows) if row[-1] == _result(False))


def _environment(code: str) -> Table:
    items = {
        "Operating system": platform.platform(),
        "Processor": platform.machine(),
        **versions(),
        **typesetting_versions(),
        "SHA-256 of the code": code,
        "SHA-256 of the reference cases": hash_file(CASES_FILE),
    }
    caption = (
        "The installation that was tested. A result folder's manifest names the same software."
    )
    return Table("environment", caption, ["Item", "Version"], list(items.items()), "lm")
