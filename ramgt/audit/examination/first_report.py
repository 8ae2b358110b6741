"""Holds a report of release 0.1.0 to its folder's results, tables and figures.

The sentences here are those of that release, and must not follow later changes to the templates.
"""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ramgt import fonts, numbers
from ramgt.archive.manifest import INPUTS
from ramgt.audit.compare import read_rows, show
from ramgt.audit.examination.findings import Examination
from ramgt.audit.examination.printed import HtmlText, read_pdf, squeezed
from ramgt.audit.examination.renderings import check_pdf_text
from ramgt.audit.examination.values import read_json
from ramgt.report.render import data_uri

_SHAPE_PAGE_ONE = ("report.html", "base.html", "macros.html", "sections/summary.html")


def check_html(exam: Examination, name: str) -> None:
    page = _read_html(exam)
    text = _parsed(page)
    _check_page_one(exam, name, squeezed(fonts.printable("".join(text.passages))))
    exam.skip(name, "the sentences beyond the verdict")
    if _has_own_templates(exam):
        return
    if exam.manifest.fingerprint not in page:
        exam.differs(name, f"does not carry the fingerprint {exam.manifest.fingerprint}")
    stored = [name for name in exam.manifest.outputs if name.endswith(".svg")]
    figures = {data_uri((exam.folder / figure).read_bytes()) for figure in stored}
    if any(not p.startswith("data:image/png") and p not in figures for p in text.pictures):
        exam.differs(name, "shows a figure that is not in figures/")
    for table in text.rows:
        if table and f"tables/{table}.csv" not in exam.manifest.outputs:
            exam.differs(name, f"prints the table {table}, which is not in tables/")


def check_pdf(exam: Examination, name: str, fresh: Path | None) -> None:
    pdf = read_pdf(exam.folder / name)
    # A long list of devices may run on to further pages.
    _check_page_one(exam, name, "".join(pdf.bodies))
    again = read_pdf(fresh) if fresh and _has_own_templates(exam) else None
    check_pdf_text(exam, name, pdf, _read_html(exam), again)


def check_table(exam: Examination, name: str, stored: list[list[str]]) -> None:
    stem, rows = Path(name).stem, [squeezed("".join(row)) for row in stored]
    if stem == "verdicts":
        expected = [squeezed(row) for row in _verdict_rows(read_json(exam.folder / "results.json"))]
        if rows[1:] != expected:
            exam.differs(name, "does not state the verdicts and numbers of results.json")
    if stem.endswith("line-listing"):
        _check_listing(exam, name, stored)
    elif not _has_own_templates(exam):
        printed = _parsed(_read_html(exam)).rows.get(stem)
        if not printed or rows[: len(printed)] != printed:  # a long table is printed in part
            exam.differs(name, "is not the table that report.html prints")


def _check_listing(exam: Examination, name: str, stored: list[list[str]]) -> None:
    comparison = int("".join(filter(str.isdigit, name)) or 1) - 1
    pairs = [p for p in read_rows(exam.folder / "pairs.csv") if p["comparison"] == str(comparison)]
    lines = [dict(zip(stored[0], row, strict=True)) for row in stored[1:]]
    if not lines or len(lines) != len(pairs) or not all(map(_lists, lines, pairs)):
        exam.differs(name, "does not list the pairs of pairs.csv")


def _lists(line: dict[str, str], pair: dict[str, str]) -> bool:
    for heading, column in (("Ref.", "reference"), ("Dev.", "device"), ("Diff.", "difference")):
        cell = line.get(heading, numbers.ABSENT)
        if (cell == numbers.ABSENT) != (not pair[column]):
            return False
        half_step = 0.501 * 10 ** -len(cell.partition(".")[2])
        if pair[column] and abs(float(cell) - float(pair[column])) > half_step:
            return False
    is_marked = "X" in line["Note"]
    expected = (pair["subject"], pair["row"], pair["fate"] != "included")
    return (line["Subject"], line["Row"], is_marked) == expected


def _read_html(exam: Examination) -> str:
    return (exam.folder / "report.html").read_text(encoding="utf-8")


_parsed = functools.lru_cache(maxsize=1)(HtmlText)


def _has_own_templates(exam: Examination, among: tuple[str, ...] = (".html",)) -> bool:
    inputs = exam.manifest.inputs
    return any(name.startswith(f"{INPUTS}/templates/") and name.endswith(among) for name in inputs)


def _check_page_one(exam: Examination, name: str, text: str) -> None:
    results = read_json(exam.folder / "results.json")
    for statement in (_verdict(results), *_verdict_rows(results)):
        if squeezed(fonts.printable(statement)) in text:
            continue
        if _has_own_templates(exam, _SHAPE_PAGE_ONE):
            exam.skip(name, "the verdict on page one, which the study's own templates word")
        else:
            exam.differs(name, f"does not state {show(statement)}")


def _verdict(results: Any) -> str:
    comparisons, margin = results["comparisons"], results["margin"]
    if (count := len(comparisons)) > 1:
        passed = sum(comparison["equivalent"] for comparison in comparisons)
        how_many = f"shown for {passed} of" if passed else "not shown for any of the"
        return f"Equivalence {how_many} {count} devices Equivalence is shown when"
    [found] = comparisons
    test, decimals = found["tests"][results["test"]], _decimals(results, found)
    arms, rho, interval, bound = (
        numbers.with_unit(number, results["quantity"]["unit"])
        for number in (
            numbers.beside(found["arms"], margin, decimals),
            numbers.beside(found["model"]["rho"], margin, decimals),
            numbers.interval(test["ci"], decimals, margin),
            numbers.plain(margin),
        )
    )
    names = f"{found['device']} and {found['reference']}" if found["reference"] else ""
    lies = "lies wholly above" if test["ci"][0] > margin else "reaches"
    return (
        f"Equivalence {_shown(found)} The root mean square difference (Arms) between "
        f"{names or 'device and reference'} was {arms}, pooled over all pairs. Its true value is "
        f"estimated by the model at {rho}, with a {numbers.percent(1 - 2 * results['alpha'])} "
        f"interval of {interval}, which {'lies wholly below' if found['equivalent'] else lies} "
        f"the margin of {bound} ({numbers.p_equals(test['pvalue'], results['alpha'])})."
    )


def _verdict_rows(results: Any) -> Iterator[str]:
    margin = results["margin"]
    for found in results["comparisons"]:
        test, decimals = found["tests"][results["test"]], _decimals(results, found)
        yield (
            f"{found['device']} {found['subjects']} {found['pairs']} {found['excluded']} "
            f"{numbers.beside(found['arms'], margin, decimals)} "
            f"{numbers.interval(test['ci'], decimals, margin)} "
            f"{numbers.pvalue(test['pvalue'], results['alpha'])} {numbers.plain(margin)} "
            f"{_shown(found)}"
        )


def _decimals(results: Any, comparison: Any) -> int:
    return numbers.decimals_for(min(results["margin"], 5 * comparison["arms"]))


def _shown(comparison: Any) -> str:
    return "shown" if comparison["equivalent"] else "not shown"
