"""A made-up road map that lies where Liechtenstein does, so that the same places serve for both.

It is a grid of streets, which a river cuts in two from west to east. The one bridge is at the east
edge. A smaller grid lies on an island, which no road leads to.
"""

from itertools import count, pairwise

import osmium
from osmium.osm.mutable import Node, Way

TOWNS = {
    "Balzers": {"lat": 47.0667, "lon": 9.5000},
    "Triesen": {"lat": 47.1070, "lon": 9.5275},
    "Triesenberg": {"lat": 47.1186, "lon": 9.5434},
    "Vaduz": {"lat": 47.1393, "lon": 9.5228},
    "Schaan": {"lat": 47.1663, "lon": 9.5103},
    "Planken": {"lat": 47.1859, "lon": 9.5452},
    "Eschen": {"lat": 47.2126, "lon": 9.5233},
    "Ruggell": {"lat": 47.2398, "lon": 9.5263},
}
"""Each is on a road of the tiny map, and within 100 m of one in Liechtenstein."""
OFF_ROAD = {"lat": 47.0667, "lon": 9.6000}
"""More than a kilometre from any road of either map."""
OFF_MAP = {"lat": 48.1372, "lon": 11.5756}
"""Munich."""
ISLAND = {"lat": 47.3000, "lon": 9.4000}
"""On the tiny map's island."""

RIVER_LATITUDE = 47.155
"""Between Vaduz and Schaan."""


def write_tiny_map(path, kilometres_per_hour=50):
    latitudes = sorted({t["lat"] for t in TOWNS.values()} | {47.08, 47.09, 47.13, 47.15, 47.2})
    longitudes = sorted({t["lon"] for t in TOWNS.values()} | {9.49, 9.555, 9.565})
    roads = [
        (_with_middle(start, end), "secondary")
        for start, end in _grid(latitudes, longitudes)
        if not start[0] < RIVER_LATITUDE < end[0] or start[1] == longitudes[-1]
    ]
    # Valhalla passes over a network of fewer than 50 junctions. `places` draws from no lane.
    island = ([ISLAND[axis] + step / 1000 for step in range(9)] for axis in ("lat", "lon"))
    roads += [(lane, "unclassified") for lane in _grid(*island)]
    ids = dict(zip(sorted({point for way, _ in roads for point in way}), count(1)))
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for (lat, lon), number in ids.items():
            writer.add_node(Node(id=number, location=(lon, lat)))
        for number, (way, kind) in enumerate(roads, start=1):
            tags = {"highway": kind, "maxspeed": str(kilometres_per_hour)}
            writer.add_way(Way(id=number, nodes=[ids[point] for point in way], tags=tags))
    return path


def _grid(latitudes, longitudes):
    """The pairs of neighbouring junctions."""
    west_to_east = [[(lat, lon) for lon in longitudes] for lat in latitudes]
    south_to_north = [[(lat, lon) for lat in latitudes] for lon in longitudes]
    return [pair for line in west_to_east + south_to_north for pair in pairwise(line)]


def _with_middle(start, end):
    return start, ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2), end
