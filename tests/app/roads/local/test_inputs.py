"""What `--roads` says of a file that is no map, and where OSRM is not installed."""

import os
import re
import shlex
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import osmium
import pytest

from app.roads.local import osrm
from app.roads.local.router import with_router
from app.settings import Settings
from app.startup import CannotStart
from tests import routers

CHECKOUT = Path(__file__).parents[4]


def refusal(file):
    settings = Settings(roads_file=file, roads_dir=file.parent / "prepared")
    with pytest.raises(CannotStart) as error, with_router(settings):
        pass
    return str(error.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\n<!DOCTYPE html><title>404</title>", "is a web page"),
        (b"<?xml version='1.0'?><osm/>", "is XML"),
        (b"PK\x03\x04", "is no PBF file"),
    ],
)
def test_a_file_of_another_kind_is_refused_by_name(tmp_path, content, cause):
    (file := tmp_path / "region.osm.pbf").write_bytes(content)
    assert refusal(file).startswith(f"{file} {cause}")


def test_what_is_no_file_is_refused_and_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert "pipe is not a file" in refusal(tmp_path / "pipe")
    assert "is not a file" in refusal(tmp_path)
    assert "cannot be read: No such file" in refusal(tmp_path / "missing.osm.pbf")


def test_a_map_with_no_road_is_refused(tmp_path):
    routers.require("osrm")
    osmium.SimpleWriter(file := tmp_path / "sea.osm.pbf").close()
    assert refusal(file).endswith("OSRM found no road in it.")


def test_settings_with_no_map_are_left_as_they_are():
    with with_router(settings := Settings(roads_file=None)) as same:
        assert same is settings


@pytest.mark.parametrize("python", [(3, 11, 7), (3, 12, 0)])
def test_without_osrm_it_gives_the_command_for_this_python(tiny_map, monkeypatch, python):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    packages = sysconfig.get_path("platlib")
    with monkeypatch.context() as patch:
        patch.setattr(osrm.metadata, "distribution", missing)
        patch.setattr(sys, "version_info", python)
        message = refusal(tiny_map)
    command = shlex.split(re.search(r"^    (.*)", message, re.MULTILINE)[1])
    assert sys.executable in command
    assert set(command) & set((CHECKOUT / "constraints.txt").read_text().split("\n"))
    for_another_python = command[-4:] == ["--python-version", "3.12", "--target", packages]
    assert for_another_python == ("nothing on this 3.11" in message) == (python < (3, 12))
