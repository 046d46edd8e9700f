"""Messages between a parent and its child: each is a pickle, preceded by its length.

Only for a pipe or socket that those two alone hold, since reading a pickle can run any code.
"""

from __future__ import annotations

import asyncio
import pickle
import struct
from typing import IO, Any

_HEADER = struct.Struct("!Q")


def pack(message: object) -> bytes:
    body = pickle.dumps(message)
    return _HEADER.pack(len(body)) + body


async def unpack(reader: asyncio.StreamReader) -> Any:
    """The next message. Raises `asyncio.IncompleteReadError` if its sender has gone."""
    (size,) = _HEADER.unpack(await reader.readexactly(_HEADER.size))
    return pickle.loads(await reader.readexactly(size))


def unpack_blocking(stream: IO[bytes]) -> Any:
    """The same without an event loop. Raises `EOFError` if there are no more messages."""
    if not (header := stream.read(_HEADER.size)):
        raise EOFError
    return pickle.loads(stream.read(*_HEADER.unpack(header)))
