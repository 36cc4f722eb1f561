"""Writes `pins/`: each wheel that the build or its test needs, at the version in constraints.txt.

It follows the wheels' requirements itself, because pip reads their conditions as if for this machine.
"""

import sys
import tomllib
import zipfile
from collections.abc import Iterable, Iterator
from email import message_from_bytes
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from windows.downloads import FOR_WINDOWS, PINS, PYTHON_VERSION, ROOT, pip, sha256_of

ON_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "python_version": ".".join(map(str, PYTHON_VERSION)),
    "python_full_version": ".".join(map(str, (*PYTHON_VERSION, 9))),
}
_BUILD_TOOLS = ("hatchling", "packaging", "setuptools")
_TEST_TOOLS = ("hypothesis", "openpyxl", "pypdfium2", "pytest", "time-machine", "xlwt", "zxing-cpp")
_HEADING = "# Written by `make windows-pins`, from constraints.txt.\n"


def main() -> None:
    with TemporaryDirectory() as folder:
        product = _wheels_for(product_requirements(), Path(folder))
        tests = _wheels_for(map(Requirement, _TEST_TOOLS), Path(folder))
        _write("product.txt", product)
        _write("tests.txt", tests - product)
        _write("tools.txt", _wheels_for(map(Requirement, _BUILD_TOOLS), Path(folder)))


def product_requirements() -> list[Requirement]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return list(_on_windows(project["dependencies"], extras=()))


def _wheels_for(wanted: Iterable[Requirement], folder: Path) -> set[Path]:
    wheels = set()
    followed: set[str] = set()
    waiting = list(wanted)
    while waiting:
        constrained = ("--constraint", ROOT / "constraints.txt")
        pip("download", *FOR_WINDOWS, *constrained, "--dest", folder, *{need.name for need in waiting})
        by_name = {parse_wheel_filename(wheel.name)[0]: wheel for wheel in folder.iterdir()}
        followed.update(map(str, waiting))
        further: list[Requirement] = []
        for need in waiting:
            wheel = by_name[canonicalize_name(need.name)]
            if parse_wheel_filename(wheel.name)[1] not in need.specifier:
                sys.exit(f"{wheel.name} does not meet {need}. Change constraints.txt.")
            wheels.add(wheel)
            further += _on_windows(_requirements_of(wheel), need.extras)
        waiting = [need for need in further if str(need) not in followed]
    return wheels


def _requirements_of(wheel: Path) -> list[str]:
    with zipfile.ZipFile(wheel) as archive:
        listing = min((name for name in archive.namelist() if name.endswith(".dist-info/METADATA")), key=len)
        return message_from_bytes(archive.read(listing)).get_all("Requires-Dist", [])


def _on_windows(lines: Iterable[str], extras: Iterable[str]) -> Iterator[Requirement]:
    cases = [ON_WINDOWS | {"extra": extra} for extra in ("", *extras)]
    for need in map(Requirement, lines):
        if need.marker is None or any(map(need.marker.evaluate, cases)):
            yield need


def _write(name: str, wheels: Iterable[Path]) -> None:
    lines = []
    for wheel in wheels:
        package, version, _build, _tags = parse_wheel_filename(wheel.name)
        lines.append(f"{package}=={version} --hash=sha256:{sha256_of(wheel)}\n")
    (PINS / name).write_text(_HEADING + "".join(sorted(lines)), encoding="utf-8")


if __name__ == "__main__":
    main()
