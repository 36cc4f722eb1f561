"""A new Windows PC, as far as Wine can stand in for one. Its login has a Hindi name."""

import os
import subprocess
import threading
import time
from contextlib import contextmanager
from typing import NamedTuple

LOGIN = "लॉबी"
_PATIENCE = 1800  # seconds; only so that a deadlock fails rather than hangs
# Wine 8 lacks this function of Windows, which libraries written in Rust need. It never goes in the package.
_MISSING_FUNCTION = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n"


class Done(NamedTuple):
    status: int
    output: str


class WinePC:
    def __init__(self, prefix):
        self.prefix = prefix
        self.drive = prefix / "drive_c"
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(prefix.parent),
            "USER": LOGIN,
            "LANG": "C.UTF-8",
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
        }

    def path(self, file):
        """The name that Windows programs know the file by."""
        if file.is_relative_to(self.drive):
            return "C:\\" + "\\".join(file.relative_to(self.drive).parts)
        return "Z:" + str(file).replace("/", "\\")

    def attempt(self, *words, folder=None, **settings):
        """Runs a Windows program to its end. Paths among the words are put in Windows' form."""
        command = ["wine", *(self.path(word) if isinstance(word, os.PathLike) else word for word in words)]
        process = subprocess.Popen(
            command,
            cwd=folder or self.drive,
            env=self.environment | settings,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        # A server that it leaves running keeps the pipe open, so the pipe's end is not waited for.
        lines = []
        reader = threading.Thread(target=lambda: lines.extend(process.stdout), daemon=True)
        reader.start()
        status = process.wait(_PATIENCE)
        reader.join(2)
        return Done(status, b"".join(lines).decode(errors="replace"))

    def run(self, *words, **options):
        done = self.attempt(*words, **options)
        assert done.status == 0, done.output
        return done.output

    def switch_on(self, login=LOGIN):
        """Starts the PC afresh with this login signed in. Wine keeps one login until its server ends."""
        self.switch_off()
        self.environment["USER"] = login
        self._tell_server("--persistent")
        self.run("wineboot", "--init", folder=self.prefix)

    def switch_off(self):
        """Ends this PC's programs, and no others."""
        self._tell_server("--kill")
        self._tell_server("--wait")

    def _tell_server(self, option):
        silence = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(["wineserver", option], env=self.environment, check=False, **silence)


@contextmanager
def new_pc(prefix):
    pc = WinePC(prefix)
    prefix.mkdir(parents=True)
    try:
        pc.switch_on()
        pc.run("winecfg", "-v", "win10")
        library = pc.drive / "windows" / "system32" / "bcryptprimitives.dll"
        if not library.exists():
            definition = prefix / "bcryptprimitives.def"
            definition.write_text(_MISSING_FUNCTION)
            linker = ["x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", library, definition]
            subprocess.run(linker, check=True)
        yield pc
    finally:
        pc.switch_off()


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen in time"
        time.sleep(0.3)
    return result
