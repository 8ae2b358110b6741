"""Lets a request through only if it has the token and comes from this machine's own page."""

import secrets
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_NO_TOKEN = (
    "This address is cut short, or is from an earlier start: each start has a new one. Open the "
    "whole address that `ramgt app` printed last. Your studies are listed there."
)


@dataclass(frozen=True)
class Guard:
    """The token is the first part of every path. A cookie would also go to other ports."""

    app: ASGIApp
    token: str
    port: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return
        headers = Headers(scope=scope)

        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                sent = MutableHeaders(scope=message)
                for name, value in self._protections().items():
                    sent.setdefault(name, value)
            await send(message)

        if not (refusal := self._refusal(scope["path"], headers)):
            await self.app(scope, receive, send_protected)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse(refusal, 403)(scope, receive, send_protected)

    @property
    def _hosts(self) -> list[str]:
        return [f"127.0.0.1:{self.port}", f"localhost:{self.port}"]

    def _refusal(self, path: str, headers: Headers) -> str | None:
        host = headers.get("host")
        if host not in self._hosts:
            return "This page answers only under the address that `ramgt app` printed."
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return "This page takes no requests from other sites."
        given = path.removeprefix("/").partition("/")[0].encode(errors="replace")
        return None if secrets.compare_digest(given, self.token.encode()) else _NO_TOKEN

    def _protections(self) -> dict[str, str]:
        sockets = " ".join(f"ws://{host}" for host in self._hosts)
        return {
            "Content-Security-Policy": (
                f"default-src 'self'; connect-src 'self' {sockets}; img-src 'self' data:; "
                "style-src 'self' 'unsafe-inline'; object-src 'none'; base-uri 'none'; "
                "form-action 'none'; frame-ancestors 'none'"
            ),
            "Cache-Control": "no-store",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }
