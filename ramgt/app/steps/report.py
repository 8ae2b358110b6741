"""Step 4: the outcome, the run that writes the report, and the downloads."""

import shutil
from pathlib import Path

from htmltools import HTML, TagChild, TagList, tags

from ramgt.api.overview import overview_html
from ramgt.app import widgets as w
from ramgt.app.background import ReportRun
from ramgt.app.page import Page, folder_version
from ramgt.app.steps.files import to_dos
from ramgt.app.transfers import package_path
from ramgt.archive.folders import scratch_folder
from ramgt.archive.gate import admit
from ramgt.audit.package import package
from ramgt.errors import InputError
from ramgt.pipeline.outcome import is_published
from ramgt.pipeline.stage_keys import plan_study


def view(page: Page) -> TagChild:
    study, heading = page.study, tags.h2("Read the outcome and write the report")
    run = page.background.runs.get(study.path)
    progress = _progress(run) if run and not run.ending.done() else None
    if not study.has_plan:
        text = "No result is shown until the margin and the test have been chosen. "
        go = w.button("Go to the plan", "go", "primary", step="plan")
        return TagList(heading, progress, w.message("warn", text, go))
    analysis = page.analysis()
    if not analysis.done():
        return TagList(heading, progress or w.message("busy", "Working out the numbers …"))
    if isinstance(analysis.exception(), InputError):
        go = w.button("Show the problems", "go", "primary", step="problems")
        return TagList(heading, progress, w.message("bad", "There are problems to settle. ", go))
    return TagList(heading, to_dos(study), progress or _next_action(page, run))


def preview(page: Page) -> TagChild:
    """The outcome, and below it the report, if that has been written with these settings."""
    study = page.study
    if not study.has_plan or not (analysis := page.analysis()).done() or analysis.exception():
        return None
    return TagList(
        tags.div(HTML(overview_html(analysis.result())), class_="card", id="outcome"),
        stored_report(page, study.result_folder) if _is_current(page) else None,
    )


def stored_report(page: Page, folder: Path) -> TagChild:
    address = w.address_of("html", page.folder.name_of(folder))
    frame = tags.iframe(src=f"{address}&of={admit(folder).fingerprint}", sandbox="", title="Report")
    return w.folded("Read the whole report", frame)


def downloads(page: Page, folder: Path) -> TagChild:
    name = page.folder.name_of(folder)
    has_word_file = (folder / "report.docx").is_file()
    return TagList(
        w.download("Download the PDF", "pdf", name, "primary"),
        w.download("Download the Word file", "docx", name) if has_word_file else None,
        _package(page, folder),
    )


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


def _next_action(page: Page, run: ReportRun | None) -> TagChild:
    folder, is_current = page.study.result_folder, _is_current(page)
    name = page.folder.name_of(folder)
    if is_current is None:
        return w.message("busy", "Looking for a report with these settings …")
    error = run.ending.exception() if run else None
    if is_current:
        warnings = run.ending.result().warnings if run and not error else ()
        known = {warning.message for warning in page.analysis().result().warnings}
        further = [text for text in warnings if text not in known]
        return tags.div(
            w.row(downloads(page, folder), w.button("Audit it", "audit", value=name)),
            tags.small(f"The report is up to date, and is kept in {name}."),
            w.message("warn", w.bullets(further)) if further else None,
            class_="card",
        )
    note = "The study has changed since the last report." if folder.is_dir() else ""
    return tags.div(
        w.message("warn", page.folder.shown(str(error))) if error else None,
        w.row(w.button("Write the report", "run", "primary"), note),
        class_="card",
    )


def _is_current(page: Page) -> bool | None:
    """Whether the result folder is what these settings and files give. None until it is known."""
    study = page.study
    run = page.background.runs.get(study.path)
    if (run and not run.ending.done()) or not study.result_folder.is_dir():
        return False
    key = (study.version(), folder_version(study.result_folder), run and run.ending)
    answer = page.background.ask(
        "currency", key, lambda: is_published(plan_study(study.path, {}, study.out))
    )
    return (not answer.exception() and answer.result()) if answer.done() else None


def _package(page: Page, folder: Path) -> TagChild:
    name, fingerprint = page.folder.name_of(folder), admit(folder).fingerprint
    if page.choices.get("packaged") != fingerprint:
        return w.button("Prepare the eCopy package", "choose", name="packaged", value=fingerprint)

    def write() -> None:
        with scratch_folder(page.folder.scratch) as scratch:
            package(folder, scratch / "ecopy")
            archive = shutil.make_archive(str(scratch / "ecopy"), "zip", scratch / "ecopy")
            Path(archive).replace(package_path(page.folder, fingerprint))

    answer = page.background.ask("package", folder_version(folder), write)
    if not answer.done():
        return w.message("busy", "Verifying the folder, then packaging it …")
    if error := answer.exception():
        return w.message("bad", page.folder.shown(str(error)))
    return w.download("Download the eCopy package", "zip", name)
