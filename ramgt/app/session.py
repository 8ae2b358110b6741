"""The wiring: a tab says what it looks at, and is drawn again whenever anything changes."""

import asyncio
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from htmltools import HTMLDependency, Tag, tags
from shiny import App, Inputs, Outputs, Session, reactive, ui
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route

from ramgt.app.actions import perform
from ramgt.app.frame import drawing
from ramgt.app.history import ConflictError
from ramgt.app.page import Page
from ramgt.app.study_file import EditedStudy, stamps
from ramgt.archive.manifest import MANIFEST
from ramgt.errors import InputError

_SECONDS_BETWEEN_LOOKS = 1.0
_SCRIPTS = ("morph", "place", "edits", "uploads", "app")
_STATIC = Path(__file__).parent / "static"


def action_route(blank: Page) -> Route:
    """An action is a request of its own: it gets an answer, and outlives a tab that closes."""

    async def act(request: Request) -> JSONResponse:
        page = blank
        try:
            message = await request.json()
            page = blank.as_told(message["view"])
            answer = perform(page, message["action"])
        except Exception as error:
            answer = {"error": page.explain(error), "is_conflict": type(error) is ConflictError}
        blank.background.announce()
        return JSONResponse(answer | {"count": blank.history.count})

    return Route("/act", act, methods=["POST"])


def shiny_app(blank: Page) -> App:
    def server(input: Inputs, output: Outputs, session: Session) -> None:
        is_due, loop = asyncio.Event(), asyncio.get_running_loop()
        view: dict[str, Any] = {}

        @reactive.effect
        def _listen() -> None:
            view.update(input.view())
            is_due.set()

        def listener() -> None:
            loop.call_soon_threadsafe(is_due.set)

        drawer = asyncio.create_task(_keep_drawn(blank, session, view, is_due))
        blank.background.listeners.add(listener)

        def end() -> None:
            blank.background.listeners.discard(listener)
            drawer.cancel()

        session.on_ended(end)

    return App(_frame(), server, static_assets={"/static": _STATIC})


async def _keep_drawn(
    blank: Page, session: Session, view: dict[str, Any], is_due: asyncio.Event
) -> None:
    """News that comes in during one drawing is served by the next."""
    sent, seen = None, None
    while True:
        with suppress(TimeoutError):
            await asyncio.wait_for(is_due.wait(), _SECONDS_BETWEEN_LOOKS)
        try:
            page = blank.as_told(view)
            on_disk = _on_disk(page)
            if not view or not (is_due.is_set() or on_disk != seen):
                is_due.clear()
                continue
            is_due.clear()
            seen, drawn = on_disk, drawing(page) | {"number": view.get("number")}
        except Exception as error:
            traceback.print_exception(error)
            is_due.clear()
            continue
        if drawn != sent:
            await session.send_custom_message("drawing", sent := drawn)


def _on_disk(page: Page) -> object:
    """Differs once another program has changed the study, its files or its results."""
    with suppress(InputError, OSError):
        if page.study_path:
            study = EditedStudy.read(page.folder, page.study_path)
            return study.version(), stamps([*study.result_folder.glob(MANIFEST)])
    return None


def _frame() -> Tag:
    # Shiny's busy indicators bring an inline script, which the page's policy forbids. Of two
    # dependencies with one name, only the later version is used.
    no_indicators = HTMLDependency("shiny-busy-indicators", "9999")
    head = ui.head_content(
        tags.title("ramgt"),
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.link(rel="icon", href="data:,"),
        tags.link(rel="stylesheet", href="static/app.css"),
        *(tags.script(src=f"static/{name}.js", defer=True) for name in _SCRIPTS),
    )
    body = tags.body(
        tags.header(id="header"),
        tags.div(role="alert", id="alerts"),
        tags.main(id="main", tabindex="-1"),
    )
    return tags.html(no_indicators, head, body, lang="en")
