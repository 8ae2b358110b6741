"""Step 5: whether a result folder verifies, and how it differs from another."""

from pathlib import Path

from htmltools import HTML, TagChild, TagList, tags

from ramgt import numbers
from ramgt.api.overview import overview_html
from ramgt.api.results import Results
from ramgt.app import widgets as w
from ramgt.app.currency import is_outdated, study_of
from ramgt.app.page import Page, folder_version
from ramgt.app.steps import tracing
from ramgt.app.steps.report import downloads, stored_report
from ramgt.audit.diff import diff
from ramgt.audit.verify import Verification, verify
from ramgt.errors import InputError

_MEANINGS = {
    "verified": "This says that the folder is intact, and not that the device passed.",
    "numbers_only": "Anyone can edit the versions in a manifest, so the stored report, and a "
    "package made from it, may say anything. Rely on the recomputed outcome, or write the report "
    "again with this command: ramgt report FOLDER --out redone",
}


def audited_folder(page: Page) -> Path | None:
    """The one that was chosen, or else that of the open study."""
    name = page.choices.get("audited")
    if not name and page.study_path and page.study.result_folder.is_dir():
        return page.study.result_folder
    return page.folder.inside(name) if name else None


def view(page: Page) -> TagChild:
    names, folder = page.folder.contents()[1], audited_folder(page)
    audited = page.folder.name_of(folder) if folder else ""
    others = {name: name for name in names if name != audited}
    compared = page.choices.get("compared", "")
    top = TagList(
        tags.h2("Audit a result folder"),
        w.row(
            w.chooser("Result folder", "audited", names, audited),
            w.chooser("Compare it with", "compared", {"": "Nothing"} | others, compared)
            if folder
            else None,
            w.picker("Add a folder from elsewhere", is_folder=True),
            w.picker("Add a zip file"),
        ),
    )
    if folder is None:
        return TagList(top, tags.p("Every number is worked out again from the folder's own data."))
    answer = page.background.ask("verify", (folder, folder_version(folder)), lambda: verify(folder))
    is_older = _is_older(page, folder)
    if not answer.done() or is_older is None:
        found: TagChild = w.message("busy", "Verifying: making every file again from the data …")
    elif error := answer.exception():
        found = w.message("bad", tags.b("Not verified. "), page.folder.shown(str(error)))
    else:
        found = _verification(page, folder, answer.result(), is_older)
    changes = _comparison(page, page.folder.inside(compared), folder) if compared else None
    older = w.message(
        "warn",
        tags.b("This folder is older than its study. "),
        "The study's settings or files have changed since, so its outcome may now be another.",
    )
    return TagList(top, older if is_older else None, found, changes, _traced(page, folder))


def _traced(page: Page, folder: Path) -> TagChild:
    """A damaged folder must not hide what verifying it found."""
    try:
        return tracing.view(page, folder)
    except InputError as error:
        return w.message("bad", "The pairs cannot be traced. ", page.folder.shown(str(error)))


def _is_older(page: Page, folder: Path) -> bool | None:
    """None until it is known."""
    if (path := study_of(page.folder, folder)) is None:
        return False
    try:
        key = (page.history.read(path).version(), folder_version(folder))
    except InputError:
        return True
    answer = page.background.ask("age", key, lambda: is_outdated(page.folder, folder))
    return bool(answer.exception() or answer.result()) if answer.done() else None


def _verification(page: Page, folder: Path, found: Verification, is_older: bool) -> TagChild:
    if found.problems:
        lines = [page.folder.shown(line) for line in found.leading_problems()]
        return w.message(
            "bad",
            tags.b(f"{found.headline}: {numbers.count(len(found.problems), 'difference')}."),
            " Do not rely on what this folder says.",
            w.bullets([*lines, *found.details()]),
        )
    results = Results.read(folder / "results.json")
    return TagList(
        w.message(
            "warn" if found.unchecked else "plain",
            tags.b(f"{found.headline}."),
            f" {numbers.count(found.files, 'file')} match the manifest, and "
            f"{numbers.count(found.numbers, 'number')} agree with a fresh analysis. The "
            f"fingerprint is {found.fingerprint}. {_MEANINGS[found.answer]}",
            w.bullets(found.details()),
            downloads(page, folder, is_older=is_older),
        ),
        # Where only the numbers were verified, the stored sentences are not vouched for.
        None
        if found.unchecked
        else w.folded(page, "The outcome in full", lambda: HTML(overview_html(results))),
        stored_report(page, folder, is_older),
    )


def _comparison(page: Page, first: Path, second: Path) -> TagChild:
    key = (first, second, folder_version(first), folder_version(second))
    answer = page.background.ask("diff", key, lambda: diff(first, second))
    if not answer.done():
        return w.message("busy", "Comparing …")
    if error := answer.exception():
        return w.message("bad", page.folder.shown(str(error)))
    sections = answer.result()
    same = [heading.lower() for heading, lines in sections.items() if not lines]
    return w.card(
        f"What changed from {page.folder.name_of(first)} to {page.folder.name_of(second)}",
        *(
            TagList(
                tags.h4(heading),
                w.bullets(page.folder.shown(line).replace(" -> ", " → ") for line in lines),
            )
            for heading, lines in sections.items()
            if lines
        ),
        tags.p(f"No change in: {', '.join(same)}.") if same else None,
    )
