"""Step 4: the outcome, the run that writes the report, and the downloads."""

from pathlib import Path

from htmltools import HTML, TagChild, TagList, tags

from ramgt.api.overview import overview_html
from ramgt.api.results import Results
from ramgt.app import products
from ramgt.app import widgets as w
from ramgt.app.background import ReportRun
from ramgt.app.currency import is_outdated
from ramgt.app.page import Page, folder_version
from ramgt.app.steps import asking
from ramgt.app.study_file import EditedStudy
from ramgt.archive.gate import admit
from ramgt.audit.package import package
from ramgt.audit.verify import Verification
from ramgt.errors import InputError
from ramgt.pipeline.receipts import is_published, outcome_of
from ramgt.pipeline.stage_keys import plan_study
from ramgt.report.further import further_lines

_PACKAGES = {
    "estar": ("eSTAR", "For a 510(k). Unzip it and attach each file: eSTAR takes no zip file."),
    "ecopy": ("eCopy", "For an IDE, a PMA or a Pre-Submission. Unzip it first."),
}


def view(page: Page) -> TagChild:
    study = page.study
    run = page.background.runs.get(study.path)
    progress = _progress(run) if run and not run.ending.done() else None
    return TagList(
        tags.h2("Read the outcome and write the report"),
        asking.about_files(page),
        progress,
        _outcome(page, run, is_running=progress is not None),
    )


def _outcome(page: Page, run: ReportRun | None, is_running: bool) -> TagChild:
    study = page.study
    if not study.has_plan:
        text = "No result is shown until the margin and the test have been chosen."
        return w.message("warn", w.row(text, w.go("Go to the plan", "primary", step="plan")))
    analysis = page.analysis()
    if not analysis.done():
        return w.message("busy", "Working out the numbers …")
    if isinstance(analysis.exception(), InputError):
        go = w.go("Show the problems", "primary", step="problems")
        return w.message("bad", w.row("There are problems to settle.", go))
    results = analysis.result()
    known = {warning.message for warning in results.warnings}
    action, stored = (None, None) if is_running else _next_action(page, run, known)
    return TagList(
        asking.about_settings(page),
        action,
        tags.div(HTML(overview_html(results, page.in_words)), class_="card", id="outcome"),
        _further_analyses(results),
        stored,
    )


def _further_analyses(results: Results) -> TagChild:
    # The terminal's lines: a heading, then each analysis with its devices indented below it.
    if not (lines := [line for line in further_lines(results) if line]):
        return None
    return w.card(
        lines[0].strip(),
        *(w.bullets([line]) if line.startswith("    ") else tags.p(line) for line in lines[1:]),
    )


def _next_action(page: Page, run: ReportRun | None, known: set[str]) -> tuple[TagChild, TagChild]:
    """And the report, if that has been written with these settings."""
    study, folder = page.study, page.study.result_folder
    name, warnings = page.folder.name_of(folder), None
    if folder.is_dir():
        key = (study.version(), folder_version(folder), run and run.ending)
        answer = page.background.ask("currency", key, lambda: _warnings_if_current(study))
        if not answer.done():
            return w.message("busy", "Looking for a report with these settings …"), None
        warnings = None if answer.exception() else answer.result()
    if warnings is None:
        error = run.ending.exception() if run else None
        note = "The study has changed since the last report." if folder.is_dir() else ""
        return tags.div(
            w.message("warn", page.explain(error)) if error else None,
            w.row(w.button("Write the report", "run", "primary"), note),
            class_="card",
        ), None
    further = [page.in_words(text) for text in warnings if text not in known]
    return tags.div(
        downloads(page, folder, w.go("Audit it", step="audit", audited=name)),
        tags.small(f"The report is up to date, and is kept in {name}."),
        w.message("warn", w.bullets(further)) if further else None,
        class_="card",
    ), stored_report(page, folder)


def _warnings_if_current(study: EditedStudy) -> list[str] | None:
    """None unless the result folder is what these settings and files give."""
    job = plan_study(study.path, {}, study.out)
    return getattr(outcome_of(job), "warnings", None) if is_published(job) else None


def _progress(run: ReportRun) -> TagChild:
    counts: w.Attributes = (
        {"max": str(run.steps), "value": str(run.steps_done)} if run.steps else {}
    )
    return tags.div(
        w.row(
            tags.b("Writing the report …"),
            tags.progress(counts, {"aria-label": "Progress"}),
            w.button("Cancel", "cancel"),
        ),
        tags.small("The run goes on if you close this tab."),
        class_="card",
    )


def _query(page: Page, folder: Path, is_older: bool) -> dict[str, str]:
    query = {"path": page.folder.name_of(folder), "of": admit(folder).fingerprint}
    return query | ({"older": "1"} if is_older else {})


def stored_report(page: Page, folder: Path, is_older: bool = False) -> TagChild:
    address = w.address_of("html", **_query(page, folder, is_older))
    frame = tags.iframe(src=address, sandbox="", title="Report")
    return w.folded(page, "Read the whole report", lambda: frame)


def downloads(page: Page, folder: Path, *more: TagChild, is_older: bool = False) -> TagChild:
    """A report that its study has overtaken can be read, and is not packaged."""
    query, older = _query(page, folder, is_older), "older " if is_older else ""
    has_word_file = (folder / "report.docx").is_file()
    return TagList(
        w.row(
            w.download(f"Download the {older}PDF", "pdf", "" if is_older else "primary", **query),
            w.download(f"Download the {older}Word file", "docx", **query)
            if has_word_file
            else None,
            *more,
        ),
        None if is_older else [_package(page, folder, kind, query["of"]) for kind in _PACKAGES],
    )


def _package(page: Page, folder: Path, kind: str, fingerprint: str) -> TagChild:
    (name, use), version = _PACKAGES[kind], folder_version(folder)
    if page.choices.get(kind) != fingerprint:
        prepare = w.go(f"Prepare the {name} package", **{kind: fingerprint})
        return w.row(prepare, tags.small(use.partition(". ")[0] + "."))

    def write(scratch: Path) -> tuple[Path, list[Verification]]:
        found: list[Verification] = []
        out = scratch / f"{folder.name}-{kind}"
        package(folder, out, format=kind, on_verified=found.append)
        return products.zipped(out), found

    def is_current() -> bool:
        return folder_version(folder) == version and not is_outdated(page.folder, folder)

    answer = products.make(page, "package", (kind, version), write)
    if waiting := products.unfinished(page, answer, "Verifying the folder, then packaging it"):
        return waiting
    archive, [found] = answer.result()
    return TagList(
        w.row(
            products.link(page, f"Download the {name} package", archive, is_current),
            tags.small(use),
        ),
        w.message("warn", f"{found.headline}.") if found.unchecked else None,
    )
