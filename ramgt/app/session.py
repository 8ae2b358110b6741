"""The Shiny app: the frame of the page, and the wiring from actions to what is drawn."""

import asyncio
import copy
import dataclasses
import traceback
from collections.abc import Callable
from pathlib import Path

from htmltools import HTML, Tag, TagChild, TagList, tags
from shiny import App, Inputs, Outputs, Session, reactive, render, ui
from shiny.types import SilentCancelOutputException

from ramgt._version import __version__
from ramgt.app.actions import perform
from ramgt.app.background import Background
from ramgt.app.folder import Folder
from ramgt.app.page import STEPS, Page
from ramgt.app.steps import analysis_plan, audit, files, problems, report, tracing
from ramgt.app.widgets import button, download, message
from ramgt.errors import InputError, RunError

View = Callable[[Page], TagChild]

_VIEWS: dict[str, tuple[View, View | None, View | None]] = {
    "files": (files.view, files.form, None),
    "problems": (problems.view, None, None),
    "plan": (analysis_plan.view, analysis_plan.form, None),
    "run": (report.view, None, report.preview),
    "audit": (audit.view, None, tracing.view),
}
"""For each step, the regions `view`, `form` and `detail`. Each is drawn again by itself."""


def shiny_app(folder: Folder, background: Background) -> App:
    latest = [Page(folder, background)]

    def server(input: Inputs, output: Outputs, session: Session) -> None:
        # A new tab starts where the last one was, so that closing it loses nothing.
        page = dataclasses.replace(latest[0], notice="", last_action=0)
        page.choices, page.spare_files = copy.copy(page.choices), copy.copy(page.spare_files)
        changes = _changes_of(background, session)

        @reactive.effect
        @reactive.event(input.actions)
        def _act() -> None:
            for action in input.actions():
                try:
                    perform(page, action)
                except Exception as error:
                    page.notice = _explained(page, error)
            latest[0] = page
            changes.set(changes() + 1)

        for name, view in _REGIONS.items():
            output(id=name, suspend_when_hidden=False)(_region(page, name, view, changes))

    return App(_frame(), server, static_assets={"/static": Path(__file__).parent / "static"})


def _changes_of(background: Background, session: Session) -> reactive.Value[int]:
    """A counter that also goes up when background work has news."""
    changes, loop = reactive.value(0), asyncio.get_running_loop()

    async def count() -> None:
        async with reactive.lock():
            with reactive.isolate():
                changes.set(changes() + 1)
            await reactive.flush()

    def listener() -> None:
        asyncio.run_coroutine_threadsafe(count(), loop)

    background.listeners.add(listener)
    session.on_ended(lambda: background.listeners.discard(listener))
    return changes


def _region(page: Page, name: str, view: View, changes: reactive.Value[int]) -> render.ui:
    """An output that is sent only when it has changed. Otherwise the browser keeps what it has."""
    sent: list[object] = [None]

    def draw() -> HTML:
        changes()
        if name == "form" and sent[0] == page.revision:
            raise SilentCancelOutputException
        try:
            html = str(TagList(view(page)))
        except Exception as error:
            html = str(message("bad", _explained(page, error))) if name == "view" else "<div></div>"
        if html == sent[0]:
            raise SilentCancelOutputException
        sent[0] = page.revision if name == "form" else html
        return HTML(html.encode(errors="replace").decode())

    return render.ui(draw)


def _explained(page: Page, error: Exception) -> str:
    if isinstance(error, InputError | RunError | OSError):
        return page.folder.shown(str(error))
    traceback.print_exception(error)
    return f"That did not work ({type(error).__name__}). The terminal has the details."


def _of_step(position: int) -> View:
    def view(page: Page) -> TagChild:
        if page.study_path is None and page.step != "audit":
            return files.welcome(page) if position == 0 else None
        own = _VIEWS[page.step][position]
        return own(page) if own else None

    return view


def _steps(page: Page) -> Tag:
    items = []
    for number, (step, label) in enumerate(STEPS.items(), start=1):
        control = button(TagList(tags.b(str(number)), label), "go", step=step)
        control.attrs.update(
            {"aria-current": "step" if step == page.step else None},
            disabled=page.study_path is None and step not in ("files", "audit"),
        )
        items.append(tags.li(control))
    return tags.ol(*items, data_step=page.step, data_study=str(page.study_path is not None))


def _study_bar(page: Page) -> TagChild:
    if page.study_path is None:
        return tags.span(f"Folder: {page.folder.root}", class_="path")
    name = page.folder.name_of(page.study_path)
    return TagList(
        tags.span("Saved in ", tags.b(name), class_="path"),
        download("Download", "study", name, "small"),
        button("Other study", "open_study", "small", value=None),
    )


def _next_step(page: Page) -> TagChild:
    following = dict(zip(STEPS, list(STEPS)[1:4], strict=False)).get(page.step)
    if page.study_path is None or following is None:
        return None
    control = button(f"Next: {STEPS[following]}", "go", "primary", step=following)
    control.attrs["id"] = "next"
    return control


_REGIONS: dict[str, View] = {
    "steps": _steps,
    "study_bar": _study_bar,
    "notice": lambda page: message("bad", page.notice) if page.notice else None,
    "view": _of_step(0),
    "form": lambda page: tags.div(_of_step(1)(page), data_last_action=str(page.last_action)),
    "detail": _of_step(2),
    "next_step": _next_step,
}


def _frame() -> Tag:
    head = tags.head(
        tags.title("ramgt"),
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.link(rel="icon", href="data:,"),
        tags.link(rel="stylesheet", href="static/app.css"),
        tags.script(src="static/app.js", defer=True),
    )
    body = tags.body(
        tags.header(
            tags.h1("ramgt", title=f"Version {__version__}"),
            tags.nav(ui.output_ui("steps"), {"aria-label": "Steps"}),
            ui.output_ui("study_bar"),
        ),
        tags.div(ui.output_ui("notice"), tags.div(id="transfer"), role="alert", id="alerts"),
        tags.main(*map(ui.output_ui, ("view", "form", "detail", "next_step")), tabindex="-1"),
    )
    return tags.html(head, body, lang="en")
