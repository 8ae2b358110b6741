"""The whole page as HTML: the header, and the step that the tab is on."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from htmltools import Tag, TagChild, TagList, tags

from ramgt._version import __version__
from ramgt.app import widgets as w
from ramgt.app.page import SAMPLE_SIZE, STEPS, Page
from ramgt.app.steps import analysis_plan, audit, files, problems, report, sample_size, welcome
from ramgt.app.study_file import EditedStudy
from ramgt.errors import InputError

_OF_A_STUDY: dict[str, Callable[[Page], TagChild]] = {
    "files": files.view,
    "problems": problems.view,
    "plan": analysis_plan.view,
    "report": report.view,
}
_OF_NO_STUDY = {"audit": audit.view, SAMPLE_SIZE: sample_size.view}


def drawing(page: Page) -> dict[str, Any]:
    """With the revision of the study that it shows, and the number of edits so far."""
    study = None
    with suppress(InputError, OSError):
        study = page.study
    try:
        main = _main(page)
    except Exception as error:
        back = w.go("Show all studies", study=None, step=None)
        main = TagList(w.message("bad", page.explain(error)), back)
    parts = {"header": _header(page, study), "main": TagList(main)}
    return {name: str(part).encode(errors="replace").decode() for name, part in parts.items()} | {
        "title": f"{study.title} · {STEPS.get(page.step, '')} · ramgt" if study else "ramgt",
        "revision": study.revision if study else None,
        "count": page.history.count,
    }


def _main(page: Page) -> TagChild:
    if page.step in _OF_NO_STUDY:
        return _OF_NO_STUDY[page.step](page)
    if page.study_path is None:
        return welcome.view(page)
    following = dict(zip(_OF_A_STUDY, list(_OF_A_STUDY)[1:], strict=False)).get(page.step)
    onward = following and w.go(f"Next: {STEPS[following]}", "primary", step=following)
    own = w.download("Download the study file", "study", "small", path=page.choices["study"])
    return TagList(_OF_A_STUDY[page.step](page), tags.div(own, onward, id="next"))


def _header(page: Page, study: EditedStudy | None) -> TagList:
    items = []
    for number, (step, label) in enumerate(STEPS.items(), start=1):
        control = w.go(TagList(tags.b(str(number)), label), "step", step=step)
        control.attrs.update(
            {"aria-current": "step" if step == page.step else None},
            disabled=study is None and step not in ("files", "audit"),
        )
        items.append(tags.li(control))
    place = tags.span(f"Folder: {page.folder.root}", class_="path")
    return TagList(
        tags.h1("ramgt", title=f"Version {__version__}"),
        tags.nav(tags.ol(*items), {"aria-label": "Steps"}),
        tags.div(_study_bar(page, study) if study else place, id="study-bar"),
    )


def _study_bar(page: Page, study: EditedStudy) -> TagChild:
    past = page.history.steps(study)

    def travel(word: str, steps: list[Any]) -> Tag:
        control = w.button(word, word.lower(), "small")
        control.attrs.update(
            title=f"{word} {steps[-1].label}" if steps else None, disabled=not steps
        )
        return control

    return TagList(
        tags.b(study.title, class_="path", title=page.folder.name_of(study.path)),
        tags.small(id="saved", role="status"),
        travel("Undo", past.undo),
        travel("Redo", past.redo),
        w.go("All studies", "small", study=None, step=None),
    )
