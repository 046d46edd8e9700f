"""Quotes need a compiled kernel, which the API's own process never loads."""

import socket
import subprocess
import sys

import pytest

from app.api import quote_kernel
from app.api.quote_kernel import QuoteKernel


@pytest.fixture
def calls():
    ours, theirs = socket.socketpair()
    with ours, theirs:
        yield ours, theirs


def test_the_api_imports_neither_numba_nor_or_tools():
    script = (
        "import sys, app.api.routes, app.api.server, app.discovery\n"
        "list(app.discovery.discover(app.api.routes, 'router'))\n"
        "print(*{'numba', 'ortools'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_a_waiting_call_goes_before_the_loading(monkeypatch, calls):
    loads = []
    monkeypatch.setattr(quote_kernel, "_load_if_compiled", lambda: loads.append(1) or True)
    kernel, (ours, theirs) = QuoteKernel(None), calls
    theirs.send(b"+")
    kernel.load_while_idle(ours)
    assert loads == []
    ours.recv(1)
    for _ in range(2):
        kernel.load_while_idle(ours)
    assert loads == [1]


def test_an_api_with_no_worker_has_the_kernel_compiled_once_and_then_loads_it(monkeypatch, calls):
    compiled, forked = iter([False, False, True]), []
    monkeypatch.setattr(quote_kernel, "_load_if_compiled", lambda: next(compiled))
    monkeypatch.setattr(quote_kernel, "RETRY_SECONDS", 0)
    QuoteKernel(forked.append).load_while_idle(calls[0])
    assert (len(forked), list(compiled)) == (1, [])
