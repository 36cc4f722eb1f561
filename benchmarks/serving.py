"""The real server on loopback, and people signed in to it."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

PASSWORD = "made-up-password"
_WITHOUT_CHORES = """
from crewtrack.cli import main
from crewtrack.services.upkeep import chores
chores._CHORES = ()
main()
"""


@contextmanager
def serving(home: Path, database_url: str = "", *, source: Path | None = None) -> Iterator[str]:
    """This version, with no backup or other chore to disturb it; or else the checkout at `source`."""
    log = home / f"server-{time.monotonic_ns()}.log"
    environment = os.environ | {"CREWTRACK_HOME": str(home), "CREWTRACK_DATABASE_URL": database_url}
    with log.open("w") as output:
        program = ["-m", "crewtrack"] if source else ["-c", _WITHOUT_CHORES]
        server = subprocess.Popen(
            [sys.executable, *program, "serve", "--port", "0"], cwd=source, env=environment, stderr=output
        )
    try:
        while not (address := re.search(r"http://127\.0\.0\.1:\d+", log.read_text())):
            if server.poll() is not None:
                raise RuntimeError(log.read_text())
            time.sleep(0.1)
        yield address[0]
    finally:
        server.terminate()
        server.wait()


class Visitor:
    """Any answer but success raises, so a figure is never taken from an error page."""

    def __init__(self, server: str, name: str, token: str = "") -> None:
        self._server = server
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.last_address = ""
        self.submit("/login", username=name, password=PASSWORD)

    def get(self, address: str, data: bytes | None = None) -> bytes:
        headers = self._headers | (
            {"Content-Type": "application/json"} if address.startswith("/api/") else {}
        )
        with self._browser.open(Request(self._server + address, data, headers), timeout=300) as answer:
            self.last_address = answer.url.removeprefix(self._server)
            if self.last_address.startswith("/login") and (address != "/login" or data):
                raise RuntimeError(f"Not signed in for {address}")
            return bytes(answer.read())

    def submit(self, address: str, **values: str) -> None:
        hidden = re.findall(r'name="(csrf_token|once)"[^>]* value="([^"]*)"', self.get(address).decode())
        self.get(address, urlencode(dict(hidden) | values).encode())
