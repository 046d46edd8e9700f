"""What can be known of the container files without a Docker engine."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from typer.testing import CliRunner

from app.cli import build_cli
from app.settings import PREFIX, Settings
from tests import routers
from tests.service import Command

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


@pytest.mark.parametrize("service", ["migrate", "api", "worker", "router"])
def test_each_command_exists_with_its_flags(service):
    assert CliRunner().invoke(build_cli(), [*SERVICES[service]["command"], "--help"]).exit_code == 0


def test_each_variable_is_a_setting():
    names = {name.lower() for name in re.findall(rf"{PREFIX}(\w+)", DOCKERFILE + COMPOSE)}
    assert names - Settings.model_fields.keys() == {"cache_dir"}


def test_the_kernels_are_compiled_by_the_user_that_runs_them_who_is_not_root():
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["10001"]
    assert DOCKERFILE.index("USER") < DOCKERFILE.index("RUN pourplan compile")


def test_the_build_is_sent_all_that_the_package_is_made_of():
    sent = {line[1:] for line in (ROOT / ".dockerignore").read_text().split() if line[0] == "!"}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    assert sent >= {*packages, project["project"]["readme"], "pyproject.toml", "constraints.txt"}


def test_the_workers_health_check_wants_a_fresh_file(tmp_path):
    script = SERVICES["worker"]["healthcheck"]["test"][1].replace("$$", "$")
    file = tmp_path / "health"

    def healthy():
        env = os.environ | {"POURPLAN_HEALTH_FILE": str(file)}
        return subprocess.run(script, shell=True, env=env).returncode == 0

    assert not healthy()
    file.touch()
    assert healthy()
    os.utime(file, (0, 0))
    assert not healthy()


def test_the_images_health_check_passes_on_a_ready_service(client):
    _, *arguments = json.loads(re.search(r"^ +CMD (\[.*)", DOCKERFILE, re.MULTILINE)[1])
    probe = [word.replace("8000", str(client.base_url.port)) for word in arguments]
    assert subprocess.run([sys.executable, *probe]).returncode == 0


def test_the_router_is_optional_and_only_the_other_containers_reach_it():
    router = SERVICES["router"]
    assert (router["profiles"], router.get("ports"), router["depends_on"]) == (["roads"], None, {})
    assert router["volumes"][0]["target"] in router["command"]
    for name in ("api", "worker"):
        assert SERVICES[name]["depends_on"]["router"]["required"] is False
        assert "http://router:5000" in SERVICES[name]["environment"]["POURPLAN_ROUTER_URL"]


def test_the_image_has_osrm_where_its_python_looks_for_it():
    (version,) = set(re.findall(r"^FROM python:([\d.]+)", DOCKERFILE, re.MULTILINE))
    assert f"--target /opt/pourplan/lib/python{version}/site-packages osrm-bindings" in DOCKERFILE


def test_the_routers_health_check_passes_only_while_it_runs(tiny_map, tmp_path):
    routers.require("osrm")
    _, _, *arguments = SERVICES["router"]["healthcheck"]["test"]

    def healthy():
        probe = [sys.executable, *(word.replace("5000", port) for word in arguments)]
        return subprocess.run(probe, capture_output=True).returncode == 0

    with Command("router", "--roads", tiny_map, "--port", 0, roads_dir=tmp_path) as router:
        port = router.await_log("Routing on")["url"].rpartition(":")[2]
        assert healthy()
    assert not healthy()
