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

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
COMPOSE = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]


@pytest.mark.parametrize("service", ["migrate", "api", "worker"])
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
