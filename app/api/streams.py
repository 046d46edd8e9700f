"""Server-sent events."""

from __future__ import annotations

from collections.abc import AsyncIterator
from typing import Any

from fastapi.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from app.api.connections import Connections

KEEP_ALIVE = ": still here\n\n"
LONGEST_WAIT_SECONDS = 600
"""Of a call that waits in place of following a stream."""


class EventStream(StreamingResponse):
    media_type = "text/event-stream"

    def __init__(self, events: AsyncIterator[str], connections: Connections, tenant: str) -> None:
        connections.check_room_to_wait(tenant)
        super().__init__(events, headers={"Cache-Control": "no-cache", "X-Accel-Buffering": "no"})
        self._place = connections.waiting(tenant)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._place:
            await super().__call__(scope, receive, send)


def stream_of(model: str, *kinds: str) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`.

    OpenAPI 3.1 has no word for a stream. Some tools check each event, and others get the text.
    """
    data = {
        "type": "string",
        "contentMediaType": "application/json",
        "contentSchema": {"$ref": f"#/components/schemas/{model}"},
    }
    properties = {"event": {"enum": list(kinds)}, "data": data}
    event = {"type": "object", "title": f"{model}Event", "properties": properties}
    return {
        200: {
            "content": {EventStream.media_type: {"schema": {"anyOf": [event, {"type": "string"}]}}}
        }
    }
