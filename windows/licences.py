"""The `licences` folder: the licence and the source of everything in the package."""

import shutil
import sys
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path
from typing import NamedTuple

_DEBIAN_DOCS = Path("/usr/share/doc")
# Debian's copyright files refer to these by name. The LGPL is written as an addition to the GPL.
_COMMON_TEXTS = ("Apache-2.0", "GPL-2", "GPL-3", "LGPL-2", "LGPL-2.1", "LGPL-3", "MPL-1.1", "MPL-2.0")
_LICENCE_FILE_NAMES = ("licen", "copying", "notice", "ofl")


class Library(NamedTuple):
    """A part that comes without its licence text, which is taken from Debian's package of it instead."""

    name: str
    licence: str
    source: str
    debian_package: str = ""  # without one, its licence is among the common texts
    dlls: tuple[str, ...] = ()


# All that is taken from the wheel gstreamer-libs. The rest is left out, as some of it is under the GPL.
PANGO_LIBRARIES = (
    Library(
        "GLib",
        "LGPL-2.1-or-later",
        "https://download.gnome.org/sources/glib/",
        "libglib2.0-0",
        ("glib-2.0-0", "gobject-2.0-0", "gio-2.0-0", "gmodule-2.0-0"),
    ),
    Library(
        "Pango",
        "LGPL-2.0-or-later",
        "https://download.gnome.org/sources/pango/",
        "libpango-1.0-0",
        ("pango-1.0-0", "pangoft2-1.0-0"),
    ),
    Library(
        "HarfBuzz",
        "MIT",
        "https://github.com/harfbuzz/harfbuzz",
        "libharfbuzz0b",
        ("harfbuzz", "harfbuzz-subset"),
    ),
    Library("Fontconfig", "MIT-like", "https://www.fontconfig.org/", "libfontconfig1", ("fontconfig-1",)),
    Library("FreeType", "FTL", "https://freetype.org/", "libfreetype6", ("freetype-6",)),
    Library(
        "FriBidi", "LGPL-2.1-or-later", "https://github.com/fribidi/fribidi", "libfribidi0", ("fribidi-0",)
    ),
    Library("libffi", "MIT", "https://github.com/libffi/libffi", "libffi8", ("ffi-7",)),
    Library("proxy-libintl", "LGPL-2.0-or-later", "https://github.com/frida/proxy-libintl", "", ("intl-8",)),
    Library("PCRE2", "BSD-3-Clause", "https://github.com/PCRE2Project/pcre2", "libpcre2-8-0", ("pcre2-8-0",)),
    Library("Expat", "MIT", "https://github.com/libexpat/libexpat", "libexpat1", ("libexpat",)),
    Library("libpng", "Libpng", "https://github.com/pnggroup/libpng", "libpng16-16", ("png16",)),
    Library("bzip2", "bzip2-1.0.6", "https://sourceware.org/bzip2/", "libbz2-1.0", ("bz2",)),
    Library("zlib", "Zlib", "https://zlib.net/", "zlib1g", ("z-1",)),
)
_OTHER_LIBRARIES = (
    Library("libpq", "PostgreSQL", "https://www.postgresql.org/ftp/source/", "libpq5"),
    Library("OpenSSL", "Apache-2.0", "https://github.com/openssl/openssl"),
    Library("NSIS", "Zlib, and CPL-1.0 for its LZMA", "https://nsis.sourceforge.io/", "nsis-common"),
)

