import pytest

from tests.app.small_requests import day_of, order, request

BRUSSELS = [(50.85, 4.35), (50.9, 4.4), (51.05, 3.72), (50.63, 5.57)]
HARRISBURG = [(40.27, -76.88), (40.3, -76.8), (40.04, -76.3), (40.2, -77.2)]
SYDNEY = [(-33.87, 151.2), (-33.8, 151.0), (-34.0, 151.1), (-33.7, 151.1)]


def warnings(points, zone="UTC"):
    """The first point is plant P's, and the others those of orders A, B and C."""
    plant, *sites = ({"lat": lat, "lon": lon} for lat, lon in points)
    orders = [order(name, location=site) for name, site in zip("ABC", sites, strict=False)]
    document = request(*orders, plants=[{"id": "P", "location": plant}], timezone=zone)
    return [warning for warning in day_of(document).warnings if "position" in warning]


@pytest.mark.parametrize(
    ("points", "zone"),
    [
        (BRUSSELS, "Europe/Brussels"),
        (HARRISBURG, "America/New_York"),
        (SYDNEY, "Australia/Sydney"),
        (SYDNEY, "UTC"),
        (SYDNEY, "Europe/Brussels"),
        ([(51.48, -0.05), (51.48, 0.05), (51.5, 0.0), (51.3, 0.5)], "Europe/London"),
        ([(-0.18, -78.47), (0.04, -78.14), (0.0, -78.45)], "America/Guayaquil"),
        ([(-16.8, 179.9), (-16.8, -179.95)], "Pacific/Fiji"),
        ([(43.8, 87.6), (43.9, 87.5)], "Asia/Shanghai"),
    ],
)
def test_right_positions_get_no_warning(points, zone):
    assert warnings(points, zone) == []


SLIPS = {
    "swapped": (BRUSSELS, lambda lat, lon: (lon, lat)),
    "in the sea": (BRUSSELS, lambda lat, lon: (0, 0)),
    "longitude seems to have lost its minus sign": (HARRISBURG, lambda lat, lon: (lat, -lon)),
    "latitude seems to have lost its minus sign": (SYDNEY, lambda lat, lon: (-lat, lon)),
    "a minus sign too many": (BRUSSELS, lambda lat, lon: (lat, -lon)),
    "longitude seems to be missing": (HARRISBURG, lambda lat, lon: (lat, 0)),
    "a slip in its figures": (BRUSSELS, lambda lat, lon: (lat / 10, lon)),
}


@pytest.mark.parametrize("cause", SLIPS)
@pytest.mark.parametrize(("at", "place"), [(0, "plant P"), (2, "order B")])
def test_a_slip_names_its_place_and_its_cause(cause, at, place):
    points, slip = SLIPS[cause]
    (warning,) = warnings([slip(*point) if n == at else point for n, point in enumerate(points)])
    assert place in warning and cause in warning


def test_a_slip_made_in_every_row_is_seen_from_the_time_zone():
    found = warnings([(lat, -lon) for lat, lon in HARRISBURG], "America/New_York")
    assert len(found) == 4
    assert all("lost its minus sign" in warning for warning in found)


def test_many_slips_are_all_named_in_few_warnings():
    orders = [order(f"O{n}", location={"lat": 0, "lon": 0}) for n in range(50)]
    found = day_of(request(*orders)).warnings
    assert len(found) == 21
    assert "order O49" in found[-1]
