"""`crewtrack serve` in a process of its own, and a user who reaches it over HTTP."""

import os
import re
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from time_machine import escape_hatch

from tests.support.pages import _HiddenFields
from tests.support.world import PASSWORD

_PATIENCE = 120  # seconds; only so that a deadlock fails rather than hangs
_AT_A_TIME = """
import sys, time, time_machine
from crewtrack.cli import main
with time_machine.travel(time.time() + float(sys.argv.pop(1))):
    time.time()  # the clock ticks from its first reading
    main()
"""


class Server(NamedTuple):
    process: subprocess.Popen
    address: str


@contextmanager
def servers(count=1):
    """On the database that the environment names, and on the test's clock."""
    # As a difference, so that all agree: a cookie dated a second ahead is refused.
    ahead = time.time() - escape_hatch.time.time() if escape_hatch.is_travelling() else 0
    command = [sys.executable, "-c", _AT_A_TIME, str(ahead), "serve", "--port", "0"]
    options = {"cwd": Path(__file__).parents[2], "stderr": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen(command, **options) for _number in range(count)]
    try:
        yield [Server(process, _address(process)) for process in processes]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def _address(process):
    def pass_on_log():
        with process.stderr:
            for line in process.stderr:
                os.write(2, line.encode())

    first = process.stderr.readline()
    threading.Thread(target=pass_on_log, daemon=True).start()
    assert first.startswith("Serving"), first
    return re.search(r"http://\S+", first)[0]


class Answer(NamedTuple):
    status: int
    text: str


class Visitor:
    """Cookies take no notice of ports, so one sign-in goes to every server."""

    def __init__(self, server, name):
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.open(server, "/login", self.form(server, "/login") | {"username": name, "password": PASSWORD})

    def open(self, server, path, data=None):
        body = urlencode(data).encode() if data else None
        try:
            with self._opener.open(server.address + path, body, _PATIENCE) as answer:
                return Answer(answer.status, answer.read().decode())
        except HTTPError as answer:
            return Answer(answer.status, answer.read().decode())

    def form(self, server, path):
        return _HiddenFields(self.open(server, path).text).values