_INTRODUCTION = """\
What is in this package, under which licence, and where its source is
=====================================================================

Python
    Licence: PSF-2.0; see python\\LICENSE.txt. That also covers the libraries that come with Python, and
    gives the terms for Microsoft's runtime DLLs.
    Source: https://www.python.org/downloads/source/
    This copy: {python_origin}

The fonts, the style sheet and the station list
    Noto is under the SIL Open Font License, Pico CSS under the MIT licence, and DataMeet's list under CC0.
    See the folder crewtrack here.

Pango and the libraries that it needs
-------------------------------------
These DLLs are unchanged from the GStreamer project's wheel gstreamer-libs {gstreamer_version}. They are in
python\\Lib\\site-packages\\gstreamer_libs\\bin, where you may replace them with your own builds. The exact
version, source archive and patches of each are in the recipes of that release:
https://gitlab.freedesktop.org/gstreamer/cerbero/-/tree/{gstreamer_version}/recipes
The notices are those of Debian's package of each library, whose version may differ. The full licences that
they name are in the folder common. Portions of this software are copyright The FreeType Project.
"""


def write_licences(folder: Path, site_packages: Path, python_origin: str) -> None:
    packages = {package.name.lower(): package for package in distributions(path=[str(site_packages)])}
    gstreamer = packages.pop("gstreamer_libs")
    (folder / "common").mkdir(parents=True)
    for name in _COMMON_TEXTS:
        shutil.copyfile(Path("/usr/share/common-licenses", name), folder / "common" / f"{name}.txt")
    (folder / "crewtrack").mkdir()
    for file in _own_notices(site_packages / "crewtrack"):
        shutil.copyfile(file, folder / "crewtrack" / f"{file.parent.name}-{file.name}")
    del packages["crewtrack"]
    parts = [
        _INTRODUCTION.format(python_origin=python_origin, gstreamer_version=gstreamer.version),
        *(_add_library(folder, library) for library in PANGO_LIBRARIES),
        "Inside psycopg-binary, cryptography and the installer\n" + "-" * 53,
        *(_add_library(folder, library) for library in _OTHER_LIBRARIES),
        "Python packages\n---------------\nEach one's licence text is in the folder of its name.\n",
        *(_add_package(folder, packages[name]) for name in sorted(packages)),
    ]
    (folder / "README.txt").write_text("\n".join(parts), encoding="utf-8", newline="\r\n")


def _own_notices(package: Path) -> Iterator[Path]:
    yield package / "data" / "README.md"
    for folder in (package / "reports" / "fonts", package / "web" / "static" / "vendor"):
        yield from filter(_is_licence, folder.iterdir())


def _add_library(folder: Path, library: Library) -> str:
    if library.debian_package:
        # Later Debians add "t64" to some names.
        names = (library.debian_package, f"{library.debian_package}t64")
        notices = [notice for name in names if (notice := _DEBIAN_DOCS / name / "copyright").exists()]
        if not notices:
            sys.exit(f"The licence of {library.name} is missing. Install {library.debian_package}.")
        shutil.copyfile(notices[0], folder / f"{library.name}.txt")
    files = f" ({', '.join(f'{name}.dll' for name in library.dlls)})" if library.dlls else ""
    return _entry(library.name + files, library.licence, library.source)


def _add_package(folder: Path, package: Distribution) -> str:
    own_files = [file for file in package.files or () if file.parts[0].endswith(".dist-info")]
    texts = [file for file in own_files if "licenses" in file.parts or _is_licence(Path(file))]
    if not texts:
        sys.exit(f"{package.name} has no licence text, so it cannot be shipped.")
    for text in texts:
        copy = folder.joinpath(package.name, *(part for part in text.parts[1:] if part != "licenses"))
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(text.locate(), copy)
    licence = (package.metadata.get_all("License-Expression") or ["see its text"])[0]
    return _entry(f"{package.name} {package.version}", licence, _source_of(package))


def _source_of(package: Distribution) -> str:
    links = package.metadata.get_all("Project-URL") or []
    for word in ("source", "repo", "code,", "github,", "home"):
        for link in links:
            if word in link.lower().partition("http")[0]:
                return str(link.partition(",")[2].strip())
    return str((package.metadata.get_all("Home-page") or links)[0])


def _is_licence(file: Path) -> bool:
    return any(word in file.name.lower() for word in _LICENCE_FILE_NAMES)


def _entry(title: str, licence: str, source: str) -> str:
    return f"{title}\n    Licence: {licence}\n    Source: {source}\n"
