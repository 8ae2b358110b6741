"""Uploads and downloads. Shiny's own uploads have no limit, and are stored outside the folder."""

import re
from pathlib import Path

from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from ramgt.app.currency import OUTDATED, is_outdated
from ramgt.app.folder import Folder, exact_path, is_study_file, safe_path
from ramgt.app.page import Page
from ramgt.archive.gate import admit
from ramgt.archive.hashing import list_files
from ramgt.errors import InputError
from ramgt.intake.limits import MAX_FILE_BYTES

MOST_FILES = 2_000
MOST_BYTES = 2_000_000_000
"""Both are for the files that are dropped together."""

_SANDBOX = (
    "sandbox; default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; "
    "form-action 'none'; base-uri 'none'; frame-ancestors 'self'"
)


def upload_folder(folder: Folder, batch: str) -> Path:
    """Where the files of one drop wait. The browser names the batch."""
    if not re.fullmatch("[0-9a-f]{8,32}", batch):
        raise InputError("The upload has no valid name. Drop the files again.")
    return folder.scratch / "uploads" / batch


class Transfers:
    def __init__(self, page: Page) -> None:
        self.page, self.folder = page, page.folder
        self._received: dict[Path, int] = {}

    @property
    def routes(self) -> list[Route]:
        return [
            Route("/upload/{batch}", self.upload, methods=["PUT"]),
            Route("/download/{kind}", self.download),
            Route("/session/{rest:path}", PlainTextResponse("Not found.", 404)),
        ]

    async def upload(self, request: Request) -> Response:
        name = safe_path(given := request.query_params.get("name", ""))
        try:
            name = exact_path(given) if "exact" in request.query_params else name
            batch = upload_folder(self.folder, request.path_params["batch"])
            (batch / name).parent.mkdir(parents=True, exist_ok=True)
            if len(list_files(batch)) >= MOST_FILES:
                return PlainTextResponse(f"Drop at most {MOST_FILES:,} files at a time.", 413)
            return await self._receive(request, batch, name)
        except FileExistsError:
            return PlainTextResponse(f"Two of the files would be called {name}. Rename one.", 400)
        except (InputError, OSError, ClientDisconnect) as error:
            return PlainTextResponse(self.folder.shown(f"{name} was not stored: {error}"), 400)

    async def _receive(self, request: Request, batch: Path, name: Path) -> Response:
        room = min(MAX_FILE_BYTES, MOST_BYTES - self._received.get(batch, 0))
        too_large = PlainTextResponse(
            f"{name} is too large. The limits are {MAX_FILE_BYTES // 10**6:,} MB for a file and "
            f"{MOST_BYTES // 10**6:,} MB for one drop. Export only the columns that are needed.",
            413,
        )
        if int(request.headers.get("content-length", 0)) > room:
            return too_large
        size, is_whole = 0, False
        with (batch / name).open("xb") as file:
            try:
                async for chunk in request.stream():
                    if (size := size + len(chunk)) > room:
                        return too_large
                    file.write(chunk)
                is_whole = True
            finally:
                if not is_whole:
                    (batch / name).unlink()
        self._received[batch] = self._received.get(batch, 0) + size
        return PlainTextResponse("Stored.")

    def download(self, request: Request) -> Response:
        """Whatever the tab believes, nothing is handed out that its study has since overtaken."""
        kind, query = request.path_params["kind"], request.query_params
        if kind == "made":
            if (made := self.page.background.made.get(query.get("key", ""))) is None:
                return PlainTextResponse("There is no such file.", 404)
            if not made.is_current():
                return PlainTextResponse("The study has changed since this was made.", 409)
            return FileResponse(made.path, filename=made.path.name)
        try:
            path = self.folder.inside(query.get("path", ""))
            if kind == "study" and is_study_file(path):
                return FileResponse(path, filename=path.name)
            manifest = admit(path)
        except InputError as error:
            return PlainTextResponse(self.folder.shown(str(error)), 403)
        if kind not in ("pdf", "docx", "html") or not (path / f"report.{kind}").is_file():
            return PlainTextResponse("There is no such file.", 404)
        if query.get("of", manifest.fingerprint) != manifest.fingerprint:
            return PlainTextResponse("The report has been written again. Look at it first.", 409)
        if "older" not in query and is_outdated(self.folder, path):
            return PlainTextResponse(OUTDATED, 409)
        name = f"{path.name}-report{'-older' if 'older' in query else ''}.{kind}"
        return FileResponse(
            path / f"report.{kind}",
            filename=None if kind == "html" else name,
            headers={"Content-Security-Policy": _SANDBOX},
        )
