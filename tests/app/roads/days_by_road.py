"""Small days between Liechtenstein's towns, and a relay that shows what a router is asked."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import httpx

from app.conversion.routed import point_of
from tests.app.small_requests import fleet
from tests.tiny_map import TOWNS


def site(name, location, **fields):
    return {"id": name, "volume": 8, "start": "09:00", "location": location} | fields


def near(town, metres):
    """A position that no other test has asked for, and so is not cached."""
    return TOWNS[town] | {"lat": round(TOWNS[town]["lat"] + metres / 111_000, 6)}


def by_road(*orders, **fields):
    return {
        "date": "2026-03-02",
        "timezone": "Europe/Vaduz",
        "travel_source": "roads",
        "plants": [{"id": "P", "location": TOWNS["Vaduz"]}],
        "trucks": fleet(3),
        "orders": list(orders),
        "options": {"engine": "search", "threads": 1, "max_iterations": 20},
    } | fields


def car_seconds(router, origin, end):
    """By the router's own route service, with none of our client's code."""
    with httpx.Client(base_url=router.url, trust_env=False) as client:
        if router.kind == "osrm":
            path = f"/route/v1/car/{origin['lon']},{origin['lat']};{end['lon']},{end['lat']}"
            return client.get(path).json()["routes"][0]["duration"]
        asked = {"locations": [origin, end], "costing": "auto"}
        return client.post("/route", json=asked).json()["trip"]["summary"]["time"]


class Relay(ThreadingHTTPServer):
    """Stands before a real router, under any path that begins /secret."""

    def __init__(self, router):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.router = f"http://127.0.0.1:{self.server_port}", router
        self.client = httpx.Client(base_url=router.url, trust_env=False)
        self.calls, self.tables = [], []
        self.most_pairs = self.tables_left = float("inf")
        self.leaves_holes = False

    def pairs(self):
        return [(a, b) for origins, ends in self.tables for a in origins for b in ends if a != b]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        relay, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        relay.calls.append((self.path, self.headers))
        path = self.path.removeprefix("/secret").replace("key=s3cret", "").rstrip("?&")
        table = _table_in(path, body)
        if table and len(table[0]) * len(table[1]) > relay.most_pairs:
            is_osrm = relay.router.kind == "osrm"
            return self._answer(400, {"code": "TooBig"} if is_osrm else {"error_code": 150})
        if table and len(relay.tables) >= relay.tables_left:
            return self._answer(502, {})
        relay.tables += [table] if table else []
        answer = relay.client.request(self.command, path, content=body)
        content = answer.json()
        if relay.leaves_holes and "sources_to_targets" in content:
            content["sources_to_targets"][0][-1]["time"] = None
        return self._answer(answer.status_code, content)

    do_GET = do_POST

    def _answer(self, status, content):
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *_):
        pass


def _table_in(path, body):
    url = urlsplit(path)
    if url.path == "/sources_to_targets":
        return [list(map(point_of, json.loads(body)[side])) for side in ("sources", "targets")]
    if not url.path.startswith("/table"):
        return None
    listed = url.path.rpartition("/")[2].split(";")
    points = [tuple(map(float, each.split(",")))[::-1] for each in listed]
    sides = (parse_qs(url.query)[side][0] for side in ("sources", "destinations"))
    return [[points[int(index)] for index in side.split(";")] for side in sides]


@contextmanager
def relaying(router):
    with Relay(router) as relay, relay.client:
        threading.Thread(target=relay.serve_forever, args=[0.01]).start()
        try:
            yield relay
        finally:
            relay.shutdown()
