import os
import subprocess
import sys


def test_a_compiler_whose_parent_ended_while_it_started_compiles_nothing(tmp_path):
    not_its_parent = os.getppid()
    ended = subprocess.run(
        [sys.executable, "-m", "app.jobs.compiling", str(not_its_parent), "search"],
        env=os.environ | {"POURPLAN_CACHE_DIR": str(tmp_path)},
        check=False,
    )
    assert (ended.returncode, list(tmp_path.iterdir())) == (1, [])
