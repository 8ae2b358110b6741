"""The jobs before the report: the analysis plan, and the blinded check of a running study."""

from pathlib import Path

from htmltools import TagChild, TagList, tags

from ramgt import api, numbers
from ramgt.api.protocol import write_protocol
from ramgt.app import placement, products
from ramgt.app import widgets as w
from ramgt.app.forms import Form
from ramgt.app.page import Page
from ramgt.app.study_file import EditedStudy
from ramgt.interim.results import DataCheck

_MOST_QUERIES_SHOWN = 100


def analysis_plan(page: Page) -> TagChild:
    return w.card(
        "The analysis plan",
        tags.p("It puts this plan into words for the protocol, and needs no data."),
        Form(page).section(
            "The sample size, and a plan fixed earlier", (), placement.OF_THE_PLAN_DOCUMENT
        ),
        _written_plan(page),
    )


def _written_plan(page: Page) -> TagChild:
    study = page.study
    if page.faults or not study.has_plan:
        return tags.small("It can be written once the plan is complete.")
    fixed = study.expand(str(study.get("planned"))) if study.get("planned") else []
    source = EditedStudy.read(page.folder, study.path.parent / fixed[0]) if fixed else study
    note = (
        tags.small("The plan is fixed. The report names each departure from it.") if fixed else None
    )
    if page.choices.get("protocol") != source.revision:
        return w.row(w.go("Write the analysis plan", protocol=source.revision), note)
    version = source.version()

    def write(out: Path) -> tuple[Path, Path]:
        source.files()  # none may lie outside the page's folder
        written = write_protocol(source.path, out)
        return written.pdf, written.docx

    answer = products.make(page, "documents", ("plan", version), write)
    if waiting := products.unfinished(page, answer, "Writing the analysis plan"):
        return waiting
    links = [
        products.link(
            page, f"Download the plan as {kind}", path, lambda: source.version() == version
        )
        for kind, path in zip(("PDF", "Word file"), answer.result(), strict=True)
    ]
    fix = w.button("Fix it as the protocol's plan", "fix_plan", revision=study.revision)
    return w.row(links, note or fix)


def blinded_check(page: Page) -> TagChild:
    if page.study.get("summary"):
        return None
    return w.folded(
        page, "Blinded check: queries for the site, and enrolment", lambda: _check(page)
    )


def _check(page: Page) -> TagChild:
    study, version = page.study, page.study.version()

    def work(out: Path) -> DataCheck:
        study.load()
        return api.check(study.path, out)

    answer = products.make(page, "check", version, work)
    if waiting := products.unfinished(page, answer, "Checking the data"):
        return waiting
    found = answer.result()
    queries = [page.in_words(one.message) for one in found.queries[:_MOST_QUERIES_SHOWN]]
    rest = "The workbook has the others." if found.queries[_MOST_QUERIES_SHOWN:] else None
    count = "1 query" if len(found.queries) == 1 else f"{numbers.count(len(found.queries))} queries"
    workbook = found.workbook and products.link(
        page,
        "Download the workbook for the site",
        Path(found.workbook),
        lambda: study.version() == version,
    )
    rows = [
        (one.device, one.criterion, one.observed, one.required or "", one.needed or "")
        for one in found.enrolment
    ]
    return TagList(
        tags.p("Nothing here depends on the device's accuracy."),
        tags.h4(count),
        w.bullets([*queries, *(page.in_words(one.message) for one in found.notes)]),
        w.row(workbook, rest),
        tags.h4("Enrolment"),
        w.table(("Device", "What is counted", "So far", "Required", "Still needed"), rows),
    )
