"""Schemathesis tries the running service with what its OpenAPI document allows, and does not."""

import os
import subprocess
import sys

from tests.jobs import BRISK, quick
from tests.service import Service, solved

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "allow_header_conformance",
)
"""Not that all it allows is accepted: no schema can say that an order's plant must exist."""

EXAMPLES = os.environ.get("SCHEMATHESIS_EXAMPLES", "5")
"""For each route. Ask for more after a change to the API."""

CONFIG = """
[parameters]
job_id = "{job}"
wait = 0

[[operations]]
include-method = "DELETE"
parameters = {{ job_id = "{doomed}" }}
"""


def test_the_service_keeps_to_its_document(tmp_path):
    # Its own service, for the jobs that it leaves.
    with Service(max_solve_seconds=10, **BRISK) as service:
        job, doomed = (solved(service.client, quick())["id"] for _ in range(2))
        (tmp_path / "schemathesis.toml").write_text(CONFIG.format(job=job, doomed=doomed))
        command = [
            *(sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"),
            *("--checks", ",".join(CHECKS), "--phases", "examples,fuzzing"),
            *("--max-examples", EXAMPLES, "--seed", "0", "--no-shrink"),
            *("--suppress-health-check", "all", "--request-timeout", "120"),
        ]
        env = os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
        run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        assert "passed" in run.stdout
        assert "Traceback" not in service.output
