"""The source of the map's tiles is checked at the start."""

import pytest

from app.configure import load_settings
from app.schemas.tiles import tiles_origin
from app.startup import CannotStart


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        ("https://Tiles.example/{z}/{x}/{y}.png", "https://tiles.example"),
        ("http://127.0.0.1:8080/osm/{z}/{x}/{-y}{r}.png?key=a%20b", "http://127.0.0.1:8080"),
        ("https://tiles.example/wmts?layer=a;b&z={z}&x={x}&y={y}", "https://tiles.example"),
    ],
)
def test_an_address_gives_its_origin_alone(url, origin):
    assert tiles_origin(load_settings(tiles_url=url, tiles_credit="© Us").tiles_url) == origin


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("tiles.example/{z}/{x}/{y}.png", "Write an http or https address"),
        ("https://tiles.example/s3cret", "Write an http or https address"),
        ("https://tiles.example/{z}/{x}.png", "Write an http or https address"),
        ("https://tiles.example/{Z}/{X}/{Y}.png", "Write an http or https address"),
        ("https://tiles.example/{z}/{x}/{y}.png?key={s3cret}", "nothing in braces but"),
        ("https://me:s3cret@tiles.example/{z}/{x}/{y}.png", "no user name or password"),
        ("https://*.example/{z}/{x}/{y}.png", "a host's name"),
        ("https://a.example b.example/{z}/{x}/{y}.png", "a host's name"),
        ("https://{s}.tiles.example/{z}/{x}/{y}.png", "Name one host"),
        ("https://tiles.example:99999/{z}/{x}/{y}.png", "A port is from 1 to 65535"),
        ("https://tiles.example/{z}/{x}/{y}?" + "s3cret" * 400, "at most 2,000 characters"),
    ],
    ids=lambda value: value[:50],
)
def test_an_address_of_a_wrong_form_is_refused_and_not_shown(url, cause):
    with pytest.raises(CannotStart, match=f"POURPLAN_TILES_URL: .*{cause}") as refusal:
        load_settings(tiles_url=url, tiles_credit="© Us")
    assert "s3cret" not in str(refusal.value)


@pytest.mark.parametrize("credit", [None, " "])
def test_tiles_need_their_credit(credit):
    with pytest.raises(CannotStart, match="POURPLAN_TILES_URL needs POURPLAN_TILES_CREDIT"):
        load_settings(tiles_url="https://tiles.example/{z}/{x}/{y}.png", tiles_credit=credit)
