"""The first screen: start a study, or go on with one."""

from htmltools import TagChild, TagList, tags

from ramgt import numbers
from ramgt.app import arrivals, shelf
from ramgt.app import widgets as w
from ramgt.app.page import SAMPLE_SIZE, Page
from ramgt.intake.limits import MAX_FILE_BYTES


def view(page: Page) -> TagChild:
    examples = [
        w.button(title, "open_example", "link", name=name)
        for name, (_, title) in arrivals.examples().items()
    ]
    own, start = shelf.studies(page.folder), w.Line(page, "start_plan")
    return TagList(
        tags.h2("From your readings to an accuracy report"),
        tags.div(
            tags.p(tags.b("Drop the study's files here")),
            tags.p(
                "Excel, CSV, SAS, SPSS or Stata, with the device's and the reference's readings. "
                "Add demographics and instrument logs if you have them."
            ),
            w.row(w.picker("Choose files"), w.picker("Choose a folder", is_folder=True)),
            tags.small(
                f"Up to {MAX_FILE_BYTES // 10**6} MB a file. Nothing leaves this computer, "
                "and your files are never changed."
            ),
            class_="drop",
        ),
        w.card("Continue a study", w.entries(_study(page, one) for one in own)) if own else None,
        tags.div(
            w.card(
                "No data yet?",
                w.row(w.go("Work out the sample size", step=SAMPLE_SIZE)),
                start.form("Start its analysis plan", start.box("Title of a new study", "title")),
            ),
            w.card("Or open a copy of an example", w.bullets(examples)),
            class_="columns",
        ),
        _deleted(page),
    )


def _study(page: Page, study: shelf.Listed) -> tuple[TagChild, TagChild]:
    if page.choices.get("renamed") == study.name:
        line = w.Line(page, "rename", name=study.name)
        box = line.box(f"New title for {study.title}", "title", hint="The report prints it too.")
        return line.form("Save the title", box), w.go("Cancel", "small", renamed=None)
    buttons = [
        w.go("Rename", "small", renamed=study.name),
        w.button("Delete", "delete", "small", name=study.name),
    ]
    for word, button in zip(("Rename", "Delete"), buttons, strict=True):
        button.attrs["aria-label"] = f"{word} {study.title}"
    return TagList(w.go(study.title, "link", study=study.name), _facts(study)), TagList(buttons)


def _facts(study: shelf.Listed) -> TagChild:
    files = numbers.first_few(study.files) or "no data file"
    return tags.div(f"{study.changed:%Y-%m-%d %H:%M} · {files} · {study.name}", class_="caption")


def _deleted(page: Page) -> TagChild:
    if not (studies := shelf.deleted(page.folder)):
        return None
    lines = [
        (TagList(one.title, _facts(one)), w.button("Restore", "restore", "small", name=one.name))
        for one in studies
    ]
    note = tags.small(f"They lie in the hidden folder {shelf.ASIDE} until you remove it.")
    content = TagList(w.entries(lines), note)
    return w.folded(page, "Deleted studies", lambda: content, note=str(len(studies)))
