"""Getting WeasyPrint to work on Windows, which has no Pango of its own.

Pango comes from the `gstreamer-libs` package. Its Fontconfig and FreeType open files by names in the PC's
old code page, which has no Hindi, so every path that they are given must be plain ASCII.
"""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

_LONGEST_PATH = 32_768


@contextmanager
def finding_pango() -> Iterator[None]:
    """WeasyPrint, imported within this block, finds the libraries. On other systems it does nothing."""
    if sys.platform != "win32":
        yield
        return
    _use_an_ascii_temporary_folder()
    if not os.environ.get("LOCALAPPDATA", "").isascii():
        # Without a cache that it can reach, Fontconfig reads every font on the PC for each job.
        os.environ.setdefault("XDG_CACHE_HOME", tempfile.gettempdir())
    libraries = _package_folder("gstreamer_libs")
    if libraries is None or "WEASYPRINT_DLL_DIRECTORIES" in os.environ:  # the PC has a Pango of its own
        yield
        return
    if font_settings := _in_ascii(libraries / "etc" / "fonts"):  # without them, Fontconfig has defaults
        os.environ.setdefault("FONTCONFIG_PATH", font_settings)
    packages = [libraries, _package_folder("gstreamer_ext_runtime")]
    folders = os.pathsep.join(str(package / "bin") for package in packages if package)
    usual_path = os.environ.get("PATH", "")
    # Only these are on the PATH meanwhile, so that another program's Pango is not mixed with this one.
    os.environ.update(PATH=folders, WEASYPRINT_DLL_DIRECTORIES=folders)
    try:
        yield
    finally:
        os.environ["PATH"] = usual_path
        os.environ.pop("WEASYPRINT_DLL_DIRECTORIES", None)


def _package_folder(name: str) -> Path | None:
    package = find_spec(name)
    places = package.submodule_search_locations if package else None
    return Path(next(iter(places))) if places else None


def _use_an_ascii_temporary_folder() -> None:
    """WeasyPrint copies the fonts to the temporary folder, whose path has the login's name in it."""
    candidates = [
        Path(tempfile.gettempdir()),
        Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "Temp"),
        Path(os.environ.get("PROGRAMDATA", r"C:\ProgramData")),
    ]
    for candidate in candidates:
        if folder := _in_ascii(candidate):
            # Not tried with tempfile, which on Windows answers a refusal by trying name after name.
            trial = Path(folder, f"crewtrack-trial-{os.getpid()}")
            with suppress(OSError):
                trial.mkdir(exist_ok=True)
                trial.rmdir()
                tempfile.tempdir = folder
                return


def _in_ascii(folder: Path) -> str | None:
    """The folder's path, or else its short path (as in PROGRA~1), if either is ASCII."""
    name = str(folder)
    if sys.platform == "win32" and not name.isascii():
        short = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if ctypes.windll.kernel32.GetShortPathNameW(name, short, _LONGEST_PATH):
            name = short.value
    return name if name.isascii() else None
