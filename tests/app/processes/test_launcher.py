"""Each child is a small module that the test writes."""

import asyncio
import os
import signal
import textwrap

import psutil
import pytest

from app.processes.framing import pack, unpack
from app.processes.launcher import describe_exit, run_program, start_with_pipes, start_with_socket
from tests.service import eventually, is_alive


@pytest.fixture
def environment_with(tmp_path):
    """Writes modules, and returns an environment in which a child finds them."""

    def write(**modules):
        for name, source in modules.items():
            (tmp_path / f"{name}.py").write_text(textwrap.dedent(source))
        paths = [str(tmp_path), *filter(None, [os.environ.get("PYTHONPATH")])]
        return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}

    return write


ECHO = """
    import signal
    from app.processes.child import bind_to_parent, socket_to_parent
    from app.processes.framing import pack, unpack_blocking

    bind_to_parent(ignore=[signal.SIGINT])
    channel = socket_to_parent()
    stream = channel.makefile("rb")
    while True:
        channel.sendall(pack(unpack_blocking(stream)))
"""


def test_a_child_answers_through_ctrl_c_and_its_socket_ends_when_it_is_stopped(environment_with):
    async def scene():
        child, ours = await start_with_socket("echo", environment_with(echo=ECHO))
        reader, writer = await asyncio.open_connection(sock=ours)
        for message in ("before", "after"):
            writer.write(pack(message))
            assert await unpack(reader) == message
            os.kill(child.pid, signal.SIGINT)
        assert child.running and child.megabytes() > 0

        assert describe_exit(await child.stop()) == "was killed by SIGKILL"
        assert (child.running, child.megabytes()) == (False, 0)
        with pytest.raises(asyncio.IncompleteReadError):
            await unpack(reader)
        writer.close()

    asyncio.run(scene())


NOISY = """
    from app.processes.child import pipe_to_parent
    from app.processes.framing import pack

    with pipe_to_parent() as pipe:
        print("noise", flush=True)
        pipe.write(pack("answer"))
    raise SystemExit(3)
"""


def test_what_a_child_prints_stays_out_of_its_messages_and_a_stop_keeps_its_status(
    environment_with,
):
    async def scene():
        child = await start_with_pipes("noisy", environment_with(noisy=NOISY))
        assert await child.stdout.read() == pack("answer")
        await child.wait()
        assert await child.stop() == 3

    asyncio.run(scene())


PARENT = """
    import asyncio, os
    from app.processes.launcher import start_with_pipes

    async def main():
        child = await start_with_pipes("sleeper", os.environ)
        await child.stdout.readline()
        print(child.pid, flush=True)
        await child.wait()

    asyncio.run(main())
"""
SLEEPER = """
    import time
    from app.processes.child import bind_to_parent

    bind_to_parent()
    print("bound", flush=True)
    time.sleep(60)
"""


@pytest.mark.skipif(not psutil.LINUX, reason="Only Linux kills a child with its parent.")
def test_a_child_dies_with_a_parent_that_is_killed(environment_with):
    async def scene():
        parent = await start_with_pipes("parent", environment_with(parent=PARENT, sleeper=SLEEPER))
        sleeper = psutil.Process(int(await parent.stdout.readline()))
        assert is_alive(sleeper)
        await parent.stop()
        return sleeper

    sleeper = asyncio.run(scene())
    assert eventually(lambda: not is_alive(sleeper))


def test_another_program_does_not_inherit_the_environment(monkeypatch):
    monkeypatch.setenv("PGHOST", "elsewhere")
    done = run_program(["/bin/sh", "-c", 'echo "${PGHOST-unset} $LC_ALL $PWD"'], None)
    assert done.stdout == "unset C /\n"
