"""Import rules cannot see `asyncio.create_subprocess_exec`, so the source is searched instead."""

import ast
import re
from pathlib import Path

import app

STARTS_A_PROCESS = re.compile(
    r"subprocess(_exec|_shell)?|create_subprocess_\w+|multiprocessing|ProcessPoolExecutor|to_process"
    r"|[Pp]open|system|fork(pty)?|(posix_)?spawn[lvpe]*"
)


def names_in(source):
    for node in ast.walk(ast.parse(source.read_bytes())):
        match node:
            case ast.Attribute(attr=name) | ast.alias(name=name) | ast.ImportFrom(module=str(name)):
                yield from name.split(".")


def test_only_the_launcher_starts_a_process_and_only_the_fork_server_forks():
    root = Path(app.__file__).parent
    found = {
        source.relative_to(root).as_posix(): names
        for source in root.rglob("*.py")
        if (names := set(filter(STARTS_A_PROCESS.fullmatch, names_in(source))))
    }
    assert found.pop("api/fork_server_main.py") == {"fork"}
    assert list(found) == ["processes/launcher.py"]
