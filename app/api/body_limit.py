"""No route reads more than the limit: a stated length is refused unread, a stream as it passes."""

from __future__ import annotations

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.errors import ApiError, problem


class BodyLimit:
    def __init__(self, app: ASGIApp, most_bytes: int) -> None:
        self._app = app
        self._most = most_bytes
        self._detail = f"The body is larger than the limit of {most_bytes:,} bytes."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (
            scope["type"] == "http"
            and int(Headers(scope=scope).get("content-length", 0)) > self._most
        ):
            return await problem(413, self._detail)(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self._most:
                raise ApiError(413, self._detail)
            return message

        return await self._app(scope, counted, send)
