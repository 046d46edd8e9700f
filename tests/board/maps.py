"""A small day among the towns of both test maps, a tile server, and steps on the board's map."""

import struct
import threading
import zlib
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from tests.app.small_requests import fleet, request
from tests.board.dispatching import middle
from tests.board.visits import FEW_STEPS, show_view
from tests.tiny_map import TOWNS


def site(name, town, **fields):
    usual = {"id": name, "volume": 8, "start": "08:00", "unload_minutes": 20}
    return usual | ({"location": TOWNS[town]} if town else {}) | fields


def valley_day(*orders, **fields):
    """By default one load from Vaduz to Ruggell, due north, and a later one south to Balzers."""
    orders = orders or (site("A", "Ruggell"), site("B", "Balzers", start="11:00"))
    plants = [{"id": "P", "location": TOWNS["Vaduz"]}]
    usual = {"plants": plants, "trucks": fleet(2, start="P"), "options": FEW_STEPS}
    return request(*orders, **usual | fields)


def show_map(page):
    show_view(page, "Map")
    expect(page.locator(".map-frame")).to_have_attribute("aria-busy", "false")


def mark(scope, words):
    """The symbol of the mark whose description begins so."""
    return scope.locator(f'.mark[aria-label^="{words}"] .symbol')


def set_time(page, moment):
    """To the minute in which the `datetime` falls."""
    page.get_by_label("Time on the map").fill(str(int(moment.timestamp()) // 60))


def share_of_way(page, words, start, end):
    """How far north a mark is between two others, from 0 to 1."""
    y, from_y, to_y = (middle(mark(page, each))[1] for each in (words, start, end))
    return (y - from_y) / (to_y - from_y)


def click_between(page, first, second):
    """In the open dialog, half way between two marks. Gives the dialog."""
    dialog = page.get_by_role("dialog")
    (x, y), (other_x, other_y) = (middle(mark(dialog, each)) for each in (first, second))
    page.mouse.click((x + other_x) / 2, (y + other_y) / 2)
    return dialog


def half_way(first, second):
    return {key: (TOWNS[first][key] + TOWNS[second][key]) / 2 for key in ("lat", "lon")}


def _one_pixel():
    def chunk(kind, data):
        checksum = struct.pack(">I", zlib.crc32(kind + data))
        return struct.pack(">I", len(data)) + kind + data + checksum

    header = struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
    chunks = (b"IHDR", header), (b"IDAT", zlib.compress(b"\0\xdd")), (b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*each) for each in chunks)


class _Tile(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((self.path, self.headers))
        self.send_response(200)
        self.send_header("Content-Type", "image/png")
        self.end_headers()
        self.wfile.write(_one_pixel())

    def log_message(self, *_):
        pass


@contextmanager
def tile_server():
    """On loopback. It has its `origin`, and the path and headers of all that it was `asked`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Tile) as server:
        server.asked, server.origin = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
