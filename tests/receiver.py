"""A server on loopback that receives webhook messages, and answers as a test tells it to."""

import threading
from collections import defaultdict, deque
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from standardwebhooks.webhooks import Webhook

from tests.service import eventually

SILENCE, HANG_UP = "silence", "hang up"
"""Answers besides a status, or a status with headers."""


class Call(NamedTuple):
    headers: dict[str, str]
    body: bytes
    port: int
    """The sender's."""

    @property
    def id(self):
        return self.headers["webhook-id"]

    def verified(self, secret):
        return Webhook(secret).verify(self.body, self.headers)


class Receiver(ThreadingHTTPServer):
    """Each path gives its `answers` in turn, and then 204."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.calls, self.answers = defaultdict(list), defaultdict(deque)
        self.closing = threading.Event()

    def await_calls(self, path, count=1):
        return eventually(lambda: len(calls := list(self.calls[path])) >= count and calls, 90)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        answers = self.server.answers[self.path]
        answer = answers.popleft() if answers else 204
        self.server.calls[self.path].append(Call(dict(self.headers), body, self.client_address[1]))
        if answer == SILENCE:
            self.server.closing.wait()
        elif answer != HANG_UP:
            status, headers = answer if isinstance(answer, tuple) else (answer, {})
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            with suppress(OSError):
                self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass


@contextmanager
def receiving():
    with Receiver() as receiver:
        threading.Thread(target=receiver.serve_forever, args=[0.05]).start()
        try:
            yield receiver
        finally:
            receiver.closing.set()
            receiver.shutdown()
